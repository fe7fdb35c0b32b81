"""Questions beside the main table. Each is a task of its own, given to the one runner.

The horizons and the disturbances read the bundled features, which every source would repeat.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.benchmark import registry, standings
from analysis.benchmark.entries.ours import NAME
from analysis.benchmark.runner import held_out
from analysis.benchmark.task import Task
from analysis.benchmark.tasks.lfp import NEW_BATCH, as_cells, split_folds
from analysis.data.catalogue import EARLY_FAILURE
from analysis.data.cell import VOLTAGE_GRID_V
from analysis.evaluation.early_data import FEATURES, EarlyData
from analysis.evaluation.method import OURS, PUBLISHED, Method
from analysis.evaluation.splits import Fold
from analysis.features.ageing import model_columns
from analysis.features.areas import AREA_LOSS, AREA_LOSSES
from analysis.features.curves import PREDICTION_CYCLE
from analysis.features.dataset import bundled_dataset
from analysis.features.horizons import HORIZONS, LAST_CYCLES, at_horizon
from analysis.features.shifts import SCATTER_CORRELATION, SHIFTED, SHIFTS, after_shift
from analysis.features.table import per_cycle_name
from analysis.prediction.estimator import CycleLifeRegressor
from analysis.prediction.export import four_batch_features


def by_cycles_seen(
    seed: int = 0, folds: Sequence[Fold] = (), cycles: Sequence[int] = LAST_CYCLES
) -> pd.DataFrame:
    """The error by last cycle (rows) and method, on Severson's split unless ``folds`` are given."""
    data, errors = bundled_dataset(), {}
    # It dies too soon for the longest horizon.
    cells = as_cells(data.catalogue.drop(EARLY_FAILURE))
    for cycle in cycles:
        table = at_horizon(data.table(HORIZONS), cycle)
        area_ah_v = data.table(AREA_LOSSES)[per_cycle_name(AREA_LOSS, cycle)]
        table["mean_loss_ah"] = area_ah_v / np.ptp(VOLTAGE_GRID_V)
        early = EarlyData(cells.index, {FEATURES: table.copy})
        task = Task("horizon", cells, folds or split_folds(data.catalogue), early)
        rows = held_out(_at_any_cycle(table, seed), task)
        errors[cycle] = standings.score(rows).set_index("method")["error_percent"]
    return pd.DataFrame(errors).T


def movements(seed: int = 0, folds: Sequence[Fold] = ()) -> pd.DataFrame:
    """The mean change of a test cell's life in percent, by disturbance (rows) and method."""
    data = bundled_dataset()
    table = at_horizon(data.table(HORIZONS), PREDICTION_CYCLE)
    disturbed = {shift: after_shift(data.table(SHIFTED), shift) for shift in SHIFTS}
    cells, folds = as_cells(data.catalogue), folds or split_folds(data.catalogue)
    return moved_percent(_at_any_cycle(table, seed), cells, folds, table, disturbed)


def scatter_correlation() -> float:
    """How closely the median cell's scatter from cycle to cycle follows its temperature."""
    return float(bundled_dataset().table(SHIFTED)[SCATTER_CORRELATION].median())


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
    rows = held_out(methods, Task("disturbed", facts, wider, early))
    moved = {}
    for method, own in rows.groupby("method", sort=False):
        lives = own.groupby("part")["predicted"].apply(np.array)
        moved[method] = {key: 100 * np.abs(lives[key] / lives[""] - 1).mean() for key in disturbed}
    return pd.DataFrame(moved)


def _at_any_cycle(table: pd.DataFrame, seed: int) -> list[Method]:
    """Ours, and the published methods. Those that need more than the table are skipped."""
    return [
        replace(method, inputs=model_columns(table)) if method.origin == OURS else method
        for method in registry.all_methods(seed)
        if method.origin in (OURS, PUBLISHED)
    ]


def on_new_batches(name: str, seed: int = 0, **settings: object) -> pd.Series:
    """The scores on ``new-batch`` of a built-in method, with other settings of its estimator."""
    (method,) = (each for each in registry.all_methods(seed) if each.name == name)
    method.estimator.set_params(**settings)
    return standings.score(held_out([method], registry.load_task(NEW_BATCH))).iloc[0]


def batch_effects(rows: pd.DataFrame) -> pd.DataFrame:
    """On a task of held-out batches: each method's bias on each, and its share of the error."""
    misses = np.log(rows["predicted"] / rows["life"])
    biases = misses.groupby([rows["method"], rows["part"]], sort=False)
    squares = pd.DataFrame({"bias": biases.transform("mean"), "all": misses}) ** 2
    sums = squares.groupby(rows["method"]).sum()
    table = 100 * np.expm1(biases.mean().unstack(sort=False))
    return table.assign(**{"Share of squared error": 100 * sums["bias"] / sums["all"]})


def intervals_on_new_batches(rows: pd.DataFrame, seed: int = 0) -> pd.DataFrame:
    """``interval_scores`` by method and batch.

    Our model, which needs the batches for its intervals, joins the methods of ``rows`` with any.
    """
    ours = Method(NAME, four_batch_features(), CycleLifeRegressor(seed), intervals=True)
    own = held_out([ours], registry.load_task(NEW_BATCH), is_told=True)
    rows = pd.concat([rows[rows["task"] == NEW_BATCH], own])
    return standings.interval_scores(rows, ["method", "part"])
