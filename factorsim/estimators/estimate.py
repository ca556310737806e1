"""What estimators return: `Estimates` for a stack, `Estimate` for one panel."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from factorsim.arrays import Bools, Floats, Ints
from factorsim.declare import Counted, Units
from factorsim.errors import DesignError, EstimationError, require
from factorsim.linalg import Dense, LowRank


class Deferred:
    """A dataclass field that takes an array, None, or a function that gives the array when it is first read."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __set__(self, instance: object, value: Floats | Callable[[], Floats] | None) -> None:
        vars(instance)[self._name] = value

    def __get__(self, instance: object, owner: type) -> Floats | None:
        if instance is None:  # the dataclass asks for the default
            return None
        fields = vars(instance)
        if callable(fields[self._name]):
            fields[self._name] = fields[self._name]()
        return fields[self._name]


class Estimate:
    """One panel's estimate. Any part may be None.

    Parameters
    ----------
    count : int, optional
        The number of factors.
    factors, loadings : ndarray, optional
        T x count and n x count, fitting the preprocessed panel.
    common : ndarray or callable, optional
        The T x n common component, or a function that gives it. An estimator gives it in the units of the panel
        that it received; factorsim hands it out in the units of the raw panel.
    criterion : ndarray, optional
        The rule's criterion at k = 0, 1, ..; NaN where it is not defined.
    flags : sequence of str, or mapping of str to bool, optional
        Remarks that are not failures, such as "hit r_max"; or whether each applies. The attribute is a tuple of
        those that do.
    extras : mapping, optional
        Other numbers and arrays by name, for metrics to read. Those whose units the estimator declares are handed
        out in the units of the raw panel.

    Examples
    --------
    >>> factorsim.Estimate(2, flags={"did not converge": False, "hit r_max": True})
    Estimate(count=2, flags=('hit r_max',))
    """

    def __init__(
        self,
        count: int | None = None,
        factors: Floats | None = None,
        loadings: Floats | None = None,
        common: Floats | Callable[[], Floats] | None = None,
        criterion: Floats | None = None,
        flags: Sequence[str] | Mapping[str, bool] | None = (),
        extras: Mapping[str, Any] | None = None,
    ) -> None:
        self.count, self.factors, self.loadings = count, factors, loadings
        self._common, self.criterion = common, criterion
        if isinstance(flags, Mapping):
            flags = [name for name, raised in flags.items() if raised]
        self.flags = (flags,) if isinstance(flags, str) else tuple(() if flags is None else flags)
        self.extras = {} if extras is None else extras

    @property
    def common(self) -> Floats | None:
        """The common component, which is computed when it is first read.

        Returns
        -------
        ndarray or None
            T x n; None if the estimator gives none.

        Examples
        --------
        >>> x = np.outer([1.0, 2.0, 4.0, 8.0], [1.0, 3.0, 5.0])
        >>> np.allclose(factorsim.estimate(x, "pca", r=1).common, x)
        True
        """
        if callable(self._common):
            self._common = self._common()
        return self._common

    def __repr__(self) -> str:
        extras = f", extras={list(self.extras)}" if self.extras else ""
        return f"Estimate(count={self.count}, flags={self.flags}{extras})"


def undeclared_units(extra: str) -> str:
    """The flag of an extra that could not be returned to the units of the raw panel."""
    return f"extras['{extra}'] has no declared units, so it stays preprocessed"


@dataclass(frozen=True)
class Estimates:
    """A stack's estimates. Factors and loadings have zero columns past each panel's count.

    Each of `extras` has one entry per panel: an array, or a list where their shapes differ.
    """

    count: Ints | None = None
    factors: Deferred = Deferred()
    loadings: Floats | None = None
    common: LowRank | Dense | None = None
    criterion: Callable[[], Floats] | None = None  # lazy: the whole curve can cost more than its optimum
    flags: Mapping[str, Bools] = field(default_factory=dict)
    extras: Mapping[str, Any] = field(default_factory=dict)
    given: bool = False  # the count does not depend on the data
    counts: Counted = "static"  # what the count is of; a call sets it from the estimator's declaration
    memo: dict[str, Any] = field(default_factory=dict, init=False)  # what several metrics derive from these

    def need(self, part: str) -> Any:
        """A field or an extra that a metric cannot do without."""
        value = getattr(self, part, None)
        value = self.extras.get(part) if value is None else value
        if value is None:
            raise DesignError(f"it needs an estimate's '{part}', which this estimator does not give")
        return value

    def extra(self, name: str, shape: tuple[int, ...], units: Units) -> Floats:
        """The stack of an extra that has this shape in each panel, in the units of the raw panels."""
        values = self.need(name)
        require(
            undeclared_units(name) not in self.flags,
            f"extras['{name}'] is in the units of the preprocessed panel. Put "
            f"@factorsim.declare.fit(extras={{'{name}': '{units}'}}) above the estimator, or use preprocess: none",
        )
        for value in values:
            require(np.shape(value) == shape, f"extras['{name}'] must have shape {shape}, but has {np.shape(value)}")
        array = np.asarray(values, float)
        if not np.isfinite(array).all():
            raise EstimationError(f"extras['{name}'] holds NaN or infinity")
        return array

    def single(self, b: int) -> Estimate:
        count = None if self.count is None else int(self.count[b])
        common = self.common

        def dense() -> Floats:
            if isinstance(common, LowRank):
                return common.left[b] @ common.right[b].T
            return self.need("common").dense()[b].copy()

        return Estimate(
            count=count,
            factors=None if self.factors is None else self.factors[b, :, :count],
            loadings=None if self.loadings is None else self.loadings[b, :, :count],
            common=None if common is None else dense,
            criterion=None if self.criterion is None else self.criterion()[b],
            flags=[name for name, raised in self.flags.items() if raised[b]],
            extras={name: values[b] for name, values in self.extras.items() if values[b] is not None},
        )


@contextmanager
def judging_counts(*rules: Estimates) -> Iterator[None]:
    """Refusing a count that a rule found in the data is one panel's failure, and no fault of the design."""
    try:
        yield
    except DesignError as error:
        if all(rule.given for rule in rules):
            raise
        raise EstimationError(str(error)) from None
