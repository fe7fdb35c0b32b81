"""Questions beside the main table. Each is a task of its own, given to the one runner."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.benchmark import registry, standings
from analysis.benchmark.entries.ours import NAME
from analysis.benchmark.runner import held_out
from analysis.benchmark.task import Task
from analysis.benchmark.tasks.lfp import NEW_BATCH, as_cells
from analysis.data.catalogue import EARLY_FAILURE
from analysis.evaluation.early_data import FEATURES, EarlyData
from analysis.evaluation.method import OURS, PUBLISHED, Method
from analysis.evaluation.metrics import coverage_percent
from analysis.evaluation.splits import Fold, batch_folds, group_folds
from analysis.features.ageing import model_columns
from analysis.features.curves import PREDICTION_CYCLE
from analysis.features.dataset import Dataset
from analysis.features.horizons import HORIZONS, LAST_CYCLES, at_horizon
from analysis.features.shifts import SHIFTED, SHIFTS, after_shift
from analysis.prediction.estimator import CycleLifeRegressor
from analysis.prediction.export import four_batch_features


def by_cycles_seen(data: Dataset, seed: int = 0, quick: bool = False) -> pd.DataFrame:
    """The error in grouped folds, by last cycle (rows) and method. b2c1 dies too soon for this."""
    cells = as_cells(data.catalogue.drop(EARLY_FAILURE))
    folds, errors = group_folds(cells["group"], seed, 1)[: 2 if quick else None], {}
    for cycle in (20, 100) if quick else LAST_CYCLES:
        table = at_horizon(data.table(HORIZONS), cycle)
        early = EarlyData(cells.index, {FEATURES: table.copy}, [data], cycle)
        methods = _at_any_cycle(table, seed)
        rows = held_out(methods, [Task("horizon", cells, folds, early)])
        errors[cycle] = standings.score(rows).set_index("method")["error_percent"]
    return pd.DataFrame(errors).T


def movements(data: Dataset, seed: int = 0, quick: bool = False) -> pd.DataFrame:
    """The mean change of a held-out batch's lives in percent, by disturbance (rows) and method."""
    table = at_horizon(data.table(HORIZONS), PREDICTION_CYCLE)
    disturbed = {shift: after_shift(data.table(SHIFTED), shift) for shift in SHIFTS}
    cells = as_cells(data.catalogue)
    folds = batch_folds(cells)[: 1 if quick else None]
    return moved_percent(_at_any_cycle(table, seed), cells, folds, table, disturbed)


def moved_percent(
    methods: Sequence[Method],
    cells: pd.DataFrame,
    folds: Sequence[Fold],
    features: pd.DataFrame,
    disturbed: Mapping[str, pd.DataFrame],
) -> pd.DataFrame:
    """Each disturbed copy of a cell is one more test cell, so no model is fitted to one."""
    tables = {"": features, **disturbed}
    copies = pd.concat([table.add_prefix(key, axis="index") for key, table in tables.items()])
    facts = pd.concat([cells.assign(part=key).add_prefix(key, axis="index") for key in tables])
    wider = [(train, [key + cell for key in tables for cell in test]) for train, test in folds]
    early = EarlyData(facts.index, {FEATURES: copies.copy})
    rows = held_out(methods, [Task("disturbed", facts, wider, early)])
    moved = {}
    for method, own in rows.groupby("method", sort=False):
        lives = own.groupby("part")["predicted"].apply(np.array)
        moved[method] = {key: 100 * np.abs(lives[key] / lives[""] - 1).mean() for key in disturbed}
    return pd.DataFrame(moved)


def _at_any_cycle(table: pd.DataFrame, seed: int) -> list[Method]:
    """Ours, and the quick published methods. Those that need more than the table are skipped."""
    return [
        replace(method, inputs=model_columns(table)) if method.origin == OURS else method
        for method in registry.all_methods(seed)
        if method.origin in (PUBLISHED, OURS) and not method.slow
    ]


def on_new_batches(name: str, seed: int = 0, **settings: object) -> pd.Series:
    """The scores on ``new-batch`` of a built-in method, with other settings of its estimator."""
    (method,) = (each for each in registry.all_methods(seed) if each.name == name)
    method.estimator.set_params(**settings)
    return standings.score(held_out([method], [registry.load_task(NEW_BATCH)])).iloc[0]


def batch_effects(rows: pd.DataFrame) -> pd.DataFrame:
    """On a task of held-out batches: each method's bias on each, and its share of the error."""
    misses = np.log(rows["predicted"] / rows["life"])
    biases = misses.groupby([rows["method"], rows["part"]], sort=False)
    squares = pd.DataFrame({"bias": biases.transform("mean"), "all": misses}) ** 2
    sums = squares.groupby(rows["method"]).sum()
    table = 100 * np.expm1(biases.mean().unstack(sort=False))
    return table.assign(**{"Share of squared error": 100 * sums["bias"] / sums["all"]})


def intervals_on_new_batches(rows: pd.DataFrame, seed: int = 0) -> pd.DataFrame:
    """``Coverage``, and mean ``Width`` relative to life, in percent, by method and batch.

    Our model, which needs the batches for its intervals, joins the methods of ``rows`` with any.
    """
    ours = Method(NAME, four_batch_features(), CycleLifeRegressor(seed), intervals=True)
    own = held_out([ours], [registry.load_task(NEW_BATCH)], batches="only")
    rows = pd.concat([rows[rows["task"] == NEW_BATCH], own])
    table = {
        key: {
            "Coverage": coverage_percent(own["life"], own["low"], own["high"]),
            "Width": 100 * ((own["high"] - own["low"]) / own["life"]).mean(),
        }
        for key, own in rows.dropna(subset="low").groupby(["method", "part"], sort=False)
    }
    return pd.DataFrame(table).T
