"""Summarise what happens around each discharge: its charge, temperature and resistance."""

import numpy as np
import pandas as pd

from analysis.data.exports.cycles import thresholds as th
from analysis.data.exports.cycles.discharges import Discharge
from analysis.data.exports.signals.values import Signals, sums
from analysis.data.exports.tables.durations import HOUR_S


def summarise(rows: Signals, cycles: dict[int, Discharge], found: list[Discharge]) -> pd.DataFrame:
    """A cycle runs from the charge before its discharge to the end of the rest after it."""
    opens = np.r_[np.flatnonzero(rows["opens"]), len(rows["opens"])]
    edges = np.r_[0, opens[np.searchsorted(opens, [discharge.stop for discharge in found])]]
    starts, _, capacity_ah = map(np.array, zip(*cycles.values(), strict=True))
    places = np.searchsorted([discharge.start for discharge in found], starts)
    fields = _charges(rows, edges[places], starts + 1, capacity_ah)
    spans = list(map(slice, edges[places], edges[places + 1]))
    if "resistance" in rows:
        # Zero means that none has been measured yet.
        measured = (rows["resistance"][span][rows["resistance"][span] > 0] for span in spans)
        fields["internal_resistance_ohm"] = np.array(
            [r[-1] if len(r) else np.nan for r in measured]
        )
    if "temperature" in rows:
        names = [f"{word}_temperature_c" for word in ("mean", "min", "max")]
        read = [_temperatures(rows["temperature"][span], rows["interval"][span]) for span in spans]
        fields.update(zip([*names, "temperature_integral_c_min"], np.array(read).T, strict=True))
    if (chamber := rows.get("chamber_temperature")) is not None:
        means_c = [_temperatures(chamber[span], rows["interval"][span])[0] for span in spans]
        fields["chamber_temperature_c"] = np.array(means_c)
    summary = pd.DataFrame(fields, pd.Index(list(cycles), name="cycle", dtype="int64"))
    return summary.dropna(axis="columns", how="all")


def _charges(
    rows: Signals, start: np.ndarray, stop: np.ndarray, capacity_ah: np.ndarray
) -> dict[str, np.ndarray]:
    """Describe the charge in the rows from each start to its stop."""
    time_s, current, taken = rows["time"], rows["current"], rows["taken"]
    full_ah, flowing = np.median(capacity_ah[: th.OPENING_CYCLES]), current > 0
    taken_ah = sums(taken, start, stop)
    charged = np.where(taken_ah > th.LARGEST_PULSE * full_ah, 1, np.nan)
    # An export that begins in mid-charge has the rest of that charge on its counter.
    counted_ah = rows["charge_capacity"][0] - taken[0] if "charge_capacity" in rows else 0
    fits = (start == 0) & (counted_ah > 0) & (counted_ah < th.MOST_RETURNED * full_ah - taken_ah)
    missed_ah = np.where(fits, counted_ah, 0)
    spans = map(slice, start, stop)
    top_v = np.array([rows["voltage"][s].max(initial=-np.inf, where=flowing[s]) for s in spans])
    seen = np.isfinite(top_v) & ~sums(rows["blind"] & flowing, start, stop, np.maximum)
    recharged_ah = np.where(taken_ah > th.RECHARGED_SHARE * capacity_ah, taken_ah, np.nan)
    mean_a = np.array([taken[s] @ np.maximum(current[s], 0) for s in map(slice, start, stop)])

    minutes = np.full(len(start), np.nan)
    timed = (missed_ah < th.LARGEST_PULSE * full_ah) & (taken_ah >= th.CHARGED_SHARE * full_ah)
    if timed.any():
        total_ah, begins = np.cumsum(taken), np.flatnonzero(rows["opens"] & flowing)
        first = begins.take(np.searchsorted(begins, start[timed]), mode="clip")
        before_ah = (total_ah[start] - taken[start])[timed]
        began_s = time_s[first] - HOUR_S * (total_ah[first] - before_ah) / current[first]
        goal_ah = before_ah + th.CHARGED_SHARE * full_ah
        past = np.searchsorted(total_ah, goal_ah).clip(max=len(taken) - 1)
        late = (total_ah[past] - goal_ah) / taken[past]
        ended_s = time_s[past] - late * (time_s[past] - time_s[(past - 1).clip(min=0)])
        # A fast charge ends at 80% of the rated capacity, which shows only as a drop in current.
        drops = np.flatnonzero(np.r_[flowing[:-1] & (current[1:] < current[:-1]), True])
        drops = drops[np.r_[current[drops[:-1] + 1] < th.SLOW_SHARE * current[drops[:-1]], True]]
        drop = drops[np.searchsorted(drops, past)]
        soon = (total_ah[drop] - before_ah <= th.LATEST_SHARE * full_ah) & (drop < stop[timed] - 1)
        minutes[timed] = (np.where(soon, time_s[drop], ended_s) - began_s) / 60
    return {
        "discharge_capacity_ah": capacity_ah,
        "charge_capacity_ah": charged * (taken_ah + missed_ah),
        "charge_end_voltage_v": np.where(seen, charged * top_v, np.nan),
        "charge_current_a": charged * mean_a / recharged_ah,
        "charge_time_min": minutes,
    }


def _temperatures(temperature: np.ndarray, intervals_s: np.ndarray) -> list[float]:
    """Return the mean, the least, the greatest, and the integral over the minutes."""
    if not (known := np.isfinite(temperature)).any():
        return [np.nan] * 4
    elapsed_min = np.cumsum(intervals_s) / 60
    filled = np.interp(elapsed_min, elapsed_min[known], temperature[known])
    integral, duration_min = np.trapezoid(filled, elapsed_min), elapsed_min[-1] - elapsed_min[0]
    mean = integral / duration_min if duration_min else filled.mean()
    return [mean, temperature[known].min(), temperature[known].max(), integral]
