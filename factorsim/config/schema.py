"""The keys of a config. Methods' own parameters are validated from their signatures instead."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from factorsim.config.display import FigureSpec, StatisticSpec, TableSpec, Wording
from factorsim.config.fields import Digits, Names, Positive, Reps, Section, Where, Whole, listed
from factorsim.params import Preprocess


class MetricSpec(Section):
    """Any other key is a parameter of the metric."""

    model_config = ConfigDict(extra="allow")

    name: str
    label: str | None = Field(
        default=None, description="How it is named in tables and in `where`; its name unless given."
    )
    statistic: StatisticSpec = Field(
        default="mean", description="What is reported of the scores: mean, std, median, or one such as {bias: 0}."
    )
    relative_to: str | None = Field(default=None, description="Divide by the value of the estimator with this label.")
    only: Names | None = Field(default=None, description="Score only the estimators with these labels.")
    only_where: Where = Field(default={}, description="Compute it only in the cells with these values of an axis.")
    digits: Digits | None = Field(default=None, description="Decimals in the table.")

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
    close: Annotated[list[Close], BeforeValidator(listed)] = []
    known: list[Known] = []


class Claim(Section):
    text: str
    smaller: Where | float
    larger: Where | float
    where: Where = {}
    absolute: bool = False
    distance_from: float | str | None = Field(
        default=None, description="Compare the values' distances from this number, or from their value of this axis."
    )

    @model_validator(mode="after")
    def _has_a_centre(self) -> "Claim":
        axis = self.distance_from
        if isinstance(axis, str):
            centres = listed(self.where.get(axis, []))
            if not centres or not all(isinstance(centre, int | float) for centre in centres):
                raise ValueError(f"distance_from is '{axis}', so `where` must give numbers for that axis. Add them")
        return self


class RankingSpec(Section):
    metric: str | None = Field(default=None, description="The label of the metric to rank by; the first unless given.")
    best: Literal["low", "high"] | float | None = Field(
        default=None, description="low, high, or a number to be nearest to; what the metric declares unless given."
    )
    by: Names = Field(default=[], description="Axes whose values are ranked separately.")
    detail: Names = Field(default=[], description="Axes at whose values the mean is also given.")
    where: Where = Field(default={}, description="Rank over these values of an axis only.")
    cost: str | None = Field(default=None, description="The label of the metric of cost; `seconds` unless given.")


def _rankings(given: Any) -> Any:
    """`true` is one ranking with the defaults, and a name is that of its metric."""
    each = [] if given is False or given is None else listed(given)
    return [{} if one is True else {"metric": one} if isinstance(one, str) else one for one in each]


Rankings = Annotated[
    list[RankingSpec],
    BeforeValidator(_rankings, json_schema_input_type=RankingSpec | bool | str | list[RankingSpec | str]),
]


class Config(Section):
    name: str | None = Field(
        default=None, pattern=r"^\w[\w.-]*$", description="The results' folder; the file's name unless given."
    )
    title: str = Field(default="", description="The table's caption.")
    paper: str = Field(default="", description="The heading that reports group the study under.")
    seed: Annotated[Whole, Field(ge=0)] = Field(default=1, description="It determines every draw.")
    reps: Reps = Field(default=100, description="Replications a cell.")
    precision: Positive | Annotated[dict[str, Positive], Field(min_length=1)] | None = Field(
        default=None, description="A cell stops once its standard errors are this small: one number, or one by metric."
    )
    time_limit: Positive | None = Field(default=None, description="Seconds, after which an estimate is a failure.")
    chunk: Reps | None = Field(default=None, description="Replications per stored chunk. Lower it for a slow method.")
    dgp: Any = Field(default=None, description="The design, as in {name: e1, r: 3}; or several, by label.")
    data: dict[str, Any] | None = Field(default=None, description="How the real panel of --data is read and prepared.")
    grid: Any = Field(default={}, description="The DGP's parameters that vary, as in {T: [50, 100]}.")
    hold: Hold | None = Field(default=None, description="Parts of the DGP that are drawn once.")
    preprocess: Preprocess = Field(default="none", description="What is done to each series before estimating.")
    estimators: Any = Field(description="By label, as in {mine: {method: pca, r: 3}}; or a list of names.")
    metrics: Annotated[list[MetricSpec], BeforeValidator(listed), Field(min_length=1)] = Field(
        description="What is measured of each estimate."
    )
    labels: dict[str, Wording] = Field(
        default={}, description="Other names for axes, values, estimators and metrics, for display."
    )
    table: TableSpec = Field(default=TableSpec(), description="The table's layout.")
    figures: list[FigureSpec] = Field(default=[], description="The figures to draw.")
    ranking: Rankings = Field(default=[], description="League tables of the estimators, over the cells.")
    claims: list[Claim] = Field(default=[], description="Inequalities between values, to be tested in each cell.")
    published: str | None = Field(default=None, description="A CSV file of printed numbers to compare with.")
    compare: Compare = Field(default=Compare(), description="How the printed numbers are judged.")
    quick: Quick = Field(default=Quick(), description="The cells and replications of --quick.")
    readings: dict[Annotated[str, Field(pattern=r"^[\w][\w.-]*$")], dict[str, Any]] = Field(
        default={}, description="Named sets of changes, for --reading."
    )

    @property
    def simulated(self) -> bool:
        """Or else it is a study of one real panel. A simulation may need one too, to fit its design to."""
        return self.dgp is not None

    @property
    def figure_names(self) -> list[str]:
        return [figure.name for figure in self.figures] + (["ranking"] if self.ranking else [])


def label_of(name: str) -> str:
    """That of a method which is given without one: its name, less the file."""
    return name.rpartition(":")[2]


def spelled_out(spec: Any, label: str | None = None) -> dict[str, Any]:
    """An estimator as a mapping with `method`. It may be written as a count or a name, or leave that to its label."""
    if isinstance(spec, int | float) and not isinstance(spec, bool):
        return {"method": "fixed", "k": spec}
    if isinstance(spec, dict):
        return {"method": label} | spec
    return {"method": label if spec is None else spec}


def bare_names(estimators: Any) -> list[str]:
    """The names, if `estimators` is one name or a list of them, and not a mapping by label."""
    names = listed(estimators)
    return names if all(isinstance(name, str) for name in names) else []
