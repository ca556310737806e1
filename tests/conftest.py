import os
import shutil
import sys
import textwrap
from dataclasses import dataclass, replace
from importlib.util import find_spec
from pathlib import Path

import pytest

from factorsim.catalogue.builtin import CATALOGUE
from factorsim.cli import main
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
