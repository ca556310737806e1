"""The keys of a config. Methods' own parameters are validated from their signatures instead."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from factorsim.estimators.sample import Preprocess
from factorsim.metrics.statistics import Statistic

MAX_REPS = 100_000_000


def _listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("should be a number, not true or false")
    return value


Names = Annotated[list[str], BeforeValidator(_listed)]
Whole = Annotated[int, BeforeValidator(_not_boolean)]
Reps = Annotated[Whole, Field(ge=1, le=MAX_REPS)]
Digits = Annotated[Whole, Field(ge=0, le=15)]
Where = dict[str, Any]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True, allow_inf_nan=False)


class MetricSpec(Section):
    """Any other key is a parameter of the metric."""

    model_config = ConfigDict(extra="allow")

    name: str
    label: str | None = None
    statistic: Statistic = "mean"
    relative_to: str | None = None
    only: Names | None = None
    digits: Digits | None = None

    @model_validator(mode="before")
    @classmethod
    def _bare_name(cls, value: Any) -> Any:
        return {"name": value} if isinstance(value, str) else value


class Table(Section):
    rows: Names | None = None
    columns: Names | None = None
    digits: Digits = 3
    cell: str | None = None
    where: Where = {}


class Known(Section):
    where: Where
    reason: str


class Close(Section):
    relative: float = Field(gt=0)
    reason: str
    where: Where = {}


class Compare(Section):
    reps: Reps | None = None
    significant: Annotated[Whole, Field(ge=1)] | None = None
    not_comparable: str | None = None
    close: Annotated[list[Close], BeforeValidator(_listed)] = []
    known: list[Known] = []


class Claim(Section):
    text: str
    smaller: Where | float
    larger: Where | float
    where: Where = {}
    absolute: bool = False


class Figure(Section):
    name: str = Field(pattern=r"^[\w][\w.-]*$")
    kind: Literal["line", "box", "heatmap", "histogram"]
    title: str = ""
    where: Where = {}
    x: str | None = None
    y: str | None = None
    color: Names = []
    rows: Names = []
    columns: Names = []
    band: tuple[Annotated[float, Field(ge=0, le=1)], Annotated[float, Field(ge=0, le=1)]] | None = None
    reference: float | None = None
    log: bool = False


class Quick(Section):
    reps: Reps = 20
    where: Where = {}


class Config(Section):
    title: str = ""
    paper: str = ""
    seed: Annotated[Whole, Field(ge=0)] = 1
    reps: Reps = 100
    chunk: Reps | None = None
    dgp: Any = None
    data: dict[str, Any] | None = None
    grid: Any = {}
    preprocess: Preprocess = "none"
    estimators: Any
    metrics: Annotated[list[MetricSpec], BeforeValidator(_listed), Field(min_length=1)]
    labels: dict[str, str] = {}
    table: Table = Table()
    figures: list[Figure] = []
    claims: list[Claim] = []
    published: str | None = None
    compare: Compare = Compare()
    quick: Quick = Quick()
    readings: dict[Annotated[str, Field(pattern=r"^[\w][\w.-]*$")], dict[str, Any]] = {}
