"""A cell's fade curve to the end of its life, and the knee of that curve."""

import numpy as np
import pandas as pd

from analysis.forecasting.fade import Fade
from analysis.forecasting.history import COLUMNS, History
from analysis.forecasting.outlook import Outlook

FEWEST_READINGS = 5
_POINTS = 25
_KNEE_POINTS = 100
# A bend is a knee if the fade after it is this many times as fast as before.
_KNEE_RATIO = 2.0
# Where a fade quickens, the loss beyond its present slope grows as this power of the age at most.
_SHARPEST_POWER = 9


def fade_ahead(fade: Fade, history: History, outlook: Outlook) -> pd.DataFrame:
    """``capacity_ah`` by cycle, between the curves that end at the two ends of the interval.

    Nothing is said of capacities under the limit, so each curve stays there once it arrives.
    """
    now = dict(zip(COLUMNS, np.exp(history.rows[-1]), strict=True))
    left_ah = now["left"] * fade.early_ah
    slope_ah = now["pace"] * now["latest_change"] * fade.early_ah / outlook.cycle
    low, high = outlook.interval
    lives = {"capacity_ah": outlook.median, "low_ah": low, "high_ah": high}
    spans = [np.linspace(outlook.cycle, life, _POINTS) for life in lives.values()]
    cycles = np.unique(np.ceil(np.concatenate([spans[0], spans[1][::2], spans[2][::2]])))
    curves = {
        name: fade.limit_ah + left_ah * (1 - _share_lost(cycles, life, slope_ah / left_ah))
        for name, life in lives.items()
    }
    _, recent_ah = fade.readings()
    noise_ah = 1.7 * np.median(np.abs(np.diff(recent_ah[-30:], 2))) if len(recent_ah) > 9 else 0
    middle = curves["capacity_ah"]
    curves["low_ah"] = np.maximum(np.minimum(curves["low_ah"], middle) - noise_ah, fade.limit_ah)
    curves["high_ah"] = np.maximum(curves["high_ah"], middle) + noise_ah
    return pd.DataFrame(curves, pd.Index(cycles.astype(int), name="cycle"))


def _share_lost(cycles: np.ndarray, life: float, slope: float) -> np.ndarray:
    """From 0 at the first cycle, where it rises by ``slope`` a cycle, to 1 at ``life``."""
    start = cycles[0]
    span = max(life - start, 1e-6)
    way = ((cycles - start) / span).clip(0, 1)
    straight = slope * span
    if straight >= 1:
        return straight * way / (1 + (straight - 1) * way)
    power, age = 2 + (_SHARPEST_POWER - 2) * (1 - straight) ** 0.5, start / (start + span)
    bend = (age + way * (1 - age)) ** power - age**power * (1 + power * way * (1 / age - 1))
    return straight * way + (1 - straight) * bend / max(bend[-1], 1e-300) if way[-1] == 1 else way


def knee_cycle(cycles: np.ndarray, capacities_ah: np.ndarray, life: float) -> int | None:
    """Where two joined lines fit the fade up to ``life`` best, as in Bacon and Watts (1971).

    None where the fade does not quicken enough to have a knee.
    """
    if (cycles <= life).sum() < FEWEST_READINGS:
        return None
    ages = np.linspace(cycles[0] / life, 1, _KNEE_POINTS)
    curve = np.interp(ages * life, cycles, capacities_ah)
    joints = np.linspace(ages[5], ages[-4], 3 * _KNEE_POINTS)
    # Take the one straight line out of the curve and of each hinge; what is left is a projection.
    line = np.column_stack([np.ones_like(ages), ages])
    columns = np.column_stack([curve, np.maximum(ages[:, None] - joints, 0)])
    fits = np.linalg.solve(line.T @ line, line.T @ columns)
    rests = columns - line @ fits
    overlaps, sizes = rests[:, 0] @ rests[:, 1:], (rests[:, 1:] ** 2).sum(axis=0)
    best = np.argmax(overlaps**2 / sizes)
    change = overlaps[best] / sizes[best]
    before = fits[1, 0] - change * fits[1, best + 1]
    explains_the_bend = change * overlaps[best] > 0.5 * rests[:, 0] @ rests[:, 0]
    if explains_the_bend and before + change < min(_KNEE_RATIO * before, 0):
        return round(joints[best] * life)
    return None
