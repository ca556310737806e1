"""Stata's .dta, through pandas."""

from io import BytesIO

import pandas as pd

from factorsim.readers.containers.frames import frame_sheet
from factorsim.readers.containers.libraries import contained
from factorsim.readers.sheet import Sheet


def recognises(data: bytes, name: str) -> bool:
    return data.startswith(b"<stata_dta>") or name.lower().endswith(".dta")  # old versions have no signature


def read(data: bytes, source: str) -> Sheet:
    frame = contained(lambda: pd.read_stata(BytesIO(data), convert_categoricals=False), len(data), source, "Stata")
    return frame_sheet(frame, source)
