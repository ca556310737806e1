"""The fast routines against literal ones, on one core."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from benchmarks import textbook
from benchmarks.measure import best, compute, interleaved
from factorsim.arrays import Floats
from factorsim.catalogue.builtin import RULES
from factorsim.config.loader import Request
from factorsim.dgps.draw import Truth
from factorsim.dgps.heteroskedastic import e1
from factorsim.dgps.structural import structural
from factorsim.estimators.number import serial
from factorsim.estimators.number.bridge import bridge
from factorsim.estimators.sample import Sample
from factorsim.linalg import Dense
from factorsim.workflow import load_study
from tests import literal

Rows = Iterator[dict[str, Any]]
EIGENVALUE_RULES = [
    "ic_p1",
    "ic_p2",
    "ic_p3",
    "pc_p1",
    "pc_p2",
    "pc_p3",
    "aic3",
    "bic3",
    "er",
    "gr",
    "ed",
    "bn",
    "bn_sqrt_n",
]


def _correlated(stack: int, T: int, n: int) -> Floats:
    draws = [e1(np.random.default_rng(seed), T=T, n=n, r=5, rho=0.6, beta=0.1) for seed in range(stack)]
    return Truth(draws).stack(None).dense()


def table1() -> Rows:
    """Barigozzi-Cho's Table 1, milliseconds per replication of all three noise levels."""
    study, rng, total = load_study(Request("barigozzi_table1")), np.random.Generator(np.random.SFC64(0)), np.zeros(3)

    def row(name: str, times: Floats) -> dict[str, Any]:
        slow, ours, floor = 1000 * times
        return {
            "T x n": name,
            "textbook": round(slow),
            "factorsim": round(ours),
            "floor": floor,
            "speed-up": slow / ours,
            "over floor": ours / floor,
        }

    for group in study.groups.values():
        T, n = group.T, group.n
        reps = max(6, 6_000_000 // (T * n))
        slow = sum(best(partial(textbook.replication, rng, T, n, phi), 2)[0] for phi in (0.5, 1, 2))
        turns, _ = interleaved(partial(compute, study, group, reps), partial(textbook.floor, rng, T, n, reps), rounds=5)
        times = np.array([slow, *np.divide(turns, reps)])
        total += times
        yield row(f"{T} x {n}", times)
    yield row("whole grid", total)


def group_bridge() -> Rows:
    """The bridge on 50 panels of Caner-Han's Table 4 with r = 5, milliseconds per panel."""
    for size in (50, 100, 200):
        z = np.stack([literal.standardize(x) for x in _correlated(50, size, size)])
        slow, wanted = best(lambda z=z: [literal.bridge(x)[0] for x in z], 1)
        fast, found = best(lambda z=z: bridge(Sample(Dense(z))).count)
        yield {
            "T = n": size,
            "literal": 20 * slow,
            "factorsim": 20 * fast,
            "speed-up": slow / fast,
            "same count": f"{np.sum(found == wanted)} of 50",
        }


def rules() -> Rows:
    """Factor-number rules on fifty 200 x 200 panels, from standardising on; milliseconds per panel."""
    x = _correlated(50, 200, 200)

    def time(names: list[str]) -> float:
        def apply() -> None:
            data = Sample(Dense(x), "standardize")
            for name in names:
                RULES[name](data, r_max=10)
            data.release()

        return 20 * best(apply, 7)[0]

    one = time(["ic_p1"])
    for label, names in [
        ("the 13 eigenvalue rules", EIGENVALUE_RULES),
        ("also FR, FC, FD (need vectors)", [*EIGENVALUE_RULES, "fr", "fc", "fd"]),
    ]:
        yield {"rules": label, "ic_p1 alone": one, "together": (both := time(names)), "ratio": both / one}


def rank_test() -> Rows:
    """The sequential rank test at n = 500, T = 3000, from the panel to r_hat; seconds."""
    for seed in range(3):
        y = structural(np.random.default_rng(seed), T=3000, n=500, r=5, K=7).panel
        slow, wanted = best(partial(literal.rank_test, y), 1)
        fast, found = best(lambda y=y: serial.rank_test(Sample(Dense(y[None]), simple=True), quantile="full").count[0])
        yield {
            "seed": seed,
            "literal": slow,
            "factorsim": fast,
            "speed-up": slow / fast,
            "r_hat": f"{wanted} and {found}",
        }
