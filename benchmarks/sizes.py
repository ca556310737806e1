"""How often the white-noise tests reject white noise."""

import numpy as np

from benchmarks.core import Rows
from factorsim.estimators.number import white_noise as tests


def sizes() -> Rows:
    """Rejections of d independent normal series at the 5% level."""
    rng = np.random.default_rng(0)

    def row(test: str, T: int, d: int, rejected: list[bool]) -> dict[str, object]:
        size = float(np.mean(rejected))
        return {
            "test": test,
            "T": T,
            "d": d,
            "samples": len(rejected),
            "size": size,
            "s.e.": np.sqrt(size * (1 - size) / len(rejected)),
        }

    for T in (200, 1000):
        yield row(
            "Ljung-Box, 10 lags", T, 1, list(tests.ljung_box_pvalues(rng.normal(size=(1, T, 10_000)), 10)[0] < 0.05)
        )
    for T, d in [(300, 45), (1000, 95)]:
        statistics = np.array([tests.rank_statistic(rng.normal(size=(d, T)), 10) for _ in range(1000)])
        for quantile, level in [("half", 0.025), ("full", 0.05)]:
            yield row(f"rank, quantile: {quantile}", T, d, list(statistics > tests.rank_cutoff(d, 10, level)))
    rejected = [tests.bootstrap_pvalue(rng.normal(size=(300, 10)), 2, 300, rng) < 0.05 for _ in range(500)]
    yield row("bootstrap, 2 lags, 300 draws", 300, 10, rejected)
