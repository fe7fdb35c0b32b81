from dataclasses import replace
from typing import Any

import pandas as pd
from sklearn.model_selection import GroupKFold

from analysis.benchmark import runner
from analysis.benchmark.entries import baselines, ours
from analysis.benchmark.methods import DISCHARGE, VARIANCE, XIONG, entries
from analysis.benchmark.task import Task
from analysis.benchmark.tasks import nca as nca_task
from analysis.benchmark.tasks import nmc as nmc_task
from analysis.data.cell import Cell, with_each_table
from analysis.data.sets.registry import CellSet
from analysis.data.sets.stroebl2024 import CONDITIONS
from analysis.evaluation.early_data import SPAN
from analysis.evaluation.method import Method, Reader
from analysis.evaluation.metrics import errors_percent
from analysis.evaluation.splits import Fold
from analysis.transfer import methods as names

FOLDS, QUICK_FOLDS = 5, 2
CURVES, WITH_SPAN, WITH_ALL = "Curves alone", "With the span", "With Li's features"
NO_CURVES, SPAN_ALONE, CONDITIONS_ALONE = "No curves", "The span alone", "The conditions alone"


def twin_folds(twins: pd.Series, seed: int, quick: bool) -> list[Fold]:
    """Cross-validation in which twins are always on the same side."""
    splitter = GroupKFold(QUICK_FOLDS if quick else FOLDS, shuffle=True, random_state=seed)
    folds = splitter.split(twins, groups=twins)
    return [(twins.index[train], twins.index[test]) for train, test in folds]


def nca_predictions(nca: CellSet, seed: int = 0, quick: bool = False) -> pd.DataFrame:
    task = nca_task.task_of(nca)
    task = replace(task, folds=twin_folds(nca.catalogue["twins"], seed, quick), repeats=1)
    statistics, span = task.early.features.drop(columns=SPAN), task.early.features[[SPAN]]
    cells = pd.Series(task.early.cells)
    alone = {SPAN_ALONE: span, CONDITIONS_ALONE: nca.catalogue[list(CONDITIONS)].astype(float)}
    kinds = {
        NO_CURVES: _guesses(span) | {name: (baselines.NET, alone[name]) for name in alone},
        CURVES: _learners(statistics, span[[]], cells.map(_without_span)),
        WITH_SPAN: _learners(statistics, span, cells),
    }
    return _rows(task, kinds, seed, quick).join(nca.catalogue["throughput_ah"], on="cell")


def nmc_predictions(nmc: CellSet, seed: int = 0, quick: bool = False) -> pd.DataFrame:
    task, statistics = nmc_task.task_of(nmc), nmc_task.statistics(nmc.catalogue)
    features = task.early.features
    kinds = {
        NO_CURVES: _guesses(statistics),
        CURVES: _learners(statistics, features[[]], statistics),
        WITH_ALL: _learners(statistics, features.drop(columns=statistics.columns), features),
    }
    return _rows(task, kinds, seed, quick).rename(columns={"part": "split"})


def _without_span(cell: Cell) -> Cell:
    return with_each_table(cell, lambda table: table.set_axis(pd.Index([1, 100], name="cycle")))


def _guesses(table: pd.DataFrame) -> dict[str, tuple[str, Any]]:
    return {names.MEAN: (baselines.MEAN, table), names.TYPICAL: (baselines.TYPICAL, table)}


def _learners(statistics: pd.DataFrame, further: pd.DataFrame, own: Any) -> dict[str, Any]:
    """By released name: the live entry, and its inputs."""
    found = {
        names.LINE: (VARIANCE, statistics[["log_var_dq"]].join(further)),
        names.NET: (DISCHARGE, statistics.drop(columns="mean_loss_ah").join(further)),
        names.HYBRID: ("Hybrid on all features", statistics.join(further)),
        names.BOOSTING: ("Boosting on all features", statistics.join(further)),
        names.SVM: (XIONG, statistics[["mean_loss_ah"]].join(further)),
        names.OURS: (ours.NAME, Reader(lambda _: own)),
    }
    if further.shape[1] > 1:
        del found[names.LINE], found[names.SVM]
    return found


def _rows(task: Task, kinds: dict[str, dict[str, Any]], seed: int, quick: bool) -> pd.DataFrame:
    live, tables = entries(seed, quick), []
    for kind, named in kinds.items():
        listed = [
            Method(name, inputs, live[entry].estimator) for name, (entry, inputs) in named.items()
        ]
        tables.append(runner.held_out(listed, task).assign(inputs=kind))
    rows = pd.concat(tables, ignore_index=True).rename(columns={"group": "twins"})
    return rows.assign(error=errors_percent(rows["life"], rows["predicted"]))
