"""The kinds of value that the sections of a config share."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

MAX_REPS = 100_000_000


def listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("should be a number, not true or false")
    return value


Names = Annotated[list[str], BeforeValidator(listed)]
Whole = Annotated[int, BeforeValidator(_not_boolean)]
Reps = Annotated[Whole, Field(ge=1, le=MAX_REPS)]
Positive = Annotated[float, BeforeValidator(_not_boolean), Field(gt=0)]
Digits = Annotated[Whole, Field(ge=0, le=15)]
Where = dict[str, Any]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True, allow_inf_nan=False)
