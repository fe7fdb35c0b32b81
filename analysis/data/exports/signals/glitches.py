"""Mend brief faults in the current and the voltage, mark the long ones, and measure the noise."""

import numpy as np

from analysis.data.exports.signals import thresholds as th
from analysis.data.exports.signals.values import sample_of, steady_steps, stretches


def noise_band_v(current: np.ndarray, voltage: np.ndarray) -> float:
    """Return by how much noise alone can make two readings differ: 0 for a smooth voltage."""
    first = int((current != 0).argmax())
    current, voltage = (signal[first : first + th.SAMPLE_ROWS] for signal in (current, voltage))
    steady, steps_v = steady_steps(current), np.diff(voltage)
    pairs = steady[1:] & steady[:-1]
    turns = np.count_nonzero(pairs & (steps_v[1:] * steps_v[:-1] < 0))
    if turns <= max(th.FEWEST_SWAPS, th.ZIGZAG_SHARE * pairs.sum()):
        return 0.0
    return float(th.NOISE_DEVIATIONS * np.median(np.abs(np.diff(steps_v)[pairs])) / np.sqrt(3))


def mended_current(current: np.ndarray, voltage: np.ndarray, notes: list[str]) -> np.ndarray:
    """Restore a single odd reading in a steady discharge whose voltage carries on falling."""
    at = np.flatnonzero((current[1:-1] != current[:-2]) & (current[:-2] < 0))
    before, here, after = current[at], current[at + 1], current[at + 2]
    odd = np.abs(after - before) < -th.STEADY_SHARE * before
    odd &= np.abs(here - before) > -th.DROPOUT_SHARE * before
    most = th.MOST_DROPOUTS_SHARE * np.count_nonzero(current < 0)
    if odd.sum() > max(th.MOST_DAMAGED_ROWS, most):
        return current
    odd &= (voltage[at + 2] <= voltage[at]) & (voltage[at + 1] <= voltage[at] + th.GLITCH_V)
    odd &= voltage[at + 1] >= voltage[at + 2] - th.GLITCH_V
    if odd.any():
        current = current.copy()
        current[at[odd] + 1] = before[odd]
        notes.append(
            f"Odd currents to which the voltage did not respond were replaced: {odd.sum()}."
        )
    return current


def zero_long_gaps(voltage: np.ndarray, current: np.ndarray) -> None:
    """Write zero where a voltage is missing for long, so that those rows' charge still counts."""
    if not (lost := np.isnan(voltage)).any():
        return
    gaps = stretches(lost & np.isfinite(current))
    if th.SPARSE_VOLTAGE_ROWS * len(gaps) < np.isfinite(voltage).sum():
        for start, stop in gaps[np.diff(gaps).ravel() > th.LONGEST_GLITCH_ROWS]:
            voltage[start:stop] = 0


def typical_voltage(voltage: np.ndarray) -> float:
    """Return the median of the readings, but for the zeros that stand for a lost one."""
    sample = sample_of(voltage)
    return np.median(sample[sample != 0]) if sample.any() else 0


def _impossible(voltage: np.ndarray) -> np.ndarray:
    typical = typical_voltage(voltage)
    if typical > th.FULL_CELL_V:
        return (voltage < th.LOST_SHARE * typical) | (voltage > 2 * typical)
    # A half cell's voltage does come near zero, but not in one leap.
    zero = voltage == 0
    for start, stop in stretches(zero):
        beside_v = voltage[start - 1 if start else min(stop, len(voltage) - 1)]
        zero[start:stop] = beside_v > th.LARGEST_STEP_V
    return zero | (np.abs(voltage) > th.LARGEST_VOLTAGE_V)


def mended_voltage(
    voltage: np.ndarray, current: np.ndarray, noise_v: float, notes: list[str]
) -> tuple[np.ndarray, np.ndarray]:
    """Interpolate over impossible readings, and over brief excursions in a steady discharge.

    Also mark the impossible readings that go on for too long to be interpolated over.
    """
    glitch, least_v = _impossible(voltage), th.GLITCH_V + noise_v
    blind = glitch.copy()
    for start, stop in stretches(blind):
        blind[start:stop] = stop - start > th.LONGEST_GLITCH_ROWS
    leaps = np.flatnonzero((np.diff(voltage) > least_v) & (current[:-1] < 0))
    for width in range(1, th.LONGEST_GLITCH_ROWS + 1):
        # An excursion upwards starts with a leap, and one downwards ends with it.
        firsts = np.r_[leaps, leaps - width]
        firsts = firsts[(firsts >= 0) & (firsts + width + 1 < len(voltage))]
        spans = firsts[:, None] + np.arange(width + 2)
        before, inner, after = np.split(voltage[spans], [1, width + 1], axis=1)
        odd = (inner > before + least_v).all(axis=1) | (inner < after - least_v).all(axis=1)
        odd &= (after <= before + least_v).ravel()
        odd &= np.ptp(current[spans], axis=1) < -2 * th.STEADY_SHARE * current[spans[:, 0]]
        glitch[spans[odd, 1:-1]] = True
    if not glitch.any() or glitch.all():
        return voltage, blind
    mended = voltage.copy()
    mended[glitch] = np.interp(np.flatnonzero(glitch), np.flatnonzero(~glitch), voltage[~glitch])
    if notable := np.count_nonzero((np.abs(mended - voltage) > th.NOTABLE_GLITCH_V) & ~blind):
        notes.append(f"Voltage glitches were replaced from the rows around them: {notable}.")
    return mended, blind
