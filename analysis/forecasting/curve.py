"""A cell's fade curve to the end of its life, and the knee of that curve."""

import numpy as np
import pandas as pd

from analysis.forecasting.fade import Fade
from analysis.forecasting.history import COLUMNS, History
from analysis.forecasting.outlook import Outlook
from analysis.forecasting.widths import INTERVAL_SPREADS

FEWEST_READINGS = 5
_POINTS = 20
_KNEE_POINTS = 100
# A bend is a knee if the fade after it is this many times as fast as before.
_KNEE_RATIO = 2.0
# Where a fade quickens, the loss beyond its present slope grows as this power of the age at most.
_SHARPEST_POWER = 9


def fade_ahead(fade: Fade, history: History, outlook: Outlook) -> pd.DataFrame:
    """``capacity_ah`` by cycle, and a band for the readings to come.

    The band's edges are that curve stretched to the ends of the life's interval, and moved out by
    the readings' scatter. Nothing is said of capacities under the limit, so no curve passes it.
    """
    now = dict(zip(COLUMNS, np.exp(history.rows[-1]), strict=True))
    lives = np.array([outlook.median, *outlook.interval])
    spans = np.maximum(lives - outlook.cycle, 1e-6)
    ahead = np.unique(np.ceil(np.outer(spans, np.linspace(0, 1, _POINTS))))
    straight = now["pace"] * now["latest_change"] / now["left"] * spans[0] / outlook.cycle
    lost = _share_lost((ahead / spans[:, None]).clip(max=1), straight, outlook.cycle / lives[0])
    middle, low, high = fade.limit_ah + now["left"] * fade.early_ah * (1 - lost)
    scatter_ah = INTERVAL_SPREADS * _scatter_ah(*fade.readings())
    curves = {
        "capacity_ah": middle,
        "low_ah": np.maximum(low - scatter_ah, fade.limit_ah),
        "high_ah": high + scatter_ah,
    }
    return pd.DataFrame(curves, pd.Index((outlook.cycle + ahead).astype(int), name="cycle"))


def _share_lost(way: np.ndarray, straight: float, age: float) -> np.ndarray:
    """From 0 to 1 as ``way`` is, starting with the slope ``straight`` at this share of the life."""
    if straight >= 1:
        return straight * way / (1 + (straight - 1) * way)
    power = 2 + (_SHARPEST_POWER - 2) * (1 - straight) ** 0.5
    bend = (age + way * (1 - age)) ** power - age**power * (1 + power * way * (1 / age - 1))
    return straight * way + (1 - straight) * bend / max(bend.max(), 1e-300)


def _scatter_ah(cycles: np.ndarray, capacities_ah: np.ndarray) -> float:
    """Of the later readings about a cubic, or a lower curve if they are few."""
    count = max(len(cycles) // 2, min(len(cycles), 8))
    terms = min(count - 1, count // 3 + 1, 4)
    powers = np.vander(cycles[-count:] / cycles[-1], terms)
    misses_ah = capacities_ah[-count:] - powers @ np.linalg.lstsq(powers, capacities_ah[-count:])[0]
    return np.sqrt(misses_ah @ misses_ah / (count - terms))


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
