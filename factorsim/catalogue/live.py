"""Functions and other objects that are handed over in Python, as in a notebook."""

import inspect
import pickle
import re
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from functools import cached_property, partial
from typing import Any

from factorsim.catalogue.fingerprint import Fingerprint
from factorsim.catalogue.namespaces import TURN


def name_of(thing: Any) -> str:
    inner = thing.func if isinstance(thing, partial) else thing
    return re.sub(r"\W", "", getattr(inner, "__name__", type(inner).__name__))


class Live:
    """It travels by value with the user's modules, since those on a worker's disk may be other ones."""

    def __init__(self, thing: Any) -> None:
        self._thing, self._fingerprint = thing, Fingerprint(thing)
        self.name, self.version = name_of(thing), self._fingerprint.digest

    @property
    def function(self) -> Callable[..., Any]:
        if "_thing" not in vars(self):
            self._thing = pickle.loads(self.packed)
        return self._thing

    @property
    def changed(self) -> bool:
        """Has something that it uses been redefined since it was handed over?"""
        return self._fingerprint.known and Fingerprint(self._thing).digest != self.version

    @property
    def memo(self) -> dict[Any, Any]:
        """For what is derived from it. It does not travel."""
        return vars(self).setdefault("_memo", {})

    @property
    def files(self) -> list[str]:
        inner = self.function.func if isinstance(self.function, partial) else self.function
        for candidate in (inspect.unwrap(inner), type(inner).__call__):
            with suppress(AttributeError):
                return [candidate.__code__.co_filename]
        return []

    def active(self) -> AbstractContextManager[Any]:
        return TURN

    @cached_property
    def packed(self) -> bytes:
        """It raises whatever pickling does, if the object cannot travel."""
        try:
            import cloudpickle
        except ImportError:  # before 1.6, joblib carried its own
            from joblib.externals import cloudpickle

        already = cloudpickle.list_registry_pickle_by_value()
        modules = [module for name, module in self._fingerprint.modules.items() if name not in already]
        try:
            for module in modules:
                cloudpickle.register_pickle_by_value(module)
            return cloudpickle.dumps(self._thing)
        finally:
            for module in modules:
                cloudpickle.unregister_pickle_by_value(module)

    def __getstate__(self) -> dict[str, Any]:
        return {"name": self.name, "version": self.version, "packed": self.packed}
