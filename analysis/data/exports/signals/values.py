"""Turn stored values into numbers, however people spell them."""

import re
import unicodedata
import warnings

import numpy as np
import pandas as pd

from analysis.data.exports.tables.columns import simplify
from analysis.data.exports.tables.durations import mostly

_DATE = re.compile(r"\d[-/.]\d\d?[-/.]\d|\d[- ][A-Za-z]{3}|[A-Za-z]{3,}\.? \d")
EARLIEST_DATE_S = 1e8


def sample_of(values: np.ndarray) -> np.ndarray:
    """Return all of the values, or of a long column enough to find a quantile."""
    return values[:: 1 + 6 * (len(values) // 200_000)]


def numbers(column: pd.Series, decimal: str, unit: str = "") -> np.ndarray:
    """Return finite floats, with NaN for anything else. A value may repeat the heading's unit."""
    if pd.api.types.is_numeric_dtype(column):
        result = column.to_numpy(dtype=float)
    else:
        result = np.array([_number(value, decimal, unit) for value in column.tolist()], dtype=float)
    sound = np.abs(result) < 1e30
    return result if sound.all() else np.where(sound, result, np.nan)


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
    return mostly(column, _DATE.search)


def date_readings_s(column: pd.Series, decimal: str) -> list[np.ndarray]:
    """Return seconds since 1970, read month first and then day first; NaN where that fails."""
    if not holds_dates(column):
        stamps = numbers(column, decimal)
        finite = stamps[np.isfinite(stamps)]
        size = np.median(finite) if len(finite) else 0
        if 2e4 < size < 8e4 and np.ptp(finite) < 4000:  # A spreadsheet's days since 1900.
            stamps = (stamps - 25569) * 86400
        while size > 1e11:  # Milliseconds or finer.
            stamps, size = stamps / 1000, size / 1000
        return [stamps, stamps]
    text = column.astype("string").str.strip().str.replace(r"(?<=:\d\d),", ".", regex=True)
    for form, day_first in ((r"\d{4}", False), (r"\d\d?\.\d\d?\.", True)):
        if text.dropna().iloc[:50].str.match(form).any():
            return [_dates_s(text, day_first)] * 2
    return [_dates_s(text, day_first=False), _dates_s(text, day_first=True)]


def _dates_s(text: pd.Series, day_first: bool) -> np.ndarray:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # pandas warns of each format that it has to guess.
        dates = pd.to_datetime(text, dayfirst=day_first, errors="coerce", utc=True)
        seconds = _since_1970_s(dates)
        # Rows may differ in form: a whole second has no fraction, and midnight has no time.
        odd = np.isnan(seconds)
        if odd.any():
            seconds[odd] = _since_1970_s(
                pd.to_datetime(
                    text[odd], dayfirst=day_first, errors="coerce", utc=True, format="mixed"
                )
            )
    return seconds


def _since_1970_s(dates: pd.Series) -> np.ndarray:
    return (dates - pd.Timestamp(0, tz="UTC")).dt.total_seconds().to_numpy(float, copy=True)


def unevenness_s(seconds: np.ndarray) -> float:
    """Total the jumps between rows. Swapping day and month makes midnight jump by weeks."""
    finite = seconds[np.isfinite(seconds)]
    return float(np.abs(np.diff(finite)).sum()) if len(finite) else np.inf


def directions(column: pd.Series) -> np.ndarray:
    """Read a state column as 1 for charge, -1 for discharge and 0 for anything else."""
    codes, states = pd.factorize(column)
    signs = [
        -1.0
        if re.search(r"^d$|^dis$|dch|disch|^d_c|^c[cvp]_?d$|放电", state)
        else float(bool(re.search(r"^c$|chr?g|charg|^cha$|^c_c|^c[cvp]_?c$|充电", state)))
        for state in (str(state).strip().lower() for state in states)
    ]
    return np.array([*signs, 0.0])[codes]
