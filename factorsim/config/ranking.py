"""The key that asks for a league table of a study's estimators."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from factorsim.config.fields import Names, Section, Where, listed


class RankingSpec(Section):
    metric: str | None = Field(default=None, description="The label of the metric to rank by; the first unless given.")
    best: Literal["low", "high"] | float | None = Field(
        default=None, description="low, high, or a number to be nearest to; what the metric declares unless given."
    )
    by: Names = Field(default=[], description="Axes whose values are ranked separately.")
    detail: Names = Field(default=[], description="Axes at whose values the mean is also given.")
    where: Where = Field(default={}, description="Rank over these values of an axis only.")
    cost: str | None = Field(default=None, description="The label of the metric of cost; `seconds` unless given.")


def _spelled_out(given: Any) -> Any:
    """`true` is one ranking with the defaults, and a name is that of its metric."""
    each = [] if given is False or given is None else listed(given)
    return [{} if one is True else {"metric": one} if isinstance(one, str) else one for one in each]


Rankings = Annotated[
    list[RankingSpec],
    BeforeValidator(_spelled_out, json_schema_input_type=RankingSpec | bool | str | list[RankingSpec | str]),
]
