from io import StringIO

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from factorsim.errors import InputError
from factorsim.readers.memory import from_data
from factorsim.readers.options import ReadOptions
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
    ],
)
def test_bad_data_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        from_data(data)


@pytest.mark.parametrize(
    "text, options",
    [
        ("date,a,b\n2000-01,1.5,x\n2000-02,-9,2\n2000-03,3,4\n", {"na": "x,-9"}),
        ("date,a,b\n2000-01,1.5,7\n2000-02,-99.99,2\n2000-03,3,4\n", {"na": -99.99}),
        ('date,a,b\n2000-01,"1,234",7\n2000-02,"2,5",2\n2000-03,3,4\n', {"decimal": ","}),
        ("date,a,b,c,d\n2000-01,1,7,oops,inf\n2000-02,2,2,1,1\n2000-03,3,4,2,2\n", {"drop": "c,d"}),
        ("sasdate,a,b\nTransform:,5,2\n1/1/2000,1.5,7\n2/1/2000,2,2\n3/1/2000,3,4\n4/1/2000,5,1\n", {}),
    ],
)
@pytest.mark.parametrize("real", ["float64", "float32", "Float32", object])
def test_a_frame_is_read_as_its_file_is(read, text, options, real):
    frame = pd.read_csv(StringIO(text))
    frame = frame.astype(dict.fromkeys(frame.select_dtypes(float), real))
    if real is object:
        frame = frame.set_index(frame.columns[0])
    ours, theirs = from_data(frame, ReadOptions(**options)), read(text, **options)
    assert_array_equal(ours.frame, theirs.frame)
    assert (ours.dates, ours.codes) == (theirs.dates, theirs.codes)


@pytest.mark.parametrize("dtype", [float, object])
@pytest.mark.parametrize("turn", [False, True])
def test_a_decimal_comma_leaves_numbers_alone(dtype, turn):
    frame = pd.DataFrame([[1.234, 2.5], [3.125, 4.0], [5.0, 6.75]], ["2000-01", "2000-02", "2000-03"], ["a", "b"])
    given = frame.astype(dtype)
    assert_array_equal(from_data(given.T if turn else given, ReadOptions(decimal=",")).frame, frame)


@pytest.mark.parametrize("name", ["member", "sheet", "variable", "block", "encoding", "delimiter", "header"])
def test_an_option_that_only_a_file_can_use_is_named(name):
    options = ReadOptions(**{name: "yes" if name == "header" else "2"})
    assert f"Warning: ignored --{name}," in from_data(VALUES, options).notes[-1]


def test_a_transposed_array_does_not_escape_the_other_options():
    assert_array_equal(from_data(VALUES.T, ReadOptions(transpose=True)).frame, VALUES)
    with pytest.raises(InputError, match="--series"):
        from_data(VALUES.T, ReadOptions(transpose=True, layout="long"))
