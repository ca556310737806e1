"""Canonical keys: equal settings give equal keys on every machine, in any order and spelling."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

Label = bool | int | float | str
Labels = dict[str, Label]


def canonical(value: Any) -> Any:
    """The value as plain JSON data, with 1.0 written as 1."""
    if isinstance(value, float) and value.is_integer():
        return int(value)
    if isinstance(value, Mapping):
        return {str(key): canonical(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [canonical(item) for item in value]
    return value


def digest(*parts: Any, length: int = 16) -> str:
    text = json.dumps(canonical(parts), sort_keys=True, separators=(",", ":"), default=repr)
    return hashlib.sha256(text.encode()).hexdigest()[:length]


def as_label(value: Any) -> Label:
    """A parameter's value as it appears in a summary."""
    value = canonical(value)
    if isinstance(value, dict | list) or value is None:
        return json.dumps(value).replace('"', "")
    return value


def label_text(value: object) -> str:
    """One spelling for labels that mean the same, such as 0.10, '0.1' and 1e-1."""
    if isinstance(value, bool) or str(value).lower() in ("true", "false"):
        return str(value).lower()
    try:
        return str(canonical(float(value)))  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return "" if value is None else str(value)


def selects(where: Mapping[str, Any], labels: Mapping[str, Any]) -> bool:
    """Do the labels take one of the wanted values, on each axis that they have?"""
    return all(
        label_text(labels[axis]) in map(label_text, wanted if isinstance(wanted, list) else [wanted])
        for axis, wanted in where.items()
        if labels.get(axis, "") != ""
    )
