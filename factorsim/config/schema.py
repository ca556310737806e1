"""The keys of a config. Methods' own parameters are validated from their signatures instead."""

from typing import Annotated, Any

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from factorsim.config.display import FigureSpec, StatisticSpec, TableSpec, Wording
from factorsim.config.evidence import Claim, Compare
from factorsim.config.fields import Digits, Names, Positive, Reps, Section, Where, Whole, listed
from factorsim.config.ranking import Rankings
from factorsim.params import Preprocess


class MetricSpec(Section):
    """Any other key is a parameter of the metric."""

    model_config = ConfigDict(extra="allow")

    name: str
    label: str | None = None
    statistic: StatisticSpec = "mean"
    relative_to: str | None = None
    only: Names | None = None
    only_where: Where = Field(default={}, description="Compute it only in the cells with these values of an axis.")
    digits: Digits | None = None

    @model_validator(mode="before")
    @classmethod
    def _bare_name(cls, value: Any) -> Any:
        return {"name": value} if isinstance(value, str) else value


class Quick(Section):
    reps: Reps = 20
    where: Where = {}


class Hold(Section):
    """Parts of the DGP that are drawn once and not in each replication, and how often to repeat that."""

    parts: Names = []
    designs: Annotated[Whole, Field(ge=1, le=10_000)] = 1


class Config(Section):
    name: str | None = Field(default=None, pattern=r"^\w[\w.-]*$", description="Of the results' folder; the file's.")
    title: str = ""
    paper: str = ""
    seed: Annotated[Whole, Field(ge=0)] = 1
    reps: Reps = 100
    precision: Positive | Annotated[dict[str, Positive], Field(min_length=1)] | None = Field(
        default=None, description="A cell stops once its standard errors are this small: one number, or one by metric."
    )
    time_limit: Positive | None = Field(default=None, description="Seconds, after which an estimate is a failure.")
    chunk: Reps | None = None
    dgp: Any = None
    data: dict[str, Any] | None = None
    grid: Any = {}
    hold: Hold | None = None
    preprocess: Preprocess = "none"
    estimators: Any
    metrics: Annotated[list[MetricSpec], BeforeValidator(listed), Field(min_length=1)]
    labels: dict[str, Wording] = {}
    table: TableSpec = TableSpec()
    figures: list[FigureSpec] = []
    ranking: Rankings = Field(default=[], description="League tables of the estimators, over the cells.")
    claims: list[Claim] = []
    published: str | None = None
    compare: Compare = Compare()
    quick: Quick = Quick()
    readings: dict[Annotated[str, Field(pattern=r"^[\w][\w.-]*$")], dict[str, Any]] = {}

    @property
    def figure_names(self) -> list[str]:
        return [figure.name for figure in self.figures] + ["ranking"] * bool(self.ranking)
