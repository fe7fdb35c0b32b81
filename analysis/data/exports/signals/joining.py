"""Join the files or sheets of one cell in time order, counting each row once.

As within a file, the evidence is the record number, then the dates, then the time. Failing those,
it is the cycle number, and last the files' names.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from analysis.data.exports.names import listing
from analysis.data.exports.signals import order
from analysis.data.exports.signals import thresholds as th
from analysis.data.exports.signals.clocks import Span, skipped_hours
from analysis.data.exports.signals.one_cell import DATED, NEW_FILE, UNDATED, several_cells
from analysis.data.exports.signals.records import Part
from analysis.data.exports.signals.values import Signals
from analysis.data.exports.tables.durations import DAY_S, HOUR_S
from analysis.errors import CycleLifeError

_CELLS_SHEET = re.compile(r"(?i)\(sheet ((?:cell|battery|sample)[ _#-]*([a-z\d]+)).*\)$")


def join(parts: list[Part], notes: list[str]) -> Signals:
    """Return all the rows on one time axis, with a column ``part`` that counts the files."""
    rows = _joined(parts, notes) if len(parts) > 1 else parts[0].rows.assign(part=np.int16(0))
    return {str(quantity): column.to_numpy() for quantity, column in rows.items()}


def _joined(parts: list[Part], notes: list[str]) -> pd.DataFrame:
    if len(names := list(dict.fromkeys(part.cell_id for part in parts if part.cell_id))) > 1:
        raise several_cells(_holder(parts), f"its parts name the cells {listing(names)}")
    keys = {part: _row_keys(part.rows) for part in parts}
    parts = sorted(parts, key=_natural_name)
    _put_on_one_calendar(parts)
    ordered = _by_record(parts) or _by_date(parts) or _by_progress(parts, keys)
    kept = _without_repeats(ordered or parts, keys, notes)
    if (woven := _woven(kept, notes)) is not None:
        return woven
    if len(kept) > 1 and not ordered:
        notes.append(
            "No dates, times or cycle numbers give the files' order, so they were joined in name "
            f"order: {listing([part.source for part in kept])}."
        )
    pieces, offset_s = [kept[0].rows.assign(part=0)], 0.0
    for number, (earlier, later) in enumerate(pairwise(kept), start=1):
        end_s, time_s = earlier.rows["time"].iloc[-1], later.rows["time"]
        (first, last), (next_first, _) = _span(earlier, "cycle"), _span(later, "cycle")
        time_restarts, cycles_restart = time_s.iloc[0] < end_s, next_first <= first < last
        counts_on, has_new_cycles = next_first > first, next_first > last
        if (time_restarts or cycles_restart) and not counts_on:
            _mark_seam(earlier, later)
        if time_restarts:
            if _shared_fraction(earlier, later) > 0.5 and not has_new_cycles:
                raise several_cells(
                    _holder([earlier, later]),
                    f"{earlier.source} and {later.source} cover the same dates with different "
                    "measurements, so they are not one cell",
                    " Give each its own path.",
                )
            lead_s = min(time_s.iloc[0], time_s.iloc[: th.EDGE_ROWS].diff().fillna(0).max())
            offset_s += end_s - time_s.iloc[0] + max(lead_s, 0)
        else:
            offset_s -= _skipped_between_s(earlier, later, notes)
        pieces.append(later.rows.assign(time=time_s + offset_s, part=number))
    return pd.concat(pieces, ignore_index=True)


def _woven(parts: list[Part], notes: list[str]) -> pd.DataFrame | None:
    """Return the rows in order, if the files hold blocks that fill each other's gaps."""
    spans_s = sorted(tuple(part.rows["time"].iloc[[0, -1]]) for part in parts)
    # Files that each start a test overlap too, but from their first rows.
    if not any(a[0] + th.RESTART_S < b[0] < a[1] for a, b in pairwise(spans_s)):
        return None
    rows = pd.concat([part.rows for part in parts], ignore_index=True).assign(part=0)
    ordered = order.sorted_by("time", rows, _holder(parts), notes)
    return None if ordered is rows else ordered.reset_index(drop=True)


def _span(part: Part, quantity: str) -> Span:
    """Return the least and the greatest value, or NaN, so that no comparison holds."""
    column = part.rows.get(quantity, pd.Series([np.nan]))
    return column.min(), column.max()


def _calendars(parts: list[Part]) -> list[Sequence[Span]]:
    """Return the parts' dates read month first and day first, where a reading fits them all."""
    return [spans for spans in zip(*(part.spans_s for part in parts), strict=True) if all(spans)]


def _put_on_one_calendar(parts: list[Part]) -> None:
    """A file of one day reads with the day or the month first. The others show which is meant."""
    shortest = min(_calendars(parts), key=lambda spans: np.ptp(spans), default=())
    for part, span in zip(parts, shortest, strict=False):
        if all(part.spans_s):
            part.rows["date"] += DAY_S * round((span[0] - part.rows["date"].min()) / DAY_S)


def _by_record(parts: list[Part]) -> list[Part] | None:
    """Order by record number, if each part takes up exactly where another stops."""
    spans = [part.records for part in parts if part.records]
    if len(spans) < len(parts) or any(b[0] != a[1] + 1 for a, b in pairwise(sorted(spans))):
        return None
    return [parts[i] for i in sorted(range(len(parts)), key=spans.__getitem__)]


def _skipped_between_s(earlier: Part, later: Part, notes: list[str]) -> float:
    """Return the hour that summer time put between two parts, or note any other gap."""
    edge = pd.concat([earlier.rows.iloc[-2:], later.rows.iloc[:2]])
    steps_s = np.diff(edge["time"])
    if edge["time"].iloc[0] > th.DATES_S[0]:  # A date, which runs on while a test stands still.
        return HOUR_S if skipped_hours(steps_s, edge["current"].to_numpy()).any() else 0
    longest_s = max(part.rows["time"].diff().max() for part in (earlier, later))
    if steps_s.max() > th.LONG_INTERVAL * longest_s:
        notes.append(
            f"The test time skips {steps_s.max() / HOUR_S:.3g} h between {earlier.source} and "
            f"{later.source}. If a file is missing, add it."
        )
    return 0.0


def _natural_name(part: Part) -> list[str | int]:
    pieces = re.split(r"(\d+)", part.source.casefold())
    return [int(piece) if i % 2 else piece for i, piece in enumerate(pieces)]


def _row_keys(rows: pd.DataFrame) -> np.ndarray:
    """Fingerprint each row, coarsely enough to survive being saved with fewer digits."""
    rounded = rows[["time", "voltage"]].round(th.REPEATED_DIGITS)
    return pd.util.hash_pandas_object(rounded, index=False).to_numpy()


def _by_date(parts: list[Part]) -> list[Part] | None:
    orders = [
        sorted(range(len(parts)), key=spans.__getitem__)
        for spans in _calendars(parts)
        if len({start for start, _ in spans}) > 1
    ]
    if not orders:
        return None
    if orders[0] == orders[-1]:
        return [parts[i] for i in orders[0]]
    if by_counts := _by_progress(parts, {}):
        return by_counts
    raise CycleLifeError(
        f"The order of {listing([part.source for part in parts])} is ambiguous: it depends on "
        "whether their dates put the day or the month first. Save the dates as year-month-day, "
        "or number the files in order and ignore the dates with --column date=."
    )


def _by_progress(parts: list[Part], keys: dict[Part, np.ndarray]) -> list[Part] | None:
    """Order by time or cycle number, if each part takes up where another stops or overlaps it."""
    for quantity in ("time", "cycle"):
        if not all(quantity in part.rows for part in parts):
            continue
        spans = {part: _span(part, quantity) for part in parts}
        ordered = sorted(parts, key=spans.__getitem__)
        if all(
            (spans[b][0] >= spans[a][1] and spans[b][0] > spans[a][0])
            or (keys and np.isin(keys[b][: th.STRETCH_ROWS], keys[a]).mean() > th.REPEATED_SHARE)
            or (keys and spans[b][0] > spans[a][0] and keys[a][-1] in keys[b])
            for a, b in pairwise(ordered)
        ):
            return ordered
    return None


def _without_repeats(
    parts: list[Part], keys: dict[Part, np.ndarray], notes: list[str]
) -> list[Part]:
    """Cut from each part the opening rows that an earlier part holds too."""
    in_order = [keys[part] for part in parts]
    _, first, inverse = np.unique(np.concatenate(in_order), return_index=True, return_inverse=True)
    first_seen = first[inverse]
    bounds = np.cumsum([0, *map(len, in_order)])
    kept: list[Part] = []
    for part, (start, stop) in zip(parts, pairwise(bounds), strict=True):
        seen = first_seen[start:stop] < start
        # Rows that only happen to agree, as two tests' opening rests may, stop short of an end.
        last_kept = keys[kept[-1]][-1:] if kept else np.empty(0)
        ends = np.flatnonzero(np.isin(keys[part], last_kept))
        overlap = len(seen) if seen[-th.EDGE_ROWS :].any() else (ends[-1] + 1 if len(ends) else 0)
        repeats = overlap and seen[:overlap].mean() > th.REPEATED_SHARE
        if repeats and not _follows_by_date(kept[-1], part):
            notes.append(f"{part.source}: left out {overlap} rows that another file holds too.")
            part.rows = part.rows.iloc[overlap:]
        if len(part.rows):
            kept.append(part)
    return kept


def _shared_fraction(earlier: Part, later: Part) -> float:
    """Return how much of the shorter part's span of dates the other covers, or NaN."""
    if not (calendars := _calendars([earlier, later])):
        return np.nan
    a, b = calendars[0]
    return (min(a[1], b[1]) - max(a[0], b[0])) / min(a[1] - a[0], b[1] - b[0])


def _follows_by_date(earlier: Part, later: Part) -> bool:
    return _shared_fraction(earlier, later) < 0


def _mark_seam(earlier: Part, later: Part) -> None:
    """Mark a part that starts the test again."""
    seams = later.rows["seam"].to_numpy(copy=True)
    if earlier.file != later.file:
        seams[0] = NEW_FILE
    else:
        names = [_CELLS_SHEET.search(part.source) for part in (earlier, later)]
        if names[0] and names[1] and names[0][2] != names[1][2]:
            evidence = f"its sheets {names[0][1]} and {names[1][1]} each start a test"
            raise several_cells(str(later.file), evidence)
        seams[0] = DATED if _follows_by_date(earlier, later) else UNDATED
    later.rows = later.rows.assign(seam=seams)


def _holder(parts: list[Part]) -> str:
    files = {part.file for part in parts}
    return str(parts[0].file if len(files) == 1 else parts[0].file.parent)
