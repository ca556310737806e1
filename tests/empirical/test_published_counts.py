import pytest

import factorsim
from factorsim.empirical.options import PanelOptions
from factorsim.empirical.prepare.steps import load_panel

RULES = ["ic_p1", "ic_p2", "ic_p3", "pc_p1", "pc_p2", "pc_p3", "ed", "er", "gr"]


def counts(path, rules, r_max=10, **options):
    return list(factorsim.analyze(path, r_max=r_max, rules=rules, **options).counts["count"])


def test_freyaldenhoven_table_4_exactly(real_data):
    results = factorsim.run("freyaldenhoven_table4", data=real_data / "stock_watson_2016_94.csv", jobs=1)
    assert list(results.comparison["ours"]) == list(results.comparison["printed"]) == [1, 6, 8, 6, 3, 3]


@pytest.mark.parametrize(
    ("outliers", "wanted"), [("median", [8, 7, 10, 10, 8, 10, 1, 1, 1]), ("keep", [10, 8, 10, 10, 10, 10, 1, 1, 1])]
)
def test_stock_watson_2005(real_data, outliers, wanted):
    """Caner and Han print 7 for IC_p1 and 9 for PC_p1, from one more series. That disagreement stands."""
    assert counts(real_data / "stock_watson_2005.csv", RULES, start="1960-01", outliers=outliers) == wanted


def test_stock_watson_2009_monthly(real_data):
    rules = ["ic_p1", "ic_p2", "pc_p1", "pc_p2", "ed", "er", "gr"]
    assert counts(real_data / "stock_watson_2009_monthly.csv", rules, outliers="median") == [7, 7, 9, 8, 1, 1, 1]


@pytest.mark.parametrize(
    ("file", "pc", "ic"),
    [
        ("fred_md_2015-01.csv", [7, 8, 10], [7, 7, 7]),
        ("fred_md_2019-10.csv", [8, 8, 11], [7, 7, 7]),
        ("fred_qd_2020-12.csv", [8, 10, 12], [8, 10, 10]),
    ],
)
def test_fred_after_em(real_data, file, pc, ic):
    """The reference figures impute with the criterion that they report."""
    for rule, wanted in [("pc_p2", pc), ("ic_p2", ic)]:
        options = {"outliers": "missing", "missing": "em", "em_rule": rule}
        assert [counts(real_data / file, [rule], r_max, **options)[0] for r_max in (8, 10, 15)] == wanted


def test_gao_tsay_table_5_to_one_percent(real_data):
    results = factorsim.run(
        "gao_table5", data=real_data / "stock_watson_2009_monthly.csv", estimators=["gt", "lyb"], jobs=1
    )
    assert list(results.comparison["ours"]) == pytest.approx(list(results.comparison["printed"]), rel=0.01)


@pytest.fixture(scope="module")
def table6(real_data, needs, tmp_path_factory):
    needs("openpyxl")
    book = real_data / "as_downloaded" / "hendry_data_saved.xlsx"
    return factorsim.run("gao_table6", data=book, jobs=1, out=tmp_path_factory.mktemp("table6"))


def test_19_of_the_24_other_values_of_gao_tsay_table_6_are_near_print(table6):
    values = table6.comparison.astype({"h": int, "printed": float})
    others = values.query("not (estimator == 'bn' and model == 'di') and not (model == 'var' and h == 3)")
    half_digit = others["metric"].map({"production": 0.005, "employment": 0.05})
    gaps = (others["ours"] - others["printed"]).abs()
    near = (gaps <= half_digit) | (gaps <= 0.015 * others["printed"])
    assert (near.sum(), len(near)) == (19, 24)
    assert set(others["estimator"][~near]) == {"gt"}


def test_the_printed_diffusion_index_of_bn_is_the_error_of_forecasting_zero(table6, real_data):
    book = real_data / "as_downloaded" / "hendry_data_saved.xlsx"
    panel = load_panel(book, PanelOptions(transform="difference", start="1969-01", end="1988-03")).frame
    zero = table6.summary.query("estimator == 'zero' and model == 'di'").set_index(["metric", "h"])["value"]
    values = table6.comparison.astype({"h": int, "printed": float})
    printed = values.query("estimator == 'bn' and model == 'di'").set_index(["metric", "h"])["printed"]
    assert len(printed) == 6
    for (metric, h), value in printed.items():
        actual = panel[{"production": "IPS10", "employment": "CES088"}[metric]].iloc[199 + h :]
        assert zero[metric, h] == pytest.approx((actual**2).mean())
        assert zero[metric, h] == pytest.approx(value, rel=0.002, abs=0.005)
