"""An estimator numbers series and periods from 1. Its user knows them by name, and some may have been dropped."""

import re

import pandas as pd

from factorsim.text import quoted


def by_name(message: str, frame: pd.DataFrame) -> str:
    """With "series 4", "series 4 and 6" or "period 7" at its start replaced by the frame's labels."""
    place = re.match(r"(series|period) (\d+(?: and \d+)?) ", message)
    if place is None:
        return message
    labels = frame.columns if place[1] == "series" else frame.index
    numbers = [int(number) for number in place[2].split(" and ")]
    if not all(1 <= number <= len(labels) for number in numbers):
        return message
    return f"{place[1]} {' and '.join(quoted(str(labels[k - 1])) for k in numbers)} {message[place.end() :]}"
