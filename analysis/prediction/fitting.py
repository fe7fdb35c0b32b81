"""From a LIVES.csv to a fitted model: what ``cyclelife fit`` does."""

import sys
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import replace

import pandas as pd

from analysis.data.cell import Cell
from analysis.data.exports.names import printable
from analysis.errors import CycleLifeError
from analysis.prediction.domain import odd_training_cells
from analysis.prediction.doubts import doubts
from analysis.prediction.inputs import check_two_discharges
from analysis.prediction.intervals import FEWEST_MISSES
from analysis.prediction.lives_file import Lives, Row, read_listed, refuse
from analysis.prediction.model import LifeModel
from analysis.prediction.training_set import early_part
from analysis.running.progress import progress
from analysis.running.workers import share_out, stop_workers

FEWEST_CELLS = FEWEST_MISSES + 1


def fit_lives(
    lives: Lives, last_cycle: int | None = None, columns: Mapping[str, str] | None = None
) -> tuple[LifeModel, list[str]]:
    """Read the listed exports and fit to them. The list's warnings join the estimator's."""
    _check_counts(lives)
    cells = _read_early_parts(lives, last_cycle, columns)
    # Imported here, so that the workers which read the exports do without scikit-learn.
    from analysis.prediction.estimator import CycleLifeRegressor

    estimator = CycleLifeRegressor(last_cycle=last_cycle)
    listed = pd.DataFrame(lives.rows)
    estimator.fit(cells, *(listed[name] for name in ("life", "batch", "running", "protocol")))
    model = replace(estimator.model_, source=f"the cells listed in {lives.file.name}")
    odd = odd_training_cells(model.domain, model.cells.index)
    warnings = [*doubts(model), *lives.warnings, *estimator.warnings_, *odd]
    return model, list(dict.fromkeys(warnings))


def _check_counts(lives: Lives) -> None:
    from analysis.prediction.validation import FEWEST_TO_FIT, MOST_TO_FIT

    count, finished = len(lives.rows), sum(not row.running for row in lives.rows)
    listed = f"{lives.file} lists {finished} finished cell{'s' * (finished != 1)}"
    listed += f" and {count - finished} still running" * (finished < count)
    if count > MOST_TO_FIT:
        raise CycleLifeError(
            printable(f"{listed}, and a model takes at most {MOST_TO_FIT:,}. List a random sample.")
        )
    if count < FEWEST_CELLS or finished < FEWEST_TO_FIT:
        refusal = (
            f"{listed}, and a model needs at least {FEWEST_CELLS} cells, {FEWEST_TO_FIT} of them "
            "finished; 25 or more are better. With fewer, try `cyclelife forecast`, or use them as "
            "references: `cyclelife predict --reference`."
        )
        raise CycleLifeError(" ".join([printable(refusal), *lives.warnings]))


def _read_early_parts(
    lives: Lives, last_cycle: int | None, columns: Mapping[str, str] | None
) -> list[Cell]:
    found: dict[int, Cell | str] = {}
    calls = [(row, last_cycle, columns) for row in lives.rows]
    shown = progress("Reading the exports", len(calls))
    try:
        with shown if sys.stderr.isatty() else nullcontext(lambda _: None) as report:
            share_out(_read_row, calls, found.update, lambda: report(len(found)))
    finally:
        stop_workers()
    results = [found[row.number] for row in lives.rows]
    refuse(lives.file, [result for result in results if isinstance(result, str)])
    return [result for result in results if isinstance(result, Cell)]


def _read_row(
    row: Row, last_cycle: int | None, columns: Mapping[str, str] | None
) -> dict[int, Cell | str]:
    try:
        cell = read_listed(row, columns)
        check_two_discharges(cell, last_cycle)
        return {row.number: early_part(cell, last_cycle)}
    except CycleLifeError as error:
        return {row.number: f"row {row.number}: {error}"}
