"""The errors that factorsim raises on purpose."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message names the file, the place and the fix; the command line exits with 2.

    Parameters
    ----------
    message : str
        What is wrong, and how to put it right.

    Examples
    --------
    >>> try:
    ...     factorsim.estimate(np.eye(20), "ic_p22")
    ... except factorsim.InputError as error:
    ...     print("Did you mean 'ic_p2'?" in str(error))
    True
    """


class DesignError(InputError):
    """A method cannot work with these parameters and dimensions, whatever the data."""


class EstimationError(ArithmeticError):
    """A method has no answer for this particular panel. In a study it is a counted failure.

    Raise it in your own estimator to say so. The replication is recorded with the message, and never redrawn.

    Parameters
    ----------
    message : str
        Why the panel has no answer.

    Examples
    --------
    >>> x = np.random.default_rng(0).normal(size=(30, 20))
    >>> try:
    ...     factorsim.estimate(x[:, :1] * np.arange(1, 21), "qml", r=2)
    ... except factorsim.EstimationError:
    ...     print("These series have only one component.")
    These series have only one component.
    """


class Unusable(EstimationError):
    """The fault of some series or periods, counted from 0. On a real panel they are shown by their labels."""

    def __init__(self, what: str, places: Sequence[int], problem: str) -> None:
        super().__init__(what, places, problem)
        self.what, self.places, self.problem = what, places, problem

    def naming(self, names: Iterable[object]) -> str:
        return f"{self.what} {' and '.join(map(str, names))} {self.problem}"

    def __str__(self) -> str:
        return self.naming(place + 1 for place in self.places)


class RunError(RuntimeError):
    """A run stopped early, with its finished chunks kept; the command line exits with 1.

    The cause lies outside the config, such as a full disk or a worker that died. Running again resumes the work.

    Parameters
    ----------
    message : str
        What stopped the run.

    Examples
    --------
    >>> def full_disk(x):
    ...     raise OSError(28, "No space left on device")
    >>> study = {"dgp": {"name": "e1", "T": 20, "n": 10}, "estimators": [full_disk], "metrics": ["mean"]}
    >>> try:
    ...     factorsim.run(study, reps=2, jobs=1)
    ... except factorsim.RunError as error:
    ...     print("No space left" in str(error))
    True
    """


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
