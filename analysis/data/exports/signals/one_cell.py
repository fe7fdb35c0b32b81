"""Make sure that a table holds one cell, and not several stacked or interleaved."""

import numpy as np
import pandas as pd

from analysis.data.exports.names import listing
from analysis.data.exports.signals import thresholds as th
from analysis.data.exports.signals.values import steady_steps
from analysis.data.exports.tables.durations import HOUR_S
from analysis.data.exports.tables.header import Table
from analysis.data.exports.tables.vocabulary import IDENTITIES
from analysis.errors import CycleLifeError

# Where a test starts again: later by its dates, with no dates, or in another file of a folder.
DATED, UNDATED, NEW_FILE = 1, 2, 3


def several_cells(source: str, evidence: str, remedy: str = "") -> CycleLifeError:
    return CycleLifeError(
        f"{source} holds more than one cell: {evidence}. Save each cell to its own file.{remedy}"
    )


def check_labels(table: Table, rows: pd.DataFrame) -> str | None:
    """Refuse a table whose rows name different cells. Return the cell's name, if it has one."""
    cell_id, time = None, rows["time"].to_numpy()
    for quantity in (quantity for quantity in IDENTITIES if quantity in table.values):
        codes, names = pd.factorize(table.values[quantity].iloc[rows.index].ffill().bfill())
        # A column of mixed text and numbers holds the same name in several forms.
        merged, names = pd.factorize(pd.Index([str(n).strip().removesuffix(".0") for n in names]))
        if len(names) == 1 and quantity == "cell_id":
            cell_id = names[0]
        if not 1 < len(names) <= len(time) / th.FEWEST_ROWS_A_CELL:
            continue
        switches = np.flatnonzero(np.diff(merged[codes]))
        in_turn = len(switches) == len(names) - 1
        # One cell may move to another channel, or go through several tests.
        moved = quantity == "channel" and (time[switches + 1] >= time[switches]).all()
        if not (in_turn and (moved or quantity == "test_id")):
            heading = table.columns[quantity].heading
            raise several_cells(
                table.source,
                f"its column '{heading}' names {listing(list(names))}",
                f" If these are one cell, ignore the column with --column {quantity}=.",
            )
    return cell_id


def find_seams(source: str, rows: pd.DataFrame, restarts: np.ndarray) -> np.ndarray:
    """Mark each row at which the test starts again, as ``DATED`` or ``UNDATED``.

    Only the capacities on either side can tell a resumed test from another cell.
    """
    seams, time_s = np.zeros(len(rows), dtype=np.int8), rows["time"].to_numpy()
    is_date = time_s[0] > th.DATES_S[0]
    if "cycle" in rows and (is_date or len(restarts)):
        if is_date:
            restarts = np.flatnonzero(np.abs(np.diff(time_s)) > th.SHORTEST_STOP_S) + 1
        cycle = rows["cycle"].ffill().to_numpy()
        restarts = restarts[cycle[restarts] < cycle[restarts - 1]]
    seams[restarts] = DATED if is_date else UNDATED
    if "date" in rows and not is_date:
        dates_s = rows["date"].to_numpy()
        gaps_s = np.where(dates_s[restarts] > th.DATES_S[0], dates_s[restarts], np.nan)
        gaps_s -= dates_s[restarts - 1]
        # Without cycle numbers, a step's time may restart just as summer time ends.
        if (gaps_s < -th.COARSEST_DATE_S - HOUR_S * ("cycle" not in rows)).any():
            raise several_cells(source, "its test time starts again, and its dates overlap")
        seams[restarts[gaps_s >= 0]] = DATED
    return seams


def check_one_timeline(source: str, time_s: np.ndarray, has_step_times: bool) -> None:
    """Refuse rows whose time still goes back, after every witness to their order was heard."""
    if not len(back := np.flatnonzero(np.diff(time_s) < -th.JITTER_S)):
        return
    row = back[0] + 1
    back_s = time_s[row - 1] - time_s[row]
    if len(back) == 1 and back_s < th.WHOLE_TEST_SHARE * (time_s[row - 1] - time_s[0]):
        raise CycleLifeError(
            f"{source}: the clock goes back by {back_s / 60:.3g} min after {row:,} rows. It was "
            "reset, or rows are out of order, or they are another cell's. Export the record "
            "number and the test time, or correct the clock."
        )
    remedy = "Export the record number, or the dates, or a test time that runs on."
    if has_step_times:
        raise CycleLifeError(
            f"{source}: its rows are out of order, and a time that starts again cannot restore "
            f"it. {remedy}"
        )
    evidence = "its rows cover the same times with different measurements"
    raise several_cells(source, evidence, f" If it is one cell, they are out of order. {remedy}")


def check_not_interleaved(source: str, rows: pd.DataFrame) -> None:
    """Rows of several cells, in time order, jump between the cells' curves."""
    # Long files are judged by their first rows, where the cells are still in step.
    first = {quantity: column.to_numpy()[: th.SAMPLE_ROWS] for quantity, column in rows.items()}
    if (cycle := first.get("cycle")) is not None:
        returns = np.count_nonzero((cycle[2:] == cycle[:-2]) & (cycle[1:-1] == cycle[2:] - 1))
        if returns > max(th.FEWEST_SWAPS, th.CONTRADICTED_SHARE * len(cycle)):
            raise several_cells(source, "its rows go back and forth between cycles")
    current, voltage = first["current"], first["voltage"]
    flowing, steps_a = current[1:] != 0, np.abs(np.diff(current))
    at_once = flowing & np.isclose(np.diff(first["time"]), 0, atol=th.SAME_TIME_S)
    at_once &= steps_a > th.SAME_CURRENT_SHARE * np.abs(current[1:])
    often = at_once.sum() > max(2 * th.FEWEST_SWAPS, th.SAME_TIME_SHARE * flowing.sum())
    if often and _takes_turns(current, flowing, np.median(steps_a[at_once])):
        raise several_cells(source, "it has different currents at the same time, row after row")
    if _jumps_between_curves(first["time"], current, voltage):
        raise several_cells(
            source,
            "at a steady current its voltage jumps back and forth between smooth curves",
            " If it is one cell, look for a loose lead, or for a clock that was set back.",
        )


def _takes_turns(signal: np.ndarray, chosen: np.ndarray, usual_step: float) -> bool:
    """Unlike noise, cells that are logged in turn lie nearest to their own last row."""
    return any(
        np.median(np.abs(signal[lag:] - signal[:-lag])[chosen[lag - 1 :]])
        < th.OWN_ROW_SHARE * usual_step
        for lag in range(2, th.MOST_INTERLEAVED + 1)
    )


def _jumps_between_curves(time_s: np.ndarray, current: np.ndarray, voltage: np.ndarray) -> bool:
    steady = steady_steps(current) & (voltage[1:] * voltage[:-1] > 0)
    steps_v = np.diff(voltage)
    turns = steady[1:] & steady[:-1] & (steps_v[1:] * steps_v[:-1] < 0)
    if turns.sum() <= max(th.FEWEST_SWAPS, th.SWAP_SHARE * steady.sum()):
        return False
    sizes_v = np.abs(steps_v)
    # Mains hum is as large everywhere, while cells part towards the end of a step.
    usual_v, large_v = np.quantile(sizes_v[steady], [0.5, th.STRONG_QUANTILE])
    own_times = np.mean(np.diff(time_s) < th.SAME_TIME_S) < th.SAME_TIME_SHARE
    if own_times and large_v < th.HUM_RATIO * usual_v:
        return False
    # A coarse converter flickers between two readings, always by the same amount.
    flicker_v = 2 * np.diff(np.unique(voltage)).min()
    wide = np.minimum(sizes_v[1:], sizes_v[:-1]) > max(th.SWAP_V, flicker_v)
    swings_v = sizes_v[1:][turns & wide]
    smooth = np.count_nonzero(np.abs(swings_v[2:] / swings_v[:-2] - 1) < th.SWAP_SCATTER)
    if smooth > max(th.FEWEST_SWAPS, th.SWAP_SHARE * steady.sum() / 2, len(swings_v) / 2):
        return True
    often = 2 * turns.sum() > th.ZIGZAG_SHARE * steady.sum()
    clear = usual_v > max(th.SMALLEST_SWAP_V, flicker_v)
    return often and clear and _takes_turns(voltage, steady, usual_v)
