"""How much a file may hold. The limits apply to its unpacked content."""

from factorsim.errors import InputError

MAX_BYTES = 500_000_000
MAX_CELLS = 25_000_000  # of the panel; a long file may have as many rows
MAX_ROWS = 200_000  # of a wide file


def require_within(limit: int, size: int, unit: str, source: str) -> None:
    if size > limit:
        raise InputError(f"{source} is over the limit of {limit:,} {unit}. Save fewer periods or series.")


def limit_bytes(size: int, source: str, unit: str = "bytes when unpacked") -> None:
    require_within(MAX_BYTES, size, unit, source)


def limit_cells(size: int, source: str, unit: str = "cells") -> None:
    require_within(MAX_CELLS, size, unit, source)
