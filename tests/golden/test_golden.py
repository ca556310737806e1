"""No built-in's numbers change unnoticed. That they are right is for the tests against the formulas to show."""

import json
import shutil

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.golden import pins

CASES = list(pins.cases())


def check(case):
    pin, found = case.pin, case.compute()
    assert pin is not None, f"{case.name} {case.label} has no pin: run `make pins`"
    assert pin["versions"] == found["versions"], "a version has changed: run `make pins`"
    subject, content = case.seal(pin)
    sealed = {digest for name, digest in pins.seals() if name == subject}
    assert sealed == {content}, "the pin has changed, but no version: raise it, and run `make pins`"
    tolerance = case.given.get("tolerance", 1e-6)
    for kept, now in zip(pin["numbers"], found["numbers"], strict=True):
        assert kept.keys() == now.keys()
        for name, values in kept.items():
            rtol, message = 0 if name == "count" else tolerance, f"{name} moved: if meant, raise {case.name}'s version"
            assert_allclose(np.array(now[name], float), np.array(values, float), rtol, 1e-9, err_msg=message)


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case.role}-{case.name}")
def test_a_method_gives_its_pinned_numbers(case):
    check(case)


def test_no_pin_has_lost_its_method():
    assert set(pins.HERE.glob("pins/*/*.json")) == {case.file for case in CASES}


@pytest.fixture
def broken(monkeypatch, tmp_path):
    """A changed design, with a scratch copy of the pins."""
    monkeypatch.setattr(pins, "HERE", shutil.copytree(pins.HERE, tmp_path / "golden"))
    monkeypatch.setattr("factorsim.dgps.heteroskedastic.NEIGHBOURS", 4)
    return pins.Case("dgp", "e1", {})


def test_changed_numbers_cannot_be_pinned_under_the_old_version(broken):
    with pytest.raises(AssertionError, match="raise e1's version"):
        check(broken)
    broken.file.write_text(json.dumps({broken.label: broken.compute()}))
    with pytest.raises(AssertionError, match="the pin has changed, but no version"):
        check(broken)
    broken.file.unlink()
    with pytest.raises(AssertionError, match="has no pin"):
        check(broken)
    with pytest.raises(SystemExit, match="Raise the version"):
        pins.record(["e1"])


def test_they_can_under_a_new_one(broken, set_version):
    set_version("dgp", "e1", 99)
    pins.record(["e1"])
    assert broken.pin["versions"] == {"dgp e1": 99}
    check(broken)
