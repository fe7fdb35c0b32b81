"""The one runner: any method's held-out predictions on any task."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sklearn.utils.validation import has_fit_parameter

from analysis.benchmark.fitting import fit_fold
from analysis.benchmark.task import Task
from analysis.errors import CycleLifeError
from analysis.evaluation.early_data import Lacking
from analysis.evaluation.method import Method, read_inputs
from analysis.running.tasks import run_tasks

WITH_BATCHES = "predicted_with_batches"


class Outcome(NamedTuple):
    """One method on one task.

    ``columns`` has a value for each row of ``tested(task)``, or is empty if the method was skipped.
    ``note`` then says why, and otherwise what its inputs lacked.
    """

    method: Method
    task: Task
    columns: dict[str, np.ndarray]
    note: str = ""
    is_shipped: bool = False


def run(
    pairs: Iterable[tuple[Method, Task]], told: Sequence[bool] = (False, True)
) -> list[Outcome]:
    """Fit each method to each fold of its task, all in one queue.

    A task with batches is run once for each of ``told``: whether every method is told the batches
    of its training cells. The first run gives ``predicted``, and a second ``WITH_BATCHES``.
    """
    outcomes, calls, homes = [], [], []
    for method, task in pairs:
        place = f"“{method.name}” on {task.name}"
        try:
            inputs, note = read_inputs(method.inputs, task.early)
        except Lacking as reason:
            outcomes.append(Outcome(method, task, {}, str(reason)))
            continue
        except CycleLifeError as error:
            raise CycleLifeError(f"{place}: {error}") from error
        outcomes.append(Outcome(method, task, {}, note))
        for is_second, is_told in enumerate(told if "batch" in task.cells else [False]):
            intervals = method.intervals and not is_second
            for train, test in task.folds:
                lives, arguments = _training(method, task, train, is_told)
                given = inputs.loc[train], lives, inputs.loc[test], arguments
                calls.append((place, method.estimator, *given, intervals))
                homes.append((outcomes[-1].columns, is_second))
    fits = run_tasks(fit_fold, calls, "Held-out fits")
    for (columns, is_second), fitted in zip(homes, fits, strict=True):
        for name, values in ({WITH_BATCHES: fitted["predicted"]} if is_second else fitted).items():
            columns[name] = np.append(columns.get(name, []), values)
    return outcomes


def held_out(methods: Sequence[Method], task: Task, is_told: bool = False) -> pd.DataFrame:
    """``rows_of`` one run of these methods, all fitted now."""
    return rows_of(run(((method, task) for method in methods), [is_told]))


def tested(task: Task) -> pd.DataFrame:
    """A row for each test of a cell: ``repeat``, ``fold``, ``cell``, and the cell's facts."""
    size = len(task.folds) // task.repeats
    rows = [(*divmod(n, size), cell) for n, (_, test) in enumerate(task.folds) for cell in test]
    facts = task.cells.reindex(columns=["life", "group", "part"])
    return pd.DataFrame(rows, columns=["repeat", "fold", "cell"]).join(facts, on="cell")


def rows_of(outcomes: Iterable[Outcome]) -> pd.DataFrame:
    """A row for each task, method and test of a cell."""
    tables, tests = [], {}
    for method, task, columns, *_ in outcomes:
        if columns:
            if task not in tests:
                tests[task] = tested(task)
            tables.append(tests[task].assign(task=task.name, method=method.name, **columns))
    first = ["task", "method", "repeat", "fold", "cell", "life", "predicted"]
    rows = pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=first)
    return rows[[*first, *rows.columns.drop(first)]]


def without_levels(lives: pd.Series, batches: pd.Series, feature: pd.Series) -> pd.Series:
    """Divide each life by its batch's level, so that a method learns how cells differ within one.

    The levels are the offsets of parallel lines through log life against ``feature``, one line for
    each batch. Their geometric mean over the cells is 1.
    """
    membership = pd.get_dummies(batches).to_numpy(float)
    weights = np.linalg.lstsq(np.column_stack([feature, membership]), np.log(lives))[0]
    offsets = membership @ weights[1:]
    return lives / np.exp(offsets - offsets.mean())


def _training(
    method: Method, task: Task, train: pd.Index, is_told: bool
) -> tuple[np.ndarray, dict[str, Any]]:
    lives = task.lives[train].astype(float)
    if not is_told:
        return lives.to_numpy(), {}
    batches = task.cells.loc[train, "batch"]
    if has_fit_parameter(method.estimator, "groups"):
        return lives.to_numpy(), {"groups": batches.to_numpy()}
    spread = task.early.named(["log_var_dq"]).values.loc[train, "log_var_dq"]
    return without_levels(lives, batches, spread).to_numpy(), {}
