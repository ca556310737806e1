"""What `--precision` saves, and what stopping by it does to a share."""

import tempfile
from collections.abc import Iterator

import numpy as np

import factorsim
from factorsim.config.loader import Request
from factorsim.store.collect import Collected
from factorsim.store.stopping import replications
from factorsim.workflow import load_study

TRIALS, SE, MOST = 2000, 0.02, 1000


def savings(out: str | None = None) -> Iterator[dict[str, object]]:
    """Replications under --precision, against the one count for all cells that reaches the same largest error."""
    with tempfile.TemporaryDirectory() as scratch:
        for table in ("caner_table1", "caner_table4"):
            for metrics, se in ((["mean"], 0.1), (["pct_over", "pct_under"], 2.0)):
                summary = factorsim.run(table, precision=dict.fromkeys(metrics, se), out=out or scratch).summary
                rows = summary[summary["metric"].isin(metrics)]
                cells = rows.groupby(["r", "n", "T"])["reps"].max()
                fixed = int(np.ceil((rows["se"] ** 2 * rows["reps"]).max() / rows["se"].max() ** 2))
                yield {
                    "table": table,
                    "precision": f"{se:g} for {', '.join(metrics)}",
                    "largest s.e.": rows["se"].max(),
                    "replications": cells.sum(),
                    "fixed count": f"{len(cells)} x {fixed}",
                    "ratio": cells.sum() / (len(cells) * fixed),
                }


def bias() -> Iterator[dict[str, object]]:
    """A share of known value, estimated 2,000 times with the runner's own stopping rule at a precision of 0.02."""
    config = {"dgp": {"name": "e1", "T": 20, "n": 20}, "estimators": ["er"], "metrics": ["p_correct"]}
    outline = load_study(Request(config, reps=MOST, precision=SE)).outline
    cell, rng = outline.cells[0], np.random.default_rng(1)
    (key,) = outline.keys_of(cell)
    for p in (0.005, 0.02, 0.05, 0.1, 0.25, 0.5):
        scores = (rng.random((TRIALS, MOST)) < p).astype(float)
        used = [replications(outline, cell, {key: Collected(one, done=np.ones(MOST, bool))}) for one in scores]
        shares = np.array([one[:stop].mean() for one, stop in zip(scores, used)])
        yield {
            "share": p,
            "mean replications": np.mean(used),
            "bias": shares.mean() - p,
            "its s.e.": shares.std(ddof=1) / np.sqrt(TRIALS),
            "s.d. of the estimate": shares.std(ddof=1),
            "bias / s.d.": (shares.mean() - p) / shares.std(ddof=1),
        }
