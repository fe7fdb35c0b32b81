"""What a few finished cells of a held-out batch do for the predictions of its other cells."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from analysis.benchmark.fitting import LEVEL
from analysis.benchmark.settings import REFERENCE_COUNTS, REFERENCE_DRAWS, USUAL_REFERENCES
from analysis.caching.cache import cached
from analysis.evaluation.metrics import coverage_percent, mape_percent
from analysis.prediction.estimator import CycleLifeRegressor
from analysis.prediction.export import four_batch_catalogue, four_batch_features
from analysis.prediction.intervals import Calibration
from analysis.running.tasks import run_tasks

ALL_BATCHES = "All four"
_SCORES = ["error", "coverage", "width"]


def shuffles(cell_count: int, batch: int, seed: int, draws: int) -> np.ndarray:
    """A random order of a batch's cells for each draw. The first few are the references."""
    orders = np.tile(np.arange(cell_count), (draws, 1))
    return np.random.default_rng([seed, batch]).permuted(orders, axis=1)


def models_without_each_batch(seed: int = 0) -> dict[int, CycleLifeRegressor]:
    """Our model, with its intervals, as ``cyclelife fit`` gives it from the other three batches."""
    cells, features = four_batch_catalogue(), four_batch_features()
    others = {batch: cells[cells["batch"] != batch] for batch in sorted(set(cells["batch"]))}
    calls = [(features.loc[rest.index], rest, seed) for rest in others.values()]
    return dict(zip(others, run_tasks(_fitted, calls, "Ours, without each batch"), strict=True))


def _fitted(features: pd.DataFrame, cells: pd.DataFrame, seed: int) -> CycleLifeRegressor:
    return CycleLifeRegressor(seed).fit(features, cells["cycle_life"], cells["batch"])


def scores_by_draw(
    seed: int = 0,
    draws: int = REFERENCE_DRAWS,
    counts: Sequence[int] = REFERENCE_COUNTS,
    models: Mapping[int, CycleLifeRegressor] | None = None,
) -> pd.DataFrame:
    """Our model's scores, in percent, for each ``batch``, number of ``references`` and ``draw``.

    A reference is never scored. ``uncorrected`` is the same ``cells``' error with no references.
    """
    models, features, tables = models or models_without_each_batch(seed), four_batch_features(), []
    for batch, lives in four_batch_catalogue().groupby("batch")["cycle_life"]:
        predicted = models[batch].predict(features.loc[lives.index])
        orders = shuffles(len(lives), batch, seed, draws)
        table = _trials(
            models[batch].model_.calibration, lives.to_numpy(), predicted, orders, counts
        )
        tables.append(table.assign(batch=batch))
    return pd.concat(tables, ignore_index=True)


@cached
def _trials(
    calibration: Calibration,
    lives: np.ndarray,
    predicted: np.ndarray,
    orders: np.ndarray,
    counts: Sequence[int],
) -> pd.DataFrame:
    misses, rows = np.log(lives / predicted), []
    for count in counts:
        for draw, order in enumerate(orders if count else orders[:1]):
            known, rest = order[:count], order[count:]
            correction = calibration.correction(misses[known], predicted[known]) if count else None
            corrected = correction.apply(predicted[rest]) if correction else predicted[rest]
            low, high = calibration.bounds(corrected, LEVEL, correction).T
            rows.append(
                {
                    "references": count,
                    "draw": draw,
                    "cells": len(rest),
                    "error": mape_percent(lives[rest], corrected),
                    "uncorrected": mape_percent(lives[rest], predicted[rest]),
                    "coverage": coverage_percent(lives[rest], low, high),
                    "width": 100 * np.mean((high - low) / lives[rest]),
                }
            )
    return pd.DataFrame(rows)


def mean_scores(trials: pd.DataFrame) -> pd.DataFrame:
    """Means over the draws, by number of references. Columns are by score, and then by batch.

    Under ``ALL_BATCHES`` every scored cell counts the same.
    """
    means = trials.groupby(["references", "batch"])[[*_SCORES, "cells"]].mean().unstack()
    means = means.rename(columns=lambda batch: f"Batch {batch}", level="batch")
    shares = means["cells"].div(means["cells"].sum(axis="columns"), axis="index")
    pooled = {
        score: means[score].assign(**{ALL_BATCHES: (means[score] * shares).sum(axis="columns")})
        for score in _SCORES
    }
    return pd.concat(pooled, axis="columns")


def margin(trials: pd.DataFrame, score: str, count: int) -> float:
    """Two standard errors of a score's mean over the batches: how far other draws may move it."""
    values = trials[trials["references"] == count].groupby("batch")[score]
    return float(2 * np.linalg.norm(values.sem().fillna(0)) / values.ngroups)


def corrected_errors(
    rows: pd.DataFrame, seed: int = 0, draws: int = REFERENCE_DRAWS, count: int = USUAL_REFERENCES
) -> pd.Series:
    """Each method's error in percent, once divided by its median ratio on the same references.

    ``rows`` are the predictions on one task that holds out batches.
    """
    errors: dict[str, list[np.ndarray]] = {}
    for (method, fold), own in rows.groupby(["method", "fold"], sort=False):
        ratios = (own["predicted"] / own["life"]).to_numpy()
        known, rest = np.hsplit(ratios[shuffles(len(own), fold + 1, seed, draws)], [count])
        corrected = rest / np.median(known, axis=1, keepdims=True)
        errors.setdefault(method, []).append(np.abs(corrected - 1))
    return pd.Series({method: 100 * np.hstack(each).mean() for method, each in errors.items()})
