"""What docs/advise.md claims is what the reference runs hold, and those are what today's code gives."""

import pandas as pd
import pytest

import factorsim
from tools.advise_tables import REFERENCE, cells, tables


def kept_means(name):
    return cells(REFERENCE / name).mean()


def fresh_means(name):
    """One panel of every design, at one size."""
    summary = factorsim.run(name, where={"T": 200}, reps=1, estimators="advise", jobs=1).summary
    return summary.groupby("metric")["value"].mean()


@pytest.mark.parametrize("means", [kept_means, fresh_means])
def test_the_list_is_short_and_covers_and_the_warning_fires(means):
    counts, none = means("advise_evidence"), means("advise_warnings")
    assert counts["covers"] >= 0.85
    assert counts["size"] <= 2.5
    assert none["no count"] >= 0.85


def test_the_docs_hold_the_reference_tables(checkout):
    page = (checkout / "docs" / "advise.md").read_text("utf-8")
    for name, table in tables(REFERENCE).items():
        assert table in page, f"{name}: paste it from `python -m tools.advise_tables`"


@pytest.mark.parametrize(
    ("name", "design", "T"), [("advise_evidence", "new: three sectors", 200), ("advise_warnings", "new: curves", 50)]
)
def test_a_rerun_finds_the_reference_values(name, design, T):
    ours = factorsim.run(name, where={"dgp": design, "T": T}, jobs=1).summary
    kept = pd.read_csv(REFERENCE / name / "summary.csv").query("dgp == @design and T == @T")
    assert list(ours["value"]) == pytest.approx(list(kept["value"]))
