"""Resample the constant-current part of a discharge as Q(V) on a grid of voltages."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from analysis.data.exports.cycles import thresholds as th
from analysis.data.exports.cycles.discharges import Discharge, weighted_quantile
from analysis.data.exports.signals.values import Signals
from analysis.data.exports.tables.chunks import in_threads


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
    if current.max() <= (1 + th.SAME_CURRENT_SHARE) * current.min():
        kept, level_a, is_constant = np.arange(len(current)), current.sum() / len(current), True
    else:
        kept, level_a, is_constant = _constant_part(current, given)
    kept = _without_recoveries(kept[voltage[kept[: th.START_ROWS]].argmax() :], voltage, current)
    kept_v = voltage[kept]
    kept = kept[: (kept_v <= kept_v.min() + th.HOLD_TOLERANCE_V).argmax() + 1]
    hold = voltage[kept[-1] + 1 :][flowing[kept[-1] + 1 :]]
    return Trace(
        positions=start + kept,
        voltage_v=kept_v[: len(kept)],
        capacity_ah=given.cumsum()[kept],
        current_a=level_a,
        is_constant=is_constant,
        rest_v=rows["voltage"][max(start - 1, 0)],
        hold_v=float(np.median(hold)) if len(hold) else np.nan,
    )


def _constant_part(current: np.ndarray, given: np.ndarray) -> tuple[np.ndarray, float, bool]:
    """Return the rows at the main current, that current, and whether there is one."""
    flowing = current > 0
    level_a = weighted_quantile(current[flowing], given[flowing])
    constant = np.abs(current - level_a) <= th.SAME_CURRENT_SHARE * level_a
    other_load = np.abs(current[current != 0] - level_a) > th.OTHER_LOAD_SHARE * level_a
    changes = np.count_nonzero(other_load[1:] > other_load[:-1])
    if 2 * given[constant].sum() < given.sum() or changes > th.MOST_PLAIN_LEGS:
        return flowing.nonzero()[0], level_a, False  # Constant power, or a drive cycle.
    # The ramp up to the set current belongs to the curve; the hold after it does not.
    ramp = slice(constant.argmax())
    constant[ramp] = flowing[ramp]
    return constant.nonzero()[0], level_a, True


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


def capacity_curves_ah(traces: list[Trace], grids_v: list[np.ndarray]) -> list[np.ndarray]:
    """Return Q(V) on each grid. Outside a discharge's own voltages, its end values are held."""
    curves_ah = [np.empty((len(traces), len(grid_v))) for grid_v in grids_v]

    def resample(first: int) -> None:
        batch = slice(first, first + th.BATCH_CYCLES)
        points = list(map(_from_rest, traces[batch]))
        lengths = [len(voltage) for voltage, _ in points]
        # Each discharge is lowered under the one before, so that all are one falling series.
        drops_v = th.BATCH_GAP_V * np.arange(len(points))
        voltage, capacity = (np.concatenate(signal) for signal in zip(*points, strict=True))
        voltage, capacity = _strictly_falling(voltage - np.repeat(drops_v, lengths), capacity)
        firsts = np.searchsorted(-voltage, drops_v - th.BATCH_GAP_V / 2)
        cubic = _monotone_cubic(-voltage, capacity, firsts)
        for curve_ah, grid_v in zip(curves_ah, grids_v, strict=True):
            curve_ah[batch] = cubic(drops_v[:, None] - grid_v)

    list(in_threads(resample, range(0, len(traces), th.BATCH_CYCLES)))
    return curves_ah


def _from_rest(points: Trace) -> tuple[np.ndarray, np.ndarray]:
    voltage, capacity = points.voltage_v, points.capacity_ah
    if points.rest_v > voltage[0] and capacity[0] > 0:
        return np.concatenate(([points.rest_v], voltage)), np.concatenate(([0], capacity))
    return voltage, capacity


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


def _monotone_cubic(
    x: np.ndarray, y: np.ndarray, firsts: np.ndarray
) -> Callable[[np.ndarray], np.ndarray]:
    """Interpolate each series as SciPy's PCHIP does, which takes longer to import than this to run.

    The series start at ``firsts``, and the result takes a row of points for each.
    """
    lasts = np.r_[firsts[1:], len(x)] - 1
    widths, rises = np.diff(x, append=x[-1] + 1), np.diff(y, append=y[-1])
    secants, slopes = rises / widths, np.zeros(len(x) + 1)
    left, right = 2 * widths[1:] + widths[:-1], widths[1:] + 2 * widths[:-1]
    product, weights = secants[:-1] * secants[1:], left * secants[1:] + right * secants[:-1]
    np.divide((left + right) * product, weights, out=slopes[1:-1], where=product > 0)
    inner = lasts - firsts > 1
    for end, near, far in ((firsts, firsts, firsts + inner), (lasts, lasts - 1, lasts - 1 - inner)):
        share, steepest = widths[near] / (widths[near] + widths[far]), 3 * secants[near]
        slope = secants[near] + (secants[near] - secants[far]) * share
        slopes[end] = slope.clip(np.minimum(steepest, 0), np.maximum(steepest, 0))
    first, last = slopes[:-1] * widths, slopes[1:] * widths
    square, cube = 3 * rises - 2 * first - last, first + last - 2 * rises
    places = np.arange(len(x), dtype=float)

    def at(points: np.ndarray) -> np.ndarray:
        # Each point's interval, and how far along it the point lies.
        share = np.interp(points.clip(x[firsts, None], x[lasts, None]), x, places)
        i = share.astype(np.intp)
        share -= i
        return y.take(i) + share * (first.take(i) + share * (square.take(i) + share * cube.take(i)))

    return at


def temperature_curve_c(points: Trace, curve_ah: np.ndarray, rows: Signals) -> np.ndarray:
    temperature = rows["temperature"][points.positions]
    known = np.isfinite(temperature)
    if not known.any():
        return np.full(len(curve_ah), np.nan)
    capacity = np.maximum.accumulate(points.capacity_ah[known])
    return np.interp(curve_ah, capacity, temperature[known])
