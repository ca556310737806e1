"""MATLAB's .mat up to version 7, through scipy: a matrix, with the names and dates that are saved beside it."""

import re
import struct
import zlib
from collections.abc import Iterator
from io import BytesIO
from typing import Any

import numpy as np
import pandas as pd

from factorsim.errors import InputError
from factorsim.readers import limits
from factorsim.readers.containers.frames import chosen_variable, frame_sheet
from factorsim.readers.containers.libraries import contained, parsing
from factorsim.readers.dates import is_date, numeric_dates
from factorsim.readers.sheet import Sheet, cell_text

_TIME = re.compile(r"date|time|year|period|calvec|yyyy", re.IGNORECASE)
_NAMES = re.compile(r"name|mnem|series|ticker|label|var", re.IGNORECASE)
_COMPRESSED = 15
Variables = dict[str, np.ndarray]


def recognises(data: bytes) -> bool:
    return data.startswith(b"MATLAB") and data[126:128] in (b"IM", b"MI")


def read(data: bytes, source: str, wanted: str | None) -> Sheet:
    from scipy.io import loadmat

    if data.startswith(b"MATLAB 7.3"):
        raise InputError(f"{source} is in MATLAB's format 7.3. Save it again with save('panel.mat', '-v7').")

    def parse() -> tuple[pd.DataFrame, list[str]]:
        variables = dict(_flattened(loadmat(BytesIO(data), simplify_cells=True)))
        shapes = {name: x.shape for name, x in variables.items() if x.ndim == 2 and x.dtype.kind in "biuf"}
        name = chosen_variable(shapes, wanted, source)
        limits.limit_cells(variables[name].size, source)
        return _labelled(name, variables)

    with parsing(source, "MATLAB"):
        size = _unpacked_size(data, source)
    frame, notes = contained(parse, size, source, "MATLAB")
    return frame_sheet(frame, source).noting(*notes)


def _unpacked_size(data: bytes, source: str) -> int:
    """Each variable is compressed on its own."""
    size, at = len(data), 128
    while at + 8 <= len(data):
        kind, length = struct.unpack_from("<II" if data[126:128] == b"IM" else ">II", data, at)
        stream = zlib.decompressobj()
        for start in range(at + 8, min(at + 8 + length, len(data)), 8192) if kind == _COMPRESSED else ():
            size += len(stream.decompress(data[start : min(start + 8192, at + 8 + length)]))
            limits.limit_bytes(size, source)
        at += 8 + length
    return size


def _flattened(variables: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, np.ndarray]]:
    """The arrays, with a structure's fields named like data.values."""
    for name, value in variables.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        elif isinstance(value, np.ndarray) and not name.startswith("__"):
            yield prefix + name, value


def _labelled(name: str, variables: Variables) -> tuple[pd.DataFrame, list[str]]:
    values, notes = variables[name], [f"Read the variable {name!r}."]
    vectors = {key: x for key, x in variables.items() if x.ndim == 1 and len(x) in values.shape}
    texts = {key: x for key, x in vectors.items() if all(isinstance(item, str) for item in x)}
    dates = [key for key, x in vectors.items() if _are_dates(key, x, key in texts)]
    names = sorted(set(texts) - set(dates), key=lambda key: (not _NAMES.search(key), len("".join(texts[key])), key))
    along_rows = {len(vectors[key]) == len(values) for key in dates}
    along_rows = along_rows or {len(texts[key]) == values.shape[1] for key in names if _NAMES.search(key)}
    if along_rows == {False}:
        values = values.T
        notes.append("Read one series from each row, as the lengths of the names or dates show.")
    frame = pd.DataFrame(values, columns=[f"x{k + 1}" for k in range(values.shape[1])])
    if key := next((key for key in names if len(texts[key]) == frame.shape[1]), None):
        frame.columns = [text.strip() for text in texts[key]]
        notes.append(f"Took the series' names from {key!r}.")
    codes = next((key for key in vectors if re.search("t.?code|transf", key, re.IGNORECASE)), None)
    if key := next((key for key in dates if len(vectors[key]) == len(frame)), None):
        frame.index = pd.Index([*map(cell_text, vectors[key].tolist())], name=key)
        if codes and key not in texts and round(12 * (vectors[key][0] - 1959), 2) in (1, 3):
            frame.index = _fred_months(vectors[key]).rename(key)
            notes.append(f"Read {key!r} as year + month/12, as McCracken and Ng write it: {frame.index[0]} is first.")
    if codes:
        notes.append(f"Did not apply {codes!r}, since the matrix may be transformed already; see --transform.")
    return frame, notes


def _are_dates(name: str, vector: np.ndarray, is_text: bool) -> bool:
    if is_text:
        return all(is_date(text.strip()) for text in vector)
    if vector.dtype.kind not in "iuf":
        return False
    return bool(_TIME.search(name) or (vector[0] > 1000 and numeric_dates(vector.astype(float), False)))


def _fred_months(years: np.ndarray) -> pd.Index:
    """FRED-MD's programs write January 1959 as 1959 + 1/12, and lose two months in transforming."""
    return pd.Index([f"{month // 12}-{month % 12 + 1:02}" for month in np.rint(12 * years).astype(int) - 1])
