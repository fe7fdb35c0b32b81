"""Summarise what happens around each discharge: its charge, temperature and resistance."""

import numpy as np

from analysis.data.exports.cycles import thresholds as th
from analysis.data.exports.cycles.discharges import Discharge
from analysis.data.exports.signals.values import Signals
from analysis.data.exports.tables.durations import HOUR_S


def cycle_rows(rows: Signals, discharges: list[Discharge]) -> dict[Discharge, slice]:
    """A cycle runs from the charge before its discharge to the end of the rest after it."""
    opens = np.r_[np.flatnonzero(rows["opens"]), len(rows["opens"])]
    stops = opens[np.searchsorted(opens, [discharge.stop for discharge in discharges])]
    return dict(zip(discharges, map(slice, [0, *stops[:-1]], stops), strict=True))


def summarise(
    columns: Signals, span: slice, discharge: Discharge, full_ah: float
) -> dict[str, float]:
    """Return one cycle's fields. ``full_ah`` is the cell's capacity early in the export."""
    fields = {"discharge_capacity_ah": discharge.capacity_ah}
    charging = slice(span.start, discharge.start + 1)
    taken_ah = columns["taken"][charging].cumsum()
    if taken_ah[-1] > th.LARGEST_PULSE * full_ah:
        # An export that begins in mid-charge has the rest of that charge on its counter.
        missed_ah = columns.get("charge_capacity", [0])[0] - taken_ah[0] if span.start == 0 else 0
        missed_ah = missed_ah if 0 < missed_ah < th.MOST_RETURNED * full_ah - taken_ah[-1] else 0
        fields["charge_capacity_ah"] = taken_ah[-1] + missed_ah
        current = columns["current"][charging]
        flowing = current > 0
        if flowing.any() and not columns["blind"][charging][flowing].any():
            fields["charge_end_voltage_v"] = columns["voltage"][charging][flowing].max()
        if taken_ah[-1] > th.RECHARGED_SHARE * discharge.capacity_ah:
            fields["charge_current_a"] = (
                np.maximum(current, 0) @ columns["taken"][charging] / taken_ah[-1]
            )
        if missed_ah < th.LARGEST_PULSE * full_ah and taken_ah[-1] >= th.CHARGED_SHARE * full_ah:
            fields["charge_time_min"] = _charge_time_min(
                columns["time"][charging], current, taken_ah, full_ah
            )
    if "resistance" in columns:
        resistance = columns["resistance"][span]
        if (resistance > 0).any():  # Zero means that none has been measured yet.
            fields["internal_resistance_ohm"] = resistance[resistance > 0][-1]
    if "temperature" in columns:
        fields |= _temperatures(columns["temperature"][span], columns["interval"][span])
    if "chamber_temperature" in columns and (
        chamber := _temperatures(columns["chamber_temperature"][span], columns["interval"][span])
    ):
        fields["chamber_temperature_c"] = chamber["mean_temperature_c"]
    return fields


def _charge_time_min(
    time_s: np.ndarray, current: np.ndarray, taken_ah: np.ndarray, full_ah: float
) -> float:
    first = int((current > 0).argmax())
    start_s = time_s[first] - HOUR_S * taken_ah[first] / current[first]
    share = np.maximum.accumulate(taken_ah) / full_ah
    # A fast charge ends at 80% of the rated capacity, which we know only by the drop in current.
    ends = (current[1:] < th.SLOW_SHARE * current[:-1]) & (share[:-1] >= th.CHARGED_SHARE)
    ends &= (share[:-1] <= th.LATEST_SHARE) & (current[:-1] > 0)
    end_s = time_s[ends.argmax()] if ends.any() else np.interp(th.CHARGED_SHARE, share, time_s)
    return float(end_s - start_s) / 60


def _temperatures(temperature: np.ndarray, intervals_s: np.ndarray) -> dict[str, float]:
    if not (known := np.isfinite(temperature)).any():
        return {}
    elapsed_min = np.cumsum(intervals_s) / 60
    filled = np.interp(elapsed_min, elapsed_min[known], temperature[known])
    integral = float(np.trapezoid(filled, elapsed_min))
    duration_min = np.ptp(elapsed_min)
    return {
        "mean_temperature_c": integral / duration_min if duration_min else filled.mean(),
        "min_temperature_c": temperature[known].min(),
        "max_temperature_c": temperature[known].max(),
        "temperature_integral_c_min": integral,
    }
