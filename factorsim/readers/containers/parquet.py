"""Parquet, through pyarrow, a batch of rows at a time."""

from collections.abc import Iterator
from io import BytesIO
from typing import Any

import pandas as pd

from factorsim.readers import limits
from factorsim.readers.containers.frames import frame_sheet
from factorsim.readers.containers.libraries import library, parsing
from factorsim.readers.sheet import Sheet

_CELLS_AT_ONCE = 500_000


def recognises(data: bytes) -> bool:
    return data.startswith(b"PAR1\x15")


def read(data: bytes, source: str) -> Sheet:
    parquet = library("pyarrow.parquet", "parquet", source, "Parquet")
    with parsing(source, "Parquet"):
        file = parquet.ParquetFile(BytesIO(data))
        about = file.metadata
        limits.limit_cells(about.num_rows, source, "rows")
        limits.limit_bytes(sum(about.row_group(k).total_byte_size for k in range(about.num_row_groups)), source)
    frames = _frames(file, source)
    return frame_sheet(next(frames, pd.DataFrame()), source, frames)


def _frames(file: Any, source: str) -> Iterator[pd.DataFrame]:
    batches = file.iter_batches(1 + _CELLS_AT_ONCE // (1 + file.metadata.num_columns), use_threads=False)
    size = rows = 0
    while True:
        with parsing(source, "Parquet"):
            batch = next(batches, None)
            if batch is None:
                return
            size += batch.nbytes  # repeated values take no room in the file
            limits.limit_bytes(size, source)
            frame = batch.to_pandas(use_threads=False)
            # pandas stores a range of years as a note, which pyarrow applies only to a table that is read whole.
            for index in (file.schema_arrow.pandas_metadata or {}).get("index_columns", []):
                if isinstance(index, dict):
                    whole = pd.RangeIndex(index["start"], index["stop"], index["step"], name=index["name"])
                    frame.index = whole[rows : rows + len(frame)]
        rows += len(frame)
        yield frame
