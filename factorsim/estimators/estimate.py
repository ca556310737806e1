"""What estimators return: `Estimates` for a stack, `Estimate` for one panel."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from factorsim.arrays import Bools, Floats, Ints
from factorsim.errors import DesignError
from factorsim.linalg import Dense, LowRank


class Estimate:
    """One panel's estimate. Any part may be None.

    count: the number of factors.
    factors, loadings: T x count and n x count, fitting the preprocessed panel.
    common: the T x n common component. An estimator gives it in the units of the panel that it received;
        factorsim hands it out in the units of the raw panel.
    criterion: the rule's criterion at k = 0, 1, ..; NaN where it is not defined.
    flags: remarks that are not failures, such as "hit r_max".
    """

    def __init__(
        self,
        count: int | None = None,
        factors: Floats | None = None,
        loadings: Floats | None = None,
        common: Floats | Callable[[], Floats] | None = None,
        criterion: Floats | None = None,
        flags: Sequence[str] = (),
    ) -> None:
        self.count, self.factors, self.loadings = count, factors, loadings
        self._common, self.criterion = common, criterion
        self.flags = (flags,) if isinstance(flags, str) else tuple(flags)

    @property
    def common(self) -> Floats | None:
        if callable(self._common):
            self._common = self._common()
        return self._common

    def __repr__(self) -> str:
        return f"Estimate(count={self.count}, flags={self.flags})"


@dataclass(frozen=True)
class Estimates:
    """A stack's estimates. Factors and loadings have zero columns past each panel's count."""

    count: Ints | None = None
    factors: Floats | None = None
    loadings: Floats | None = None
    common: LowRank | Dense | None = None
    criterion: Callable[[], Floats] | None = None  # lazy: the whole curve can cost more than its optimum
    flags: Mapping[str, Bools] = field(default_factory=dict)
    details: dict[str, Any] = field(default_factory=dict)

    def need(self, part: str) -> Any:
        """A field or detail that a metric cannot do without."""
        value = getattr(self, part, None)
        value = self.details.get(part) if value is None else value
        if value is None:
            raise DesignError(f"it needs an estimate's '{part}', which this estimator does not give")
        return value

    def single(self, b: int) -> Estimate:
        count = None if self.count is None else int(self.count[b])
        common = self.common

        def dense() -> Floats:
            if isinstance(common, LowRank):
                return common.left[b] @ common.right[b].T
            return self.need("common").dense()[b]

        return Estimate(
            count=count,
            factors=None if self.factors is None else self.factors[b, :, :count],
            loadings=None if self.loadings is None else self.loadings[b, :, :count],
            common=None if common is None else dense,
            criterion=None if self.criterion is None else self.criterion()[b],
            flags=[name for name, raised in self.flags.items() if raised[b]],
        )
