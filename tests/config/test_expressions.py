"""Estimators whose parameters follow the cell, or that run in some cells only."""

from pathlib import Path

import pytest

import factorsim
from factorsim import InputError
from factorsim.config.expressions import CellValues

STUDY = "reps: 4\ndgp: {name: bai_ng, T: 60}\ngrid: {r: [1, 3], n: [20, 40]}\n"


@pytest.fixture
def run(write):
    def run(estimators, metrics="mean", head=STUDY, **options):
        return factorsim.run(write("s.yaml", f"{head}estimators: {estimators}\nmetrics: {metrics}"), jobs=1, **options)

    return run


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2*r + 1", 7),
        ("floor(min(n, T) / 4)", 25),
        ("floor(0.29 * n)", 29),
        ("floor(T ** (1/3))", 10),
        ("ceil(sqrt(n) * log(T)) // 7", 10),
        ("max(-r, r / 2)", 1.5),
    ],
)
def test_an_expression_is_the_arithmetic_that_it_shows(text, value):
    found = CellValues({"r": 3, "n": 100, "T": 1000}).evaluate("p", text)
    assert (found, type(found)) == (value, type(value))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("2*q", "the DGP has no parameter 'q'"),
        ("J + 1", "'J' is None"),
        ("open('made', 'w')", "is not allowed"),
        ("r.real", "is not allowed"),
        ("r^2", "is not allowed"),
        ("2r", "is not an expression"),
        ("sqrt(n, T)", "wrong number of arguments"),
        ("2 + 0 / (r - 3)", "no finite value.* This is at r=3, n=20"),
        ("9**9**9**9", "no finite value"),
        ("r + n / 40", "should be a whole number.* 1.5.* This is at r=1, n=20"),
        ("-" * 300 + "1", "may have 200 characters"),
    ],
)
def test_a_bad_expression_is_refused_at_its_place_before_any_work(run, text, words):
    with pytest.raises(InputError, match=rf"s.yaml, line 4: estimators.fixed.per_cell.k: .*{words}"):
        run(f'{{fixed: {{per_cell: {{k: "{text}"}}}}}}')
    assert sorted(path.name for path in Path().iterdir()) == ["s.yaml"]


def test_it_is_the_estimator_with_the_number_written_out_and_reuses_its_results(run, capsys):
    written = run("{bcv: {r_max: [2, 6]}, pca: {r: [{method: er, r_max: 2}, {method: er, r_max: 6}]}}").summary
    follows = "per_cell: {r_max: 2*r}"
    results = run(f"{{bcv: {{{follows}}}, pca: {{r: {{method: er, {follows}}}}}}}", progress=True)
    assert capsys.readouterr().err == ""
    assert results.summary["value"].tolist() == written["value"][[0, 2, 4, 6, 9, 11, 13, 15]].tolist()
    assert "bcv: r_max = 2*r uses each cell's true number of factors." in results.notes


def test_it_reads_defaults_noise_levels_and_gaps_under_hold_and_in_shards(write, cli):
    text = "reps: 4\ndgp: {name: e1, T: 30, n: 20, gaps: random}\ngrid: {noise: [1, 2], gap_share: [0, 0.2]}\n"
    text += "hold: {parts: [loadings], designs: 2}\nmetrics: mean\nranking: {best: low}\n"
    config = write("s.yaml", text + "estimators: {em: {per_cell: {r: noise + 10 * gap_share}}, two: 2}")
    for shard in "01":
        cli("run", config, "--shard", f"{shard}/2", "--out", shard)
    assert cli("merge", "0/s", "1/s", "--out", "results").code == 0
    summary = factorsim.load("results/s").summary.query("estimator == 'em'")
    assert summary["value"].tolist() == [1, 1, 3, 3, 2, 2, 4, 4]
    again = factorsim.replay("results/s", where={"noise": 2, "gap_share": 0.2, "design": 1})
    assert again.estimates["em"].count == 4


def test_each_cell_s_parameter_is_checked_before_any_work(run):
    with pytest.raises(InputError, match="er at r=3, n=20: r_max = 21 needs"):
        run("{er: {per_cell: {r_max: 7*r}}}")


def test_a_function_s_own_parameter_of_that_name_wins(run, write):
    write("m.py", "def f(x, per_cell, only_where): return per_cell + only_where")
    assert set(run("{f: {method: m.py:f, per_cell: 1, only_where: 2}}").summary["value"]) == {3}


def test_an_estimator_runs_only_where_it_is_asked_to(run):
    results = run("{er: , big: {method: er, r_max: 25, only_where: {n: 40}}}\nranking: true", "p_correct")
    assert results.summary.query("estimator == 'big'")["n"].tolist() == [40, 40]
    assert results.ranking.set_index("estimator")["rank"].isna().to_dict() == {"er": False, "big": True}
    assert list(results.replay(where={"r": 1, "n": 20}).estimates) == ["er"]


@pytest.mark.parametrize(
    ("estimators", "words"),
    [
        ("{er: {only_where: {n: 40}}, gr: }", "metrics.0.relative_to: the baseline er does not run at r=1, n=20"),
        ("{er: , gr: {only_where: {N: 40}}}", "estimators.gr.only_where: the cells have no axis 'N'. Did you mean 'n'"),
        ("{er: , gr: {only_where: {n: 41}}}", "estimators.gr.only_where: 'n' has no value '41'"),
        ("{er: , gr: {only_where: 40}}", "estimators.gr.only_where: should be a mapping"),
        ("{er: , gr: {r_max: 3, per_cell: {r_max: r}}}", "'r_max' is given twice"),
        ("{er: , gr: {per_cell: {rmax: r}}}", "per_cell.rmax: gr has no parameter 'rmax'"),
    ],
)
def test_what_cannot_be_meant_is_refused(run, estimators, words):
    with pytest.raises(InputError, match=words):
        run(estimators, "[{name: mean, relative_to: er}]")
