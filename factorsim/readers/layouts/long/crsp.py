"""CRSP's conventions: letters and codes in place of returns, and a minus sign on prices."""

import re
from string import ascii_uppercase

import numpy as np

from factorsim.text import counted

LETTERS = frozenset(ascii_uppercase)  # each is a reason why a return is missing


def is_return(name: str) -> bool:
    return bool(re.fullmatch(r"(dl|mth|dly)?retx?", name, re.IGNORECASE))


def apply_conventions(values: np.ndarray, name: str, key: str) -> list[str]:
    """Change one column's values in place, and give the notes."""
    notes = [f"Read any single letter in {name} as a gap, as in CRSP's files."] if is_return(name) else []
    if "permno" not in key.lower():
        return notes
    if is_return(name) and (found := np.isin(values, (-44, -55, -66, -77, -88, -99))).any():
        values[found] = np.nan
        notes.append(f"Read {counted(found.sum(), 'return')} of -44 to -99 as missing, as in CRSP's files.")
    if name.lower() in ("prc", "altprc") and (found := values < 0).any():
        values[found] *= -1
        notes.append(f"Dropped the minus sign, CRSP's mark for a quote, from {counted(found.sum(), 'price')}.")
    return notes
