"""Arguments as Python code gives them, in the forms that the command line would."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, get_args

import numpy as np

from factorsim.errors import InputError, suggest
from factorsim.params import Preprocess

Method = str | Callable[..., Any]


def plain(value: Any) -> Any:
    """numpy's numbers and any sequence as the plain values that a config would hold."""
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range | np.ndarray):
        return [plain(item) for item in value]
    return value.item() if isinstance(value, np.generic) else value


def selection(where: Mapping[str, Any] | None) -> dict[str, list[Any]]:
    return {axis: value if isinstance(value, list) else [value] for axis, value in plain(where or {}).items()}


def several(given: Any) -> tuple[Any, ...]:
    return tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)


def checked(preprocess: Preprocess | None) -> Preprocess | None:
    if preprocess not in (None, *get_args(Preprocess)):
        raise InputError(f"unknown preprocess '{preprocess}'. {suggest(preprocess, get_args(Preprocess))}")
    return preprocess
