"""Decorators that tell factorsim what a method is. Validation, `list`, `estimate` and the docs read these facts.

Put `dgp`, `rule`, `fit` or `metric` above a function, with facts in brackets or with no brackets at all. Every
built-in method has a declaration. Your own function may have one, and need not. An unknown fact, or one of the wrong
type, raises `InputError`; where the fact only describes the method, a wrong type gives a warning.

Each decorator lists its own facts. All four also take these.

Parameters
----------
name : str, optional
    A built-in method's name in configs, if not the function's.
version : int, default 1
    Part of the key of a built-in method's stored results. Raise it whenever the numbers or a default change.
family, source, use : str, optional
    Where the method is listed, whom to cite, and when to use or avoid it.
evidence : factorsim.sources.Evidence, optional
    The printed tables and programs that the tests compare a built-in estimator with.
square : int, default 0
    How many n x n matrices it holds at once, whatever T is. The memory guard counts them.

Examples
--------
>>> @factorsim.declare.rule(preprocess="none")
... def large_series(x, above: float = 2.0):
...     return int(np.sum(x.std(axis=0) > above))
>>> x = np.random.default_rng(0).normal(size=(50, 4)) * [1, 1, 1, 9]
>>> factorsim.estimate(x, large_series).count
1
"""

import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from functools import wraps
from numbers import Real
from typing import Annotated, Any, Literal, ParamSpec, get_args

from factorsim.errors import InputError, suggest
from factorsim.params import F, Kind, Param, Preprocess
from factorsim.sources import Evidence, Source

__all__ = ["Count", "Size", "dgp", "fit", "metric", "rule"]

P = ParamSpec("P")
Role = Literal["dgp", "estimator", "metric"]
Counted = Literal["static", "shocks", "trends", "serial"]
Accident = Literal["units", "order"]
Units = Literal["none", "level", "spread", "variance", "covariance"]

COUNTED: dict[Counted, str] = {
    "static": "static factors",
    "shocks": "dynamic shocks",
    "trends": "trends",
    "serial": "serially dependent directions",
}

ACCIDENTS: dict[Accident, str] = {
    "units": "the panel's units, unless it is standardised",
    "order": "the order of the series",
}

Count = Annotated[int, Param("how many factors: a number, 'truth', or a rule such as ic_p2", counted=True)]
Count.__doc__ = """The annotation of a parameter that takes a number of factors, "truth", or a rule.

The function receives a whole number: the count for the panel at hand.

Examples
--------
>>> def first_series(x, r: factorsim.declare.Count):
...     return factorsim.Estimate(factors=x[:, :r])
>>> rng = np.random.default_rng(0)
>>> x = rng.normal(size=(80, 2)) @ rng.normal(size=(2, 40)) + 0.1 * rng.normal(size=(80, 40))
>>> factorsim.estimate(x, first_series, r="er").factors.shape
(80, 2)
"""


@dataclass(frozen=True)
class Size:
    """The panels above a size, for the facts `slow` and `unsuited`.

    Parameters
    ----------
    n, T : int, optional
        It includes panels with more than n series, or more than T periods. `Size(n=0)` is every panel.

    Examples
    --------
    >>> print(factorsim.declare.Size(n=2000))
    above 2,000 series
    """

    n: int | None = None
    T: int | None = None

    def includes(self, T: int, n: int) -> bool:
        """Say whether a panel is above this size.

        Parameters
        ----------
        T, n : int
            The panel's numbers of periods and of series.

        Returns
        -------
        bool
            True if either is above its limit.

        Examples
        --------
        >>> factorsim.declare.Size(n=500).includes(T=100, n=501)
        True
        """
        return (self.n is not None and n > self.n) or (self.T is not None and self.T < T)

    def __str__(self) -> str:
        limits = [f"{limit:,} {unit}" for limit, unit in ((self.n, "series"), (self.T, "periods")) if limit]
        return "above " + " or ".join(limits) if limits else "at any size"


@dataclass(frozen=True)
class Declaration:
    """All that is known of a method, apart from its signature and docstring. The decorators explain each fact."""

    role: Role
    name: str | None = None  # the function's, unless given
    version: int = 1
    family: str = ""
    source: Source | str | None = None
    use: str = ""
    gaps: bool = False
    fills: bool = False
    dynamic: bool = False
    levels: bool = False
    preprocess: Preprocess | None = None
    slow: Size | None = None
    unsuited: Size | None = None
    counts: Counted | None = None
    gives: tuple[str, ...] = ()
    extras: Mapping[str, Units] = field(default_factory=dict)
    parts: tuple[str, ...] = ()
    simple: bool = False
    square: int = 0
    stack: int = 1
    kind: Kind = "real"
    index: tuple[str, ...] = ()
    first: int = 1
    best: Literal["low", "high"] | None = None
    reproducible: bool = True
    depends_on: tuple[Accident, ...] = ()
    evidence: Evidence | None = None

    @property
    def dependence(self) -> str:
        """`depends_on` in words."""
        return ", and on ".join(ACCIDENTS[accident] for accident in self.depends_on)

    def __call__(self, function: F) -> F:
        function.declaration = self  # type: ignore[attr-defined]
        return function


# What each fact may be. Apart from `extras`, those not named here are lists of names.
_CHOICES = {
    "preprocess": (*get_args(Preprocess), None),
    "counts": (*COUNTED, None),
    "kind": get_args(Kind),
    "best": ("low", "high", None),
}
_SWITCHES = ("gaps", "fills", "dynamic", "levels", "simple", "reproducible")
_NUMBERS = ("square", "stack", "first")
# No result of a user's function depends on these, so a wrong type is no reason to refuse it.
_DESCRIPTIONS: dict[str, tuple[Any, str]] = {
    **dict.fromkeys(("name", "family", "use"), (str, "text")),
    **dict.fromkeys(("slow", "unsuited"), (Size, "a size, such as declare.Size(n=500)")),
    "source": (Source | str, "text"),
    "evidence": (Evidence, "a factorsim.sources.Evidence"),
    "version": (int, "a whole number"),
}


def _require_choice(name: str, value: Any, choices: tuple[Any, ...]) -> None:
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}.")


def _checked(name: str, value: Any) -> Any:
    """A fact as a declaration holds it."""
    known = [fact.name for fact in fields(Declaration) if fact.name != "role"]
    if name not in known:
        raise InputError(f"a declaration has no fact '{name}'. {suggest(name, known)}")
    if name in _CHOICES:
        _require_choice(name, value, _CHOICES[name])
    elif name in _SWITCHES:
        if value not in (True, False, None):
            raise InputError(f"{name} must be True or False, not {value!r}.")
    elif name in _NUMBERS:
        if not isinstance(value, Real):
            raise InputError(f"{name} must be a number, not {value!r}.")
    elif name in _DESCRIPTIONS:
        kind, wanted = _DESCRIPTIONS[name]
        if value is not None and not isinstance(value, kind):
            warnings.warn(f"{name} should be {wanted}, not {value!r}.", stacklevel=5)
    elif name == "extras":
        if not isinstance(value, Mapping):
            raise InputError(f"extras must give each extra's units, such as {{'se': 'spread'}}, not {value!r}.")
        for extra, units in value.items():
            _require_choice(f"extras['{extra}']", units, get_args(Units))
    else:
        return _names(name, value)
    return value


def _names(fact: str, value: Any) -> tuple[str, ...]:
    names = tuple(value) if isinstance(value, Iterable) and not isinstance(value, str) else (value,)
    for name in names:
        if not isinstance(name, str):
            raise InputError(f"{fact} must be a name or a list of names, not {value!r}.")
        if fact == "depends_on":
            _require_choice(fact, name, tuple(ACCIDENTS))
    return names


def _declaration(role: Role, facts: dict[str, Any]) -> Declaration:
    for name, value in facts.items():
        facts[name] = _checked(name, value)
    return Declaration(role, **facts)


def _brackets_optional(declare: Callable[P, Declaration]) -> Callable[P, Declaration]:
    """Without brackets, Python passes the function itself as the first argument."""

    @wraps(declare)
    def decorator(*args: Any, **facts: Any) -> Any:
        if args and callable(args[0]):
            return declare(*args[1:], **facts)(args[0])
        return declare(*args, **facts)

    return decorator


@_brackets_optional
def dgp(**facts: Any) -> Declaration:
    """Declare a data-generating process.

    Parameters
    ----------
    parts : sequence of str, optional
        The random parts that a study may hold fixed. The function draws each from `held.get(name, rng)`.
    levels : bool, default False
        It draws trending series.
    simple : bool, default False
        The eigenvalues of its panels are almost surely distinct, so a solver need not prove that it lost none.
    **facts
        Those that every method takes; see `factorsim.declare`.

    Returns
    -------
    callable
        A decorator, which marks the function and returns it.

    Examples
    --------
    >>> @factorsim.declare.dgp(levels=True)
    ... def walks(rng, T, n):
    ...     return rng.normal(size=(T, n)).cumsum(axis=0)
    >>> walks.declaration.levels
    True
    """
    return _declaration("dgp", facts)


@_brackets_optional
def rule(
    counts: Counted | None = "static", gives: tuple[str, ...] = ("count", "criterion"), **facts: Any
) -> Declaration:
    """Declare an estimator that gives a count.

    Parameters
    ----------
    counts : {"static", "shocks", "trends", "serial", None}, default "static"
        What it counts. Rules that count different things are ranked apart.
    gives : sequence of str, default ("count", "criterion")
        The fields of its `Estimate`.
    depends_on : sequence of {"units", "order"}, optional
        What can change its count though it leaves the factors alone: multiplying the whole panel by a number, or
        reordering the series.
    **facts
        Those of `fit`, and those that every method takes; see `factorsim.declare`.

    Returns
    -------
    callable
        A decorator, which marks the function and returns it.

    Examples
    --------
    >>> @factorsim.declare.rule
    ... def always_two(x):
    ...     return 2
    >>> factorsim.estimate(np.eye(5), always_two).count
    2
    """
    return _declaration("estimator", {"counts": counts, "gives": gives, **facts})


@_brackets_optional
def fit(gives: tuple[str, ...] = ("count", "factors", "loadings", "common"), **facts: Any) -> Declaration:
    """Declare an estimator of the factors, the loadings or the common component.

    Parameters
    ----------
    gives : sequence of str, default ("count", "factors", "loadings", "common")
        The fields of its `Estimate`.
    preprocess : {"standardize", "demean", "double_demean", "none"}, optional
        What suits it. This is the default on a real panel, and a notice in a study.
    extras : mapping of str to {"none", "level", "spread", "variance", "covariance"}, optional
        The units of each extra, by which it returns to those of the raw panel. A level is rescaled and shifted
        like the common component, a spread is rescaled, a variance is rescaled twice, and a covariance on both
        sides. Series run along the last axis.
    gaps : bool, default False
        It can take a panel with gaps, as NaN.
    fills : bool, default False
        Its rule `r` sees the panel once the gaps are filled.
    dynamic : bool, default False
        It links successive periods. With `gaps`, a real panel then keeps its periods without any value.
    levels : bool, default False
        It takes trending series.
    slow, unsuited : Size, optional
        The sizes at which the command `estimate` runs a built-in rule only on request.
    stack : int, default 1
        The fewest panels at a time that repay its fixed cost. A study with it has no smaller chunks.
    **facts
        Those that every method takes; see `factorsim.declare`.

    Returns
    -------
    callable
        A decorator, which marks the function and returns it.

    Examples
    --------
    The function sees standardised series, and its extra comes back in the panel's own units.

    >>> @factorsim.declare.fit(extras={"sd": "spread"})
    ... def spreads(x):
    ...     return factorsim.Estimate(extras={"sd": x.std(axis=0, ddof=1)})
    >>> x = np.array([[1.0, 10.0], [2.0, 30.0], [3.0, 20.0]])
    >>> factorsim.estimate(x, spreads).extras["sd"].round(6).tolist()
    [1.0, 10.0]
    """
    return _declaration("estimator", {"gives": gives, **facts})


@_brackets_optional
def metric(gaps: bool = True, **facts: Any) -> Declaration:
    """Declare a metric, which scores an estimate in each replication.

    Parameters
    ----------
    gaps : bool, default True
        It can score panels with gaps.
    best : {"low", "high"}, optional
        Which values are better. Tables and rankings read this.
    kind : {"real", "count", "share", "percent", "tally", "duration"}, default "real"
        What its scores are. A tally is reported as the share of each count.
    index : sequence of str, optional
        The names of the indices, where a score is an array.
    first : int, default 1
        The first value of those indices.
    reproducible : bool, default True
        The seed determines its scores.
    **facts
        Those that every method takes; see `factorsim.declare`.

    Returns
    -------
    callable
        A decorator, which marks the function and returns it.

    Examples
    --------
    >>> @factorsim.declare.metric(best="low")
    ... def miss(estimate, truth):
    ...     return abs(estimate.count - truth.r)
    >>> miss(factorsim.Estimate(5), factorsim.Draw(r=3))
    2
    """
    return _declaration("metric", {"gaps": gaps, **facts})
