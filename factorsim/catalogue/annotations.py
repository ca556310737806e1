"""Reading annotations alike on every Python: through aliases, strings, and names that only a type checker knows."""

import inspect
import sys
import typing
from collections.abc import Callable, Iterator
from contextlib import suppress
from types import SimpleNamespace, UnionType
from typing import Annotated, Any, ForwardRef, TypeVar, Union, get_args, get_origin, get_type_hints

import numpy as np
import numpy.typing as npt

# What these names mean in a file that imports them only `if TYPE_CHECKING`.
USUAL_NAMES = vars(typing) | {"np": np, "numpy": np, "npt": npt, "ndarray": np.ndarray, "NDArray": npt.NDArray}

if sys.version_info >= (3, 14):  # annotations are evaluated when they are read, and that fails on an undefined name
    from annotationlib import Format, get_annotations

    def parameters_of(function: Callable[..., Any]) -> list[inspect.Parameter]:
        return list(inspect.signature(function, annotation_format=Format.FORWARDREF).parameters.values())

    def annotations_of(thing: Any) -> dict[str, Any]:
        """Those of a function, class or module; as text if one of them cannot be evaluated."""
        try:
            return get_annotations(thing)
        except Exception:
            return get_annotations(thing, format=Format.STRING)

else:

    def parameters_of(function: Callable[..., Any]) -> list[inspect.Parameter]:
        return list(inspect.signature(function).parameters.values())

    def annotations_of(thing: Any) -> dict[str, Any]:
        return inspect.get_annotations(thing)


class Undefined:
    """Stands for an annotation that cannot be evaluated."""


def evaluated(annotation: Any, names: dict[str, Any]) -> Any:
    """It raises whatever the annotation's text does."""
    return get_type_hints(SimpleNamespace(__annotations__={"it": annotation}), names, include_extras=True)["it"]


def is_alias(hint: Any) -> bool:
    """Was it made by `type X = ...`, or by the like in typing_extensions?"""
    return type(hint).__name__ == "TypeAliasType"


def aliased(alias: Any) -> Any:
    """What an alias stands for."""
    with suppress(Exception):
        return alias.__value__
    return Undefined


def _expanded(hint: Any) -> Any:
    """An alias's value, with the arguments of `Alias[...]` in their places."""
    alias = get_origin(hint) or hint
    value, given = aliased(alias), dict(zip(alias.__type_params__, get_args(hint)))
    if isinstance(value, TypeVar):
        return given.get(value, value)
    with suppress(AttributeError, KeyError, TypeError):  # it takes no arguments, or was given none
        return value[tuple(given[one] for one in value.__parameters__)]
    return value


def union_members(hint: Any) -> tuple[Any, ...]:
    """Those of a plain union, or else the hint itself."""
    return get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)


def alternatives(hint: Any, names: dict[str, Any], within: tuple[Any, ...] = ()) -> Iterator[Any]:
    """The types that a hint allows, with every union, alias and other wrapping taken off."""
    origin = get_origin(hint)
    if any(hint is outer for outer in within):  # an alias that names itself
        return
    if origin in (Union, UnionType):
        inner = get_args(hint)
    elif origin is Annotated:
        inner = get_args(hint)[:1]
    elif is_alias(origin or hint):
        inner = (_expanded(hint),)
    elif isinstance(hint, typing.NewType):
        inner = (hint.__supertype__,)
    elif isinstance(hint, TypeVar):
        inner = hint.__constraints__ or (hint.__bound__ or Any,)
    elif isinstance(hint, str | ForwardRef):
        try:
            inner = (evaluated(hint, USUAL_NAMES | names),)
        except Exception:
            inner = (Undefined,)
    else:
        yield hint
        return
    for one in inner:
        yield from alternatives(one, names, (*within, hint))
