"""A parameter arrives as its annotation says, however that is spelt, on every Python and numpy."""

import pickle
import sys
from typing import get_origin

import numpy as np
import pytest
from numpy.typing import NDArray

import factorsim
from factorsim.catalogue.signatures import signature
from factorsim.catalogue.user.arguments import argument
from factorsim.catalogue.user.fingerprint import Fingerprint
from factorsim.catalogue.user.objects import PythonObject

BASE = {"reps": 2, "dgp": {"name": "e1", "T": 30, "n": 20}, "metrics": ["mean"]}
IMPORTS = """\
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Annotated, Literal, NewType, Optional, TypeVar
from typing_extensions import TypeAliasType
import numpy as np
from numpy.typing import ArrayLike, NDArray
"""
FUTURE = "from __future__ import annotations\n"
FOR_CHECKERS = "from typing import TYPE_CHECKING\nif TYPE_CHECKING:\n    from numpy.typing import NDArray\n"

type_statement = pytest.mark.skipif(sys.version_info < (3, 12), reason="`type X = ...` came with Python 3.12")
lazy = pytest.mark.skipif(sys.version_info < (3, 14), reason="lazy annotations came with Python 3.14")


def notebook(text):
    names = {"__name__": "__main__"}
    exec(text, names)
    return names


def parameter(preamble, annotation):
    rule = notebook(f"{preamble}\ndef rule(x, w: {annotation}): return 1")["rule"]
    return signature(rule, "estimator", True).parameters["w"]


def run(method, w, jobs=1):
    return factorsim.run(BASE | {"estimators": {"mine": {"method": method, "w": [w]}}}, jobs=jobs)


ARRAYS = [
    (IMPORTS, "np.ndarray"),
    (IMPORTS, "NDArray"),
    (IMPORTS, "NDArray[np.float64]"),
    (IMPORTS, "'NDArray[np.float64] | None'"),
    (IMPORTS, "Optional['np.ndarray']"),
    (IMPORTS, "Optional[Annotated[NDArray[np.float64], 'weights']]"),
    (FUTURE + IMPORTS, "Annotated[NDArray[np.float64] | None, 'weights']"),
    (FUTURE + FOR_CHECKERS, "NDArray[np.float64] | None"),
    (FUTURE + IMPORTS + "W = np.ndarray", "W"),
    (IMPORTS + "W = NewType('W', np.ndarray)", "W"),
    (IMPORTS + "W = TypeVar('W', bound=np.ndarray)", "W"),
    (IMPORTS + "W = TypeAliasType('W', NDArray[np.float64])", "Optional[W]"),
    (IMPORTS + "W = TypeAliasType('W', 'np.ndarray')", "W"),
    pytest.param(IMPORTS + "type V = NDArray\ntype W = Annotated[V, 'a'] | None", "W", marks=type_statement),
    pytest.param(IMPORTS + "type Maybe[T] = T | None", "Maybe[NDArray[np.float64]]", marks=type_statement),
    pytest.param(IMPORTS + "type Same[T] = T", "Same[Same[np.ndarray]]", marks=type_statement),
    pytest.param(FOR_CHECKERS, "NDArray[np.float64] | None", marks=lazy),
]


@pytest.mark.parametrize(("preamble", "annotation"), ARRAYS)
def test_a_list_arrives_as_an_array_however_that_is_annotated(write, preamble, annotation):
    text = f"{preamble}\ndef rule(x, w: {annotation}): return len(2 * w)"
    write("mine.py", text)
    rule = notebook(text)["rule"]
    for method in ("mine.py:rule", rule):
        assert run(method, [1, 2]).summary["value"].item() == 2
    on_a_worker = signature(pickle.loads(pickle.dumps(PythonObject(rule))).function, "estimator", True).parameters["w"]
    assert isinstance(argument(on_a_worker, [1, 2]).value(on_a_worker), np.ndarray)
    assert Fingerprint(rule).digest == Fingerprint(notebook("\n\n" + text)["rule"]).digest


@pytest.mark.parametrize(
    ("annotation", "written", "arrives"),
    [
        ("list[NDArray[np.float64]]", [[1], [2, 3]], [np.array([1]), np.array([2, 3])]),
        ("Optional[Sequence[np.ndarray]]", [[1]], [np.array([1])]),
        ("tuple[list, np.ndarray]", [[1], [2]], [[1], np.array([2])]),
        ("dict[str, list[np.ndarray]]", {"a": [[1]]}, {"a": [np.array([1])]}),
        ("list[list[float]]", [[1]], [[1.0]]),
        ("ArrayLike", [1], [1]),
    ],
)
def test_arrays_inside_containers_are_made_and_no_others(annotation, written, arrives):
    w = parameter(IMPORTS, annotation)
    assert repr(argument(w, written).value(w)) == repr(arrives)


def test_rows_of_unequal_length_are_refused_with_their_place():
    rule = notebook(IMPORTS + "def rule(x, w: NDArray): return 1")["rule"]
    with pytest.raises(factorsim.InputError, match=r"mine\.w.*differ in length"):
        run(rule, [[1], [2, 3]])


@pytest.mark.parametrize(
    ("preamble", "annotation", "was_an_array"),
    [
        (IMPORTS, "np.ndarray", True),
        (FUTURE + IMPORTS, "Annotated[np.ndarray | None, 'weights']", True),
        (IMPORTS, "NDArray[np.float64]", get_origin(NDArray[np.float64]) is np.ndarray),  # until numpy 2.5
        (IMPORTS, "Optional[Annotated[np.ndarray, 'weights']]", False),
        (IMPORTS, "list[np.ndarray]", False),
        (FUTURE + FOR_CHECKERS, "NDArray", False),
    ],
)
def test_a_key_of_0_2_0_stands_only_if_its_results_came_from_an_array(preamble, annotation, was_an_array):
    found = argument(parameter(preamble, annotation), [[1, 2]])
    assert found.stream == [[1, 2]]
    assert (found.key == [[1, 2]]) == was_an_array


@pytest.mark.parametrize(
    "preamble", [FUTURE, pytest.param("type W = Absent", marks=type_statement), pytest.param("", marks=lazy)]
)
def test_a_list_under_an_annotation_that_cannot_be_read_is_noted(preamble):
    results = run(notebook(f"{preamble}\ndef rule(x, w: W): return len(w)")["rule"], [1, 2])
    assert results.summary["value"].item() == 2
    assert any("w arrives as a list" in note for note in results.notes)


def test_workers_know_the_names_that_only_an_annotation_uses():
    cell = "class Mode(Enum):\n    A = 3\ndef rule(x, w: Mode): return getattr(w, 'value', 0)"
    assert run(notebook(FUTURE + IMPORTS + cell)["rule"], "A", jobs=2).summary["value"].item() == 3


@type_statement
def test_an_alias_may_name_itself():
    w = parameter(IMPORTS + "type W = np.ndarray | dict[str, W] | W", "W")
    assert isinstance(argument(w, {"a": {"b": [1]}}).value(w)["a"]["b"], np.ndarray)


def test_an_enum_behind_an_alias_goes_by_its_name():
    w = parameter(IMPORTS + "Mode = Enum('Mode', 'A B')\nW = TypeAliasType('W', Optional[Mode])", "W")
    assert argument(w, "b").value(w).name == "B"


@pytest.mark.parametrize(
    "cell",
    [
        "W = TypeAliasType('W', {})\ndef rule(x, w: Optional[W]): return 1",
        "@dataclass\nclass Box:\n    k: {}\ndef rule(x, w: Box): return 1",
        "class Box:\n    k: {}\ndef rule(x): return Box",
        pytest.param("type V = {}\ntype W[T] = V | T\ndef rule(x, w: W[None]): return 1", marks=type_statement),
        pytest.param("class Box:\n    k: {}\n    j: Absent\ndef rule(x): return Box", marks=lazy),
    ],
)
def test_a_fingerprint_follows_annotations_and_not_line_numbers(cell):
    def digest(kind, above=""):
        return Fingerprint(notebook(above + IMPORTS + cell.format(kind))["rule"]).digest

    assert digest("int") == digest("int", above="\n\n") != digest("float")
