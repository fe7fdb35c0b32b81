"""Where a cell stands at one cycle, in a few numbers that mean the same for any cell.

Capacities are shares of the early capacity. A *pace* is the share that the cell would lose if it
kept one slope for as many cycles as it has run, so it does not depend on how long lives are.
"""

from typing import NamedTuple

import numpy as np

from analysis.forecasting.fade import Fade

# Stretches of the cycles run, as shares of them. A straight line is fitted to each.
_STRETCHES = ((0.1, 0.4), (0.4, 0.7), (0.7, 1.0), (0.88, 1.0), (0.96, 1.0))
# A pace is at least this share of the one it is compared with, so a rest cannot halt the fade.
_LEAST_SHARES = (0.1, 0.2, 0.25, 0.5, 0.5)
# Less than a cycler resolves. It keeps logarithms finite while a cell still gains capacity.
_TINY_SHARE = 0.002
_FASTEST_GROWTH = 5
_LONGEST_RATIO = 30
# The capacity that a rest gives back is lost again within about this many readings.
_RECOVERY_READINGS = 10


class State(NamedTuple):
    """All but ``rise`` and ``depth`` are natural logarithms.

    Attributes:
        extrapolated: The cycles left over the cycles run, if the pace keeps changing as it has.
        left: The capacity above the limit.
        lost: The capacity lost since the early peak.
        pace: The pace of the last 12% of the cycles.
        latest_change: The pace of the last 4% over that one. ``late_change``, ``middle_change``
            and ``early_change`` compare ever earlier stretches.
        cycle: The cycles run.
        allowed: The capacity between the early peak and the limit.
        rise: The early peak above the early capacity, in percent.
        depth: The share of ``allowed`` that is lost.
    """

    extrapolated: float
    left: float
    lost: float
    pace: float
    latest_change: float
    late_change: float
    middle_change: float
    early_change: float
    cycle: float
    allowed: float
    rise: float
    depth: float


class _Line(NamedTuple):
    pace: float
    # Of the pace, for readings with a variance of 1.
    variance: float
    centre: float
    level: float
    readings: int


def state_at(fade: Fade, cycle: float) -> State:
    """It needs two readings up to ``cycle``, and reads none after it."""
    cycles, capacities_ah = fade.readings(cycle)
    cycles = np.maximum(cycles, 1e-3)
    age, shares = cycles / cycle, capacities_ah / fade.early_ah
    limit = fade.limit_ah / fade.early_ah
    lines = [_line(age, shares, *stretch) for stretch in _STRETCHES]
    count = len(shares)
    peak = max(np.median(shares[: count // 20 + 1]), np.median(shares[: count // 8 + 1]))
    overall = max((peak - lines[2].level) / lines[2].centre, 0)

    # A short or noisy stretch says little, so its pace leans on that of a longer one.
    noise, jumps = 2 * _noise_variance(age, shares), _jump_variance(shares)
    paces: list[float] = []
    level = 0.0
    for place, (line, least) in enumerate(zip(lines, _LEAST_SHARES, strict=True)):
        longer = overall if place < 3 else paces[-1]
        doubt = (0.5 * (longer + _TINY_SHARE)) ** 2
        # A jump tilts a line by more the longer it lingers, up to the length of the stretch.
        lingering = 1 / (12 / line.readings**2 + 1 / _RECOVERY_READINGS**2)
        trust = doubt / (doubt + (noise + jumps * lingering) * line.variance)
        pace = longer + trust * (line.pace - longer)
        now = line.level - pace * (1 - line.centre)
        level = now if place < 3 else level + trust * (now - level)
        paces.append(max(pace, least * longer))

    logs = np.log(np.array(paces) + _TINY_SHARE)
    left = max(level - limit, 0.3 * paces[4] / cycle, 1e-4)
    lost = max(peak - level, 0)
    ratio = _extrapolate(left, lost, paces[3], logs[3] - logs[1], lines[1].centre, lines[3].centre)
    latest, late, middle, early = np.diff(logs)[::-1]
    return State(
        extrapolated=np.log(ratio),
        left=np.log(left),
        lost=np.log(lost + _TINY_SHARE),
        pace=logs[3],
        latest_change=latest,
        late_change=late,
        middle_change=middle,
        early_change=early,
        cycle=np.log(cycle),
        allowed=np.log(max(peak - limit, 1e-3)),
        rise=float(np.clip(100 * (peak - 1), -3, 3)),
        depth=lost / (lost + left),
    )


def _extrapolate(
    left: float, lost: float, pace: float, change: float, earlier: float, later: float
) -> float:
    """The cycles left over the cycles run. ``change`` is the log pace's, between the two ages."""
    growth = min(change / max(later - earlier, 0.15), _FASTEST_GROWTH)
    if growth > 0.01:
        # A fade that quickens feeds on itself, so its pace grows exponentially.
        now = (pace + _TINY_SHARE) * np.exp(growth * (1 - later))
        return min(np.log1p(growth * left / now) / growth, _LONGEST_RATIO)
    # A fade that slows follows a power of the cycles, and at least their square root.
    power = 1 + np.clip(change / max(np.log(later / earlier), 0.2), -0.5, 0)
    now = max(pace, _TINY_SHARE) * later ** (1 - power)
    ratio = (1 + power * left / now) ** (1 / power) - 1
    by_square_root = (1 + left / max(lost, _TINY_SHARE)) ** 2 - 1
    return min(ratio, 1.5 * by_square_root, _LONGEST_RATIO)


def _line(age: np.ndarray, shares: np.ndarray, start: float, end: float) -> _Line:
    """A stretch with under two readings takes in those before it."""
    last = max(int(np.searchsorted(age, end, side="right")), 2)
    first = min(int(np.searchsorted(age, start)), last - 2)
    age, shares, count = age[first:last], shares[first:last], last - first
    centre, level = age.sum() / count, shares.sum() / count
    squares = (age - centre) @ (age - centre)
    return _Line((centre - age) @ shares / squares, 1 / squares, centre, level, count)


def _jump_variance(shares: np.ndarray) -> float:
    """Of the rises after rests, for each reading. Noise also rises, but falls back as abruptly."""
    steps = np.diff(shares[len(shares) // 10 :])
    steps -= steps.sum() / len(steps)
    return max(steps @ np.abs(steps) / len(steps), 0) if len(steps) > 10 else 0


def _noise_variance(age: np.ndarray, shares: np.ndarray) -> float:
    count = len(shares)
    if count < 6:
        return 1e-6
    if count < 24:
        return (1.48 * np.median(np.abs(np.diff(shares, 2)))) ** 2 / 6 + 1e-10
    age, shares = age[count // 2 :], shares[count // 2 :]
    powers = np.vander((age - age.mean()) / np.ptp(age), 5)
    misses = shares - powers @ np.linalg.lstsq(powers.T @ powers, powers.T @ shares)[0]
    # Noise that lingers, like the recovery after a rest, averages out more slowly.
    lingering = np.clip(misses[1:] @ misses[:-1] / (misses @ misses + 1e-20), 0, 0.8)
    return misses @ misses / (len(misses) - 5) * (1 + lingering) / (1 - lingering) + 1e-10
