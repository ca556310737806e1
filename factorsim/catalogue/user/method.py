"""What the kinds of user's method share: each call is isolated, and what is read off the function is read once."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any, TypeVar

from factorsim import activity
from factorsim.catalogue.signatures import Signature, signature
from factorsim.catalogue.user.copies import call_afresh
from factorsim.catalogue.user.fingerprint import Fingerprint
from factorsim.declare import Role

V = TypeVar("V")


class UsersMethod(ABC):
    """A kind gives its `function`, a `version` that changes with the code, and the `files` that errors point into."""

    name: str

    @property
    @abstractmethod
    def version(self) -> str: ...

    @property
    @abstractmethod
    def files(self) -> list[str]: ...

    @property
    @abstractmethod
    def function(self) -> Callable[..., Any]: ...

    @abstractmethod
    def active(self) -> AbstractContextManager[Any]:
        """The setting in which the user's code runs."""

    def _once(self, what: str, derive: Callable[[], V]) -> V:
        # Not a cached_property: on Python 3.11 its lock and that of `active` could wait for each other.
        if what not in vars(self):
            with self.active():
                vars(self)[what] = derive()
        return vars(self)[what]

    def signature(self, role: Role) -> Signature:
        return self._once(f"_signature_{role}", lambda: signature(self.function, role, plugin=True))

    @property
    def generators(self) -> list[Any]:
        """The random generators that it holds."""
        return self._once("_generators", lambda: Fingerprint(self.function).generators)

    def run(self, /, *args: Any, **keywords: Any) -> Any:
        with activity.doing(self.name), self.active():
            return call_afresh(self.function, *args, **keywords)
