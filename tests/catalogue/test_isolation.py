"""Nothing leaks from one of the user's files to another, or from one call to the next."""

import sys

import pytest

import factorsim

HEAD = "reps: 4\nchunk: 2\ndgp: {name: e1, T: 20, n: 15}\nmetrics: [mean]\n"


def means(config, **options):
    return factorsim.run(config, **{"jobs": 1} | options).summary["value"].tolist()


@pytest.mark.parametrize(
    ("body", "helper", "jobs"),
    [
        ("def rule(x):\n    import tools\n    return tools.K", "tools.py", 2),
        ("import importlib\ndef rule(x):\n    return importlib.import_module('tools').K", "tools.py", 1),
        ("def rule(x):\n    from lib.tools import K\n    return K", "lib/tools.py", 1),
        (
            "import sys, pathlib\nsys.path.insert(0, str(pathlib.Path(__file__).parent / 'lib'))\nimport tools\n"
            "def rule(x):\n    return tools.K",
            "lib/tools.py",
            1,
        ),
    ],
)
def test_each_file_gets_its_own_helpers_and_is_keyed_by_them(write, tmp_path, body, helper, jobs):
    for folder, k in (("a", 1), ("b", 2)):
        (tmp_path / folder / "lib").mkdir(parents=True)
        write(f"{folder}/m.py", body)
        write(f"{folder}/{helper}", f"K = {k}")
    config, path = write("s.yaml", HEAD + "estimators: {a: 'a/m.py:rule', b: 'b/m.py:rule'}"), sys.path[:]
    assert means(config, jobs=jobs) == [1, 2]
    write(f"a/{helper}", "K = 7")
    assert means(config) == [7, 2]
    assert not hasattr(sys.modules.get("tools"), "K")
    assert sys.path == path


def test_a_call_never_sees_what_an_earlier_one_did_to_its_arguments(write):
    source = """\
        import numpy as np
        def rule(x, seen=[], given=(), weights=np.zeros(1), options=None):
            seen.append(1)
            weights += 1
            options["lags"].append(1)
            return len(seen) + int(weights[0]) + len(options["lags"])
        """
    write("m.py", source)
    assert means(write("s.yaml", HEAD + "estimators: {a: {method: 'm.py:rule', options: {lags: [4]}}}")) == [4]


TYPES = """\
from __future__ import annotations
from enum import Enum, auto
from pathlib import Path
from typing import Literal

import numpy as np
from factorsim import Estimate

class Kernel(Enum):
    FLAT = auto()
    BARTLETT = "bartlett"

def rule(x, {parameter}):
    return Estimate(1, flags=[repr(p)])
"""


@pytest.mark.parametrize(
    ("parameter", "written", "arrives"),
    [
        ("p=True", "no", "False"),
        ("p=False", "'true'", "True"),
        ("p=0.5", "1", "1.0"),
        ("p=3", "1e3", "1000"),
        ("p=0", "0.5", "0.5"),
        ("p=1.0", ".inf", "inf"),
        ("p='auto'", "5", "5"),
        ("p='1'", "2", "'2'"),
        ("p=(1.0, 2.0)", "[[3, 4]]", "(3.0, 4.0)"),
        ("p=np.ones(2)", "[[3, 4]]", "array([3., 4.])"),
        ("p=Kernel.FLAT", "bartlett", "<Kernel.BARTLETT: 'bartlett'>"),
        ("p: Kernel", "flat", "<Kernel.FLAT: 1>"),
        ("p: Kernel | None = None", "bartlett", "<Kernel.BARTLETT: 'bartlett'>"),
        ("p: Literal['1', '2'] = '1'", "2", "'2'"),
        ("p: bool = True, q: Unimported = None", "off", "False"),
        ("p=None", "!!str 010", "'010'"),
    ],
)
def test_a_value_arrives_as_meant(write, parameter, written, arrives):
    write("m.py", TYPES.format(parameter=parameter))
    config = write("s.yaml", HEAD + f"estimators: {{a: {{method: 'm.py:rule', p: {written}}}}}")
    assert f"a: {arrives} in 100%" in " ".join(factorsim.run(config, jobs=1).notes)


def test_a_file_s_own_enum_reaches_workers_and_a_wrong_member_is_refused(write, cli):
    write("m.py", TYPES.format(parameter="p: Kernel = Kernel.FLAT"))
    config = write("s.yaml", HEAD + "estimators: {a: {method: 'm.py:rule', p: bartlett}}")
    assert "BARTLETT" in cli("run", config, "--jobs", 2).out
    refused = cli("run", config, "--set", "estimators.a.p=parzen")
    assert (refused.code, "should be FLAT or bartlett" in refused.err) == (2, True)


def test_a_value_that_stays_unlike_its_default_is_noted(write):
    write("m.py", TYPES.format(parameter="p=True"))
    config = write("s.yaml", HEAD + "estimators: {a: {method: 'm.py:rule', p: nope}}")
    assert "rule: p arrives as 'nope', though its default is True." in factorsim.run(config, jobs=1).notes
