"""How a method declares itself, beside its function. Validation, `list`, `estimate`, tests and docs read this.

    @declare.rule(gaps=True, preprocess="none")
    def mine(x, r_max: int = 8): ...

Every built-in has a declaration. A user's function may have one, and need not.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, TypeVar, get_args

from factorsim.params import Kind, Param, Preprocess
from factorsim.sources import Source

__all__ = ["Count", "Size", "dgp", "fit", "metric", "rule"]

F = TypeVar("F", bound=Callable[..., Any])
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

# The config gives a number or a rule; a function of one panel receives that panel's count.
Count = Annotated[int, Param("how many factors: a number, 'truth', or a rule such as ic_p2", counted=True)]


@dataclass(frozen=True)
class Size:
    """Panels with more than n series, or more than T periods. Size(n=0) is every panel."""

    n: int | None = None
    T: int | None = None

    def includes(self, T: int, n: int) -> bool:
        return (self.n is not None and n > self.n) or (self.T is not None and self.T < T)

    def __str__(self) -> str:
        limits = [f"{limit:,} {unit}" for limit, unit in ((self.n, "series"), (self.T, "periods")) if limit]
        return "above " + " or ".join(limits) if limits else "at any size"


@dataclass(frozen=True)
class Declaration:
    """All that is known of a method, apart from its signature and docstring.

    version: raise it whenever the numbers or a default change. It is part of the stored results' key.
    family, source, use: where it is listed; whom to cite; when to use or avoid it.
    gaps: it can take a panel with gaps, as NaN. fills: its rule `r` sees the panel once the gaps are filled.
    levels: it takes, or a DGP draws, trending series.
    preprocess: what suits it. This is the default on a real panel, and a notice in a study.
    slow, unsuited: the sizes at which `estimate` runs it only on request.
    counts: what a rule counts. gives: the fields of its `Estimate`.
    depends_on: what can change a rule's count though it leaves the factors alone: `units`, if multiplying the whole
        panel by a number can, and `order`, if reordering the series can.
    extras: the units of each of its extras, which return to those of the raw panel accordingly. A `level` is
        rescaled and shifted like the common component, a `spread` is rescaled, a `variance` is rescaled twice,
        and a `covariance` on both sides. Series run along the last axis.
    parts: the random parts of a DGP that a study may hold fixed. It draws each from `held.get(name, rng)`.
    simple: the eigenvalues of its panels are almost surely distinct, so a solver need not prove that it lost none.
    square: how many n x n matrices it holds at once, whatever T is. The memory guard counts them.
    stack: the fewest panels at a time that repay its fixed cost. A study with it has no smaller chunks.
    kind, index, first: what a metric's scores are; the names and first value of a vector's indices.
    best: which values of a metric are better. reproducible: the seed determines its scores.
    """

    role: Role
    name: str | None = None  # the function's, unless given
    version: int = 1
    family: str = ""
    source: Source | str | None = None
    use: str = ""
    gaps: bool = False
    fills: bool = False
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

    def __post_init__(self) -> None:
        for name in ("gives", "parts", "index", "depends_on"):
            names = getattr(self, name)
            object.__setattr__(self, name, (names,) if isinstance(names, str) else tuple(names))
        choices = [
            ("preprocess", self.preprocess, (*get_args(Preprocess), None)),
            ("counts", self.counts, (*COUNTED, None)),
            ("kind", self.kind, get_args(Kind)),
            ("best", self.best, ("low", "high", None)),
            *(("depends_on", accident, tuple(ACCIDENTS)) for accident in self.depends_on),
            *((f"extras['{name}']", units, get_args(Units)) for name, units in self.extras.items()),
        ]
        for name, value, allowed in choices:
            if value not in allowed:
                raise ValueError(f"{name} must be one of {', '.join(map(repr, allowed))}, not {value!r}")

    @property
    def dependence(self) -> str:
        """`depends_on` in words."""
        return ", and on ".join(ACCIDENTS[accident] for accident in self.depends_on)

    def __call__(self, function: F) -> F:
        function.declaration = self  # type: ignore[attr-defined]
        return function


def dgp(**facts: Any) -> Declaration:
    return Declaration("dgp", **facts)


def rule(
    counts: Counted | None = "static", gives: tuple[str, ...] = ("count", "criterion"), **facts: Any
) -> Declaration:
    """An estimator that gives a count."""
    return Declaration("estimator", counts=counts, gives=gives, **facts)


def fit(gives: tuple[str, ...] = ("count", "factors", "loadings", "common"), **facts: Any) -> Declaration:
    """An estimator of the factors, the loadings or the common component."""
    return Declaration("estimator", gives=gives, **facts)


def metric(gaps: bool = True, **facts: Any) -> Declaration:
    return Declaration("metric", gaps=gaps, **facts)
