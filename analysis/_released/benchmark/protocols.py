from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd
from sklearn.utils.validation import has_fit_parameter

from analysis.benchmark import runner
from analysis.benchmark.task import Task
from analysis.benchmark.tasks.lfp import as_cells, split_folds
from analysis.errors import CycleLifeError
from analysis.evaluation import method as live
from analysis.evaluation.early_data import EarlyData
from analysis.evaluation.metrics import errors_percent
from analysis.evaluation.splits import Fold, batch_folds, group_folds

SEVERSON, GROUPED, NEW_BATCH = "Severson's split", "Grouped folds", "New batch"
LEVEL = 0.9


class Method(NamedTuple):
    """A regressor of life in cycles, and its inputs with one row for each cell.

    ``lacking`` says what the data source could not supply.
    """

    name: str
    inputs: pd.DataFrame
    estimator: Any
    lacking: str = ""


def grouped_folds(catalogue: pd.DataFrame, seed: int, quick: bool) -> list[Fold]:
    """Five folds that keep each charging policy together. A quick run merges them into two."""
    folds = group_folds(catalogue["charge_policy"], seed, repeats=1)
    if not quick:
        return folds
    first = folds[0][1].union(folds[1][1])
    return [(catalogue.index.drop(first), first), (first, catalogue.index.drop(first))]


def protocols(catalogue: pd.DataFrame, seed: int, quick: bool) -> dict[str, list[Fold]]:
    return {
        SEVERSON: split_folds(catalogue),
        GROUPED: grouped_folds(catalogue, seed, quick),
        NEW_BATCH: batch_folds(catalogue),
    }


def held_out_predictions(
    methods: Sequence[Method], catalogue: pd.DataFrame, folds: Mapping[str, list[Fold]]
) -> pd.DataFrame:
    """As released, only an estimator that takes ``groups`` is told the batches."""
    cells, nothing = as_cells(catalogue), EarlyData(catalogue.index, {})
    tasks = [Task(name, cells, listed, nothing) for name, listed in folds.items()]
    outcomes = []
    for name, inputs, estimator, _ in methods:
        entry = live.Method(
            name, inputs, estimator, intervals=hasattr(estimator, "predict_interval")
        )
        told = [has_fit_parameter(estimator, "groups")]
        outcomes += runner.run(((entry, task) for task in tasks), told)
    if skipped := [outcome.note for outcome in outcomes if not outcome.columns]:
        raise CycleLifeError(skipped[0])
    rows = runner.rows_of(outcomes).rename(columns={"task": "protocol"})
    rows = rows.drop(columns=["repeat", "fold", "life", "group", "part"]).join(catalogue, on="cell")
    return rows.assign(error=errors_percent(rows["cycle_life"], rows["predicted"]))
