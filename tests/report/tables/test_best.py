"""Standard errors and bold mean what they say, for every statistic: alone, as a ratio and under `hold`."""

from typing import get_args

import numpy as np
import pytest

from factorsim.metrics.statistics import Statistic
from tests.report.calibration import FORMS, STATISTICS, bold_lost, error_over_spread

CLOSE, FAR = 0.05, 1


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("statistic", get_args(Statistic))
def test_reported_errors_are_the_spread_over_seeds(statistic, form):
    rate = statistic in ("coverage", "rejection")  # close rivals' rates hardly ever differ
    assert error_over_spread(statistic, form, 200, FAR if rate else CLOSE) == pytest.approx(1, abs=0.2)


@pytest.mark.parametrize(("rivals", "seeds"), [(2, 60), (10, 15)])
@pytest.mark.parametrize("statistic", STATISTICS)
def test_equal_rivals_keep_their_bold(statistic, rivals, seeds):
    lost = [bold_lost(statistic, form, rivals, seeds, CLOSE) for form in FORMS]
    assert np.mean(lost) <= 0.05
    assert max(lost) <= 0.1  # so few seeds measure one form's share only to within 0.025


@pytest.mark.parametrize(("rivals", "seeds"), [(2, 200), (10, 40)])
def test_equal_rivals_keep_their_bold_under_a_median_of_whole_numbers(rivals, seeds):
    assert bold_lost("median", "alone", rivals, seeds, FAR, whole=True) <= 0.05
