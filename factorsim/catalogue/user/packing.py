"""Pickling an object together with the user's code that it needs."""

import functools
import inspect
import io
from collections.abc import Callable, Mapping
from contextlib import suppress
from types import FunctionType, ModuleType
from typing import Any, NewType

from factorsim.catalogue.annotations import aliased, annotations_of, evaluated, is_alias
from factorsim.catalogue.user.fingerprint import is_library

try:
    import cloudpickle
except ImportError:  # before 1.6, joblib carried its own
    from joblib.externals import cloudpickle

_CACHED = type(functools.cache(len))


def _cached(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    return functools.lru_cache(**options)(function)


def _alias(kind: Any, name: str, value: Any, parameters: tuple[Any, ...]) -> Any:
    return kind(name, value, type_params=parameters)


def _with_annotations_evaluated(function: FunctionType) -> FunctionType:
    """A copy for a worker, which gets the globals that the code uses, but not those that only an annotation names."""
    twin = FunctionType(function.__code__, function.__globals__, None, function.__defaults__, function.__closure__)
    for name in ("__module__", "__name__", "__qualname__", "__doc__", "__kwdefaults__", "__dict__"):
        setattr(twin, name, getattr(function, name))
    twin.__annotations__ = annotations_of(function)
    names = getattr(inspect.unwrap(function), "__globals__", {})
    for name, annotation in twin.__annotations__.items():
        with suppress(Exception):
            twin.__annotations__[name] = evaluated(annotation, names)
    return twin


class _Pickler(cloudpickle.CloudPickler):
    def reducer_override(self, thing: Any) -> Any:
        """A cached function, an alias or a NewType would go by its name, which a worker does not know."""
        if type(thing) is _CACHED and not is_library(thing.__module__):
            return _cached, (thing.__wrapped__, thing.cache_parameters()), vars(thing)
        if is_alias(thing) and not is_library(thing.__module__):
            return _alias, (type(thing), thing.__name__, aliased(thing), thing.__type_params__)
        if type(thing) is NewType and not is_library(thing.__module__):
            return NewType, (thing.__name__, thing.__supertype__)
        if type(thing) is FunctionType and not is_library(thing.__module__) and annotations_of(thing):
            thing = _with_annotations_evaluated(thing)
        return super().reducer_override(thing)


def pack(thing: Any, own_modules: Mapping[str, ModuleType]) -> bytes:
    already, packed = cloudpickle.list_registry_pickle_by_value(), io.BytesIO()
    modules = [module for name, module in own_modules.items() if name not in already]
    try:
        for module in modules:
            cloudpickle.register_pickle_by_value(module)
        _Pickler(packed).dump(thing)
        return packed.getvalue()
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)
