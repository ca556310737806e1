"""Choose the two rules of `estimate`'s first line on half of the league's designs, and judge them on the other half.

Run it as `python -m tools.headline`. docs/league.md quotes what it prints.
"""

from itertools import combinations
from pathlib import Path

import pandas as pd
import yaml

import factorsim

LEAGUE = Path(__file__).parents[1] / "configs/league/league_counts.yaml"
MISS = 10  # a factor outside the range costs this many of its width: the interval score at 80%

# Quick rules that can give 0. All are standardised, since a real panel's units are arbitrary.
CANDIDATES = {
    "gr": {"mock": True},
    "er": {"mock": True},
    **{name: {} for name in ("ed", "ic_p2", "bic3", "act", "dpa", "screenot", "fr")},
}


def errors(league: dict) -> pd.DataFrame:
    """Each candidate's count less the true one, with a row for each panel."""
    study = {key: league[key] for key in ("seed", "dgp", "grid")}
    study |= {"reps": 100, "preprocess": "standardize", "estimators": CANDIDATES, "metrics": ["count_error"]}
    return factorsim.run(study).scores().pivot(index=["dgp", "T", "n", "rep"], columns="estimator", values="score")


def outcomes(pair: pd.DataFrame) -> pd.DataFrame:
    low, high = pair.min(axis=1), pair.max(axis=1)
    holds, agree = (low <= 0) & (high >= 0), low == high
    return pd.DataFrame(
        {
            "score": high - low + MISS * (low.clip(lower=0) - high.clip(upper=0)),
            "holds": holds,
            "counts": high - low + 1,
            "agree": agree,
            "holds if they agree": holds.astype(float).where(agree),
            "holds if they differ": holds.astype(float).where(~agree),
        }
    )


def main() -> None:
    league = yaml.safe_load(LEAGUE.read_text("utf-8"))
    designs, found = list(league["dgp"]), errors(league)
    choosing, judging = found.loc[designs[0::2]], found.loc[designs[1::2]]
    pairs = pd.DataFrame({pair: outcomes(choosing[list(pair)]).mean() for pair in combinations(CANDIDATES, 2)}).T
    pairs = pairs.sort_values("score")
    print(f"The best pairs, on the designs in odd places:\n{pairs.head(8).round(2).to_string()}\n")

    judged = pd.DataFrame({pair: outcomes(judging[list(pair)]).mean() for pair in (pairs.index[0], ("gr", "ed"))}).T
    print(f"The best of them, and two familiar rules, on the other designs:\n{judged.round(2).to_string()}\n")
    print(outcomes(found[list(pairs.index[0])]).groupby("dgp").mean().loc[designs].round(2).to_string())


if __name__ == "__main__":
    main()
