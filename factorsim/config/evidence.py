"""The keys that say what results are checked against: printed numbers and claims."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from factorsim.config.fields import Reps, Section, Where, Whole, listed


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
