"""Resample the constant-current part of a discharge as Q(V) on a grid of voltages."""

from typing import NamedTuple

import numpy as np

from analysis.data.exports.cycles import thresholds as th
from analysis.data.exports.cycles.discharges import Discharge, weighted_quantile
from analysis.data.exports.signals.values import Signals


class Trace(NamedTuple):
    """The logged points of a discharge, up to the end of its constant current."""

    positions: np.ndarray
    voltage_v: np.ndarray
    capacity_ah: np.ndarray
    current_a: float
    is_constant: bool
    # The voltage before the discharge, and the lowest in any hold after the constant current.
    rest_v: float
    hold_v: float


def trace(rows: Signals, discharge: Discharge) -> Trace:
    start, stop, _ = discharge
    current = -rows["current"][start:stop]
    voltage = rows["voltage"][start:stop]
    given = rows["given"][start:stop]
    flowing = current > 0
    level_a = weighted_quantile(current[flowing], given[flowing])
    constant = np.abs(current - level_a) <= th.SAME_CURRENT_SHARE * level_a
    other_load = np.abs(current[current != 0] - level_a) > th.OTHER_LOAD_SHARE * level_a
    is_constant = 2 * given[constant].sum() >= discharge.capacity_ah
    is_constant &= np.count_nonzero(other_load[1:] > other_load[:-1]) <= th.MOST_PLAIN_LEGS
    if not is_constant:  # Constant power or a drive cycle: use whatever there is.
        constant = flowing
    # The ramp up to the set current belongs to the curve; the hold after it does not.
    ramp = slice(constant.argmax())
    constant[ramp] = flowing[ramp]
    kept = constant.nonzero()[0]
    kept = _without_recoveries(kept[voltage[kept[: th.START_ROWS]].argmax() :], voltage, current)
    kept = kept[: (voltage[kept] <= voltage[kept].min() + th.HOLD_TOLERANCE_V).argmax() + 1]
    hold = voltage[kept[-1] + 1 :][flowing[kept[-1] + 1 :]]
    return Trace(
        positions=start + kept,
        voltage_v=voltage[kept],
        capacity_ah=given.cumsum()[kept],
        current_a=level_a,
        is_constant=is_constant,
        rest_v=rows["voltage"][max(start - 1, 0)],
        hold_v=float(np.median(hold)) if len(hold) else np.nan,
    )


def _without_recoveries(kept: np.ndarray, voltage: np.ndarray, current: np.ndarray) -> np.ndarray:
    """After a pause, leave out the rows until the voltage is back where it was."""
    if current[kept[0] : kept[-1]].all():
        return kept
    pauses = np.cumsum(current == 0)[kept]
    resumes = np.flatnonzero(np.diff(pauses)) + 1
    ceiling_v = np.full(len(kept), np.inf)
    ceiling_v[resumes] = voltage[kept[resumes - 1]]
    return kept[voltage[kept] < np.minimum.accumulate(ceiling_v)]


def completed(points: Trace, rows: Signals, cutoff_v: float) -> Trace:
    """Add the point at the cut-off, where sparse logging missed it by less than one row."""
    voltage, capacity, last = points.voltage_v, points.capacity_ah, points.positions[-1]
    held = np.isfinite(points.hold_v)
    end_v = points.hold_v if held else cutoff_v
    if len(voltage) < 2 or last + 1 == len(rows["given"]) or voltage[-1] - end_v < th.MISSED_END_V:
        return points
    fall_v, gain_ah = voltage[-2] - voltage[-1], capacity[-1] - capacity[-2]
    remaining_v = voltage[-1] - end_v
    if fall_v <= 0 or remaining_v > (th.MISSED_HOLD_ROWS if held else th.MISSED_END_ROWS) * fall_v:
        return points
    # The curve steepens towards its end, so half the last slope is a better guess than all of it.
    extra_ah = min(0.5 * gain_ah * remaining_v / fall_v, gain_ah)
    if (counted_ah := rows["given"][last + 1]) > 0 and not rows["opens"][last + 1]:
        extra_ah = min(extra_ah, counted_ah) if held else counted_ah
    return points._replace(
        positions=np.r_[points.positions, last],
        voltage_v=np.r_[voltage, end_v],
        capacity_ah=np.r_[capacity, capacity[-1] + extra_ah],
    )


def capacity_curve_ah(points: Trace, voltages_v: np.ndarray) -> np.ndarray:
    """Return Q(V). Outside the voltages that the discharge covered, the end values are held."""
    voltage, capacity = points.voltage_v, points.capacity_ah
    if points.rest_v > voltage[0] and capacity[0] > 0:
        voltage, capacity = np.append(points.rest_v, voltage), np.append(0, capacity)
    voltage, capacity = _strictly_falling(voltage, capacity)
    return _monotone_cubic(-voltages_v, -voltage, capacity)


def _strictly_falling(voltage: np.ndarray, capacity: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Average the points that noise or rounding leaves level or rising.

    This is isotonic regression by pooling adjacent violators. Taking the first crossing of each
    voltage would bias a noisy plateau towards less charge.
    """
    if (voltage[1:] < voltage[:-1]).all():
        return voltage, capacity
    # A running median leaves a falling sequence exactly as it is.
    sums_v = _median_of_five(voltage)
    counts, sums_ah = np.ones(len(voltage)), capacity
    while True:
        means_v = sums_v / counts
        falls = np.concatenate(([True], means_v[1:] < means_v[:-1] - 1e-9))
        if falls.all():
            return means_v, sums_ah / counts
        pools = falls.nonzero()[0]
        sums_v, sums_ah, counts = (np.add.reduceat(x, pools) for x in (sums_v, sums_ah, counts))


def _median_of_five(values: np.ndarray) -> np.ndarray:
    """The least and greatest of four neighbours cannot be the median, which saves a sort."""
    padded = np.concatenate((values[[0, 0]], values, values[[-1, -1]]))
    lows, highs = np.minimum(padded[:-1], padded[1:]), np.maximum(padded[:-1], padded[1:])
    one, other = np.maximum(lows[:-3], lows[3:]), np.minimum(highs[:-3], highs[3:])
    return np.maximum(np.minimum(one, other), np.minimum(np.maximum(one, other), values))


def _monotone_cubic(grid: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Interpolate as SciPy's PCHIP does, which takes longer to import than an export to read."""
    if len(x) < 3:
        return np.interp(grid, x, y)
    widths = x[1:] - x[:-1]
    secants = (y[1:] - y[:-1]) / widths
    left, right = 2 * widths[1:] + widths[:-1], widths[1:] + 2 * widths[:-1]
    product = secants[:-1] * secants[1:]
    inner = np.divide(
        (left + right) * product,
        left * secants[1:] + right * secants[:-1],
        out=np.zeros(len(product)),
        where=product > 0,
    )
    ends = _end_slope(widths, secants), _end_slope(widths[::-1], secants[::-1])
    slopes = np.concatenate((ends[:1], inner, ends[1:]))
    # Each point's interval, and how far along it the point lies.
    share = np.interp(grid, x, np.arange(len(x), dtype=float))
    i = np.minimum(share.astype(int), len(widths) - 1)
    share -= i
    first, last, rise = slopes[:-1] * widths, slopes[1:] * widths, y[1:] - y[:-1]
    square, cube = 3 * rise - 2 * first - last, first + last - 2 * rise
    return y[i] + share * (first[i] + share * (square[i] + share * cube[i]))


def _end_slope(widths: np.ndarray, secants: np.ndarray) -> float:
    slope = secants[0] + (secants[0] - secants[1]) * widths[0] / (widths[0] + widths[1])
    return float(min(max(slope, min(0, 3 * secants[0])), max(0, 3 * secants[0])))


def temperature_curve_c(points: Trace, curve_ah: np.ndarray, rows: Signals) -> np.ndarray:
    temperature = rows["temperature"][points.positions]
    known = np.isfinite(temperature)
    if not known.any():
        return np.full(len(curve_ah), np.nan)
    capacity = np.maximum.accumulate(points.capacity_ah[known])
    return np.interp(curve_ah, capacity, temperature[known])
