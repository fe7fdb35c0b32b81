"""Put a table's rows in order. The evidence is the record number, then the dates, then the time.

A witness is followed only if sorting by it restores one series. Sorting two cells, or a time that
restarts, would weave them together instead.
"""

import numpy as np
import pandas as pd

from analysis.data.exports.signals import thresholds as th
from analysis.data.exports.signals.values import sample_of

_WORDS = {"record": "record number", "date": "date", "time": "time"}


def falls(clock: np.ndarray) -> np.ndarray:
    """Mark the intervals in which a clock, whose unit may be unknown, goes back beyond jitter."""
    if not (back := clock[1:] < clock[:-1]).any():
        return back
    steps = np.diff(clock)
    usual = np.nanmedian(np.abs(sample_of(steps)))
    return steps < -min(th.JITTER_S, th.LONG_INTERVAL * usual or th.JITTER_S)


def forwards(rows: pd.DataFrame, source: str, notes: list[str]) -> pd.DataFrame:
    """Turn round a table that has its newest row first."""
    time = rows["time"].to_numpy()
    if np.count_nonzero(time[1:] < time[:-1]) <= 2 * np.count_nonzero(time[1:] > time[:-1]):
        return rows
    notes.append(f"{source}: the rows run backwards in time and were reversed.")
    return rows.iloc[::-1]


def sorted_by(witness: str, rows: pd.DataFrame, source: str, notes: list[str]) -> pd.DataFrame:
    """Sort the rows, and drop any that were pasted in twice. They keep their index."""
    if witness not in rows:
        return rows
    key = rows[witness].to_numpy()
    if not ((key[1:] < key[:-1]) if witness == "record" else falls(key)).any():
        return rows
    measured = [q for q in {witness, "time", "cycle", "current", "voltage"} if q in rows]
    once = rows[~rows.duplicated(measured)]
    key, time = once[witness].to_numpy(), once["time"].to_numpy()
    # A whole test that is there twice is a second test, until its capacities say otherwise.
    if not np.isfinite(key).all() or 2 * len(once) <= len(rows):
        return rows
    # Under coarse dates the time decides, unless it starts again, in which case the file does.
    orders = [
        _ties_joined(np.lexsort((time, key)), once, key),
        np.argsort(key, kind="stable"),
        np.lexsort((-time, key)),
    ]
    order = min(orders, key=lambda order: falls(time[order]).sum())
    if witness == "record":
        restores = np.diff(key[order]).all() and falls(time[order]).sum() <= falls(time).sum()
    else:
        restores = _is_one_series(order, once, key)
    if not restores:
        return rows
    notes.append(
        f"{source}: rows were repeated or out of order, and were sorted by {_WORDS[witness]}."
    )
    return once.iloc[order]


def _is_one_series(order: np.ndarray, rows: pd.DataFrame, key: np.ndarray) -> bool:
    """Misplaced blocks go back whole, keep the dates in order and leave the voltage smooth."""
    strays = np.count_nonzero(np.diff(np.flatnonzero(np.diff(order) != 1)) <= th.STRAY_ROWS)
    if strays > th.STRAYS_PER_FALL * np.count_nonzero(np.diff(key) < 0):
        return False
    if "date" in rows:
        before, after = (falls(d[np.isfinite(d)]).sum() for d in _both(rows["date"], order))
        if after > before:
            return False
    before, after = (np.abs(np.diff(voltage)).sum() for voltage in _both(rows["voltage"], order))
    return bool(after <= th.ROUGHER * before)


def _both(column: pd.Series, order: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return column.to_numpy(), column.to_numpy()[order]


def _ties_joined(order: np.ndarray, rows: pd.DataFrame, key: np.ndarray) -> np.ndarray:
    """One step ends as the next begins. Of two such rows, the one like the last comes first."""
    time, current = (rows[quantity].to_numpy()[order] for quantity in ("time", "current"))
    tied = (np.diff(time) == 0) & (np.diff(key[order]) == 0)
    at = np.flatnonzero(tied[1:] & ~tied[:-1] & (np.diff(order)[1:] != 1)) + 1
    at = at[np.abs(current[at + 1] - current[at - 1]) < np.abs(current[at] - current[at - 1])]
    order[at], order[at + 1] = order[at + 1], order[at]
    return order
