"""How a real panel is read and prepared. Each field is a key under `data:` and a command-line flag."""

import re
from calendar import monthrange
from datetime import date
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from factorsim.readers.options import ReadOptions, Texts

_PERIOD = re.compile(r"(\d{4})(?:[-:]?q([1-4])|[-:/m]?(\d\d?)(?:[-/]?(\d\d?))?)?", re.IGNORECASE)


def period_span(period: str) -> tuple[str, str]:
    """The first and last day, in ISO form, of a year, quarter, month or day."""
    problem = f"'{period}' is not a period. Write it as 1960, 1960Q1, 1960-01 or 1960-01-31"
    match = _PERIOD.fullmatch(period)
    if not match:
        raise ValueError(problem)
    year, quarter, month, day = match.groups()
    first, last = (3 * int(quarter) - 2, 3 * int(quarter)) if quarter else (int(month or 1), int(month or 12))
    try:
        last_day = int(day or monthrange(int(year), last)[1])
        return date(int(year), first, int(day or 1)).isoformat(), date(int(year), last, last_day).isoformat()
    except ValueError:
        raise ValueError(problem) from None


class PanelOptions(ReadOptions):
    """How a file is read, and the steps from its raw series to the panel that is analysed."""

    include: Texts = Field(default=(), description="Keep the series with these include codes of Stock and Watson.")
    aggregate: Literal["monthly", "quarterly", "annual"] | None = Field(
        default=None, description="Average to this frequency before transforming."
    )
    transform: Literal["auto", "none", "difference", "log_return"] = Field(
        default="auto", description="auto applies the file's transformation codes, if it has any."
    )
    code6: Literal["second_difference", "annual"] = Field(
        default="second_difference", description="Code 6 as (1-L)^2 log x, or (annual) (1-L)(1-L^12) log x."
    )
    start: str | None = Field(default=None, description="First period, such as 1960, 1960-01 or 1960Q1.")
    end: str | None = Field(default=None, description="Last period.")
    outliers: Literal["keep", "missing", "median", "coded"] = Field(
        default="keep", description="Make outliers missing, or a trailing median; coded follows the file's codes."
    )
    outlier_iqr: float | None = Field(
        default=None,
        gt=0,
        allow_inf_nan=False,
        description="Interquartile ranges from the median that make an outlier.",
    )
    detrend: float | None = Field(
        default=None, ge=2, allow_inf_nan=False, description="Subtract a biweight local mean of this bandwidth."
    )
    missing: Literal["balanced", "rows", "em", "keep", "keep_all", "error"] = Field(
        default="balanced",
        description="Drop series or periods with gaps, impute, leave the gaps (keep_all: empty periods too), or stop.",
    )
    em_rule: Literal["ic_p1", "ic_p2", "ic_p3", "pc_p1", "pc_p2", "pc_p3"] | None = Field(
        default=None, description="The criterion that counts EM's factors (default: ic_p2)."
    )
    stock_watson: "PanelOptions | None" = Field(
        default=None, description="Further options for Stock and Watson's workbooks, which a prepared file skips."
    )

    def for_stock_watson(self) -> "PanelOptions":
        further = self.stock_watson.model_dump(exclude_unset=True) if self.stock_watson else {}
        return self.model_copy(update=further | {"stock_watson": None})

    @field_validator("start", "end", mode="before")
    @classmethod
    def _as_text(cls, value: object) -> object:
        if isinstance(value, date):
            return value.isoformat()[:10]
        return str(value) if isinstance(value, int) else value

    @field_validator("start", "end")
    @classmethod
    def _a_period(cls, value: str | None) -> str | None:
        if value is not None:
            period_span(value)
        return value

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.start and self.end and period_span(self.start)[0] > period_span(self.end)[1]:
            raise ValueError(f"--start {self.start} comes after --end {self.end}")
        if self.outlier_iqr and self.outliers == "keep":
            raise ValueError("--outlier-iqr needs --outliers missing, median or coded")
        if self.em_rule and self.missing != "em":
            raise ValueError("--em-rule needs --missing em")
        return self
