"""Arguments as Python code gives them, in the forms that the command line would."""

from collections.abc import Callable, Iterable
from typing import Any, get_args

from factorsim.errors import InputError, suggest
from factorsim.params import Preprocess

Method = str | Callable[..., Any]


def several(given: Any) -> tuple[Any, ...]:
    return tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)


def checked(preprocess: Preprocess | None) -> Preprocess | None:
    if preprocess not in (None, *get_args(Preprocess)):
        raise InputError(f"unknown preprocess '{preprocess}'. {suggest(preprocess, get_args(Preprocess))}")
    return preprocess
