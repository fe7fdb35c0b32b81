"""Put one table's rows in order, on a time that never runs backwards."""

import numpy as np
import pandas as pd

_JITTER_S = 2.0


def runs_backwards(time: np.ndarray) -> bool:
    steps = np.diff(time)
    return bool((steps < 0).sum() > 2 * (steps > 0).sum())


def restart_rows(time_s: np.ndarray) -> np.ndarray:
    """Return the rows at which ``put_in_order`` takes the time to start again."""
    if not (np.diff(time_s) < -_JITTER_S).any() or _only_needs_sorting(time_s):
        return np.array([], dtype=int)
    time_s = time_s.copy()
    _mend_lone_zeros(time_s)
    return np.flatnonzero(_restarts(time_s)) + 1


def first_overlap(rows: pd.DataFrame) -> int | None:
    """Return the row at which the time falls back among earlier rows that it does not repeat."""
    time_s = rows["time"].to_numpy()
    if not (np.diff(time_s) < -_JITTER_S).any() or _only_needs_sorting(time_s):
        return None
    time_s = time_s.copy()
    _mend_lone_zeros(time_s)
    piece = np.r_[0, np.cumsum(_restarts(time_s))]
    if not ((np.diff(time_s) < -_JITTER_S) & (np.diff(piece) == 0)).any():
        return None
    new = np.flatnonzero(~rows[["time", "current", "voltage"]].assign(piece=piece).duplicated())
    time_s, piece = time_s[new], piece[new]
    falls = np.flatnonzero((np.diff(time_s) < -_JITTER_S) & (np.diff(piece) == 0))
    # Sorting puts a misplaced block back in one move, but shuffles two series together.
    breaks = np.flatnonzero(np.diff(np.lexsort((time_s, piece))) != 1)
    shuffled = (np.diff(breaks) <= 2).sum() > 4 * len(falls) > 0
    return int(new[falls[0] + 1]) if shuffled else None


def put_in_order(rows: pd.DataFrame, source: str, notes: list[str]) -> pd.DataFrame:
    """Mend a time that restarts, and rows that are shuffled or pasted in twice."""
    if rows["time"].is_monotonic_increasing:
        return rows
    time_s = rows["time"].to_numpy(copy=True)
    if (np.diff(time_s) < -_JITTER_S).any():
        if _only_needs_sorting(time_s):
            piece = np.zeros(len(time_s), dtype=int)
        else:
            _mend_lone_zeros(time_s)
            piece = np.r_[0, np.cumsum(_restarts(time_s))]
        rows = rows.assign(time=time_s, piece=piece)
        if (np.diff(time_s)[np.diff(piece) == 0] < -_JITTER_S).any():
            rows = rows.iloc[np.lexsort((time_s, piece))].drop_duplicates(
                rows.columns.difference(["date"])
            )
            notes.append(f"{source}: some rows were repeated or out of order, and were sorted.")
        time_s, piece = rows["time"].to_numpy(), rows.pop("piece").to_numpy()
        restarted = np.diff(piece, prepend=piece[0]) > 0
        time_s = time_s + np.cumsum(np.where(restarted, np.roll(time_s, 1), 0))
    return rows.assign(time=np.maximum.accumulate(time_s)).reset_index(drop=True)


def _only_needs_sorting(time_s: np.ndarray) -> bool:
    """Tell whether the rows are shuffled, or are blocks that fit together in another order."""
    falls = np.flatnonzero(np.diff(time_s) < -_JITTER_S)
    if len(falls) > 0.35 * len(time_s):
        return True
    starts_s, ends_s = time_s[np.r_[0, falls + 1]], time_s[np.r_[falls, -1]]
    order = np.argsort(starts_s)
    return bool((starts_s[order][1:] >= ends_s[order][:-1]).all())


def _mend_lone_zeros(time_s: np.ndarray) -> None:
    """Some Neware exports write a time of zero on the first row of each step."""
    before, here, after = time_s[:-2], time_s[1:-1], time_s[2:]
    lone = (here == 0) & (before <= after) & (after - before < before)
    here[lone] = before[lone]


def _restarts(time_s: np.ndarray) -> np.ndarray:
    """Mark the intervals at which the time falls back to within a few rows of zero."""
    steps_s = np.diff(time_s)
    row_s = np.quantile(steps_s[steps_s >= 0], 0.99)
    return (steps_s < 0) & (time_s[1:] <= time_s[:-1] / 2) & (time_s[1:] <= max(3 * row_s, 60))
