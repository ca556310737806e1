"""The keys that say how results are shown: statistics, labels, the table and the figures."""

import re
from typing import Annotated, Any, Literal, cast

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Discriminator,
    Field,
    StrictBool,
    Tag,
    WithJsonSchema,
    model_validator,
)

from factorsim.config.fields import Digits, Names, Section, Where, Whole, listed
from factorsim.metrics.statistics import Statistic

PLAIN = ("mean", "std", "median")
WITH_LEVEL = ("quantile", "rejection")
WITH_TRUTH = ("bias", "mse", "rmse", "coverage")
_MATH_ONLY = re.compile(
    r"[_^]|\\(hat|bar|tilde|sqrt|frac|math[a-z]+|(var)?(alpha|beta|gamma|delta|epsilon|zeta|eta|theta|kappa|lambda|mu|nu"
    r"|xi|pi|rho|sigma|tau|phi|chi|psi|omega))(?![a-z])",
    re.IGNORECASE,
)


def _statistic(given: Any) -> Any:
    name, argument = next(iter(given.items())) if isinstance(given, dict) and len(given) == 1 else (given, None)
    number = isinstance(argument, int | float) and not isinstance(argument, bool)
    if name in WITH_LEVEL:
        if not (number and 0 < cast(float, argument) < 1):
            raise ValueError(f"should give a level between 0 and 1, as in {{{name}: 0.05}}")
    elif name in WITH_TRUTH:
        if not (number or isinstance(argument, str)):
            raise ValueError(f"should give the true value, a number or an axis, as in {{{name}: 0}} or {{{name}: r}}")
    elif given not in PLAIN:
        forms = [*PLAIN, *(f"{{{one}: LEVEL}}" for one in WITH_LEVEL), *(f"{{{one}: TRUTH}}" for one in WITH_TRUTH)]
        raise ValueError(f"should be one of {', '.join(forms)}")
    return given


_ARGUMENTS = {name: {"type": "number", "exclusiveMinimum": 0, "exclusiveMaximum": 1} for name in WITH_LEVEL}
StatisticSpec = Annotated[
    str | dict[str, float | str],
    BeforeValidator(_statistic),
    WithJsonSchema(
        {
            "anyOf": [
                {"enum": list(PLAIN)},
                {
                    "type": "object",
                    "properties": _ARGUMENTS | {name: {"type": ["number", "string"]} for name in WITH_TRUTH},
                    "additionalProperties": False,
                    "maxProperties": 1,
                },
            ]
        }
    ),
]


def statistic_parts(given: StatisticSpec) -> tuple[Statistic, float | str]:
    """The statistic's name, and its level or true value. Text names the axis that holds the true value."""
    name, argument = (given, 0.0) if isinstance(given, str) else next(iter(given.items()))
    return cast(Statistic, name), argument


def _well_formed(tex: str) -> str:
    """Refuse what would break the document around a label, where LaTeX's own message points elsewhere."""
    if re.search(r"[\x00-\x1f\x7f]", tex := tex.strip("\n")):
        raise ValueError("should be one line, in single quotes (double quotes turn \\r, \\b or \\n into control codes)")
    bare, depth = re.sub(r"\\.", "", tex), 0
    for char in bare:
        depth += (char == "{") - (char == "}")
        if depth < 0:
            break
    if depth:
        raise ValueError("should have a } for each { (write \\{ or \\} for a brace itself)")
    if bare.count("$") % 2:
        raise ValueError("should close each $ that it opens (write \\$ for a dollar sign)")
    if stray := re.search(r"[%#&\\]", re.sub(r"(?<=\$)[^$]*\$", lambda math: math[0].replace("&", ""), bare)):
        raise ValueError(
            "should not end in a backslash" if stray[0] == "\\" else f"should write {stray[0]} as \\{stray[0]}"
        )
    outside = re.sub(r"\$.*?\$|\\\(.*?\\\)|\\\[.*?\\\]|\{.*\}", "", re.sub(r"\\[$_^{}]", "", tex))
    if _MATH_ONLY.search(outside):
        raise ValueError("should put mathematics between dollar signs, as in '$IC_{p2}$'")
    return tex


class Tex(Section):
    """Words with a TeX form."""

    tex: Annotated[str, AfterValidator(_well_formed)] = Field(description="For LaTeX and figures, as in '$\\rho$'.")
    text: str | None = Field(default=None, description="For the terminal, CSV, Markdown and HTML.")


# The brackets keep the tags out of an error's place.
Wording = Annotated[
    Annotated[str, Tag("[text]")] | Annotated[Tex, Tag("[tex]")],
    Discriminator(lambda given: "[tex]" if isinstance(given, dict | Tex) else "[text]"),
]


def as_text(wording: Wording, otherwise: str | None = None) -> str:
    """The plain form. A TeX form without one falls back on `otherwise`, or else on its source."""
    return wording if isinstance(wording, str) else wording.text or otherwise or wording.tex


def _reference(label: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9:._/+-]+", label):
        raise ValueError("should hold only letters, digits and : . _ / + -, as in tab:counts")
    return label


def _pair(given: Any) -> Any:
    if not isinstance(given, list | tuple) or len(given) != 2:
        raise ValueError("should be two numbers in square brackets")
    return given


def _levels(given: Any) -> Any:
    try:
        if isinstance(given, dict):
            return {str(metric): float(level) for metric, level in given.items()}
        return None if given is None else float(given)
    except (TypeError, ValueError):
        raise ValueError("should be a number, or numbers by metric, as in {bias: 0, coverage: 0.95}") from None


def _se(given: Any) -> Any:
    if not isinstance(given, bool) and given not in ("beside", "yes", "no"):
        raise ValueError("should be true, false or beside")
    return given


def _aim(given: Any) -> Any:
    if given is None:
        return False
    for aim in given.values() if isinstance(given, dict) else [given]:
        if not isinstance(aim, str | int | float):
            raise ValueError("should be true, low, high, or a number or axis to be nearest to; or those by metric")
    return given


# True is what the metric declares, a number is to be come nearest to, and other text names the axis that holds one.
Aim = StrictBool | Literal["low", "high"] | float | str


def aim_of(best: Aim | dict[str, Aim], metric: str, statistic: StatisticSpec, declared: str | None) -> Aim:
    """What `table.best` asks of one metric; False if nothing, or if nobody has said which values are better."""
    aim = best.get(metric, False) if isinstance(best, dict) else best
    if aim is not True:
        return aim
    implied: dict[str, Aim] = {"bias": 0.0, "mse": "low", "rmse": "low", "std": "low"}
    name, _ = statistic_parts(statistic)
    return False if name in ("coverage", "rejection") else implied.get(name, declared or False)


Inches = Annotated[float, Field(ge=1, le=40)]
Probability = Annotated[float, Field(ge=0, le=1)]


class TableSpec(Section):
    rows: Names | None = Field(default=None, description="The axes down the table.")
    columns: Names | None = Field(default=None, description="The axes across the table.")
    digits: Digits | None = Field(default=None, description="Decimals: 3, or more for a metric with tiny values.")
    cell: str | None = Field(default=None, description="Several metrics in one entry, as in '{mean} ({p_correct})'.")
    where: Where = Field(default={}, description="Show only these values of an axis.")
    se: Annotated[bool | Literal["beside"], BeforeValidator(_se)] = Field(
        default=False, description="Monte Carlo standard errors in parentheses: under the values, or beside them."
    )
    best: Annotated[Aim | dict[str, Aim], BeforeValidator(_aim)] = Field(
        default=False,
        description="Bold for the best estimators: true, low, high, or nearest to a number or axis; or by metric.",
    )
    caption: Wording | None = Field(default=None, description="The study's title, unless given.")
    label: Annotated[str, AfterValidator(_reference)] | None = Field(
        default=None, description="For \\ref; tab:NAME unless given."
    )
    notes: Annotated[list[Wording], BeforeValidator(listed)] = Field(
        default=[], description="Sentences under the table."
    )
    page_lines: Annotated[Whole, Field(ge=4)] = Field(
        default=36, description="In LaTeX, a table of more lines continues on further pages."
    )


class FigureSpec(Section):
    name: str = Field(pattern=r"^[\w][\w.-]*$", description="The files are figures/NAME.pdf and figures/NAME.png.")
    kind: Literal["line", "box", "heatmap", "histogram", "nested"]
    title: Wording = Field(default="", description="Above the PNG. The PDF leaves it to the caption.")
    where: Where = Field(default={}, description="Show only these values of an axis.")
    x: str | None = Field(default=None, description="The axis of the study along the bottom.")
    y: str | None = Field(default=None, description="The axis of the study down a heat map.")
    loops: Names = Field(default=[], description="A nested-loop plot's axes, the slowest first.")
    color: Names = Field(default=[], description="The axes that get colours and markers.")
    rows: Names = Field(default=[], description="The axes that give rows of facets.")
    columns: Names = Field(default=[], description="The axes that give columns of facets.")
    se: bool = Field(default=True, description="Shade two standard errors on each side of a line.")
    band: Annotated[tuple[Probability, Probability], BeforeValidator(_pair)] | None = Field(
        default=None, description="Two quantiles of the scores to shade."
    )
    reference: Annotated[float | dict[str, float] | None, BeforeValidator(_levels)] = Field(
        default=None, description="Where to draw a dotted line: a number, or one by metric."
    )
    log: bool = Field(default=False, description="A logarithmic vertical axis.")
    xlabel: Wording | None = None
    ylabel: Wording | None = None
    size: Annotated[tuple[Inches, Inches], BeforeValidator(_pair)] | None = Field(
        default=None, description="Width and height, in inches."
    )
    svg: bool = Field(default=False, description="Also write figures/NAME.svg.")

    @property
    def lacking(self) -> str | None:
        """What is wrong, if an axis that this kind needs is not named."""
        for needed in {"line": "x", "box": "x", "heatmap": "xy"}.get(self.kind, ""):
            if getattr(self, needed) is None:
                return f"a {self.kind} figure needs the key '{needed}'."
        return None

    @model_validator(mode="after")
    def _name_without_its_format(self) -> "FigureSpec":
        if found := re.fullmatch(r"(.+)\.(png|pdf|svg)", self.name, re.IGNORECASE):
            self.name, self.svg = found[1], self.svg or found[2].lower() == "svg"
        return self
