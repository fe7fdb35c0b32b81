"""Rank a study's protocols by their typical life, with the running cells counted in."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from analysis.data.exports.names import listing
from analysis.forecasting.outlook import Outlook
from analysis.forecasting.results import SURE, CellForecast, ProtocolForecast

_DRAWS = 4000
_QUANTILES = np.linspace(0.002, 0.998, 100)
# Forecasts of cells that fade alike miss alike, so more of them do not average the miss away.
_SHARED_VARIANCE = 0.5
# Until twins show it, their log lives are taken to scatter this much, on the word of two cells.
ASSUMED_SCATTER, _ASSUMED_FREEDOM = 0.1, 2


def rank_protocols(
    cells: Sequence[CellForecast], outlooks: Mapping[str, Outlook]
) -> list[ProtocolForecast]:
    """Draw a life for each running cell, and then each protocol's mean log life given those."""
    groups: dict[str, list[CellForecast]] = {}
    for cell in cells:
        if cell.protocol:
            groups.setdefault(cell.protocol, []).append(cell)
    if not groups:
        return []
    random = np.random.default_rng(0)
    means, squares = [], np.full(_DRAWS, _ASSUMED_FREEDOM * ASSUMED_SCATTER**2)
    for group in groups.values():
        shared = random.normal(0, _SHARED_VARIANCE**0.5, _DRAWS)
        logs = np.log([_lives(cell, outlooks, shared, random) for cell in group])
        means.append(logs.mean(axis=0))
        squares += len(group) * logs.var(axis=0)
    sizes = np.array([len(group) for group in groups.values()])
    variance = squares / random.chisquare(_ASSUMED_FREEDOM + (sizes - 1).sum(), _DRAWS)
    noise = random.normal(size=(len(groups), _DRAWS // 2))
    typical = means + np.sqrt(variance / sizes[:, None]) * np.hstack([noise, -noise])
    best = np.bincount(typical.argmax(axis=0), minlength=len(groups)) / _DRAWS

    ranked = []
    for place in np.argsort(-np.median(typical, axis=1)):
        name, group = list(groups.items())[place]
        is_known = any(cell.cycle_life for cell in group)
        lives = np.exp(np.quantile(typical[place], [0.5, 0.05, 0.95]))
        life, low, high = (round(each) if is_known else None for each in lives)
        finished = sum(cell.finished for cell in group)
        ranked.append(
            ProtocolForecast(name, len(group), finished, life, low, high, float(best[place]))
        )
    return ranked


def _lives(
    cell: CellForecast,
    outlooks: Mapping[str, Outlook],
    shared: np.ndarray,
    random: np.random.Generator,
) -> np.ndarray:
    if cell.finished:
        return np.full(_DRAWS, cell.cycle_life)
    own = random.normal(0, (1 - _SHARED_VARIANCE) ** 0.5, _DRAWS)
    return np.interp(ndtr(shared + own), _QUANTILES, outlooks[cell.name].life(_QUANTILES))


def contenders(protocols: Sequence[ProtocolForecast]) -> list[ProtocolForecast]:
    """The fewest protocols that surely include the best."""
    likeliest = sorted(protocols, key=lambda protocol: -protocol.best_probability)
    chances = np.cumsum([protocol.best_probability for protocol in likeliest])
    return likeliest[: np.searchsorted(chances, SURE - 1e-9) + 1]


def ranking_sentence(protocols: Sequence[ProtocolForecast]) -> str | None:
    if len(protocols) < 2:
        return None
    first, *rivals = contenders(protocols)
    chance = f"{min(first.best_probability, 0.99):.0%}"
    if not rivals:
        return f"The best is {first.name}, with a chance of at least {SURE:.0%}."
    return (
        f"The leaders cannot be told apart yet: {listing([p.name for p in (first, *rivals)])}. "
        f"The likeliest to be best is {first.name}, with a chance of {chance}."
    )


def share_alive(cycles: np.ndarray, finished: ArrayLike, at: ArrayLike) -> np.ndarray:
    """Kaplan and Meier's estimate, from each cell's life or, while it runs, its last cycle."""
    from statsmodels.duration.survfunc import SurvfuncRight

    with np.errstate(all="ignore"):
        fitted = SurvfuncRight(cycles, finished)
    return np.r_[1, fitted.surv_prob][np.searchsorted(fitted.surv_times, at, "right")]
