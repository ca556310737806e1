"""A config's value on its way to a user's function, in the type that the annotation or the default shows."""

import copy
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from pathlib import PurePath
from typing import TYPE_CHECKING, Any, Literal, get_args, get_origin

import numpy as np

from factorsim.catalogue.annotations import Undefined, alternatives, union_members
from factorsim.catalogue.keys import canonical
from factorsim.catalogue.user.copies import copied
from factorsim.catalogue.user.objects import PythonObject
from factorsim.errors import InputError

if TYPE_CHECKING:
    from factorsim.catalogue.signatures import Parameter

_SWITCHES = {"true": True, "yes": True, "on": True, "1": True, "false": False, "no": False, "off": False, "0": False}


@dataclass(frozen=True)
class Argument:
    """It holds the config's plain value, since the types of a user's file cannot be pickled for a worker."""

    written: Any
    stream: Any
    key: Any

    def value(self, parameter: "Parameter") -> Any:
        """A fresh one for each call."""
        if isinstance(self.written, PythonObject):
            thing = self.written.function
            return thing if callable(thing) else copied(thing)
        return _with_arrays(coerced(parameter, copy.deepcopy(self.written)), parameter.annotation, parameter.names)


def _with_arrays(value: Any, hint: Any, names: dict[str, Any]) -> Any:
    """The value with an array for each list that is annotated as one; the very same object if there is none."""
    if not isinstance(value, list | tuple | dict):
        return value
    kinds = [(get_origin(one) or one, get_args(one)) for one in alternatives(hint, names)]
    if isinstance(value, list) and any(kind is np.ndarray for kind, _ in kinds):
        try:
            return np.array(value)
        except ValueError:
            raise InputError(f"should be an array, but the rows of {value!r:.60} differ in length.") from None
    items = list(value.values() if isinstance(value, dict) else value)
    for kind, inner in kinds:
        if kind not in ((dict, Mapping) if isinstance(value, dict) else (list, tuple, Sequence)) or not inner:
            continue
        if kind is tuple and len(inner) == len(items) and ... not in inner:
            hints = list(inner)
        else:
            hints = [inner[-1] if isinstance(value, dict) else inner[0]] * len(items)
        converted = [_with_arrays(item, one, names) for item, one in zip(items, hints)]
        if any(new is not old for new, old in zip(converted, items)):
            return dict(zip(value, converted)) if isinstance(value, dict) else type(value)(converted)
    return value


def _plainly_an_array(hint: Any) -> bool:
    """Is it np.ndarray, or a union with it, behind no alias? Only then did release 0.2.0 pass an array."""
    return any((get_origin(one) or one) is np.ndarray for one in union_members(hint))


def _spelling(value: Any) -> str:
    return str(canonical(value)).lower()


def _choice(choices: dict[str, Any], value: Any) -> Any:
    """The choice that is spelt like this value, if there is just one."""
    alike = [choice for spelling, choice in choices.items() if spelling.lower() == _spelling(value)]
    return choices.get(str(canonical(value)), alike[0] if len(alike) == 1 else value)


def choices_of(hint: Any) -> dict[str, Any]:
    """An Enum's members by name and by value, or a Literal's values, as a config would spell them."""
    if isinstance(hint, type) and issubclass(hint, Enum):
        return dict(hint.__members__) | {str(canonical(member.value)): member for member in hint}
    if get_origin(hint) is Literal:
        return {str(canonical(one.value if isinstance(one, Enum) else one)): one for one in get_args(hint)}
    return {}


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float | np.number) and not isinstance(value, bool)


def _number_in(text: str) -> Any:
    try:
        return float(text.replace(".inf", "inf"))
    except ValueError:
        return text


def _like(default: Any, value: Any) -> Any:
    """The value in the default's type, where that loses nothing."""
    if isinstance(default, Enum) and value is not None:
        if not isinstance(member := _choice(choices_of(type(default)), value), Enum):
            raise InputError(f"should be {' or '.join(type(default).__members__)}, but is {value!r:.60}.")
        return member
    if isinstance(default, bool):
        return _SWITCHES.get(_spelling(value), value)
    if _is_number(default):
        value = _number_in(value) if isinstance(value, str) else value
        if _is_number(value) and (isinstance(default, float | np.floating) or float(value).is_integer()):
            return float(value) if isinstance(default, float | np.floating) else int(value)
    elif isinstance(default, str):
        # bandwidth="auto" takes a number as a number; version="2" does not.
        return str(value) if _is_number(value) and _is_number(_number_in(default)) else value
    elif isinstance(default, PurePath) and isinstance(value, str):
        return type(default)(value)
    elif isinstance(value, list) and isinstance(default, np.ndarray):
        return np.array(value, float if default.dtype.kind == "f" else None)
    elif isinstance(value, list) and type(default) in (list, tuple, set, frozenset):
        alike = len({type(one) for one in default}) == 1
        return type(default)(_like(next(iter(default)), one) if alike else one for one in value)
    return value


def coerced(parameter: "Parameter", value: Any) -> Any:
    if parameter.hint is Any:
        return _like(parameter.default, value)
    try:
        return parameter.check(value)
    except InputError:
        choices = {name: one for hint in parameter.alternatives for name, one in choices_of(hint).items()}
        if (chosen := _choice(choices, value)) is not value:
            return chosen
        if parameter.binding:
            raise
        return _like(parameter.default, value)


def doubt(parameter: "Parameter", value: Any) -> str | None:
    """A remark on a value that stays unlike the default, and may be taken for something else."""
    default, given = parameter.default, coerced(parameter, value)
    if isinstance(given, list) and Undefined in alternatives(parameter.annotation, parameter.names):
        return f"{parameter.name} arrives as a list, since its annotation names something that is not defined"
    if parameter.hint is not Any or given is None:
        return None
    switch_unlike = isinstance(default, bool) and not isinstance(given, bool)
    if switch_unlike or (_is_number(default) and not _is_number(given)):
        return f"{parameter.name} arrives as {given!r:.40}, though its default is {default!r}"
    if isinstance(default, list | tuple | np.ndarray) and not isinstance(value, list):
        return f"{parameter.name} arrives as one value, though its default is a list. Write a list as [[1, 2]]"
    return None


def argument(parameter: "Parameter", written: Any) -> Argument:
    """A stream is named by the value as annotated; a key also by a change of meaning, as from "no" to False."""
    if isinstance(written, PythonObject):
        return Argument(written, written.name, written.version)
    value = coerced(parameter, written)
    named = value if parameter.binding else written
    stream, described = (json.loads(json.dumps(canonical(one), default=repr)) for one in (named, value))
    same = stream == described and not (isinstance(value, Enum) and not parameter.binding)
    key = stream if same else [stream, described]
    if _with_arrays(value, parameter.annotation, parameter.names) is not value and not _plainly_an_array(
        parameter.hint
    ):
        key = {"with arrays": key}  # what is stored under the plain key was computed from a list
    return Argument(written, stream, key)
