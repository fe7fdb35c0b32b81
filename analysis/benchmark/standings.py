"""From held-out predictions to scores, and to which differences are real."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from analysis.benchmark.runner import WITH_BATCHES
from analysis.evaluation import paired
from analysis.evaluation.metrics import errors_percent, mape_percent, rmse

FIRST, TIED, UNCLEAR, BEHIND = "first", "tied", "unclear", "behind"
SIGNIFICANCE = 0.05
# A few wild predictions make any test inconclusive, which must not pass for a tie.
WIDEST_TIE = 1.25
# Two runs of one method differ by rounding, which a paired test could take for a lead.
_ROUNDING_POINTS = 1e-3


def score(rows: pd.DataFrame, versus: str | None = None) -> pd.DataFrame:
    """A row for each task and method. Cells with no life are left out, and nothing else is.

    ``difference`` is a method's error minus that of ``versus``, or of the task's best method where
    ``versus`` did not run. The manual's page on comparing methods explains each column.
    """
    rows = rows[rows["life"].notna()]
    tables = [_on_one_task(own, versus) for _, own in rows.groupby("task", sort=False)]
    return pd.concat(tables, ignore_index=True)


def by_part(
    rows: pd.DataFrame, task: str, metric: Callable = mape_percent, column: str = "predicted"
) -> pd.DataFrame:
    """One task's scores, with the methods down and its sub-tests or batches across."""
    table: dict[str, dict[str, float]] = {}
    scored = rows[(rows["task"] == task) & rows["life"].notna()]
    for (part, method), own in scored.groupby(["part", "method"], sort=False):
        table.setdefault(part, {})[method] = metric(own["life"], own[column])
    return pd.DataFrame(table)


def interval_scores(rows: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """``Coverage``, and mean ``Width`` relative to life, in percent, where there are intervals."""
    rows = rows.dropna(subset="low")
    life, low, high = rows["life"], rows["low"], rows["high"]
    shares = rows[by].assign(Coverage=life.between(low, high), Width=(high - low) / life)
    return 100 * shares.groupby(by, sort=False).mean().rename_axis([None] * len(by))


def gap(rows: pd.DataFrame, method: str, over: str) -> pd.Series:
    """By how many points ``method`` errs more than ``over`` on one task, with interval and p."""
    errors, groups = _by_cell(rows[rows["life"].notna()], "predicted")
    return _tested(errors[method] - errors[over], groups)


def _tested(gaps: pd.Series, groups: pd.Series) -> pd.Series:
    return paired.over_cells(gaps * (gaps.abs().max() > _ROUNDING_POINTS), groups)


def _misses(rows: pd.DataFrame, column: str) -> pd.Series:
    return pd.Series(errors_percent(rows["life"], rows[column]), rows.index).abs()


def _by_cell(rows: pd.DataFrame, column: str) -> tuple[pd.DataFrame, pd.Series]:
    """Each cell's error over the repeats, with a column for each method, and its group."""
    misses = rows.assign(miss=_misses(rows, column))
    errors = misses.pivot_table("miss", "cell", "method", sort=False)
    return errors, rows.groupby("cell")["group"].first()


def _standings(errors: pd.DataFrame, groups: pd.Series) -> pd.Series:
    means = errors.mean()
    best, words = means.idxmin(), {}
    for method in errors.columns.drop(best):
        is_behind = _tested(errors[method] - errors[best], groups)["p"] < SIGNIFICANCE
        is_near = means[method] <= WIDEST_TIE * means[best]
        words[method] = BEHIND if is_behind else TIED if is_near else UNCLEAR
    return pd.Series(words | {best: TIED if TIED in words.values() else FIRST})


def _on_one_task(rows: pd.DataFrame, versus: str | None) -> pd.DataFrame:
    errors, groups = _by_cell(rows, "predicted")
    versus = versus if versus in errors else errors.mean().idxmin()
    table = {}
    for method, own in rows.groupby("method", sort=False):
        misses = _misses(own, "predicted")
        interval = paired.over_cells(errors[method], groups)
        by_repeat = misses.groupby(own["repeat"]).mean()
        table[method] = {
            "task": own["task"].iloc[0],
            "method": method,
            "cells": own["cell"].nunique(),
            "error_percent": misses.mean(skipna=False),
            "median_error_percent": misses.median(skipna=False),
            "rmse": rmse(own["life"], own["predicted"]),
            "error_low": max(interval["low"], 0),
            "error_high": interval["high"],
            "best_repeat": by_repeat.min(),
            "worst_repeat": by_repeat.max(),
        }
    scores = pd.DataFrame.from_dict(table, orient="index")
    scores = scores.assign(standing=_standings(errors, groups), versus=versus)
    tests = {m: _tested(errors[m] - errors[versus], groups) for m in errors.columns.drop(versus)}
    names = ["difference", "difference_low", "difference_high", "p", "p_holm"]
    scores[names] = paired.with_holm(tests).reindex(scores.index).to_numpy() if tests else np.nan
    if WITH_BATCHES in rows and rows[WITH_BATCHES].notna().any():
        told = _by_cell(rows, WITH_BATCHES)[0]
        scores["error_percent_with_batches"] = told.mean()
        scores["standing_with_batches"] = _standings(told, groups)
    return scores
