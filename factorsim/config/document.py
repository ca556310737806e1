"""A config as a tree of plain values, from YAML or from Python, with the place of each kept for error messages."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path, PurePath
from typing import Any

import numpy as np
import yaml

from factorsim.catalogue.user.objects import PythonObject
from factorsim.errors import InputError
from factorsim.text import decode

MAX_BYTES = 1_000_000
MAX_VALUES = 200_000  # after aliases are expanded
MAX_DEPTH = 40
OBJECT_MARK = "<python"  # how the name of a Python object begins

Key = tuple[str | int, ...]

_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_INTEGER = re.compile(r"[-+]?\d{1,60}(_\d{3})*")
_REAL = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


def scalar(text: str) -> Any:
    """A bare word as people mean it: 1e-3 is a number, 010 is ten, `no` and 12:00:00 are text."""
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    if _INTEGER.fullmatch(text):
        return int(text)
    return float(text) if _REAL.fullmatch(text) else text


@dataclass
class Document:
    """A tree of plain values, and where each came from. `objects` are those from Python that the tree names."""

    name: str
    tree: Any = None
    places: dict[Key, str] = field(default_factory=dict)
    objects: dict[str, PythonObject] = field(default_factory=dict)

    def adopt(self, value: Any, key: Key = ()) -> Any:
        """A value from Python as a config would hold it. A function or any other object is replaced by a name."""
        if len(key) > MAX_DEPTH:
            raise self.error(key[:2], f"nested more than {MAX_DEPTH} levels deep. Flatten it.")
        if isinstance(value, Enum):  # only a member that is also text or a number equals its value
            return self.adopt(value.value, key) if isinstance(value, str | int | float) else self.hold(value)
        if isinstance(value, np.generic | np.ndarray):
            return self.adopt(value.tolist(), key)
        if isinstance(value, Mapping):
            names = (", ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in value)
            return {name: self.adopt(item, (*key, name)) for name, item in zip(names, value.values())}
        if isinstance(value, list | tuple | range):
            return [self.adopt(item, (*key, i)) for i, item in enumerate(value)]
        if value is None or isinstance(value, bool | int | float | str | PurePath):
            return str(value) if isinstance(value, PurePath) else value
        return self.hold(value)

    def hold(self, thing: Any) -> str:
        """The name by which the tree refers to this object."""
        for name, held in self.objects.items():
            if held.function is thing:
                return name
        held = PythonObject(thing)
        earlier = sum(other.name == held.name for other in self.objects.values())
        name = f"{OBJECT_MARK}{f' {earlier + 1}' if earlier else ''}>:{held.name}"
        self.objects[name] = held
        return name

    def place(self, key: Sequence[str | int]) -> str:
        prefixes = (tuple(key[:length]) for length in range(len(key), -1, -1))
        return next((self.places[prefix] for prefix in prefixes if prefix in self.places), self.name)

    def error(self, key: Sequence[str | int], problem: str) -> InputError:
        path = ".".join(map(str, key))
        return InputError(f"{self.place(key)}: {path + ': ' if path else ''}{problem}")


class _Unheld(Document):
    def hold(self, thing: Any) -> Any:
        return thing


def plain(value: Any) -> Any:
    """An argument from Python as a config would hold it, but with functions and other objects left as they are."""
    return _Unheld("an argument").adopt(value)


def several(given: Any) -> tuple[Any, ...]:
    """An argument that may be one thing or many."""
    return tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)


class _Composer(yaml.BaseLoader):
    """It guesses no types, so that a tag which the person wrote, as in `!!str 010`, can be told from none."""

    DEFAULT_SCALAR_TAG = "tag:yaml.org,2002:untagged"  # type: ignore[misc]


class _Builder:
    def __init__(self, document: Document, numbered: bool) -> None:
        self.document, self.numbered, self.values = document, numbered, 0

    def at(self, mark: Any) -> str:
        return f"{self.document.name}, line {mark.line + 1}" if self.numbered and mark else self.document.name

    def build(self, node: yaml.Node, key: Key, depth: int = 0) -> Any:
        self.values += 1
        here = self.at(node.start_mark)
        if self.values > MAX_VALUES or depth > MAX_DEPTH:
            raise InputError(
                f"{here}: the config expands past {MAX_VALUES:,} values or {MAX_DEPTH} levels. "
                "Look for an alias that repeats or contains itself."
            )
        if not node.tag.startswith("tag:yaml.org,2002:") or "python/" in node.tag:
            raise InputError(f"{here}: YAML tags such as '{node.tag}' are not supported. Write a plain value.")
        self.document.places.setdefault(key, here)
        if isinstance(node, yaml.ScalarNode):
            tagged = node.tag != _Composer.DEFAULT_SCALAR_TAG
            return node.value if (node.tag.endswith(":str") if tagged else node.style) else scalar(node.value)
        if isinstance(node, yaml.SequenceNode):
            return [self.build(item, (*key, i), depth + 1) for i, item in enumerate(node.value)]
        return self._mapping(node, key, depth)

    def _mapping(self, node: yaml.Node, key: Key, depth: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        for name, value in node.value:
            here = self.at(name.start_mark)
            if not isinstance(name, yaml.ScalarNode):
                raise InputError(f"{here}: a key must be plain text. Put it in quotes.")
            if name.value == "<<" and not name.style:
                for base in value.value if isinstance(value, yaml.SequenceNode) else [value]:
                    if not isinstance(base, yaml.MappingNode):
                        raise InputError(f"{here}: '<<' needs a mapping, or an alias of one.")
                    merged = self.build(base, key, depth + 1) | merged
            elif name.value in own:
                raise InputError(f"{here}: the key '{name.value}' appears twice. Keep one of them.")
            else:
                self.document.places[(*key, name.value)] = here
                own[name.value] = self.build(value, (*key, name.value), depth + 1)
        return merged | own


def parse(text: str, name: str, numbered: bool = True) -> Document:
    document = Document(name)
    builder = _Builder(document, numbered)
    try:
        node = yaml.compose(text, _Composer)
    except yaml.MarkedYAMLError as error:
        fix = (
            "Indent with spaces, not tabs."
            if "\\t" in str(error.problem)
            else "Check indentation, brackets and quotes."
        )
        opened = f" ({error.context}, from line {error.context_mark.line + 1})" if error.context_mark else ""
        raise InputError(f"{builder.at(error.problem_mark)}: not valid YAML: {error.problem}{opened}. {fix}") from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise InputError(f"{name}, line {line}: there is a control character. Delete it.") from None
    except RecursionError:
        raise InputError(f"{name}: nested more than {MAX_DEPTH} levels deep. Flatten it.") from None
    document.tree = None if node is None else builder.build(node, ())
    return document


def read_text(path: Path, limit: int = MAX_BYTES) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    if len(data) > limit:
        raise InputError(f"{path}: larger than the limit of {limit:,} bytes. Is this the right file?")
    return decode(data, str(path))[0]
