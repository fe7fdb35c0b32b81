"""The one rule for the cycle at which a measured capacity has reached its limit."""

import numpy as np

# Most of this many readings must be under the limit, and this many cycles over it are a recovery.
_CONFIRMING_CYCLES = 9
# Readings further apart than this are check-ups, and each one counts.
_CHECK_UP_GAP_CYCLES = 5
_CHECK_UP_SPIKE_SHARE = 0.03
# Wide enough to see past a block of ten check-ups.
_WIDEST_NEIGHBOURHOOD = 21
_SPIKE_STEPS = 5
# Ageing never takes this share in one cycle, unless the cell has failed outright.
STEP_SHARE = 0.05
_SMALLEST_SPIKE_SHARE = 1e-4


def end_of_life_cycle(cycles: np.ndarray, capacities_ah: np.ndarray, limit_ah: float) -> int | None:
    """The first cycle under the limit after the last recovery, or None if there is none yet.

    Between two check-ups it is found on the straight line that joins them.
    """
    if not (capacities_ah < limit_ah).any():
        return None
    cycles, capacities_ah = without_spikes(cycles, capacities_ah)
    under = capacities_ah < limit_ah
    latest = under[cycles > cycles[-1] - _CONFIRMING_CYCLES / 2]
    if under.all() or not (under[-1] or latest.mean() > 0.5):
        return None
    places = np.flatnonzero(under)
    places = places[places > under.argmin()]
    if not len(places):
        return None
    recovered = (np.diff(places) > 1) & (np.diff(cycles[places]) > _CONFIRMING_CYCLES + 1)
    places = places[np.flatnonzero(np.r_[True, recovered])[-1] :]
    end = next(
        each
        for each in places
        if under[each : each + _CONFIRMING_CYCLES].mean() > 0.5 or each == places[-1]
    )
    pair = [end, end - 1]
    crossing = np.interp(limit_ah, capacities_ah[pair], cycles[pair])
    return int(min(crossing + 1, cycles[end]))


def without_spikes(cycles: np.ndarray, capacities_ah: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Drop the readings that stand apart from their neighbours. A lasting step stays."""
    from scipy.ndimage import median_filter  # Here, since `predict` must start quickly.

    count = len(cycles)
    if count < 5:
        return cycles, capacities_ah
    if count < 10 or cycles[-1] - cycles[0] > _CHECK_UP_GAP_CYCLES * count:
        usual = median_filter(capacities_ah, 3, mode="nearest")
        off = np.abs(capacities_ah - usual) / usual
        # A spike also displaces the median of its neighbours, by less.
        sound = (off <= _CHECK_UP_SPIKE_SHARE) | (
            off < np.maximum(np.roll(off, 1), np.roll(off, -1))
        )
        return cycles[sound], capacities_ah[sound]
    width = min(_WIDEST_NEIGHBOURHOOD, count // 4 * 2 + 1)
    usual = median_filter(capacities_ah, width, mode="mirror")
    steps = np.abs(np.diff(capacities_ah, append=capacities_ah[-2]))
    step = np.maximum(median_filter(steps, width, mode="mirror"), np.median(steps))
    # At either end the median lags a falling curve by a quarter of its width.
    allowed = (_SPIKE_STEPS + width / 4) * step + _SMALLEST_SPIKE_SHARE * usual
    sound = np.abs(capacities_ah - usual) <= allowed
    # A step down in the last few readings may yet prove to be a dip.
    falls = -np.diff(capacities_ah)
    stepped = falls > np.maximum(STEP_SHARE * capacities_ah[:-1], allowed[:-1])
    for place in np.flatnonzero(stepped & sound[:-1]):
        is_low = capacities_ah[place + 1 :] < capacities_ah[place] - falls[place] / 2
        if len(is_low) < _CONFIRMING_CYCLES and is_low.all():
            sound[place + 1 :] = False
    return cycles[sound], capacities_ah[sound]
