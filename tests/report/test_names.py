import numpy as np
import pytest

import factorsim
from factorsim.catalogue.builtin import CATALOGUE, declared
from factorsim.catalogue.methods import BuiltIn
from factorsim.report import glossary
from factorsim.report.figures.style import Lettering
from factorsim.report.names import Names, Phrase, Piece
from factorsim.report.run import read_report
from factorsim.report.tables.latex import escape
from factorsim.report.tables.layout import decimals

STUDY = {"name": "s", "dgp": {"name": "bai_ng", "T": 20, "n": 15}, "estimators": ["er"], "metrics": ["mean"]}


@pytest.fixture
def run(tmp_path):
    return lambda **keys: read_report(factorsim.run(STUDY | keys, reps=2, out=tmp_path, jobs=1).folder)


@pytest.mark.parametrize("role", CATALOGUE)
def test_every_built_in_has_a_name_that_can_be_set(role):
    assert set(glossary.METHODS[role]) == set(CATALOGUE[role])
    for function in CATALOGUE[role].values():
        axes = {*BuiltIn(function).signature(role).parameters, *(declared(function).index or ())}
        assert axes <= glossary.PARAMETERS[role].keys()
    methods = [] if role == "dgp" else list(glossary.METHODS[role].values())
    assert len(set(methods)) == len(methods)
    letter = Lettering()
    for name in [*methods, *glossary.PARAMETERS[role].values()]:
        letter(Phrase(Piece("", name)))
    assert not letter.untypeset


def test_print_has_the_names_and_plain_text_keeps_the_codes(run):
    metrics = [{"name": "mean", "statistic": "std"}, "p_correct"]
    report = run(grid={"rho": [0, 0.5]}, estimators=["ic_p2", "er"], metrics=metrics, labels={"er": "Mine"})
    tex = (report.folder / "table.tex").read_text()
    assert all(name in tex for name in (r"$\rho$", r"$\mathrm{IC}_{p2}$ & Mine", r"s.d. of $\hat r$"))
    assert (report.folder / "table.csv").read_text().startswith("rho,mean ic_p2,mean Mine,p_correct ic_p2")
    assert escape(Names(report.outline, of_scores=True).value("metric", "mean")) == r"$\hat r$"


def test_a_user_s_words_stay_and_no_two_look_alike(run):
    def ed(X, gamma=1):
        return 1

    estimators = {"er": {"method": "gr"}, "ed": {"method": ed, "gamma": [1, 2]}, "tcr": {}, "TCR": 1, "a": 2, "b": 3}
    names = Names(run(estimators=estimators, labels={"a": {"tex": "$x$"}, "b": {"tex": "$x$"}}).outline)
    shown = [escape(names.value("estimator", label)) for label in estimators]
    assert shown == ["er", "ed", "tcr", "TCR", "$x$, a", "$x$, b"]
    assert escape(names.axis("gamma")) == "gamma"


def test_a_parameter_is_named_by_whose_it_is(run):
    names = Names(run(grid={"r": [1, 2]}, estimators={"pca": {"r": [1, "er"]}}).outline)
    assert [escape(names.axis(axis)) for axis in ("r", "estimator_r")] == ["$r$", "$r$ used"]
    assert escape(names.value("estimator_r", "er")) == "ER"


@pytest.mark.parametrize(
    ("values", "shown"),
    [
        (np.arange(0, 0.35, 0.1), ["0", "0.1", "0.2", "0.3"]),
        (np.arange(-0.3, 0.15, 0.1)[2:], ["$-$0.1", "0", "0.1"]),
        ([1 / 3, 0.3334], ["0.3333", "0.3334"]),
        ([0.3, 0.3000000000001], ["0.3", "0.3000000000001"]),
    ],
)
def test_numbers_lose_their_noise_and_stay_apart(run, values, shown):
    assert [escape(label) for (label,) in run(grid={"rho": values}).layout.rows] == shown


def test_tiny_values_get_decimals_unless_digits_are_given(run):
    keys = {"dgp": STUDY["dgp"] | {"theta": 1e-4}, "estimators": {"pca": {"r": 3}}, "metrics": ["common_mse"]}
    report = run(**keys)
    (entry,) = report.layout.entries.values()
    assert float(entry.ours) == pytest.approx(report.summary.rows[0].value.value, rel=0.01)
    assert [entry.ours for entry in run(**keys, table={"digits": 3}).layout.entries.values()] == ["0.000"]
    assert decimals([0, 1e-17, np.nan]) == decimals([1e-5, 0.2]) == 3
