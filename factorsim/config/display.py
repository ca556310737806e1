"""The keys that say how results are shown: the table and the figures."""

from typing import Annotated, Literal

from pydantic import Field

from factorsim.config.fields import Digits, Names, Section, Where


class TableSpec(Section):
    rows: Names | None = None
    columns: Names | None = None
    digits: Digits = 3
    cell: str | None = None
    where: Where = {}


class FigureSpec(Section):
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
