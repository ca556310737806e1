"""Figures measured independently on FRED-MD, FRED-QD and the Stock-Watson panels (their folder's README)."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import factorsim
from factorsim.empirical.options import PanelOptions
from factorsim.empirical.prepare.steps import prepare
from factorsim.readers.reading import read_panels


def criterion(x, name, r_max):
    """A criterion of Bai and Ng (2002) for k = 0..r_max, straight from the formula."""
    z = (x - x.mean(axis=0)) / x.std(axis=0, ddof=1)
    T, n = z.shape
    eigenvalues = np.linalg.eigvalsh(z.T @ z)[::-1]
    V = np.array([eigenvalues[k:].sum() / (n * T) for k in range(r_max + 1)])
    size = {"p1": n * T / (n + T), "p2": min(n, T)}[name[3:]]
    penalty = np.arange(r_max + 1) * (n + T) / (n * T) * np.log(size)
    return np.log(V) + penalty if name.startswith("ic") else V + V[-1] * penalty


def count(x, name, r_max=10):
    return int(criterion(np.asarray(x), name, r_max).argmin())


def prepared(path, rule=("ic_p2", 8), **options):
    options = PanelOptions(**options)
    return prepare(read_panels(path, options)[0], options, lambda z: count(z, *rule))


@pytest.mark.parametrize(
    ("name", "shape", "gaps", "first", "balanced"),
    [
        ("fred_md_2015-01", (672, 134), 924, "1959-01-01", (668, 122)),
        ("fred_md_2019-10", (729, 128), 948, "1959-01-01", (724, 117)),
        ("fred_qd_2020-12", (247, 248), 2199, "1959-03-01", (245, 210)),
        ("stock_watson_2005", (540, 131), 48, "1959-01-01", (538, 127)),
        ("stock_watson_2009_monthly", (576, 108), 0, "1959-01-01", (574, 108)),
        ("stock_watson_2009_quarterly", (192, 79), 0, "1959-02-01", (190, 79)),
        ("stock_watson_2016_94", (222, 94), 0, "1959-07-01", (222, 94)),
    ],
)
def test_shapes(real_data, name, shape, gaps, first, balanced):
    panel = read_panels(real_data / f"{name}.csv", PanelOptions())[0]
    assert (panel.frame.shape, panel.frame.isna().sum().sum(), panel.dates[0]) == (shape, gaps, first)
    assert prepared(real_data / f"{name}.csv").frame.shape == balanced


@pytest.mark.parametrize(
    ("name", "outliers", "rule", "counts"),
    [
        ("fred_md_2015-01", 82, "pc_p2", [7, 8, 10]),
        ("fred_md_2015-01", 82, "ic_p2", [7, 7, 7]),
        ("fred_md_2019-10", 89, "pc_p2", [8, 8, 11]),
        ("fred_md_2019-10", 89, "ic_p2", [7, 7, 7]),
        ("fred_qd_2020-12", 95, "pc_p2", [8, 10, 12]),
        ("fred_qd_2020-12", 95, "ic_p2", [8, 10, 10]),
    ],
)
def test_fred_with_em(real_data, name, outliers, rule, counts):
    for r_max, expected in zip([8, 10, 15], counts):
        panel = prepared(real_data / f"{name}.csv", (rule, r_max), outliers="missing", missing="em")
        assert f"Replaced {outliers} outliers" in " ".join(panel.notes)
        assert count(panel.frame, rule, r_max) == expected


def test_stock_watson_2005(real_data):
    panel = prepared(real_data / "stock_watson_2005.csv", start=1960, outliers="median")
    assert panel.frame.shape == (528, 131)
    assert "Replaced 142 outliers" in " ".join(panel.notes)
    assert [count(panel.frame, rule) for rule in ["ic_p1", "ic_p2", "pc_p1", "pc_p2"]] == [8, 7, 10, 8]
    assert criterion(panel.frame.to_numpy(), "ic_p1", 10)[7:9] == pytest.approx([-0.28870, -0.28890], abs=5e-6)


def test_stock_watson_2009_quarterly(real_data):
    """The authors' panel joins quarterly averages of their monthly series to their quarterly series."""
    monthly, quarterly = (
        read_panels(real_data / f"stock_watson_2009_{part}.csv", PanelOptions())[0] for part in ["monthly", "quarterly"]
    )
    averages = monthly.frame.groupby(np.arange(576) // 3).mean().set_axis(quarterly.frame.index)
    series = pd.read_csv(real_data / "stock_watson_2009_series.csv")
    frame = averages.join(quarterly.frame)[series["name"][series["include"] == 1]]
    joined = replace(quarterly, frame=frame, codes=monthly.codes | quarterly.codes)
    whole = prepare(joined, PanelOptions(outliers="median"), count=len).frame
    assert whole.shape == (190, 109)
    counts = [
        list(factorsim.analyze(sample, r_max=10, rules=["ic_p1", "ic_p2", "ic_p3"]).counts["count"])
        for sample in [whole, whole[:98], whole[98:]]
    ]
    assert counts == [[4, 2, 10], [3, 2, 10], [3, 2, 10]]
