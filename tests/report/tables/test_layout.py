"""Journal tables: what is bold, what is escaped, and what pdflatex makes of them."""

import subprocess
import unicodedata
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from factorsim.config.loader import Request
from factorsim.errors import InputError
from factorsim.metrics.statistics import summarise
from factorsim.report.summary import Row, Summary
from factorsim.report.tables import html, latex
from factorsim.report.tables.layout import lay_out
from factorsim.report.tables.notes import proofread
from factorsim.report.tables.plain import as_markdown, for_terminal
from factorsim.workflow import load_study

STUDY = """\
dgp: {name: e1, T: 20, n: 20}
grid: {r: [3]}
estimators: {a: er, b: gr, c: ed, oracle: truth}
metrics: [p_correct, mean, seconds]
"""
NOISE = np.random.default_rng(0).normal(size=(3, 50))


@pytest.fixture
def table(write):
    """The layout of given scores, by estimator."""

    def table(keys, metric="p_correct", cells=(3,), **scores):
        outline = load_study(Request(str(write("s.yaml", STUDY + keys)))).outline
        rows = [
            Row({"r": r, "estimator": name, "metric": one}, summarise(np.array(values, float)), 0)
            for r in cells
            for name, values in scores.items()
            for one in metric.split()
        ]
        return lay_out(outline, Summary(["r"], rows), [])

    return table


def bold(layout):
    return [column[-1] for column, entry in zip(layout.columns, layout.line(layout.rows[0])) if entry.bold]


def test_bold_follows_a_paired_t_test(table):
    gap = NOISE[1] - NOISE[1].mean()
    for shift, p_value_is_large in [(2.0, True), (2.02, False)]:  # t with 49 degrees of freedom has its edge at 2.01
        a, b = 5 * NOISE[0], 5 * NOISE[0] - gap - shift * stats.sem(gap)
        assert (stats.ttest_rel(a, b).pvalue > 0.05) == p_value_is_large
        assert bold(table("table: {best: true}", a=a, b=b)) == ["a", "b"][: 1 + p_value_is_large]


@pytest.mark.parametrize(
    ("best", "winners"), [("low", ["a"]), ("high", ["c"]), ("r", ["b"]), ("{mean: 4.6}", ["c"]), ("true", [])]
)
def test_the_aim_decides_and_the_oracle_does_not_compete(table, best, winners):
    scores = {name: mean + 0.01 * noise for name, mean, noise in zip("abc", (1, 3.2, 5), NOISE)}
    assert bold(table(f"table: {{best: {best}}}", "mean", oracle=[3] * 50, **scores)) == winners


def test_failing_on_the_hard_panels_wins_nothing(table):
    steady = NOISE[0]
    quitter = np.where(steady > 0, steady - 0.1 + 0.01 * NOISE[1], np.nan)
    assert np.nanmean(quitter) > steady.mean()
    assert bold(table("table: {best: high}", a=quitter, b=steady)) == ["b"]


def test_each_format_has_errors_bold_caption_and_notes(table):
    keys = r"""
labels: {a: {tex: '$\alpha$', text: A|1}, b: '<i>_x_'}
table: {se: true, best: true, digits: 2, caption: 5% *off*, label: 'tab:x', notes: [{tex: '$n = 20$', text: n is 20}]}
"""
    layout = table(keys, a=[1, 1, 1, 0] * 5, b=[0] * 20)
    for text, wanted in [
        (
            latex.render(layout, []),
            [r"\textbf{0.75}", "(0.10)", r"5\% {*}off{*}}\label{tab:x}", "$n = 20$", r"$\alpha$"],
        ),
        (as_markdown(layout, []), ["**0.75** (0.10)", r"5% \*off\*", "n is 20", r"A\|1", r"\<i\>\_x\_"]),
        (html.fragment(layout, []), ["<b>0.75</b><small>(0.10)", "n is 20", "&lt;i&gt;"]),
        (for_terminal(layout, 100), ["*0.75", "0.10", "n is 20"]),
    ]:
        assert [words for words in [*wanted, "paired test"] if words not in text] == []
    assert layout.records()[1] == ["3", "0.75", "0.00"]


def test_a_template_is_bold_in_parts(table):
    layout = table(
        "table: {cell: '{mean} / {p_correct}', se: beside, best: true}", "mean p_correct", a=[1, 1], b=[0, 0]
    )
    assert r"1.000 / \textbf{1.000} (0.000, 0.000)" in latex.render(layout, [])


def test_short_times_keep_their_digits(table):
    assert table("", "seconds", a=[0.00012], b=[1.5]).records()[1] == ["3", "0.00012", "1.50000"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (r"labels: {a: {tex: '$\hat{r$'}}", r"labels.a.tex: should have a \} for each \{"),
        ("labels: {a: {tex: '$x'}}", r"should close each \$"),
        (r"labels: {a: {tex: 'large \rho'}}", "between dollar signs"),
        ("labels: {a: {latex: '$x$'}}", "Did you mean 'tex'"),
        ("table: {best: smallest}", "should be true, low, high"),
        ("table: {best: {maen: low}}", "Did you mean 'mean'"),
        ("table: {best: {mean: true}}", "mean does not declare which values are better"),
        ("figures: [{name: a, kind: nested, size: 6}]", "should be two numbers"),
        ("table: {se: under}", "should be true, false or beside"),
        ("table: {label: 'a b'}", "should hold only letters"),
    ],
)
def test_a_slip_is_named_with_its_line(table, keys, message):
    with pytest.raises(InputError, match=f"s.yaml, line 5: .*{message}"):
        table(keys)


def test_rivals_must_share_their_target(write):
    study = write("s.yaml", STUDY.replace("a: er", "a: {method: er, r_max: [3, 4]}") + "table: {best: r_max}")
    with pytest.raises(InputError, match="'r_max' is not a number in every cell"):
        load_study(Request(str(study)))


def test_what_print_will_not_show_gets_a_warning(table, caplog):
    layout = table('labels: {a: "$\\\\rho$", b: "漢\\e[31m"}', a=[1], b=[1])
    proofread(layout, [], "s")
    assert ["is set as text" in caplog.text, "U+6F22" in caplog.text] == [True, True]
    assert "\x1b" not in for_terminal(layout, 80) + as_markdown(layout, []) + caplog.text


def test_quotes_and_dashes_stay_what_they_are():
    assert latex.escape('"a" -- it\'s') == r"\texttt{\char34}a\texttt{\char34} -{}- it'{}s"
    assert latex.escape("r̂_1 & Σ é -2") == r"\^{r}\_1 \& $\Sigma$ \'{e} $-$2"
    assert latex.unsettable("Σ√Øłőș ßµ½ ά β̂ 漢") == ["漢"]


def test_a_long_table_of_every_letter_compiles_with_booktabs_alone(table, needs):
    needs("pdflatex")
    chars = (chr(code) for code in [*range(0x20, 0x500), *range(0x1E00, 0x2300)])
    letters = " ".join(char for char in chars if unicodedata.category(char)[0] in "LNPS" and not latex.unsettable(char))
    layout = table("title: '[x]'\ntable: {se: true}", cells=range(100), a=NOISE[0], b=NOISE[1])
    Path("table.tex").write_text(latex.render(layout, []))
    body = rf"\input{{table}}\clearpage\raggedright {latex.escape(letters)}\typeout{{tables: \thetable}}"
    Path("use.tex").write_text(
        rf"\documentclass[12pt]{{article}}\usepackage{{booktabs}}\begin{{document}}{body}\end{{document}}"
    )
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "-draftmode", "use"], capture_output=True, stdin=subprocess.DEVNULL
    )
    log = Path("use.log").read_text(errors="replace")
    assert done.returncode == 0, log[-1500:]
    assert [problem for problem in ("Float too large", "Missing character") if problem in log] == []
    assert "tables: 1" in log
    assert Path("table.tex").read_text().count("(continued)") == 6
