"""What a method is, be it a built-in, a function in a user's file, or an object from a notebook."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any, Protocol, TypeVar

from factorsim import activity
from factorsim.catalogue.signatures import Signature, built_in_signature, signature
from factorsim.catalogue.user.copies import call_afresh
from factorsim.catalogue.user.fingerprint import Fingerprint
from factorsim.declare import Role

V = TypeVar("V")


class Method(Protocol):
    """`version` changes with its numbers, and `files` are the user's own, into which an error may point."""

    @property
    def function(self) -> Callable[..., Any]: ...
    @property
    def version(self) -> int | str: ...
    @property
    def files(self) -> list[str]: ...
    def signature(self, role: Role) -> Signature: ...
    def run(self, /, *args: Any, **keywords: Any) -> Any: ...


class BuiltIn:
    def __init__(self, function: Any) -> None:
        self.function, self.version, self.files = function, function.declaration.version, list[str]()

    def signature(self, role: Role) -> Signature:
        return built_in_signature(self.function, role)

    def run(self, /, *args: Any, **keywords: Any) -> Any:
        return self.function(*args, **keywords)


class UsersMethod(Method):
    """Each call is isolated from the others, and what is read off the function is read once."""

    name: str

    def active(self) -> AbstractContextManager[Any]:
        """The setting in which the user's code runs."""
        raise NotImplementedError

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
