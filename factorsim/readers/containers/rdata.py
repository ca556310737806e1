"""R's .rds and .rda, through the rdata package, which parses them without R: data frames, matrices, ts, zoo, xts."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from factorsim.readers.containers.frames import chosen_variable, frame_sheet
from factorsim.readers.containers.libraries import contained, library
from factorsim.readers.sheet import Sheet

Attributes = Mapping[str, Any]


def recognises(data: bytes) -> bool:
    return bool(re.match(rb"RD[XAB][23]\n[XAB]\n|X\n\x00\x00\x00[\x02\x03]|A\r?\n[23]\r?\n\d{6}\r?\n", data))


def read(data: bytes, source: str, wanted: str | None) -> Sheet:
    rdata = library("rdata", "r", source, "R")

    def parse() -> tuple[str, pd.DataFrame]:
        parsed = rdata.parser.parse_data(data)
        tables = dict(_tables(_converted(parsed, rdata.conversion), ""))
        name = chosen_variable({name: table.shape for name, table in tables.items()}, wanted, source)
        return name, tables[name]

    name, frame = contained(parse, len(data), source, "R")
    return frame_sheet(frame, source).noting(*([f"Read the object {name!r}."] if name else []))


def _converted(parsed: Any, conversion: Any) -> Any:
    class Zoned(conversion.SimpleConverter):
        """An xts index has a time zone but no class, so no constructor would see the zone."""

        def _convert_next(self, data: Any) -> Any:
            value = super()._convert_next(data)
            if isinstance(value, np.ndarray) and value.dtype.kind in "if" and getattr(data, "attributes", None):
                attributes = conversion.convert_attrs(data, self._convert_next)
                return _moments(value, attributes) if "tzone" in attributes and value.ndim == 1 else value
            return value

    return Zoned({**conversion.DEFAULT_CLASS_MAP, **_CLASSES}, default_encoding="utf-8").convert(parsed)


def _tables(value: Any, name: str) -> Iterator[tuple[str, pd.DataFrame]]:
    """Every table, with a list's elements named like data$monthly."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _tables(item, f"{name}${key}" if name else str(key))
    elif isinstance(value, pd.DataFrame):
        numbered = value.index.name is None and value.index.equals(pd.RangeIndex(1, len(value) + 1))
        yield name, value.reset_index(drop=True) if numbered else value
    elif getattr(value, "ndim", 0) == 2 and value.dtype.kind in "iuf":
        yield name, _matrix(value)


def _matrix(value: Any) -> pd.DataFrame:
    """A matrix with dimnames arrives as an xarray, and one without as an array."""
    frame = value.to_pandas() if hasattr(value, "to_pandas") else pd.DataFrame(value)
    if isinstance(frame.columns, pd.RangeIndex):
        frame.columns = [f"x{k + 1}" for k in frame.columns]
    return frame.rename_axis(index=None, columns=None)


def _numbers(value: Any) -> np.ndarray:
    return np.ma.filled(np.ma.asarray(value).astype(float), np.nan)


def _days(value: Any, _: Attributes) -> np.ndarray:
    return _text(pd.to_datetime(np.floor(_numbers(value)) * 86_400, unit="s"))


def _moments(value: Any, attributes: Attributes) -> np.ndarray:
    """Seconds in UTC, shown in their own time zone: midnight in Paris is the evening before in UTC."""
    zone = str(next(iter(attributes.get("tzone", ())), "")) or "UTC"
    return _text(pd.to_datetime(_numbers(value), unit="s", utc=True).tz_convert(zone).tz_localize(None))


def _text(moments: pd.DatetimeIndex) -> np.ndarray:
    return np.asarray(moments.astype(str).fillna("NA"), dtype=str)


def _periods(years: np.ndarray, per_year: float) -> np.ndarray:
    forms = {1: "{}", 4: "{}Q{}", 12: "{}-{:02}"}
    if per_year not in forms or np.nanmin(years) < 1000:
        return years
    counts = np.rint(years * per_year).astype(int)
    return np.array([forms[int(per_year)].format(int(k // per_year), int(k % per_year) + 1) for k in counts])


def _ts(value: Any, attributes: Attributes) -> Any:
    start, _, per_year = attributes["tsp"]
    return _indexed(value, _periods(start + np.arange(len(value)) / per_year, per_year))


def _indexed(value: Any, periods: Any) -> Any:
    return _matrix(value).set_axis(pd.Index(np.asarray(periods), name="time")) if value.ndim == 2 else value


def _xts(value: Any, attributes: Attributes) -> Any:
    index = attributes["index"]  # seconds, or dates already if it names its time zone
    return _indexed(value, index if index.dtype.kind == "U" else _moments(index, attributes))


_CLASSES = {
    "Date": _days,
    "POSIXct": _moments,
    "yearmon": lambda value, _: _periods(_numbers(value), 12),
    "yearqtr": lambda value, _: _periods(_numbers(value), 4),
    "ts": _ts,
    "zoo": lambda value, attributes: _indexed(value, attributes["index"]),
    "xts": _xts,
}
