"""The rows of answers.csv, and factorsim's answer to each. README.md explains the file and credits the programs."""

import csv
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

import factorsim

FOLDER = Path(__file__).parent
# The names that declarations use, where they are not the package before "::".
PROGRAMS = {
    "statsmodels.PCA": "statsmodels",
    "sklearn PCA": "scikit-learn",
    "stats::varimax": "R's stats",
    "ScreeNOT(R)": "ScreeNOT for R",
    "screenot(Python)": "ScreeNOT for Python",
    "Yang 2022 replication": "Yang's replication",
}


def varimax_criterion(x, found):
    squares = found.loadings**2
    return squares.var(0).sum()


# By the ending of the column `estimator`. A name without one of these stands for a count.
STATISTICS = {
    "_r2": lambda x, found: 1 - np.nansum((x - found.common) ** 2) / np.nansum(x**2),
    "_filled_rms": lambda x, found: np.sqrt(np.mean(found.common[np.isnan(x)] ** 2)),
    "_noise_norm": lambda x, found: np.linalg.norm(found.extras["noise_covariance"]),
    "_norm": lambda x, found: np.linalg.norm(found.extras["covariance"]),
    "_nonzero": lambda x, found: np.count_nonzero(found.extras["noise_covariance"]),
    "_first": lambda x, found: found.extras["se"][0, 0],
    "_last": lambda x, found: found.extras["se"][-1, -1],
    "_criterion": varimax_criterion,
    "_rank": lambda x, found: found.count,
    "_min1": lambda x, found: 1 + np.argmin(found.criterion[1:]),
}
# The rest of the name, where it is more than an estimator's.
VARIANTS = {
    "er_mock": ("er", {"mock": True}),
    "tall_project": ("tall_project", {"refit": False}),
    "tall_project_refit": ("tall_project", {"refit": True}),
    "tall_wide": ("tall_wide", {"refit": False}),
    "tall_wide_refit": ("tall_wide", {"refit": True}),
    "two_step_p1": ("two_step", {"p": 1}),
    "two_step_p2": ("two_step", {"p": 2}),
    "bai_ng_shocks_d1_p1": ("bai_ng_shocks", {"statistic": 1, "p": 1}),
    "bai_ng_shocks_d1_p2": ("bai_ng_shocks", {"statistic": 1, "p": 2}),
}
NAME = re.compile(f"(?P<variant>.+?)(?P<statistic>{'|'.join(STATISTICS)})?(_k(?P<r>\\d+))?")


def block(x):
    T, n = x.shape
    x = x.copy()
    x[3 * T // 4 :, 2 * n // 3 :] = np.nan
    return x


STEPS = {
    "none": lambda x: x,
    "demean": lambda x: x - x.mean(0),
    "double_demean": lambda x: x - x.mean(0) - x.mean(1, keepdims=True) + x.mean(),
    "standardize": lambda x: (x - np.nanmean(x, 0)) / np.nanstd(x, 0, ddof=1),
    "block": block,
}


@cache
def prepared(panel, steps):
    x = np.loadtxt(FOLDER / f"{panel}.csv", delimiter=",", skiprows=1)
    for step in steps.split("+"):
        x = STEPS[step](x)
    return x


@dataclass(frozen=True)
class Answer:
    """One row, as text."""

    panel: str
    preprocess: str
    program: str
    estimator: str
    r_max: str
    value: str

    def __str__(self):
        return "-".join(filter(None, [self.estimator, self.program, self.panel, self.preprocess, self.r_max]))

    @property
    def package(self):
        return PROGRAMS.get(self.program, self.program.partition("::")[0])

    @property
    def call(self):
        """The built-in estimator, and its parameters."""
        name = NAME.fullmatch(self.estimator)
        method, params = VARIANTS.get(name["variant"], (name["variant"], {}))
        if name["r"]:
            params = params | {"r": int(name["r"])}
        if self.r_max:
            params = params | {"r" if method == "bai_ng_shocks" else "r_max": int(self.r_max)}
        return method, params

    def ours(self, preprocess="none"):
        x, (method, params) = prepared(self.panel, self.preprocess), self.call
        found = factorsim.estimate(x, method, preprocess=preprocess, **params)
        statistic = NAME.fullmatch(self.estimator)["statistic"]
        return STATISTICS[statistic](x, found) if statistic else found.count


with (FOLDER / "answers.csv").open(encoding="utf-8") as file:
    ANSWERS = [Answer(**row) for row in csv.DictReader(file)]
