"""Reported standard errors against the true spread over seeds, and how often equal rivals lose their bold.

python -m tests.report.calibration   # the table in docs/tables-and-figures.md
"""

import numpy as np

from factorsim.metrics.statistics import outcomes, relative, summarise
from factorsim.report.designs import pool
from factorsim.report.summary import Row, Summary
from factorsim.report.tables.best import _leading, _loss

STATISTICS = {
    "mean": 0,
    "std": 0,
    "median": 0,
    "quantile": 0.75,
    "bias": 0.5,
    "mse": 0.5,
    "rmse": 0.5,
    "coverage": 1.3,
    "rejection": 0.3,
}
FORMS = ("alone", "ratio", "hold")
REPS, DESIGNS = 60, 5


def draw(rng, statistic, rivals, designs, apart, whole):
    """Skewed scores of exchangeable rivals, by rival and design. `apart` is the size of each rival's own noise."""
    shared = rng.normal(size=REPS) + 0.3 * rng.normal(size=(designs, REPS)) * (designs > 1)
    own = rng.normal(size=(rivals, designs, REPS))
    if designs > 1:
        shared, own = shared + 0.2 * rng.normal(size=(designs, 1)), own + 0.2 * rng.normal(size=(rivals, designs, 1))
    scores = np.exp(0.25 * (shared + apart * own))
    if whole:
        return np.ceil(2 * scores)  # half are at most 2: the hardest case for a median
    if statistic == "coverage":
        return np.stack([scores - 0.4, scores + 0.4], -1)
    return scores**4 / (1 + scores**4) if statistic == "rejection" else scores


def rows(rng, statistic, form, rivals, apart, whole=False):
    """One study's row for each rival."""
    argument = STATISTICS[statistic]
    drawn = draw(rng, statistic, rivals + 1, DESIGNS if form == "hold" else 1, apart, whole)
    baseline, *others = ([outcomes(design, statistic, argument) for design in rival] for rival in drawn)
    found = []
    for rival, designs in enumerate(others):
        for design, (scores, against) in enumerate(zip(designs, baseline)):
            if form == "ratio":
                value = relative(scores, against, statistic, argument)
            else:
                value = summarise(scores, statistic, argument)
            found.append(Row({"estimator": rival, "design": design}, value, 0))
    return pool(Summary([], found)).rows if form == "hold" else found


def error_over_spread(statistic, form, seeds, apart, whole=False):
    """The root mean square of the reported errors, over the standard deviation of the values."""
    values = [rows(np.random.default_rng(seed), statistic, form, 1, apart, whole)[0].value for seed in range(seeds)]
    return np.sqrt(np.mean([one.se**2 for one in values])) / np.std([one.value for one in values], ddof=1)


def bold_lost(statistic, form, rivals, seeds, apart, whole=False):
    """The share of cells in which a given one of the equal rivals is not bold."""
    studies = (rows(np.random.default_rng(seed), statistic, form, rivals, apart, whole) for seed in range(seeds))
    aim = 0.0 if statistic == "bias" else "low"
    return 1 - np.mean([[*_leading([_loss(row, aim) for row in study], exact=False)] for study in studies])


if __name__ == "__main__":
    for statistic, whole in [*((name, False) for name in STATISTICS), ("median", True)]:
        cases = [(form, apart) for form in FORMS for apart in (0.05, 1)]
        errors = [error_over_spread(statistic, form, 500, apart, whole) for form, apart in cases]
        line = [f"{statistic}{' of whole numbers' if whole else ''}", f"{min(errors):.2f} to {max(errors):.2f}"]
        for rivals, seeds in ((2, 300), (10, 60)):
            lost = max(bold_lost(statistic, form, rivals, seeds, apart, whole) for form, apart in cases)
            line.append(f"{lost:.1%}")
        print("|", " | ".join(line), "|", flush=True)
