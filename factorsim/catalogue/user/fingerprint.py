"""What a Python object is, as a digest: a function's code, and every helper and constant that it can reach.

Stored results are keyed by it. Where it cannot be known, it is random, so that the results are computed again.
"""

import copyreg
import dis
import hashlib
import importlib
import re
import sys
import sysconfig
import uuid
from collections.abc import Iterator
from contextlib import suppress
from enum import Enum
from functools import cached_property, partial
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, MethodType, ModuleType
from typing import Any, get_args, get_origin

import numpy as np

from factorsim.catalogue.annotations import aliased, annotations_of, is_alias
from factorsim.declare import Declaration

# Code with one of these names reaches things that its text does not show.
OPAQUE = re.compile(
    r"globals|eval|exec|query|__import__|import_module|get_ipython|environ|getenv"
    r"|open|open_\w+|read|read_\w+|load|load_\w+|loadtxt|loadmat|genfromtxt|fromfile|memmap|ExcelFile|HDFStore|File"
)
# What Python keeps on a class or a module for its own use.
_BOOKKEEPING = {"__builtins__", "__cached__", "__loader__", "__spec__", "__dict__", "__weakref__", "__slotnames__"}
_BOOKKEEPING |= {"__dataclass_fields__", "__dataclass_params__", "__firstlineno__", "__warningregistry__", "_abc_impl"}
# From Python 3.14 these make and hold the annotations, which are read by themselves.
_BOOKKEEPING |= {"__annotate__", "__annotate_func__", "__annotations_cache__", "__conditional_annotations__"}
_LATER_FACTS = {"depends_on", "dynamic", "evidence"}  # of a declaration; they enter a key only where they are set
_FIRST_HOMES = {"advise": "factorsim.api.advice"}  # of the public names that have moved
_LIBRARIES = (sysconfig.get_path("stdlib"), str(Path(__file__).parents[2]))


def installed(path: str) -> bool:
    """Is this file part of Python, of factorsim or of an installed package?"""
    return any(part.endswith("-packages") for part in Path(path).parts) or any(
        map(Path(path).is_relative_to, _LIBRARIES)
    )


def is_library(name: str | None) -> bool:
    module = sys.modules.get(name or "__main__")
    if module is None or module.__name__ == "__main__":
        return False
    place = getattr(module, "__file__", None) or next(iter(getattr(module, "__path__", [])), None)
    return installed(place) if place else module.__name__.partition(".")[0] in sys.stdlib_module_names


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _looks_outside(code: CodeType) -> bool:
    """One `open` with a mode for writing, as for a log, brings nothing in."""
    texts = [one for one in code.co_consts if isinstance(one, str)]
    names = [step.argval for step in dis.get_instructions(code) if step.opcode in dis.hasname]
    only_writes = any(re.fullmatch(r"[awx]b?", text) for text in texts)
    opaque = [name for name in names if OPAQUE.fullmatch(name)]
    return any(".py:" in text for text in texts) or (opaque != [] and not (only_writes and opaque == ["open"]))


def _own_types(hint: Any, names: dict[str, Any]) -> Iterator[Any]:
    """The user's classes and aliases in an annotation. They convert a config's value, so are part of the function."""
    own = get_origin(hint) if is_alias(get_origin(hint)) else hint
    if (isinstance(own, type) or is_alias(own)) and not is_library(own.__module__):
        yield own
    named = [names.get(word) for word in re.findall(r"\w+", hint)] if isinstance(hint, str) else []
    for inner in (*get_args(hint), *(one for one in named if not isinstance(one, str))):
        yield from _own_types(inner, names)


class Fingerprint:
    """`modules` are the user's own that it met, and `generators` the random generators that it holds."""

    def __init__(self, thing: Any) -> None:
        self._hash, self._seen = hashlib.sha256(), dict[int, tuple[int, Any]]()
        self.modules: dict[str, ModuleType] = {}
        self.generators: list[Any] = []
        self.known = True
        try:
            self._add(thing)
        except Exception:  # an object that cannot be taken apart, such as a lock or a connection
            self.known = False

    @cached_property
    def digest(self) -> str:
        return self._hash.hexdigest()[:32] if self.known else uuid.uuid4().hex

    def _word(self, *words: Any) -> None:
        self._hash.update(repr(words).encode(errors="backslashreplace"))

    def _add(self, thing: Any) -> None:
        kind = type(thing)
        if thing is None or kind in (bool, int, float, complex, str, bytes, range, type(...)):
            return self._word(thing)
        if kind is not tuple:  # which of two equal tuples are one object is Python's affair
            if id(thing) in self._seen:
                return self._word("again", self._seen[id(thing)][0])
            self._seen[id(thing)] = len(self._seen), thing  # kept alive, so that its id is not reused
        self._word(kind.__qualname__)
        for part in self._parts(thing):
            self._add(part)
        return self._word("end")

    def _library(self, module: str | None, name: str = "") -> list[Any]:
        top = (module or "").partition(".")[0]
        if top == "factorsim":  # an upgrade keeps stored results, so this stays as 0.2.0 had it
            return [_FIRST_HOMES.get(name, module), name, "0.2.0"]
        package = sys.modules.get(top)
        return [module, name, str(vars(package).get("__version__")) if package else None]

    def _own(self, thing: Any) -> list[Any]:
        """A class's or a module's contents."""
        self._met(thing.__name__ if isinstance(thing, ModuleType) else thing.__module__)
        contents = dict(vars(thing))
        if annotations := annotations_of(thing):
            contents.setdefault("__annotations__", annotations)
        return [(name, item) for name, item in sorted(contents.items()) if name not in _BOOKKEEPING]

    def _met(self, name: str | None) -> None:
        if name in sys.modules and name != "__main__" and not is_library(name):
            self.modules[name] = sys.modules[name]

    def _parts(self, thing: Any) -> list[Any]:
        kind = type(thing)
        if kind in (list, tuple):
            return list(thing)
        if kind in (dict, MappingProxyType):
            return list(thing.items())
        if kind in (set, frozenset):
            return sorted(thing, key=repr)
        if kind is np.ndarray and not thing.dtype.hasobject:
            return [str(thing.dtype), thing.shape, hashlib.sha256(thing.tobytes()).hexdigest()]
        if kind is CodeType:
            shape = (thing.co_argcount, thing.co_kwonlyargcount, thing.co_flags, thing.co_exceptiontable)
            return [thing.co_code, thing.co_consts, thing.co_names, thing.co_varnames, shape]
        if kind is FunctionType:
            return self._function(thing)
        if isinstance(thing, ModuleType):
            self.known &= thing.__name__ != "__main__"
            return self._library(thing.__name__) if is_library(thing.__name__) else self._own(thing)
        if isinstance(thing, type):
            if is_library(thing.__module__):
                return self._library(thing.__module__, thing.__qualname__)
            return [thing.__qualname__, thing.__bases__, *self._own(thing)]
        if is_alias(thing) and not is_library(thing.__module__):
            value = aliased(thing)
            return [thing.__name__, repr(value), *_own_types(value, {})]
        return self._instance(thing)

    def _instance(self, thing: Any) -> list[Any]:
        if isinstance(thing, MethodType):
            return [thing.__func__, thing.__self__]
        if isinstance(thing, property):
            return [thing.fget, thing.fset]
        if isinstance(thing, cached_property):
            return [thing.func]
        if isinstance(thing, Enum):
            return [type(thing), thing.name, thing.value]
        if type(thing).__name__ in ("member_descriptor", "getset_descriptor", "_tuplegetter"):
            return []
        if is_library(type(thing).__module__) and not isinstance(thing, partial):
            for inner in ("py_func", "__wrapped__"):  # compiled by numba; cached, static or otherwise decorated
                if callable(getattr(thing, inner, None)):
                    return [type(thing), getattr(thing, inner)]
        if isinstance(thing, np.random.Generator | np.random.RandomState) or type(thing).__name__ == "Random":
            self.generators.append(thing)
        reduce = copyreg.dispatch_table.get(type(thing))
        reduced: Any = reduce(thing) if reduce else thing.__reduce_ex__(4)
        if isinstance(reduced, str):  # known by its name alone
            module = getattr(thing, "__module__", None) or type(thing).__module__
            self.known &= is_library(module) and " " not in reduced  # np.frompyfunc hides the function in it
            return self._library(module, reduced)
        if isinstance(thing, Declaration):
            facts = {name: fact for name, fact in reduced[2].items() if fact or name not in _LATER_FACTS}
            reduced = (*reduced[:2], facts, *reduced[3:])
        return [list(part) if isinstance(part, Iterator) else part for part in reduced]

    def _function(self, function: FunctionType) -> list[Any]:
        cells = [cell.cell_contents for cell in function.__closure__ or ()]
        if is_library(function.__globals__.get("__name__")):  # a library's decorator may hold the user's function
            self.known &= not OPAQUE.fullmatch(function.__name__)
            inside = cells if "<locals>" in function.__code__.co_qualname else []
            return [*self._library(function.__globals__["__name__"], function.__code__.co_qualname), inside]
        self._met(function.__module__)
        used: list[Any] = []
        for code in _nested(function.__code__):
            self.known &= not _looks_outside(code)
            for step in dis.get_instructions(code):
                if (
                    step.opname in ("LOAD_GLOBAL", "LOAD_NAME", "LOAD_FROM_DICT_OR_GLOBALS")
                    and step.argval in function.__globals__
                ):
                    used.append((step.argval, function.__globals__[step.argval]))
                elif step.opname == "IMPORT_NAME":
                    used.append(self._imported(step.argval))
        annotations = annotations_of(function)
        types = [one for hint in annotations.values() for one in _own_types(hint, function.__globals__)]
        hints = [repr(annotations), types]
        return [function.__code__, function.__defaults__, function.__kwdefaults__, vars(function), hints, cells, used]

    def _imported(self, name: str) -> Any:
        """A module that is imported inside a function. Workers would read the user's own from the disk."""
        with suppress(ImportError, ValueError):
            if is_library(importlib.import_module(name).__name__):
                return sys.modules[name]
        self.known = False
        return None
