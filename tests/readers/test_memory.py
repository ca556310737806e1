import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from factorsim.errors import InputError
from factorsim.readers.memory import from_data
from factorsim.readers.panel import describe

VALUES = np.array([[0.5, 1.5], [-1, np.nan], [2, 0.25]])


def test_an_array_gets_names_and_numbered_periods():
    panel = from_data(VALUES)
    assert_array_equal(panel.frame, VALUES)
    assert list(panel.frame) == ["x1", "x2"]
    assert describe(panel) == "3 periods (1 to 3), 2 series, 1 gap in 1 series"


@pytest.mark.parametrize("dtype", ["Float64", "float32", object, "string"])
def test_any_column_type_that_holds_numbers(dtype):
    assert_array_equal(from_data(pd.DataFrame(VALUES).astype(dtype)).frame, VALUES)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (np.ones(5), "T x n"),
        ([[1, 2], [3]], "differ in length"),
        (VALUES[:2], "too few"),
        (np.nan_to_num(VALUES, nan=np.inf), "row 2, column 2.*infinite"),
        (pd.DataFrame(VALUES, columns=["a", "a"]), "duplicate"),
        (pd.DataFrame({"a": [0.5, 2, 1], "b": [1, "x", 3]}), "row 2, column 2.*'x' is not a number"),
        (pd.DataFrame(VALUES, index=["1960Q1", "1960Q3", "1960Q2"]), "row 3, index.*out of order"),
        (pd.DataFrame(VALUES, index=["Transform:", "1/1/1959", "2/1/1959"]), "FRED's codes"),
    ],
)
def test_bad_data_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        from_data(data)
