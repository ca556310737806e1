from datetime import date

import pytest
from pydantic import ValidationError

from factorsim.empirical.options import PanelOptions, period_span


@pytest.mark.parametrize(
    ("period", "span"),
    [
        ("1960", ("1960-01-01", "1960-12-31")),
        ("1960Q2", ("1960-04-01", "1960-06-30")),
        ("1960-02", ("1960-02-01", "1960-02-29")),
        ("196011", ("1960-11-01", "1960-11-30")),
        ("1988-07-13", ("1988-07-13", "1988-07-13")),
    ],
)
def test_a_period_spans_its_days(period, span):
    assert period_span(period) == span


def test_what_yaml_makes_of_values_is_accepted():
    options = PanelOptions(start=1960, end=date(1988, 7, 13), header=False, na=-99, drop=[10001], block=2)
    assert (options.start, options.end, options.header) == ("1960", "1988-07-13", "no")
    assert (options.na, options.drop, options.block) == (("-99",), ("10001",), "2")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": "1960-13"}, "not a period"),
        ({"start": 1970, "end": 1960}, "comes after --end"),
        ({"delimiter": ";;"}, "one character"),
        ({"outlier_iqr": 5}, "needs --outliers"),
        ({"strat": 1960}, "strat"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(ValidationError, match=message):
        PanelOptions(**options)
