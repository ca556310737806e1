"""Copies, so that no call of a user's function sees what an earlier one did to its arguments."""

import copy
import inspect
from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import is_dataclass
from functools import partial
from types import FunctionType, SimpleNamespace
from typing import Any

import numpy as np

_CHANGEABLE = (list, dict, set, bytearray, deque, np.ndarray, SimpleNamespace)


def copied(value: Any) -> Any:
    """What cannot be copied, such as a module or a lock, is shared."""
    try:
        return copy.deepcopy(value)
    except (TypeError, copy.Error):
        return value


def each_copied(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: copied(value) for name, value in values.items()}


def _fresh(default: Any) -> Any:
    return copied(default) if isinstance(default, _CHANGEABLE) or is_dataclass(default) else default


def innermost(function: Any) -> Any:
    """The function behind partials, decorators, a bound method or a callable object."""
    function = inspect.unwrap(function)
    if isinstance(function, partial):
        return innermost(function.func)
    if inspect.ismethod(function):
        return innermost(function.__func__)
    call = type(function).__call__
    return innermost(call) if isinstance(call, FunctionType) else function


def call_afresh(function: Callable[..., Any], /, *args: Any, **keywords: Any) -> Any:
    """Call it with copies of its changeable defaults.

    They replace the defaults for the call. Passed as arguments, they would override what a decorator passes.
    """
    if isinstance(function, partial):
        keywords = {name: _fresh(value) for name, value in function.keywords.items()} | keywords
    if not isinstance(inner := innermost(function), FunctionType):
        return function(*args, **keywords)
    by_place, by_name = inner.__defaults__, inner.__kwdefaults__
    try:
        inner.__defaults__ = by_place and tuple(map(_fresh, by_place))
        inner.__kwdefaults__ = by_name and {name: _fresh(value) for name, value in by_name.items()}
        return function(*args, **keywords)
    finally:
        inner.__defaults__, inner.__kwdefaults__ = by_place, by_name
