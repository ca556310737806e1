"""What a function of one panel does besides returning: it may warn, or draw numbers that are not from `rng`.

In a study these become flags. Elsewhere nothing is watched, and Python shows the warnings.
"""

import random
import re
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np
from numpy.random import bit_generator

from factorsim.arrays import Bools
from factorsim.catalogue.methods import UsersMethod
from factorsim.catalogue.user.namespaces import USER_CODE_LOCK
from factorsim.estimators.sample import OnPanel

WARNED = "warned"
STRAY = "drew random numbers that are not from `rng`"
UNCOUNTED = (DeprecationWarning, PendingDeprecationWarning, ImportWarning, ResourceWarning)


def without_numbers(text: str) -> str:
    """Messages that differ only in their numbers have one cause."""
    return re.sub(r"(?<![\w.])-?\d+\.?\d*(e[-+]?\d+)?", "#", text)


def _state(generator: Any) -> Any:
    if isinstance(generator, np.random.Generator):
        return repr(generator.bit_generator.state)
    if hasattr(generator, "getstate"):
        return generator.getstate()
    state = generator.get_state(legacy=False)
    return {name: np.asarray(value).tobytes() for name, value in state["state"].items()}, state["has_gauss"]


@contextmanager
def _stray_draws(own: list[Any], found: Callable[[], None]) -> Iterator[None]:
    """Notice a draw from the global generators, from those that the function holds, or from an unseeded one."""
    shared, entropy = np.random.mtrand._rand, bit_generator.randbits  # type: ignore[attr-defined]

    def unseeded(bits: int) -> int:
        caller = sys._getframe(1).f_code.co_name
        if caller != "<module>" and not caller.endswith("_ctor"):  # an import, or the copying of a generator
            found()
        return int(entropy(bits))

    saved = shared.get_state(legacy=False), random.getstate()
    shared.random(), random.random()  # a function that seeds them would otherwise leave the state that it found
    generators = [shared, random, *own]
    before = [_state(one) for one in generators]
    bit_generator.randbits = unseeded  # type: ignore[attr-defined]
    try:
        yield
    finally:
        bit_generator.randbits = entropy  # type: ignore[attr-defined]
        if before != [_state(one) for one in generators]:
            found()
        else:
            shared.set_state(saved[0])
            random.setstate(saved[1])


class Watch:
    """Loop over `panels` inside the `with` block; afterwards `flags` says what happened, panel by panel.

    `method` is None for a built-in, which is not watched, and `on_panel` is None outside a study.
    """

    def __init__(self, size: int, method: UsersMethod | None, on_panel: OnPanel | None, subject: str) -> None:
        self._size, self._method, self._subject = size, method, subject
        self._listener, self._stack, self._panel = on_panel, ExitStack(), 0
        self.flags: dict[str, Bools] = {}

    def _raise(self, remark: str, where: int | slice) -> None:
        self.flags.setdefault(f"{self._subject}{remark}", np.zeros(self._size, bool))[where] = True

    def _warned(self, message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
        if not issubclass(category, UNCOUNTED):
            text = without_numbers(" ".join(str(message).split()))[:120].rstrip(".")
            self._raise(f"{WARNED} '{category.__name__}: {text}'", self._panel)

    def __enter__(self) -> "Watch":
        if self._listener and self._method:
            enter = self._stack.enter_context
            enter(USER_CODE_LOCK)
            enter(_stray_draws(self._method.generators, lambda: self._raise(STRAY, slice(None))))
            enter(np.errstate(all="warn", under="ignore"))
            enter(warnings.catch_warnings(action="always"))
            warnings.showwarning = self._warned
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    @property
    def panels(self) -> Iterator[int]:
        for self._panel in range(self._size):  # noqa: B020 (a warning needs to know the panel)
            if self._listener:
                self._listener(self._panel, self._size)
            yield self._panel
