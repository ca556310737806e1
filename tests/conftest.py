import os
import shutil
import sys
import textwrap
from dataclasses import dataclass, replace
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from factorsim.catalogue.builtin import CATALOGUE
from factorsim.cli import main
from factorsim.config.fields import listed
from factorsim.config.loader import Request, load
from factorsim.runner.work import one_thread

SMALL = """\
seed: 3
reps: 12
dgp: {name: spiked, r: 2}
grid: {T: [30, 60], n: [40], phi: [0.5, 2]}
preprocess: standardize
estimators:
  oracle: {method: pca, r: truth}
  pca: {r: ic_p2}
  cap: {method: capped, r: ic_p2, sample: [full, split]}
metrics:
  - {name: err_avg, relative_to: oracle}
  - mean
"""


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with one_thread():
        yield


@pytest.fixture
def write(tmp_path):
    def write(name, text):
        path = tmp_path / name
        path.write_text(textwrap.dedent(text), encoding="utf-8")
        return path

    return write


@pytest.fixture
def small(write):
    return write("small.yaml", SMALL)


@dataclass
class Outcome:
    code: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, monkeypatch):
    """The command line, in this process. `run` uses one job unless told otherwise."""

    def cli(*words):
        words = [str(word) for word in words]
        if words[0] == "run" and "--jobs" not in words:
            words += ["--jobs", "1"]
        monkeypatch.setattr(sys, "argv", ["factorsim", *words])
        with pytest.raises(SystemExit) as stop:
            main()
        return Outcome(stop.value.code, *capsys.readouterr())

    return cli


@pytest.fixture(scope="session")
def needs():
    """Skip without these programs or modules, unless CI has promised to install them."""

    def needs(*tools):
        for tool in tools:
            if not (shutil.which(tool) or find_spec(tool)):
                (pytest.fail if os.environ.get("FACTORSIM_REQUIRE_TOOLS") else pytest.skip)(f"{tool} is not installed")

    return needs


@pytest.fixture(scope="session")
def checkout():
    return Path(__file__).parent.parent


@pytest.fixture
def set_version(monkeypatch):
    def set_version(role, name, version):
        function = CATALOGUE[role][name]
        monkeypatch.setattr(function, "declaration", replace(function.declaration, version=version))

    return set_version


@pytest.fixture(scope="session")
def real_data():
    """The folder of real panels, which are not ours to ship."""
    beside_checkout = Path(__file__).resolve().parents[2] / "shared" / "data"
    folder = Path(os.environ.get("FACTORSIM_DATA", beside_checkout))
    if not folder.is_dir():
        pytest.skip("set FACTORSIM_DATA to the folder of real panels")
    return folder


@pytest.fixture(scope="session")
def made_up_panel(tmp_path_factory):
    """A file that has the periods and the named series that a shipped study asks for."""

    @cache
    def made_up_panel(study):
        config = load(Request(study)).config
        targets = [listed((spec.model_extra or {}).get("series", [])) for spec in config.metrics]
        named = list(dict.fromkeys(name for names in targets for name in names if isinstance(name, str)))
        names = named + [f"x{i}" for i in range(49 - len(named))]
        daily = str(config.data.get("start", "")).count("-") == 2
        dates = pd.bdate_range("1988-06-01", "1990-12-31") if daily else pd.date_range("1959", "2004", freq="MS")[:-1]
        rng = np.random.default_rng(0)
        x = rng.normal(size=(len(dates), 3)) @ rng.normal(size=(3, 49)) + rng.normal(size=(len(dates), 49))
        path = tmp_path_factory.mktemp("panels") / f"{study}.csv"
        pd.DataFrame(100 + x, dates, names).to_csv(path, index_label="date")
        return path

    return made_up_panel
