"""What the rules cost together, and the memory that they need."""

import json
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.core import EIGENVALUE_RULES
from benchmarks.measure import best, command
from factorsim.arrays import Floats
from factorsim.catalogue.builtin import RULES
from factorsim.dgps.bai_ng import bai_ng
from factorsim.dgps.draw import Truth
from factorsim.estimators.sample import Sample
from factorsim.linalg import Dense

Rows = Iterator[dict[str, Any]]
NEWER = "tcr rank_ic act dpa ddpa_plus bema0 gavish_donoho screenot ipc1 ipc2 ipc3 kaiser explained_variance"
DEARER = "ddpa onatski_test parallel bema bcv tkcv mker mktcr huber_count bai_ng_shocks amengual_watson"


def _count(x: Floats, names: list[str]) -> None:
    data = Sample(Dense(x), "standardize")
    for name in names:
        RULES[name](data)


def counts() -> Rows:
    """Every rule that needs only eigenvalues, against one that needs them all, on a stack of 50 at 200 x 200."""
    x = Truth([bai_ng(np.random.default_rng(seed), T=200, n=200) for seed in range(50)]).stack(None).dense()
    every = [*EIGENVALUE_RULES, *NEWER.split()]
    turns = [[best(partial(_count, x, names), 1)[0] for names in (["gavish_donoho"], every)] for _ in range(7)]
    one, together = 1000 * np.min(turns, 0) / len(x)
    yield {"rules": "gavish_donoho", "ms a panel": one, "ratio": 1.0}
    yield {"rules": f"all {len(every)}", "ms a panel": together, "ratio": together / one}


def memory() -> Rows:
    """A whole `factorsim run` of those rules and the dearer newer ones together, at T = 2000, n = 1000."""
    estimators: dict[str, Any] = {name: {} for name in [*EIGENVALUE_RULES, *NEWER.split(), *DEARER.split()]}
    estimators |= {"bema": {"draws": 10}, "bcv": {"r_max": 2}}  # more of these take time, and no more memory
    study = {"reps": 1, "dgp": {"name": "bai_ng", "T": 2000, "n": 1000}, "preprocess": "standardize"}
    with tempfile.TemporaryDirectory() as folder:
        config = Path(folder, "rules.yaml")
        config.write_text(json.dumps(study | {"estimators": estimators, "metrics": ["mean"]}))
        yield {"rules": len(estimators), "peak MB": command("run", config, "--jobs", 1)[1]}
