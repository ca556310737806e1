"""The values of a study's axes, as they appear in a summary and as `where` selects them."""

import json
import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from factorsim.catalogue.keys import canonical
from factorsim.config.document import OBJECT_MARK, Document, Key
from factorsim.errors import suggest

Label = bool | int | float | str
Labels = dict[str, Label]


def as_label(value: Any) -> Label:
    """A parameter's value as it appears in a summary."""
    value = canonical(value)
    if isinstance(value, dict | list) or value is None:
        value = json.dumps(value).replace('"', "")
    return re.sub(rf"{OBJECT_MARK}( \d+)?>:(\w+)", r"\2\1", value) if isinstance(value, str) else value


def label_text(value: object) -> str:
    """One spelling for labels that mean the same, such as 0.30, '0.3', 3e-1 and what 0.1 + 0.2 gives."""
    if isinstance(value, bool) or str(value).lower() in ("true", "false"):
        return str(value).lower()
    try:
        number = float(value)  # type: ignore[arg-type]
        return str(canonical(number if number.is_integer() else float(f"{number:.15g}")))
    except (TypeError, ValueError):
        return "" if value is None else str(value)


def selects(where: Mapping[str, Any], labels: Mapping[str, Any]) -> bool:
    """Do the labels take one of the wanted values, on each axis that they have?"""
    return all(
        label_text(labels[axis]) in map(label_text, wanted if isinstance(wanted, list) else [wanted])
        for axis, wanted in where.items()
        if labels.get(axis, "") != ""
    )


def values_by_axis(labelled: Iterable[Labels]) -> dict[str, dict[str, None]]:
    """Each axis's values as text, in the order in which they appear."""
    values: dict[str, dict[str, None]] = {}
    for labels in labelled:
        for axis, value in labels.items():
            values.setdefault(axis, {})[label_text(value)] = None
    return values


def require_label(document: Document, key: Key, what: str, label: str, labels: Collection[str]) -> None:
    if label not in labels:
        raise document.error(key, f"no {what} is labelled '{label}'. {suggest(label, dict.fromkeys(labels))}")


def described(label: str, axes: Mapping[str, Any]) -> str:
    """An estimator's variant in words, as in "capped sample=split"."""
    return " ".join([label, *(f"{axis}={value}" for axis, value in axes.items())]).strip()


def spelled(labels: Mapping[str, Any]) -> str:
    return ", ".join(f"{axis}={value}" for axis, value in labels.items())


def place_of(labels: Mapping[str, Any]) -> str:
    """A cell, to follow a name: " at T=50, n=100", or nothing in a study of one cell."""
    return f" at {spelled(labels)}" if labels else ""
