"""What a file does not say about itself. Each field is a key under `data:` and a command-line flag."""

import re
from collections.abc import Collection, Iterable
from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, WithJsonSchema, field_validator

_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


def _as_texts(value: object) -> object:
    items = [value] if isinstance(value, str | int | float) else value or []
    return tuple(str(item).strip() for item in items) if isinstance(items, list | tuple) else value


# YAML makes numbers of names such as 2 and 10001, and a list of one is written without brackets.
Text = Annotated[str | None, BeforeValidator(lambda value: str(value) if isinstance(value, int) else value)]
Texts = Annotated[tuple[str, ...], BeforeValidator(_as_texts), WithJsonSchema({"type": ["array", "string", "number"]})]


def split_list(items: Iterable[str], known: Collection[str] = ()) -> list[str]:
    """A list may be written a,b or by repeating its flag. A known name keeps its own commas."""
    found = []
    for item in items:
        parts = item.split(",")
        while parts:
            size = next((k for k in range(len(parts), 1, -1) if ",".join(parts[:k]).strip() in known), 1)
            found.append(",".join(parts[:size]).strip())
            del parts[:size]
    return list(dict.fromkeys(filter(None, found)))


def conditions(items: Iterable[str]) -> dict[str, list[str]]:
    """'unit=PC,geo=AT,BE' as {'unit': ['PC'], 'geo': ['AT,BE']}. Each list is for `split_list`."""
    found: dict[str, list[str]] = {}
    for item in items:
        for condition in re.split(r",(?=[^,=]+=)", item):
            name, _, wanted = condition.partition("=")
            found.setdefault(name.strip(), []).append(wanted)
    return found


class ReadOptions(BaseModel):
    """How a file is read: its container, its layout, then its dates and numbers."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    member: Text = Field(default=None, description="The file in a zip archive.")
    sheet: Texts = Field(default=(), description="The sheet of a workbook; several are joined by date.")
    variable: Text = Field(default=None, description="The matrix or table in a MATLAB or R file.")
    block: Text = Field(default=None, description="The table of a file that holds several.")
    encoding: str | None = Field(default=None, description="The text encoding, such as cp1250.")
    delimiter: str | None = Field(default=None, description="The separator of cells.")

    layout: Literal["auto", "wide", "long"] = Field(
        default="auto", description="A row per period (wide), or per series and period (long)."
    )
    transpose: bool = Field(default=False, description="The file has one row per series.")
    header: Literal["auto", "yes", "no"] = Field(default="auto", description="Whether a row names the series.")
    labels: Literal["auto", "first", "none"] = Field(default="auto", description="Which column labels the periods.")
    series: Texts = Field(default=(), description="The columns of a long file that name the series.")
    period: Texts = Field(default=(), description="Its column of periods, or those of the year and the month.")
    value: Texts = Field(
        default=(), description="Its columns of values; or the fields of a two-level header, such as Close."
    )
    only: Texts = Field(default=(), description="COLUMN=A,B reads only the rows that have A or B in that column.")
    frequency: Literal["annual", "quarterly", "monthly", "daily"] | None = Field(
        default=None, description="Which periods to read from a file that mixes them."
    )

    decimal: Literal["auto", ".", ","] = Field(default="auto", description="The decimal mark.")
    na: Texts = Field(default=(), description="Further marks for a missing value.")
    date_order: Literal["auto", "dmy", "mdy"] = Field(
        default="auto", description="Whether 01/02/1960 has the day or the month first."
    )
    drop: Texts = Field(default=(), description="Leave out these series.")

    @property
    def says_long(self) -> bool:
        return self.layout == "long" or bool(self.period)

    @field_validator("header", mode="before")
    @classmethod
    def _yes_or_no(cls, value: object) -> object:
        return ("yes" if value else "no") if isinstance(value, bool) else value

    @field_validator("only")
    @classmethod
    def _with_a_column(cls, items: tuple[str, ...]) -> tuple[str, ...]:
        if not all("=" in item for item in items):
            raise ValueError("write a column and what it must hold, such as SUBJECT=RENT")
        return items

    @field_validator("delimiter")
    @classmethod
    def _one_character(cls, value: str | None) -> str | None:
        if value is None:
            return None
        value = _DELIMITERS.get(value.lower(), value)
        if len(value) != 1 or value in '"\r\n':
            raise ValueError("--delimiter takes one character, or tab or space")
        return value
