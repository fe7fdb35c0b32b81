"""Turn stored values into numbers, however people spell them."""

import re
import unicodedata
import warnings
from contextlib import suppress

import numpy as np
import pandas as pd

from analysis.data.exports.signals import thresholds as th
from analysis.data.exports.tables.columns import simplify
from analysis.data.exports.tables.durations import DAY_S, each_distinct, holds_durations, mostly
from analysis.data.exports.tables.vocabulary import STATES

_DATE = re.compile(r"\d[-/.]\d\d?[-/.]\d|\d[- ][A-Za-z]{3}|[A-Za-z]{3,}\.? \d")
# A cell's columns by quantity.
Signals = dict[str, np.ndarray]

_SPREADSHEET_1970_DAYS = 25569
# Software writes the year 1 or 9999 for a date that it lacks, and nanoseconds cannot hold those.
_HELD_DATES = (pd.Timestamp("1678", tz="UTC"), pd.Timestamp("2262", tz="UTC"))


def sample_of(values: np.ndarray) -> np.ndarray:
    """Return all of the values, or of a long column enough to find a quantile."""
    return values[:: len(values) // th.SAMPLE_ROWS | 1]


def stretches(marked: np.ndarray) -> np.ndarray:
    """Return the start and stop of each run of marked rows."""
    return np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2)


def sums(
    values: np.ndarray, start: np.ndarray, stop: np.ndarray, add: np.ufunc = np.add
) -> np.ndarray:
    """Add up the values from each start to its stop. The starts must rise."""
    filled, totals = np.minimum(stop, len(values)) > start, np.zeros(len(start), values.dtype)
    bounds = np.ravel([start[filled], stop[filled]], "F")
    totals[filled] = add.reduceat(values, bounds[bounds < len(values)])[::2]
    return totals


def sampled_steps(count: int, stretch: int) -> np.ndarray:
    """Return the rows that have a next one, or of a long table some stretches of them."""
    firsts = np.arange(count - 1, step=stretch * (count // (2 * th.SAMPLE_ROWS) | 1))
    rows = (firsts[:, None] + np.arange(min(stretch, count))).ravel()
    return rows[rows < count - 1]


def steady_steps(current: np.ndarray) -> np.ndarray:
    """Mark each step from one row to the next in which a current flows and hardly changes."""
    return np.abs(current[1:] - current[:-1]) < th.STEADY_SHARE * np.abs(current[1:])


def larger_neighbours(sizes: np.ndarray) -> np.ndarray:
    """Return for each size the larger of the two beside it."""
    return np.maximum(np.r_[0, sizes[:-1]], np.r_[sizes[1:], 0])


def is_multiple(values: np.ndarray, step: float) -> bool:
    """Tell whether the values were rounded to this step."""
    return np.allclose(values / step, np.round(values / step), rtol=0, atol=1e-4)


def numbers(column: pd.Series, decimal: str, unit: str = "") -> np.ndarray:
    """Return finite floats, with NaN for anything else. A value may repeat the heading's unit."""
    if pd.api.types.is_numeric_dtype(column):
        result = column.to_numpy(dtype=float)
    else:
        with suppress(ValueError, TypeError):
            if decimal == ".":
                return numbers(column.astype(float), decimal)
        result = each_distinct(column, lambda value: _number(value, decimal, unit))
    if result.min(initial=0) > -th.LARGEST_NUMBER and result.max(initial=0) < th.LARGEST_NUMBER:
        return result
    return np.where(np.abs(result) < th.LARGEST_NUMBER, result, np.nan)


def _number(value: object, decimal: str, unit: str) -> float:
    if not isinstance(value, str):
        return value if isinstance(value, int | float) else np.nan
    try:
        return float(value if decimal == "." or "." not in value else "")
    except ValueError:
        pass
    text = re.sub(r"[\s']", "", unicodedata.normalize("NFKC", value)).replace("−", "-")
    if unit and (with_unit := re.fullmatch(r"(.*\d)(\D+)", text)):
        text = with_unit[1] if simplify(with_unit[2]) == unit else text
    if negative := re.fullmatch(r"\((.+)\)|(.+)-", text):
        text = "-" + (negative[1] or negative[2])
    grouping = "," if decimal == "." else "."
    if re.match(rf"[-+]?[1-9]\d{{0,2}}(\{grouping}\d{{3}})+(?!\d)", text):
        text = text.replace(grouping, "")
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return np.nan


def holds_dates(column: pd.Series) -> bool:
    return mostly(column, _DATE.search) and not holds_durations(column)


def real_dates_s(seconds: np.ndarray) -> np.ndarray:
    return np.where((seconds > th.DATES_S[0]) & (seconds < th.DATES_S[1]), seconds, np.nan)


def date_readings_s(column: pd.Series, decimal: str) -> list[np.ndarray]:
    """Return seconds since 1970, read month first and then day first; NaN where that fails."""
    if not holds_dates(column):
        stamps = numbers(column, decimal)
        finite = stamps[np.isfinite(stamps)]
        size = np.median(finite) if len(finite) else 0
        earliest, latest = th.SPREADSHEET_DAYS
        if earliest < size < latest and np.ptp(finite) < th.LONGEST_TEST_DAYS:
            stamps = (stamps - _SPREADSHEET_1970_DAYS) * DAY_S
        while size > th.DATES_S[1]:  # Milliseconds or finer.
            stamps, size = stamps / 1000, size / 1000
        return [stamps, stamps]
    text = column.astype("string").str.strip().str.replace(r"(?<=:\d\d),", ".", regex=True)
    for form, day_first in ((r"\d{4}", False), (r"\d\d?\.\d\d?\.", True)):
        if text.dropna().iloc[: th.STRETCH_ROWS].str.match(form).any():
            return [_dates_s(text, day_first)] * 2
    return [_dates_s(text, day_first=False), _dates_s(text, day_first=True)]


def _dates_s(text: pd.Series, day_first: bool) -> np.ndarray:
    def seconds_of(texts: pd.Series, form: str | None) -> np.ndarray:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # pandas warns of each format that it has to guess.
            dates = pd.to_datetime(
                texts, errors="coerce", dayfirst=day_first, utc=True, format=form
            )
        dates = dates.where(dates.between(*_HELD_DATES))
        return (dates - pd.Timestamp(0, tz="UTC")).dt.total_seconds().to_numpy(float, copy=True)

    seconds = seconds_of(text, None)
    # Rows may differ in form: a whole second has no fraction, and midnight has no time.
    if (odd := np.isnan(seconds)).any():
        seconds[odd] = seconds_of(text[odd], "mixed")
    return seconds


def unevenness_s(seconds: np.ndarray) -> float:
    """Total the jumps between rows. Swapping day and month makes midnight jump by weeks."""
    finite = seconds[np.isfinite(seconds)]
    return float(np.abs(np.diff(finite)).sum()) if len(finite) else np.inf


def directions(column: pd.Series) -> np.ndarray:
    """Read a state column as 1 for charge, -1 for discharge, 0 for rest and NaN for the unknown."""

    def sign_of(state: object) -> float:
        words = str(state).strip().lower()
        return next((sign for sign in STATES if re.search(STATES[sign], words)), np.nan)

    return each_distinct(column, sign_of)
