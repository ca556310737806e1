"""The errors that factorsim raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message names the file, the place and the fix; the command line exits with 2."""


class DesignError(InputError):
    """A method cannot work with these parameters and dimensions, whatever the data."""


class EstimationError(ArithmeticError):
    """A method has no answer for this particular panel. In a study it is a counted failure."""


class RunError(RuntimeError):
    """A run stopped early, with its finished chunks kept; the command line exits with 1."""


def require(condition: bool, problem: str) -> None:
    """Refuse a design. Methods call this before they touch data, so that a study is checked up front."""
    if not condition:
        raise DesignError(problem)


def suggest(word: object, known: Iterable[object]) -> str:
    """The fix for an unknown name: the nearest known one, or else the choices."""
    names = [str(name) for name in known]
    nearest = [name for name in names if name.lower() == str(word).lower()]
    nearest += get_close_matches(str(word), names, n=1)
    if nearest:
        return f"Did you mean '{nearest[0]}'?"
    if not names:
        return "There is nothing to choose from here."
    return f"Choose from: {', '.join(names[:40])}{', ...' if len(names) > 40 else ''}."
