import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from factorsim.readers.memory import from_data
from factorsim.readers.misreads import checked
from factorsim.readers.options import ReadOptions

T = 36
t, rng = np.arange(T), np.random.default_rng(0)
FRAME = pd.DataFrame(rng.normal(size=(T, 3)).round(3), columns=list("abc"))


def warnings(frame, **options):
    options = ReadOptions(**options)
    return " ".join(note for note in checked(from_data(frame, options), options).notes if note.startswith("Warning"))


def with_column(values):
    return FRAME.assign(b=values)


@pytest.mark.parametrize(
    ("values", "kind"),
    [
        (t + 5, "a counter"),
        (np.delete(np.arange(T + 1), 7), "a counter"),
        (1990 + t // 12, "dates"),
        (199001 + t // 12 * 100 + t % 12, "dates"),
        ((t + 2) % 4 + 1, "a repeating count"),
        (np.repeat([10001, 10078, 10015], 12), "an identifier"),
    ],
)
def test_a_series_that_is_none_gets_a_warning(values, kind):
    assert f"'b' looks like {kind}, not a series. Pass --drop b" in warnings(with_column(values))
    assert warnings(with_column(values), labels="none") == ""


@pytest.mark.parametrize(
    "values",
    [
        rng.poisson(2, T),
        t >= 20,
        np.repeat([5, 4, 3, 1], [3, 14, 7, 12]),
        (2000 * 1.004**t).round(),
        2000 + rng.poisson(1, T).cumsum(),
    ],
)
def test_counts_dummies_rates_and_trends_do_not(values):
    assert warnings(with_column(values)) == ""


def test_periods_that_are_codes_get_a_warning():
    frame = FRAME[:4].set_axis(["AUS", "FRA", "DEU", "ITA"])
    assert "--transpose" in warnings(frame)
    assert warnings(frame, layout="wide") == ""


def test_stacked_series_are_refused_with_the_options_that_read_them(read, advice):
    text = pd.DataFrame({"y": FRAME["a"], "j": t // 12 * 7, "s": t % 12 + 1}).to_csv(index=False)
    options = advice(lambda: checked(read(text), ReadOptions()))
    assert_allclose(read(text, **options).frame, FRAME["a"].to_numpy().reshape(3, 12).T)
