"""How a method describes its parameters. Validation and `factorsim list` both read these marks."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, Literal, TypeVar

from factorsim.errors import InputError

F = TypeVar("F", bound=Callable[..., Any])


@dataclass(frozen=True)
class Param:
    """A parameter's meaning and, for numbers, its range. Used inside `Annotated`."""

    doc: str
    least: float | None = None
    most: float | None = None
    above: float | None = None
    below: float | None = None
    counted: bool = False  # a config may give a rule for it

    def violation(self, value: float) -> str | None:
        """What the number must be, if it is not."""
        if self.least is not None and value < self.least:
            return f"at least {self.least:g}"
        if self.most is not None and value > self.most:
            return f"at most {self.most:g}"
        if self.above is not None and value <= self.above:
            return f"above {self.above:g}"
        if self.below is not None and value >= self.below:
            return f"below {self.below:g}"
        return None


Periods = Annotated[int, Param("number of periods", least=2)]
Series = Annotated[int, Param("number of series", least=2)]
Factors = Annotated[int, Param("number of factors", least=1)]

# A tally is reported as the share of each count, and a duration with as many digits as it needs.
Kind = Literal["real", "count", "share", "percent", "tally", "duration"]
Preprocess = Literal["standardize", "demean", "double_demean", "none"]


def noise_level(parameter: str) -> Callable[[F], F]:
    """Declare that a DGP's parameter only multiplies the variance of its noise.

    The DGP is then called once with that parameter at 1, and the draw serves every level.

    Parameters
    ----------
    parameter : str
        The parameter's name. The DGP returns a `Draw` with `noise` and the signal apart.

    Returns
    -------
    callable
        A decorator, which marks the function and returns it.

    Examples
    --------
    >>> @factorsim.noise_level("theta")
    ... def design(rng, T, n, theta=1.0):
    ...     factors, loadings = rng.normal(size=(T, 1)), rng.normal(size=(n, 1))
    ...     return factorsim.Draw(factors=factors, loadings=loadings, noise=rng.normal(size=(T, n)))
    >>> dgp = {"name": design, "T": 20, "n": 15}
    >>> study = {"dgp": dgp, "grid": {"theta": [1, 4]}, "estimators": ["er"], "metrics": ["mean"]}
    >>> low, high = (factorsim.draw(study, where={"theta": theta}) for theta in (1, 4))
    >>> np.allclose(high.noise, 2 * low.noise)
    True
    """
    if not isinstance(parameter, str):
        raise InputError('noise_level needs the name of a parameter, as in @noise_level("theta").')

    def mark(function: F) -> F:
        function.noise_level = parameter  # type: ignore[attr-defined]
        return function

    return mark
