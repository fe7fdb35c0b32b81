"""Read times that are written as hours, minutes and seconds."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from analysis.data.exports.tables import thresholds as th

HOUR_S, DAY_S = 3600, 86400
_DURATION = re.compile(
    r"\s*(?:(\d+)\s*(?:days?,?|d|[-.: ])\s*)?(\d+):(\d\d?):(\d\d?(?:[.,]\d*)?)\s*([AaPp][Mm])?\s*"
)
_MINUTES_SECONDS = re.compile(r"\s*(\d+):(\d\d[.,]\d+)\s*")


def each_distinct(column: pd.Series, number: Callable[[Any], float]) -> np.ndarray:
    """Turn each value into a number, and a missing one into NaN. Most values repeat."""
    codes, distinct = pd.factorize(column)
    return np.array([*map(number, distinct.tolist()), np.nan], dtype=float)[codes]


def mostly(column: pd.Series, test: Callable[[str], object]) -> bool:
    if pd.api.types.is_numeric_dtype(column):
        return False
    sample = column.iloc[:: len(column) // th.SAMPLE_ROWS + 1].dropna().tolist()
    sample = sample or column.dropna().iloc[: th.SAMPLE_ROWS].tolist()
    return 2 * sum(isinstance(value, str) and bool(test(value)) for value in sample) > len(sample)


def holds_durations(column: pd.Series) -> bool:
    return column.dtype.kind == "m" or mostly(column, lambda text: np.isfinite(_duration_s(text)))


def period_s(column: pd.Series) -> int:
    """Return after how long a time with colons may start again, or 0 for any other column.

    A spreadsheet saves a time with a fraction as mm:ss.0, and a longer one without its days.
    """
    if mostly(column, _MINUTES_SECONDS.fullmatch):
        return HOUR_S
    return DAY_S if holds_durations(column) else 0


def durations_s(column: pd.Series) -> np.ndarray:
    """Read times such as ``30:49:13.5`` and ``1d 06:49:13.5``."""
    if column.dtype.kind == "m":
        return column.dt.total_seconds().to_numpy()
    return each_distinct(column, lambda text: _duration_s(str(text)))


def _duration_s(text: str) -> float:
    if match := _DURATION.fullmatch(text):
        days, hours, minutes, seconds, half_day = match.groups()
        if half_day:
            hours = int(hours) % 12 + 12 * (half_day.lower() == "pm")
    elif match := _MINUTES_SECONDS.fullmatch(text):
        days, hours, minutes, seconds = 0, 0, *match.groups()
    else:
        return np.nan
    whole_minutes = (float(days or 0) * 24 + float(hours)) * 60 + float(minutes)
    return whole_minutes * 60 + float(seconds.replace(",", "."))
