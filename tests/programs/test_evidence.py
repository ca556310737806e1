"""Each built-in estimator declares the evidence that the tests have for it, and no more."""

import ast
import re
from collections import defaultdict

import pytest

from factorsim.catalogue.builtin import CATALOGUE, RULES, declared
from factorsim.config.loader import Request
from factorsim.report.run import read_report
from factorsim.sources import ALWAYS_R_MAX, FORMULA_ALONE, Evidence
from factorsim.workflow import load_study
from tests.programs.answers import ANSWERS
from tests.programs.comparisons import BY_AUTHORS, TESTS, programs_compared_with
from tools.studies import simulations

EVIDENCE = {name: declared(function).evidence for name, function in CATALOGUE["estimator"].items()}


def scored(study, labels):
    """The estimator that a value speaks of. The count of a fit is that of its rule."""
    outline = study.outline
    entry = next(one for one in outline.estimators if one.label == labels["estimator"])
    call = study.call(entry, outline.cells[0])
    counts = any(one.label == labels["metric"] and is_of_counts(outline.spec(one).name) for one in outline.metrics)
    return call.params["r"].name if counts and call.name not in RULES and "r" in call.params else call.name


def is_of_counts(metric):
    return metric in CATALOGUE["metric"] and declared(CATALOGUE["metric"][metric]).family == "counts"


@pytest.fixture(scope="module")
def reproduced(checkout):
    """By estimator and study, whether most comparable values agree with print in the reference run.

    tests/test_reference.py checks that each of these runs is today's, and passes.
    """
    agree = defaultdict(list)
    for name in simulations():
        folder = checkout / "results" / "reference" / name
        if (folder / "comparison.csv").is_file():
            study = load_study(Request(name))
            for one in read_report(folder).comparisons:
                if one.verdict != "not comparable":
                    agree[scored(study, one.labels), name].append(one.verdict in ("match", "within spread"))
    return {pair: 2 * sum(values) > len(values) for pair, values in agree.items()}


def faults(name, evidence, reproduced):
    if evidence is None:
        return ["it declares no evidence"]
    outcomes = {study: most for (estimator, study), most in reproduced.items() if estimator == name}
    agreed = {study for study, most in outcomes.items() if most}
    missed, programs = outcomes.keys() - agreed, programs_compared_with(name)
    authors, others = programs & BY_AUTHORS, programs - BY_AUTHORS
    found = {
        "no reference run reproduces most of its printed values in": set(evidence.printed) - agreed,
        "no reference run misses most of its printed values in": set(evidence.missed) - missed,
        "`missed` leaves out": missed - set(evidence.missed),
        "no test compares it with the authors' program": set(evidence.authors) - authors,
        "no test compares it with the third party's program": set(evidence.others) - others,
        "`authors` leaves out": authors - set(evidence.authors),
        "`others` leaves out": others - set(evidence.others),
    }
    return [f"{fault} {one}" for fault, names in found.items() for one in sorted(names)]


@pytest.mark.parametrize("name", EVIDENCE)
def test_the_declared_evidence_is_what_the_tests_compare_with(name, reproduced):
    assert faults(name, EVIDENCE[name], reproduced) == [], "see 'Adding a built-in method' in docs/architecture.md"


@pytest.mark.parametrize(
    ("name", "planted", "fault"),
    [
        ("kaiser", None, "declares no evidence"),
        ("kaiser", Evidence(printed=["no_such_study"]), "reproduces most .* no_such_study"),
        ("kaiser", Evidence(printed=["caner_table1"]), "reproduces most .* caner_table1"),  # which does not run it
        ("ed", Evidence(printed=["league_counts"]), "reproduces most .* league_counts"),  # nothing is printed
        ("bridge", Evidence(printed=["caner_counts"]), "reproduces most .* caner_counts"),  # no reference run
        ("hallin_liska", Evidence(printed=["caner_table1"]), "reproduces most .* caner_table1"),  # mostly `known`
        ("constrained", Evidence(printed=["ouysse_table1"]), "reproduces most .* ouysse_table1"),  # not comparable
        ("lagged_pca", Evidence(printed=["gao_table2"]), "reproduces most .* gao_table2"),  # its rule's counts
        ("er", Evidence(missed=["caner_table1"]), "misses most .* caner_table1"),
        ("hallin_liska", FORMULA_ALONE, "`missed` leaves out caner_table1"),
        ("kaiser", Evidence(others=["GrFA"]), "no test .* third party's program GrFA"),
        ("gr", Evidence(authors=["GrFA"]), "no test .* authors' program GrFA"),
        ("poet", FORMULA_ALONE, "`authors` leaves out POET"),
        ("qml", Evidence(others=["cate"]), "`others` leaves out scikit-learn"),
    ],
)
def test_a_planted_declaration_is_found_out(name, planted, fault, reproduced):
    assert re.search(fault, "\n".join(faults(name, planted, reproduced)))


@pytest.mark.parametrize(("estimator", "program", "test"), TESTS)
def test_a_listed_comparison_is_a_test_of_that_estimator(estimator, program, test, checkout):
    path, _, name = test.partition("::")
    tree = ast.parse((checkout / "tests" / path).read_text("utf-8"))
    functions = {node.name: ast.unparse(node) for node in tree.body if isinstance(node, ast.FunctionDef)}
    assert estimator in EVIDENCE
    assert name in functions, "correct its entry in tests/programs/comparisons.py"
    assert estimator in functions[name]
    assert "assert" in functions[name]


def test_programs_that_only_ever_said_r_max_are_not_passed_off_as_more():
    for name in {answer.call[0] for answer in ANSWERS}:
        capped = all(answer.value == answer.r_max for answer in ANSWERS if answer.call[0] == name)
        if capped and not EVIDENCE[name].printed:
            assert ALWAYS_R_MAX in EVIDENCE[name].note, name


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("rank_test", "It reproduces most of its printed values in gao_table2."),
        ("poet", "It agrees with its authors' code in POET."),
        ("qml", "It agrees with third parties' code in cate and scikit-learn."),
        ("projected_pca", "It fails to reproduce most of its printed values in gao_table3. It rests on its formula"),
    ],
)
def test_list_shows_the_evidence(cli, name, said):
    assert f"evidence {said}" in " ".join(cli("list", name).out.split())
