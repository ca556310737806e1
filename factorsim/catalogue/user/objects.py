"""Functions and other objects that are handed over in Python, as in a notebook."""

import pickle
import re
from collections.abc import Callable
from contextlib import AbstractContextManager
from enum import Enum
from functools import cached_property, partial
from typing import Any

from factorsim.catalogue.methods import UsersMethod
from factorsim.catalogue.user.copies import innermost
from factorsim.catalogue.user.fingerprint import Fingerprint
from factorsim.catalogue.user.namespaces import USER_CODE_LOCK
from factorsim.errors import RunError


def name_of(thing: Any) -> str:
    if isinstance(thing, Enum):
        return re.sub(r"\W", "", str(thing.name))
    inner = thing.func if isinstance(thing, partial) else thing
    return re.sub(r"\W", "", getattr(inner, "__name__", type(inner).__name__))


class PythonObject(UsersMethod):
    """It travels by value with the user's modules, since those on a worker's disk may be other ones."""

    def __init__(self, thing: Any) -> None:
        self._thing, self._fingerprint = thing, Fingerprint(thing)
        self.name, self._version = name_of(thing), self._fingerprint.digest

    @property
    def version(self) -> str:
        return self._version

    @property
    def function(self) -> Callable[..., Any]:
        if "_thing" not in vars(self):
            try:
                self._thing = pickle.loads(self.packed)
            except Exception as error:
                problem = f"{self.name} cannot travel to a worker ({type(error).__name__}: {error})."
                raise RunError(f"{problem} Create that object inside the function, or use jobs=1.") from None
        return self._thing

    @property
    def changed(self) -> bool:
        """Has something that it uses been redefined since it was handed over, or since it `ran`?"""
        return self._fingerprint.known and Fingerprint(self._thing).digest != self._fingerprint.digest

    def ran(self) -> None:
        """What a run itself does to it, as in filling a cache or fitting a model, is no redefinition."""
        self._fingerprint = Fingerprint(self._thing)

    @property
    def files(self) -> list[str]:
        code = getattr(innermost(self.function), "__code__", None)
        return [code.co_filename] if code else []

    def active(self) -> AbstractContextManager[Any]:
        return USER_CODE_LOCK

    @cached_property
    def packed(self) -> bytes:
        """It raises whatever pickling does, if the object cannot travel."""
        from factorsim.catalogue.user.packing import pack

        return pack(self._thing, self._fingerprint.modules)

    def __getstate__(self) -> dict[str, Any]:
        return {"name": self.name, "_version": self.version, "packed": self.packed}
