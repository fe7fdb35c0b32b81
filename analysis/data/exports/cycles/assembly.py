"""Turn a cell's rows into a ``Cell``."""

import numpy as np
import pandas as pd

from analysis.data.cell import SUMMARY_FIELDS, VOLTAGE_GRID_V, Cell, curve_table
from analysis.data.exports.cycles import curves
from analysis.data.exports.cycles import thresholds as th
from analysis.data.exports.cycles.charge import charge_passed, integrate
from analysis.data.exports.cycles.curves import Trace
from analysis.data.exports.cycles.discharges import (
    Discharge,
    find_discharges,
    fresh_starts,
    is_offset_rest,
)
from analysis.data.exports.cycles.numbering import number_cycles
from analysis.data.exports.cycles.pauses import working_intervals_s
from analysis.data.exports.cycles.reconciliation import reconcile
from analysis.data.exports.cycles.seams import check_seams
from analysis.data.exports.cycles.summary import summarise
from analysis.data.exports.names import cycle_listing, listing
from analysis.data.exports.signals.clocks import filled_dates_s
from analysis.data.exports.signals.direction import signed_current
from analysis.data.exports.signals.glitches import mended_current, mended_voltage, noise_band_v
from analysis.data.exports.signals.values import Signals, sample_of
from analysis.data.exports.tables.durations import HOUR_S
from analysis.data.exports.tables.vocabulary import COUNTERS
from analysis.errors import CycleLifeError


def to_cell(
    name: str, source: str, columns: Signals, notes: list[str]
) -> tuple[Cell, dict[int, Discharge]]:
    """Mend the signals in ``columns``, and add to them what the steps of this stage share."""
    noise_v = _mend(source, columns, notes)
    discharges, cycles = _cut(source, columns, noise_v, notes)
    summary = summarise(columns, cycles, discharges)
    del columns["taken"], columns["interval"]  # The curves need the memory.
    traces = _traces(columns, cycles)
    del columns["given"]

    summary = summary.assign(
        discharge_current_a=[points.current_a for points in traces.values()],
        discharge_start_voltage_v=[points.voltage_v[0] for points in traces.values()],
        discharge_end_voltage_v=[points.voltage_v[-1] for points in traces.values()],
    )
    summary = summary[[field for field in SUMMARY_FIELDS if field in summary]]

    blind = _blind_cycles(source, columns, cycles, notes)
    summary.loc[blind, ["discharge_start_voltage_v", "discharge_end_voltage_v"]] = np.nan
    whole = _whole_discharges(summary.drop(blind), noise_v, notes)
    _note_unusual(traces, notes)
    top_v = summary.loc[whole, "discharge_start_voltage_v"].max()
    bottom_v = summary.loc[whole, "discharge_end_voltage_v"].min()
    own_grid_v = np.linspace(top_v, bottom_v, len(VOLTAGE_GRID_V))
    capacity, full = curves.capacity_curves_ah(
        [traces[c] for c in whole], [VOLTAGE_GRID_V, own_grid_v]
    )
    temperature = None
    if "mean_temperature_c" in summary:
        by_voltage = [
            curves.temperature_curve_c(traces[cycle], curve, columns)
            for cycle, curve in zip(whole, capacity, strict=True)
        ]
        temperature = curve_table(np.array(by_voltage), whole)
    ends = pd.Series([discharge.stop - 1 for discharge in cycles.values()], summary.index)
    elapsed_h = (columns["time"][ends] - columns["time"][0]) / HOUR_S
    cell = Cell(
        name,
        summary,
        curve_table(capacity, whole),
        temperature,
        full_curves_ah=curve_table(full, whole, own_grid_v),
        dates=_dates(columns, ends),
        elapsed_h=pd.Series(elapsed_h, ends.index, name="elapsed_h"),
    )
    return cell, cycles


def _dates(rows: Signals, ends: pd.Series) -> pd.Series | None:
    if "date" not in rows or np.nanmin(rows["date"]) == np.nanmax(rows["date"]):
        return None
    dates_s = filled_dates_s(rows["date"], rows["time"], ends.to_numpy())
    return pd.Series(pd.to_datetime(dates_s.round(), unit="s"), ends.index, name="date")


def _mend(source: str, rows: Signals, notes: list[str]) -> float:
    """Return the voltage's band of noise, and add two columns.

    ``blind`` marks a voltage that is lost. ``interval`` is the seconds since the previous row.
    """
    current, voltage = signed_current(rows, notes), rows["voltage"]
    noise_v = noise_band_v(current, voltage)
    if noise_v > th.NOTABLE_NOISE_V:
        words = f"readings scatter by up to {1000 * noise_v:.0f} mV"
        window_v = np.ptp(np.quantile(sample_of(voltage), [th.LARGEST_PULSE, 1 - th.LARGEST_PULSE]))
        if noise_v > th.NOISIEST_SHARE * window_v:
            raise CycleLifeError(
                f"{source}: the voltage is too noisy to show a discharge: its {words}. Check the "
                "sense leads, or name another column with --column voltage=HEADING."
            )
        notes.append(f"The voltage is noisy: its {words}, so Q(V) and a prediction are less sure.")
    rows["current"] = current = mended_current(current, voltage, notes)
    rows["voltage"], rows["blind"] = mended_voltage(voltage, current, noise_v, notes)
    rows["interval"], paused = working_intervals_s(rows)
    if paused and not any(counter in rows for counter in COUNTERS):
        notes.append(
            "Where the time jumps under current and the voltage does not, the test was taken to "
            f"have paused: after {listing([f'{row:,}' for row in paused])} rows."
        )
    if "cycle" in rows and np.isnan(rows["cycle"]).any():
        rows["cycle"] = pd.Series(rows["cycle"]).ffill().to_numpy()
    return noise_v


def _cut(
    source: str, rows: Signals, noise_v: float, notes: list[str]
) -> tuple[list[Discharge], dict[int, Discharge]]:
    """Return all the discharges and those that stand for a cycle, and add three columns.

    ``opens`` marks the first row of any run of current. ``given`` and ``taken`` are the discharge
    and the charge in Ah since the previous row.
    """
    fresh, out, into = fresh_starts(rows, noise_v), rows["current"] < 0, rows["current"] > 0
    rows["opens"] = (out & np.diff(out, prepend=False)) | (into & np.diff(into, prepend=False))
    rows["opens"][fresh] = True
    integral = integrate(rows, fresh)
    rows["taken"] = charge_passed(rows, integral, 1, notes).used_ah
    given = charge_passed(rows, integral, -1, notes, rows["taken"].sum())
    rows["given"] = given.used_ah
    discharges = find_discharges(rows, fresh, noise_v)
    uncounted = given.counted_ah is None and "discharge_capacity" in rows
    if all(is_offset_rest(rows, discharge, uncounted, noise_v) for discharge in discharges):
        raise _no_discharge(source, rows, bool(discharges))
    check_seams(source, rows, discharges, notes)
    cycles = number_cycles(rows, discharges, notes)
    notes += reconcile(rows, integral, given, cycles, discharges)
    return discharges, cycles


def _no_discharge(source: str, rows: Signals, has_offset: bool) -> CycleLifeError:
    activity = "charge and rest" if (rows["current"] > 0).any() else "rest"
    if has_offset:
        activity += ", in which the current is not quite zero while the voltage only relaxes"
    unnumbered = "" if "cycle" in rows else " Its cycle column is empty or absent."
    return CycleLifeError(
        f"{source} holds no discharge: its {len(rows['time']):,} rows, over "
        f"{np.ptp(rows['time']) / 60:.0f} minutes, show only {activity}.{unnumbered} "
        "Export a part of the test in which the cell is discharged."
    )


def _traces(rows: Signals, cycles: dict[int, Discharge]) -> dict[int, Trace]:
    traces = {cycle: curves.trace(rows, discharge) for cycle, discharge in cycles.items()}
    ends_v = [np.fmin(points.voltage_v[-1], points.hold_v) for points in traces.values()]
    cutoff_v = float(np.quantile(ends_v, th.CUTOFF_QUANTILE, method="higher"))
    cutoffs_v = np.where(_at_own_cutoff(np.array(ends_v)), ends_v, cutoff_v)
    return {
        cycle: curves.completed(points, rows, end_v)
        for (cycle, points), end_v in zip(traces.items(), cutoffs_v, strict=True)
    }


def _at_own_cutoff(ends_v: np.ndarray) -> np.ndarray:
    """Mark discharges that end at one round voltage in a row, which sparse logging would not."""
    round_v = np.round(ends_v / th.ROUND_V) * th.ROUND_V
    level = (np.abs(np.diff(ends_v)) < th.HELD_V) & (np.abs(ends_v - round_v)[1:] < th.HELD_V)
    three = level[:-1] & level[1:]
    return np.convolve(np.r_[three, 0], np.ones(3))[: len(ends_v)] > 0


def _blind_cycles(
    source: str, rows: Signals, cycles: dict[int, Discharge], notes: list[str]
) -> list[int]:
    """Return the cycles in which the voltage is lost, or frozen, for too long to draw a curve."""
    blind = [
        cycle
        for cycle, (start, stop, _) in cycles.items()
        if np.count_nonzero(rows["blind"][start:stop]) > th.LARGEST_BLIND_SHARE * (stop - start)
        or rows["blind"][stop - 1]
        or (
            stop - start > th.FROZEN_ROWS
            and rows["voltage"][start] == rows["voltage"][stop - 1]
            and np.ptp(rows["voltage"][start:stop]) == 0
        )
    ]
    if len(blind) == len(cycles):
        raise CycleLifeError(
            f"{source}: the voltage reads zero or stands still through every discharge, so there "
            "is no curve. Check the sense leads, or name the column with --column voltage=HEADING."
        )
    if blind:
        notes.append(
            f"The voltage is missing, reads zero or stands still in {cycle_listing(blind)}: the "
            "capacity is kept, but there is no curve."
        )
    return blind


def _whole_discharges(summary: pd.DataFrame, noise_v: float, notes: list[str]) -> np.ndarray:
    """Return the cycles that have a curve: part of a discharge would pass for a faded cell."""
    end_v, capacity_ah = summary["discharge_end_voltage_v"], summary["discharge_capacity_ah"]
    window_v = (summary["discharge_start_voltage_v"] - end_v).median()
    if window_v < th.SMALLEST_WINDOW_V:
        notes.append(
            f"The voltage falls by only {1000 * window_v:.0f} mV in a discharge, so that is a "
            "partial one, or a rest in which the current has an offset."
        )
    usual_v, usual_ah = (
        values.rolling(th.NEIGHBOURS, min_periods=1, center=True).quantile(0.5, side)
        for values, side in ((end_v, "lower"), (capacity_ah, "higher"))
    )
    short = (end_v > usual_v + th.UNFINISHED_SHARE * window_v + noise_v) & (capacity_ah < usual_ah)
    short &= ~_at_own_cutoff(end_v.to_numpy())
    if short.any():
        notes.append(
            f"The discharge is unfinished in {cycle_listing(summary.index[short].tolist())}: it "
            "stops above the usual cut-off, so its capacity is partial and it has no curve."
        )
    return summary.index[~short].to_numpy()


def _note_unusual(traces: dict[int, Trace], notes: list[str]) -> None:
    if varying := [cycle for cycle, points in traces.items() if not points.is_constant]:
        notes.append(
            f"The discharge current is not constant in {cycle_listing(varying)}, "
            "so Q(V) is taken from the whole discharge."
        )
    if (rows := np.median([len(points.positions) for points in traces.values()])) < th.FEWEST_ROWS:
        notes.append(
            f"A discharge has only about {rows:.0f} rows, so Q(V) is coarse and a prediction is "
            "less sure. Log at least every 5 s, or every 10 mV."
        )
