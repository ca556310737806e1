import pytest

import factorsim
from factorsim.config.document import parse
from factorsim.config.loader import Request, load
from factorsim.errors import InputError
from factorsim.workflow import load_study

BASE = """\
reps: 4
dgp: {name: e1, r: 2}
grid: {T: [30, 40], n: 20}
estimators:
  rule: {method: ic_p2}
metrics: [mean]
"""


def test_yaml_is_read_as_meant():
    tree = parse(
        "a: 1e-3\nb: 010\nc: no\nd: 12:00:00\ne: '5'\nf: &f {x: 1, y: 2}\ng: {<<: *f, y: 3}\nh: 1_000", "f"
    ).tree
    assert tree == {
        "a": 0.001,
        "b": 10,
        "c": "no",
        "d": "12:00:00",
        "e": "5",
        "f": {"x": 1, "y": 2},
        "g": {"x": 1, "y": 3},
        "h": 1000,
    }


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("reps: 4", "rep: 4", 1, "Did you mean 'reps'?"),
        ("reps: 4", "reps: many", 1, "valid integer"),
        ("reps: 4", "reps: true", 1, "not true or false"),
        ("reps: 4", "reps: 0", 1, "greater than or equal to 1"),
        ("reps: 4", "reps: 4\nreps: 5", 2, "appears twice"),
        ("reps: 4", "reps: !!python/object:os.system x", 1, "not supported"),
        ("estimators:", "estimator:", 4, "Did you mean 'estimators'?"),
        ("name: e1", "name: spikd", 2, "Did you mean 'spiked'?"),
        ("r: 2", "r: 25", 2, "must be below min(n, T) = 20"),
        ("r: 2", "rho: 1", 2, "must be below 1"),
        ("r: 2", "rho: .nan", 2, "should be a number"),
        ("r: 2", "r: 2.5", 2, "a whole number"),
        ("r: 2", "r: [1, 2]", 2, "use `grid`"),
        ("r: 2", "n: 5", 2, "also an axis"),
        ("n: 20", "N: 20", 3, "Did you mean 'n'?"),
        (", n: 20", "", 2, "needs the parameter 'n'"),
        ("[30, 40]", "[]", 3, "empty list"),
        ("[30, 40]", "[30, 30.0]", 2, "appears twice"),
        ("[30, 40]", "[30, 40", 3, "not valid YAML"),
        ("n: 20", "n: 10000000000, beta: [0]", 3, "GB of memory"),
        ("  rule", "\trule", 5, "spaces, not tabs"),
        ("ic_p2}", "icp2}", 5, "Did you mean 'ic_p2'?"),
        ("method:", "metod:", 5, "Did you mean 'method'?"),
        ("ic_p2}", "ic_p2, rmax: 3}", 5, "Did you mean 'r_max'?"),
        ("ic_p2}", "ed, r_max: 16}", 5, "set r_max to 15 or less"),
        ("ic_p2}", "pca}", 5, "needs the parameter 'r'"),
        ("ic_p2}", "pca, r: 21}", 5, "above the 20 components"),
        ("ic_p2}", "rank_test, lags: 35}", 5, "test fewer lags"),
        ("ic_p2}", "projected_pca, r: 3, K: 18}", 5, "leaves no room"),
        ("ic_p2}", "gls_true, r: 2}", 5, "true 'covariance'"),
        ("[mean]", "[err_avg]", 6, "cannot score rule"),
        ("[mean]", "[{name: mean, relative_to: rul}]", 6, "Did you mean 'rule'?"),
        ("[mean]", "[{name: mean, relativeto: rule}]", 6, "Did you mean 'relative_to'?"),
        ("[mean]", "[mean]\ntable: {rows: [TT]}", 7, "Did you mean 'T'?"),
        ("[mean]", "[mean]\ntable: {digit: 2}", 7, "Did you mean 'digits'?"),
        ("[mean]", "[mean]\nfigures: [{name: a, kind: line}]", 7, "needs the key 'x'"),
        ("n: 20", "n: 20, 'T, rho': [[30, 0]]", 3, "given twice"),
        ("[mean]", "[mean]\ntable: {where: {T: 400}}", 7, "has no value '400'"),
        ("[mean]", "[mean]\ntable: {cell: '{mean:.1f}'}", 7, "`digits` instead"),
        ("[mean]", "[mean]\nlabels: {'30': x, '40': x}", 7, "shown alike"),
        ("[mean]", "[mean]\nfigures: [&f {name: a, kind: histogram}, *f]", 7, "two figures"),
        ("[mean]", "[mean]\npublished: nowhere.csv", 7, "no file"),
    ],
)
def test_a_bad_config_names_the_file_the_line_and_the_fix(cli, write, tmp_path, old, new, line, words):
    done = cli("run", write("bad.yaml", BASE.replace(old, new)))
    assert done.code == 2
    assert f"bad.yaml, line {line}:" in done.err
    assert words in done.err
    assert not (tmp_path / "results").exists()


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--where", "T=31"], "Choose from: 30, 40"),
        (["--where", "t=30"], "Did you mean 'T'?"),
        (["--where", "T"], "KEY=VALUE"),
        (["--estimators", "rul"], "Did you mean 'rule'?"),
        (["--set", "dgp.rh=0.5"], "--set dgp.rh"),
        (["--set", "metrics.4.name=mean"], "from 0 to 0"),
        (["--set", "estimators.rul=null"], "Did you mean 'rule'?"),
        (["--jobs", "0"], "give 1 or more"),
        (["--reps", "0"], "--reps"),
        (["--reading", "text"], "no reading 'text'"),
        (["--shard", "2/2"], "from 0 to N - 1"),
        (["--data", "x.csv"], "this one simulates"),
        (["--out", "good.yaml/below"], "cannot write here"),
    ],
)
def test_bad_flags(cli, write, flags, words):
    done = cli("run", write("good.yaml", BASE), *flags)
    assert done.code == 2
    assert words in done.err


def test_limits_are_enforced_at_once(write):
    bomb = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(
        f"a{i}: &a{i} [{f'*a{i - 1}, ' * 9}]\n" for i in range(1, 12)
    )
    many = str(list(range(30, 230)))
    for text, words in [
        (bomb, "expands past"),
        ("a: &a [*a]", "contains itself"),
        ("[" * 5000, "levels"),
        (BASE + "#" * 1_000_000, "larger than the limit"),
        (BASE.replace("[30, 40], n: 20", f"{many}, n: {many}"), "40,000 points"),
        ("", "a config is a mapping"),
    ]:
        with pytest.raises(InputError, match=words):
            load_study(Request(str(write("big.yaml", text))))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_saved_variants_read_the_same(write, tmp_path, encoding):
    text = "title: Café\n" + BASE
    (tmp_path / "saved.yaml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert load(Request("saved.yaml")).config == load(Request(str(write("plain.yaml", text)))).config


def test_readings_merge_and_settings_come_last(write):
    path = write("s.yaml", BASE + "readings:\n  other: {dgp: {rho: 0.5, r: null}, estimators.rule: {method: er}}\n")
    config = load(Request(str(path), reading="other", settings={"dgp.rho": 0.1, "estimators.rule.r_max": 3})).config
    assert config.dgp == {"name": "e1", "rho": 0.1}
    assert config.estimators == {"rule": {"method": "er", "r_max": 3}}


def test_settings_reach_into_lists_of_names(write):
    path = write("s.yaml", BASE.replace("\n  rule: {method: ic_p2}", " [er, gr, ed]"))
    settings = {"estimators.er.r_max": 3, "estimators.gr": None, "metrics.0.digits": 1}
    config = load(Request(str(path), settings=settings)).config
    assert config.estimators == {"er": {"method": "er", "r_max": 3}, "ed": "ed"}
    assert config.metrics[0].digits == 1


def test_where_leaves_out_cells_without_the_axis(write):
    path = write("s.yaml", BASE.replace("{T: [30, 40], n: 20}", "[{T: 30, n: 20, rho: 0.5}, {T: 30, n: 20}]"))
    assert len(load_study(Request(str(path), where={"rho": [0.5]})).outline.cells) == 1


def test_grids_of_rows_and_of_tied_axes(write):
    def labels(grid):
        study = load_study(Request(str(write("s.yaml", BASE.replace("{T: [30, 40], n: 20}", grid)))))
        return [tuple(cell.labels.values()) for cell in study.outline.cells]

    assert labels("[{T: 30, n: 20}, {T: [40, 50], n: 25}]") == [(30, 20), (40, 25), (50, 25)]
    assert labels("{'T, n': [[30, 20], [40, 25]], rho: [0, 0.5]}") == [
        (30, 20, 0),
        (30, 20, 0.5),
        (40, 25, 0),
        (40, 25, 0.5),
    ]


def labels_and_values(write, text, **settings):
    config = write("s.yaml", f"reps: 3\ndgp: {{name: bai_ng, T: 60, n: 40, r: 3}}\n{text}")
    return factorsim.run(config, jobs=1, settings=settings).summary[["estimator", "value"]].values.tolist()


@pytest.mark.parametrize("written", ["ic_p2", "[ic_p2]", "{ic_p2: }", "{ic_p2: ic_p2}", "{ic_p2: {}}"])
def test_set_reaches_an_estimator_however_it_is_written(write, written):
    text = f"estimators: {written}\nmetrics: mean"
    assert labels_and_values(write, text, **{"estimators.ic_p2.r_max": 2}) == [["ic_p2", 2]]
    assert labels_and_values(write, text, **{"estimators.two": 2}) == [["ic_p2", 3], ["two", 2]]


@pytest.mark.parametrize("written", ["ic_p2", "[ic_p2]"])
def test_set_reaches_an_entry_by_its_number(write, written):
    text = f"estimators: {written}\nmetrics: mean"
    assert labels_and_values(write, text, **{"estimators.0.r_max": 2}) == [["ic_p2", 2]]
    assert labels_and_values(write, text, **{"estimators.0": "gr", "metrics.0.statistic": "std"}) == [["gr", 0]]


def test_a_parameter_that_looks_like_method_is_the_function_s_own(write):
    write("m.py", "def f(x, mode=1, methods=1): return mode + methods")
    assert labels_and_values(write, "estimators: {'m.py:f': {mode: 2, methods: 3}}\nmetrics: mean") == [["m.py:f", 5]]
    for written in ("{mine: {methd: er}}", "{pca: {methd: capped, r: 2}}"):
        with pytest.raises(InputError, match="Did you mean 'method'"):
            labels_and_values(write, f"estimators: {written}\nmetrics: mean")


@pytest.mark.parametrize(
    ("grid", "big", "where"),
    [("{n: [8, 30]}", "{method: er, r_max: 15}", "{n: 30}"), ("{n: 30, gaps: [none, random]}", "er", "{gaps: none}")],
)
def test_an_estimator_is_judged_only_by_the_cells_in_which_it_runs(write, grid, big, where):
    text = f"reps: 2\ndgp: {{name: e1, T: 40}}\ngrid: {grid}\nestimators: {{two: {{method: em, r: 2}}, big: {big}}}\n"
    metrics = f"metrics: [{{name: mean, only: two}}, {{name: p_correct, only: big, only_where: {where}}}]"
    assert factorsim.run(write("s.yaml", text + metrics), jobs=1).summary["reps"].tolist() == [2, 2, 2]
    with pytest.raises(InputError, match=r"estimators\.big"):
        factorsim.run(write("s.yaml", f"{text}metrics: mean"), jobs=1)
