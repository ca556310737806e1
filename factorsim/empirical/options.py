"""How a real panel is read and prepared. Each field is a key under `data:` and a command-line flag."""

import re
from calendar import monthrange
from datetime import date
from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

_PERIOD = re.compile(r"(\d{4})(?:[-:]?q([1-4])|[-:/m]?(\d\d?)(?:[-/]?(\d\d?))?)?", re.IGNORECASE)
_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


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


class PanelOptions(BaseModel):
    """What a file does not say about itself, and the steps from raw series to a complete panel."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    transpose: bool = Field(default=False, description="The file has one row per series, not per period.")
    header: Literal["auto", "yes", "no"] = Field(default="auto", description="Whether the series are named.")
    labels: Literal["auto", "first", "none"] = Field(default="auto", description="The period label column.")
    decimal: Literal["auto", ".", ","] = Field(default="auto", description="The decimal mark.")
    delimiter: str | None = Field(default=None, description="The character between cells, or tab or space.")
    encoding: str | None = Field(default=None, description="The text encoding, such as cp1250.")
    sheet: str | None = Field(
        default=None, description="The worksheet's name or number (default: the first with data)."
    )
    block: str | None = Field(
        default=None, description="Which of several tables: its number or part of its title (default: first)."
    )
    na: tuple[str, ...] = Field(default=(), description="More markers of a missing value.")
    date_order: Literal["auto", "dmy", "mdy"] = Field(
        default="auto", description="Whether 01/02/1960 has the day or the month first."
    )
    drop: tuple[str, ...] = Field(default=(), description="Series to leave out.")
    transform: Literal["auto", "none", "difference", "log_return"] = Field(
        default="auto", description="auto applies the file's transformation codes, if it has any."
    )
    code6: Literal["second_difference", "annual"] = Field(
        default="second_difference", description="Code 6 as (1-L)^2 log x, or (annual) (1-L)(1-L^12) log x."
    )
    start: str | None = Field(default=None, description="First period: 1960, 1960Q1, 1960-01 or 1960-01-31.")
    end: str | None = Field(default=None, description="Last period, inclusive.")
    outliers: Literal["keep", "missing", "median"] = Field(
        default="keep", description="Make outliers missing, or the median of the five preceding values."
    )
    outlier_iqr: float | None = Field(
        default=None,
        gt=0,
        allow_inf_nan=False,
        description="Interquartile ranges from the median that make an outlier (missing: 10, median: 6).",
    )
    missing: Literal["balanced", "rows", "em", "error"] = Field(
        default="balanced", description="Drop series with gaps, drop periods with gaps, impute, or stop."
    )
    em_rule: Literal["ic_p1", "ic_p2", "ic_p3", "pc_p1", "pc_p2", "pc_p3"] | None = Field(
        default=None, description="The criterion that counts EM's factors (default: ic_p2)."
    )

    @field_validator("header", mode="before")
    @classmethod
    def _yes_or_no(cls, value: object) -> object:
        return ("yes" if value else "no") if isinstance(value, bool) else value

    @field_validator("sheet", "block", "start", "end", mode="before")
    @classmethod
    def _as_text(cls, value: object) -> object:
        if isinstance(value, date):
            return value.isoformat()[:10]
        return str(value) if isinstance(value, int) else value

    @field_validator("na", "drop", mode="before")
    @classmethod
    def _as_texts(cls, value: object) -> object:
        items = [value] if isinstance(value, str | int | float) else value or []
        return tuple(str(item).strip() for item in items) if isinstance(items, list | tuple) else value

    @field_validator("start", "end")
    @classmethod
    def _a_period(cls, value: str | None) -> str | None:
        if value is not None:
            period_span(value)
        return value

    @field_validator("delimiter")
    @classmethod
    def _one_character(cls, value: str | None) -> str | None:
        if value is None:
            return None
        value = _DELIMITERS.get(value.lower(), value)
        if len(value) != 1 or value in '"\r\n':
            raise ValueError("--delimiter takes one character, or tab or space")
        return value

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.start and self.end and period_span(self.start)[0] > period_span(self.end)[1]:
            raise ValueError(f"--start {self.start} comes after --end {self.end}")
        if self.outlier_iqr and self.outliers == "keep":
            raise ValueError("--outlier-iqr needs --outliers missing or --outliers median")
        if self.em_rule and self.missing != "em":
            raise ValueError("--em-rule needs --missing em")
        return self
