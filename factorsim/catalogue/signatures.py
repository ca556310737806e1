"""A method's parameters, read from its signature and checked against it."""

import inspect
import json
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from enum import Enum
from functools import cache, cached_property, partial
from types import NoneType
from typing import Annotated, Any, Literal, get_args, get_origin, get_type_hints

from pydantic import PydanticUndefinedAnnotation, PydanticUserError, TypeAdapter, ValidationError

from factorsim.catalogue.annotations import alternatives, evaluated, parameters_of, union_members
from factorsim.catalogue.keys import canonical
from factorsim.catalogue.user.copies import innermost
from factorsim.declare import Declaration, Role
from factorsim.dgps.draw import Observed
from factorsim.errors import InputError
from factorsim.estimators.sample import Estimator, Sample
from factorsim.params import Param

# How many leading arguments factorsim fills in a function of one panel, and which others it fills by name.
POSITIONAL: dict[Role, int] = {"dgp": 0, "estimator": 1, "metric": 2}
SUPPLIED: dict[Role, set[str]] = {
    "dgp": {"rng", "fixed"},
    "estimator": {"data", "truth", "rng"},
    "metric": {"estimate", "truth", "data", "estimator"},
}


def _in_words(hint: Any) -> str:
    if get_origin(hint) is Literal:
        return " or ".join(map(str, get_args(hint)))
    if isinstance(hint, type) and issubclass(hint, Enum):
        return " or ".join(str(one.value if isinstance(one.value, str) else one.name) for one in hint)
    words = {int: "a whole number", float: "a number", bool: "true or false", str: "text", NoneType: "null"}
    if get_origin(hint) is dict:
        return "a mapping"
    return words.get(hint, "a list" if get_origin(hint) in (tuple, list) else getattr(hint, "__name__", str(hint)))


@dataclass(frozen=True)
class Parameter:
    """An annotation is not `binding` if some other annotation of the function cannot be read.

    `hint` is Any if its own cannot. `annotation` is as written, and `names` are the globals that it may refer to.
    """

    name: str
    hint: Any = Any
    about: Param = Param("")  # noqa: RUF009 (frozen)
    default: Any = inspect.Parameter.empty
    binding: bool = False
    annotation: Any = Any
    names: dict[str, Any] = field(default_factory=dict, repr=False, compare=False)

    @cached_property
    def alternatives(self) -> tuple[Any, ...]:
        return tuple(alternatives(self.hint, self.names))

    @property
    def required(self) -> bool:
        return self.default is inspect.Parameter.empty

    @property
    def shown_default(self) -> str:
        """As it is written in a config."""
        return json.dumps(canonical(self.default)).replace('"', "")

    @property
    def is_rule(self) -> bool:
        return self.about.counted or bool(self.hint == Estimator)

    @property
    def is_panel(self) -> bool:
        return self.hint is Observed

    @property
    def expected(self) -> str:
        if self.is_rule or self.is_panel:
            return "a rule" if self.is_rule else "a panel's file"
        return " or ".join(map(_in_words, self.alternatives))

    @cached_property
    def _adapter(self) -> TypeAdapter[Any]:
        try:
            adapter: TypeAdapter[Any] = TypeAdapter(self.hint)
            adapter.rebuild()  # or an undefined name in an alias would fail only when a value is checked
            return adapter
        except (PydanticUserError, PydanticUndefinedAnnotation):  # a user's annotation that YAML cannot spell
            return TypeAdapter(Any)

    def check(self, value: Any) -> Any:
        numeric = any(one in (int, float) for one in union_members(self.hint))
        try:
            if isinstance(value, bool) and numeric and bool not in self.alternatives:
                raise TypeError
            value = self._adapter.validate_python(value)
        except (ValidationError, TypeError):
            fix = " Put it in quotes." if str in self.alternatives else ""
            if isinstance(value, list):
                fix = " To vary it, use `grid` for a DGP, or a list of whole rules under `r`."
            raise InputError(f"should be {self.expected}, but is {value!r:.60}.{fix}") from None
        if isinstance(value, int | float):
            problem = self.about.violation(value) if math.isfinite(value) else "finite"
            if problem:
                raise InputError(f"must be {problem}, but is {value:g}.")
        return value


@dataclass(frozen=True)
class Signature:
    parameters: dict[str, Parameter]
    wants: set[str]
    open: bool  # takes **kwargs
    stacked: bool  # works on a whole stack, and not on one panel
    leading: tuple[str, ...] = ()  # the names of the arguments that are filled by position


def declaration_of(function: Any) -> Declaration | None:
    """Its own, or that of the function which it binds or calls."""
    if isinstance(found := getattr(function, "declaration", None), Declaration):
        return found
    inner = function.func if isinstance(function, partial) else type(function).__call__
    return declaration_of(inner) if isinstance(function, partial) or inspect.isfunction(inner) else None


def _hints(
    function: Callable[..., Any], listed: list[inspect.Parameter], names: dict[str, Any]
) -> tuple[dict[str, Any], set[str]]:
    """The annotations that can be read, and the names of those that were read together."""
    hints: dict[str, Any] = {}
    with suppress(Exception):
        hints = get_type_hints(function, include_extras=True)
    together = set(hints)
    for item in (item for item in listed if item.name not in hints and item.annotation is not item.empty):
        with suppress(Exception):
            hints[item.name] = evaluated(item.annotation, names)
    return hints, together


def signature(function: Callable[..., Any], role: Role, plugin: bool) -> Signature:
    try:
        listed = parameters_of(function)
    except ValueError:
        raise InputError(f"{function!r:.60} does not show its parameters. Wrap it in a function of your own.") from None
    names = getattr(innermost(function), "__globals__", {})
    hints, binding = _hints(function, listed, names)
    named = [item for item in listed if item.kind not in (item.VAR_POSITIONAL, item.VAR_KEYWORD)]
    supplied = SUPPLIED[role] | ({"held"} if getattr(declaration_of(function), "parts", ()) else set())
    stacked = not plugin and (role != "estimator" or hints.get("data") is Sample)
    leading = () if stacked else tuple(item.name for item in named[: POSITIONAL[role]])
    if not stacked:
        if len(named) < POSITIONAL[role]:
            first = "(x)" if role == "estimator" else "(estimate, truth)"
            raise InputError(f"a user's {role} starts with the arguments {first}. Add them.")
        named, supplied = named[POSITIONAL[role] :], set() if role == "metric" else supplied - {"data"}

    parameters = {}
    for item in named:
        hint, marks = hints.get(item.name, Any), []
        if get_origin(hint) is Annotated:
            hint, *marks = get_args(hint)
        about = next((mark for mark in marks if isinstance(mark, Param)), Param(""))
        if item.name not in supplied and item.kind is not item.POSITIONAL_ONLY:
            annotation = hints.get(item.name, Any if item.annotation is item.empty else item.annotation)
            parameters[item.name] = Parameter(
                item.name, hint, about, item.default, item.name in binding, annotation, names
            )
    wants = {item.name for item in named} & supplied
    return Signature(parameters, wants, any(item.kind is item.VAR_KEYWORD for item in listed), stacked, leading)


@cache
def built_in_signature(function: Callable[..., Any], role: Role) -> Signature:
    return signature(function, role, plugin=False)
