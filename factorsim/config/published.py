"""Reading a paper's printed numbers. They are only ever compared with."""

import csv
import io
import math
from collections.abc import Collection
from decimal import Decimal

from factorsim.config import shipped
from factorsim.config.document import read_text
from factorsim.config.loader import Loaded
from factorsim.errors import InputError, suggest

MAX_BYTES = 20_000_000
NOT_LABELS = ("value", "note", "decimals")


def _is_number(text: str) -> bool:
    try:
        return math.isfinite(float(text))
    except ValueError:
        return False


def stray_column(rows: list[dict[str, str]], axes: Collection[str]) -> str | None:
    """What is wrong, if a column holds labels that no value of the study can have."""
    for column in rows[0] if rows else ():
        if column not in (*axes, *NOT_LABELS) and any(row[column] for row in rows):
            fix = f"Remove or rename it. {suggest(column, [*axes, 'note'])}"
            return f"line 1: the column '{column}' is no axis of the study, so its values cannot be compared. {fix}"
    return None


def read_published(loaded: Loaded) -> list[dict[str, str]]:
    """The rows of the config's `published` file: beside the config, or else a shipped one."""
    name = loaded.config.published
    if name is None:
        return []
    path = next((p for p in (loaded.path.parent / name, shipped.FOLDER / name) if p.is_file()), None)
    if path is None:
        raise loaded.document.error(("published",), f"there is no file '{name}'. The path is relative to the config.")
    reader = csv.DictReader(io.StringIO(read_text(path, MAX_BYTES)), restval="")
    if not {"estimator", "metric", "value"} <= set(reader.fieldnames or []):
        raise InputError(f"{path}, line 1: the comma-separated header needs the columns estimator, metric and value.")
    rows = []
    for row in reader:
        if None in row:
            raise InputError(f"{path}, line {reader.line_num}: more cells than the header has. Remove the extra ones.")
        row = {column: cell.strip() for column, cell in row.items()}
        if row["value"] and not _is_number(row["value"]):
            raise InputError(
                f"{path}, line {reader.line_num}: '{row['value']}' is not a number. Leave an illegible value empty."
            )
        if any(row.values()):
            rows.append(row)
    # The table's precision, per metric: a bare 1 among two-decimal values means 1.00.
    decimals: dict[str, int] = {}
    for row in rows:
        shown = -int(Decimal(row["value"] or "0").as_tuple().exponent)
        decimals[row["metric"]] = max(decimals.get(row["metric"], 0), shown)
    return [row | {"decimals": str(decimals[row["metric"]])} for row in rows]
