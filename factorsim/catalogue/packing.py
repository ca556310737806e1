"""Pickling an object together with the user's code that it needs."""

import functools
import io
from collections.abc import Callable, Mapping
from types import ModuleType
from typing import Any

from factorsim.catalogue.fingerprint import is_library

try:
    import cloudpickle
except ImportError:  # before 1.6, joblib carried its own
    from joblib.externals import cloudpickle

_CACHED = type(functools.cache(len))


def _cached(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    return functools.lru_cache(**options)(function)


class _Pickler(cloudpickle.CloudPickler):
    def reducer_override(self, thing: Any) -> Any:
        """A cached function would go by its name, which a worker does not know."""
        if type(thing) is _CACHED and not is_library(thing.__module__):
            return _cached, (thing.__wrapped__, thing.cache_parameters()), vars(thing)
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
