"""Turn a cell's rows into a ``Cell``."""

import numpy as np
import pandas as pd

from analysis.data.cell import SUMMARY_FIELDS, VOLTAGE_GRID_V, Cell, curve_table
from analysis.data.exports.cycles import curves
from analysis.data.exports.cycles.charge import charge_passed_ah
from analysis.data.exports.cycles.curves import Signals, Trace
from analysis.data.exports.cycles.discharges import Discharge, find_discharges, fresh_starts
from analysis.data.exports.cycles.numbering import number_cycles
from analysis.data.exports.cycles.pauses import working_intervals_s
from analysis.data.exports.cycles.seams import check_seams
from analysis.data.exports.cycles.summary import cycle_rows, summarise
from analysis.data.exports.names import cycle_listing, listing
from analysis.data.exports.signals.counters import LARGEST_CURRENT_A
from analysis.data.exports.signals.direction import signed_current
from analysis.data.exports.signals.glitches import blind_rows, mend_dropouts, mended_voltage
from analysis.data.exports.tables.vocabulary import COUNTERS
from analysis.errors import CycleLifeError

# A discharge is unfinished if it ends this share of the voltage window above its neighbours.
_UNFINISHED_SHARE = 0.05
# With 30 rows, interpolation alone moved some predicted lives by a quarter.
_FEWEST_ROWS = 60
_LARGEST_BLIND_SHARE = 0.02
_LIKELY_HOURS = (1 / 360, 200)


def to_cell(
    name: str, source: str, rows: pd.DataFrame, notes: list[str]
) -> tuple[Cell, dict[int, Discharge]]:
    _annotate(rows, notes)
    discharges = find_discharges(rows)
    if not discharges:
        raise _no_discharge(source, rows)
    check_seams(source, rows, discharges, notes)
    cycles = number_cycles(rows, discharges, notes)
    columns = {str(column): rows[column].to_numpy() for column in rows}
    traces = _traces(columns, cycles)

    spans = cycle_rows(rows, discharges)
    full_ah = float(np.median([discharge.capacity_ah for discharge in cycles.values()][:5]))
    summary = pd.DataFrame(
        [
            summarise(columns, spans[discharge], discharge, full_ah)
            | {
                "discharge_current_a": traces[cycle].current_a,
                "discharge_start_voltage_v": traces[cycle].voltage_v[0],
                "discharge_end_voltage_v": traces[cycle].voltage_v[-1],
            }
            for cycle, discharge in cycles.items()
        ],
        index=pd.Index(list(cycles), name="cycle", dtype="int64"),
        dtype=float,
    )
    summary = summary[[field for field in SUMMARY_FIELDS if field in summary]]

    blind = _blind_cycles(source, columns, cycles, notes)
    summary.loc[blind, ["discharge_start_voltage_v", "discharge_end_voltage_v"]] = np.nan
    whole = _whole_discharges(summary.drop(blind), notes)
    _note_unusual(traces, notes)
    if not any(counter in rows for counter in COUNTERS):
        _note_unlikely_units(summary, notes)
    top_v = summary.loc[whole, "discharge_start_voltage_v"].max()
    bottom_v = summary.loc[whole, "discharge_end_voltage_v"].min()
    own_grid_v = np.linspace(top_v, bottom_v, len(VOLTAGE_GRID_V))
    both_grids_v = np.r_[VOLTAGE_GRID_V, own_grid_v]
    capacity, full = (np.empty((len(whole), len(own_grid_v))) for _ in range(2))
    for row, cycle in enumerate(whole):
        curve_ah = curves.capacity_curve_ah(traces[cycle], both_grids_v)
        capacity[row], full[row] = curve_ah.reshape(2, -1)
    temperature = None
    if "mean_temperature_c" in summary:
        by_voltage = [
            curves.temperature_curve_c(traces[cycle], curve, columns)
            for cycle, curve in zip(whole, capacity, strict=True)
        ]
        temperature = curve_table(np.array(by_voltage), whole)
    ends = pd.Series([discharge.stop - 1 for discharge in cycles.values()], summary.index)
    cell = Cell(
        name,
        summary,
        curve_table(capacity, whole),
        temperature,
        full_curves_ah=curve_table(full, whole, own_grid_v),
        dates=_dates(columns, ends),
        elapsed_h=(ends.map(rows["time"]) - rows["time"].iloc[0]).rename("elapsed_h") / 3600,
    )
    return cell, cycles


def _dates(rows: Signals, ends: pd.Series) -> pd.Series | None:
    """Count on from the last row before each end that has a date."""
    dated = np.flatnonzero(np.isfinite(rows.get("date", [])))
    if not len(dated) or np.ptp(rows["date"][dated]) == 0:
        return None
    near = dated[(np.searchsorted(dated, ends, side="right") - 1).clip(min=0)]
    dates_s = rows["date"][near] + rows["time"][ends] - rows["time"][near]
    return pd.Series(pd.to_datetime(dates_s.round(), unit="s"), ends.index, name="date")


def _annotate(rows: pd.DataFrame, notes: list[str]) -> None:
    """Mend the signals, and add the columns that the later steps share.

    ``interval`` is the seconds since the previous row. ``fresh`` marks a discharge that starts
    from full, and ``opens`` the first row of any run of current. ``given`` and ``taken`` are the
    discharge and charge in Ah since the previous row. ``blind`` marks a voltage that is lost.
    """
    current, voltage = signed_current(rows, notes), rows["voltage"].to_numpy()
    mend_dropouts(current, voltage)
    rows["current"] = current
    rows["blind"] = blind_rows(voltage)
    rows["voltage"] = mended_voltage(voltage, current, rows["blind"].to_numpy(), notes)
    rows["interval"], paused = working_intervals_s(rows)
    if paused and not any(counter in rows for counter in COUNTERS):
        notes.append(
            "Where the time jumps under current and the voltage does not, the test was taken to "
            f"have paused: after {listing([f'{row:,}' for row in paused], 4)} rows."
        )
    rows["fresh"] = fresh_starts(rows)
    rows["opens"] = ((np.diff(np.sign(current), prepend=0) != 0) & (current != 0)) | rows["fresh"]
    rows["given"] = charge_passed_ah(rows, -1, notes)
    rows["taken"] = charge_passed_ah(rows, 1, notes)


def _no_discharge(source: str, rows: pd.DataFrame) -> CycleLifeError:
    activity = "charge and rest" if (rows["current"] > 0).any() else "rest"
    unnumbered = "" if "cycle" in rows else " Its cycle column is empty or absent."
    return CycleLifeError(
        f"{source} holds no discharge: its {len(rows):,} rows, over "
        f"{np.ptp(rows['time']) / 60:.0f} minutes, show only {activity}.{unnumbered} "
        "Export a part of the test in which the cell is discharged."
    )


def _traces(rows: Signals, cycles: dict[int, Discharge]) -> dict[int, Trace]:
    traces = {cycle: curves.trace(rows, discharge) for cycle, discharge in cycles.items()}
    ends_v = [np.fmin(points.voltage_v[-1], points.hold_v) for points in traces.values()]
    cutoff_v = float(np.quantile(ends_v, 0.02, method="higher"))
    cutoffs_v = np.where(_at_own_cutoff(np.array(ends_v)), ends_v, cutoff_v)
    return {
        cycle: curves.completed(points, rows, end_v)
        for (cycle, points), end_v in zip(traces.items(), cutoffs_v, strict=True)
    }


def _at_own_cutoff(ends_v: np.ndarray) -> np.ndarray:
    """Mark discharges that end at one round voltage in a row, which sparse logging would not."""
    round_v = np.round(ends_v * 20) / 20
    level = (np.abs(np.diff(ends_v)) < 0.002) & (np.abs(ends_v - round_v)[1:] < 0.003)
    three = level[:-1] & level[1:]
    return np.convolve(np.r_[three, 0], np.ones(3))[: len(ends_v)] > 0


def _blind_cycles(
    source: str, rows: Signals, cycles: dict[int, Discharge], notes: list[str]
) -> list[int]:
    """Return the cycles in which the voltage is lost, or frozen, for too long to draw a curve."""
    blind = [
        cycle
        for cycle, (start, stop, _) in cycles.items()
        if np.count_nonzero(rows["blind"][start:stop]) > _LARGEST_BLIND_SHARE * (stop - start)
        or rows["blind"][stop - 1]
        or (stop - start > 10 and np.ptp(rows["voltage"][start:stop]) == 0)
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


def _whole_discharges(summary: pd.DataFrame, notes: list[str]) -> np.ndarray:
    """Return the cycles that have a curve: part of a discharge would pass for a faded cell."""
    end_v, capacity_ah = summary["discharge_end_voltage_v"], summary["discharge_capacity_ah"]
    window_v = (summary["discharge_start_voltage_v"] - end_v).median()
    usual_v = end_v.rolling(9, center=True, min_periods=1).quantile(0.5, interpolation="lower")
    usual_ah = capacity_ah.rolling(9, center=True, min_periods=1).quantile(0.5, "higher")
    short = (end_v > usual_v + _UNFINISHED_SHARE * window_v) & (capacity_ah < usual_ah)
    short &= ~_at_own_cutoff(end_v.to_numpy())
    if short.any():
        notes.append(
            f"The discharge is unfinished in {cycle_listing(summary.index[short].tolist())}: it "
            "stops above the usual cut-off, so its capacity is partial and it has no curve."
        )
    return summary.index[~short].to_numpy()


def _note_unusual(traces: dict[int, Trace], notes: list[str]) -> None:
    if varying := [cycle for cycle, points in traces.items() if points.constant_share < 0.5]:
        notes.append(
            f"The discharge current is not constant in {cycle_listing(varying)}, "
            "so Q(V) is taken from the whole discharge."
        )
    if (rows := np.median([len(points.positions) for points in traces.values()])) < _FEWEST_ROWS:
        notes.append(
            f"A discharge has only about {rows:.0f} rows, so Q(V) is coarse and a prediction is "
            "less sure. Log at least every 5 s, or every 10 mV."
        )


def _note_unlikely_units(summary: pd.DataFrame, notes: list[str]) -> None:
    """With no counter as a witness, only the size of the numbers can show a wrong unit."""
    current_a = summary["discharge_current_a"].median()
    hours = (summary["discharge_capacity_ah"] / summary["discharge_current_a"]).quantile(0.75)
    if current_a > LARGEST_CURRENT_A or not _LIKELY_HOURS[0] < hours < _LIKELY_HOURS[1]:
        notes.append(
            f"A discharge lasts {hours:.3g} h at {current_a:.3g} A, which is unlikely. Check the "
            "units of time and current, and state them with --column QUANTITY:UNIT=HEADING."
        )
