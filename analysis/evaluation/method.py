"""A method of predicting life: a regressor, and the inputs that it needs."""

import pickle
import traceback
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from analysis.data.cell import Cell
from analysis.errors import CycleLifeError
from analysis.evaluation.early_data import CURVES, FEATURES, EarlyData, Lacking
from analysis.features.sets import Selection

BASELINE, PUBLISHED, OURS, USER = ORIGINS = "baseline", "published", "ours", "user"
_NO_SPAN = (
    "The curves do not tell how far apart a cell's two discharges lie, which most other methods "
    'read: it is the feature "log_span".'
)


class Reader(NamedTuple):
    """Inputs made from all of a task's ``EarlyData`` at once: a table, or a ``Selection``."""

    read: Callable[[EarlyData], Any]


@dataclass(frozen=True, eq=False)
class Method:
    """An entry in the benchmark. It runs on every task that has its inputs.

    Attributes:
        name: Its name in every table.
        inputs: ``"curves"``, ``"features"``, a list of features' names, a function of one
            ``Cell``, or a table with a row for each cell's id.
        estimator: A scikit-learn regressor of life, which does all of its tuning in ``fit``. If
            that takes ``groups``, it is given the training cells' batches where batches are told.
        origin: ``"published"``, ``"ours"``, ``"baseline"`` or ``"user"``.
        about: What it is, in a line.
        slow: Whether the book reads its shipped predictions, as for networks and tree ensembles.
        intervals: Whether to record ``predict_interval(X, 0.9)`` too.
    """

    name: str
    inputs: Any
    estimator: Any
    origin: str = USER
    about: str = ""
    slow: bool = False
    intervals: bool = False


def read_inputs(inputs: Any, early: EarlyData) -> Selection:
    """A row for each cell, and a note on what had to be left out or replaced."""
    if isinstance(inputs, Reader):
        found = inputs.read(early)
    elif isinstance(inputs, str) and inputs in (CURVES, FEATURES):
        found = Selection(getattr(early, inputs), _NO_SPAN * (inputs == CURVES and early.has_span))
    elif isinstance(inputs, pd.DataFrame):
        if len(absent := early.names.difference(inputs.index)):
            raise Lacking(f"The table has no row for {len(absent)} cells, such as {absent[0]}.")
        if not inputs.index.is_unique:
            raise CycleLifeError("The table of inputs repeats a cell. Give one row for each.")
        found = inputs.loc[early.names]
    elif isinstance(inputs, list | tuple) and inputs and all(isinstance(n, str) for n in inputs):
        found = early.named(inputs)
    elif callable(inputs):
        found = _for_each_cell(inputs, early.cells)
    else:
        raise CycleLifeError(
            f'The inputs are {inputs!r:.60}. Give "{CURVES}", "{FEATURES}", a list of features\' '
            "names, or a function of one cell."
        )
    return found if isinstance(found, Selection) else Selection(found, "")


def described(error: BaseException) -> str:
    """An exception of someone else's code in one line, with the last place outside a library."""
    package = str(Path(__file__).parents[1])
    places = [
        f" ({Path(frame.filename).name}, line {frame.lineno})"
        for frame in traceback.extract_tb(error.__traceback__)
        if not frame.filename.startswith((package, "<", str(Path(pickle.__file__).parent)))
        and "-packages" not in frame.filename
        and frame.filename.endswith(".py")
        and Path(frame.filename).is_file()
    ]
    message = " ".join(str(error).split()).rstrip(".")
    return f"{type(error).__name__}: {message:.400}{''.join(places[-1:])}"


def _for_each_cell(function: Callable[[Cell], Any], cells: Mapping[str, Cell]) -> Any:
    rows, lacks = {}, {}
    for name, cell in cells.items():
        try:
            # A slice of a table would keep the later cycles within reach, behind it.
            rows[name] = function(pickle.loads(pickle.dumps(cell)))
        except LookupError as error:
            lacks[name] = f"raised {described(error)}"
        except (Exception, SystemExit) as error:
            fault = f"On cell {name}, the inputs function raised {described(error)}."
            raise CycleLifeError(fault) from error
        if name in rows and rows[name] is None:
            lacks[name] = "returned None"
    if lacks:
        name, fault = next(iter(lacks.items()))
        if len(lacks) == len(cells):
            raise Lacking(f"No cell has what the inputs function reads: it {fault}.")
        raise CycleLifeError(
            f"On cell {name}, the inputs function {fault}. It must serve all of a task's cells."
        )
    return _stacked(rows)


def _stacked(rows: dict[str, Any]) -> pd.DataFrame | pd.Series:
    """A table of numbers, or a series of arrays with more dimensions or of other objects."""
    first, names = next(iter(rows.values())), pd.Index(rows, name="cell")
    if isinstance(first, Mapping | pd.Series):
        tables = {name: pd.Series(row) for name, row in rows.items()}
        layouts = {name: tuple(row.index) for name, row in tables.items()}
    elif isinstance(first, Real | list | tuple | np.ndarray | pd.DataFrame):
        try:
            tables = {name: np.atleast_1d(np.asarray(row, float)) for name, row in rows.items()}
        except (TypeError, ValueError) as error:
            raise CycleLifeError(f"The inputs function must return numbers: {error}.") from error
        layouts = {name: row.shape for name, row in tables.items()}
    else:
        return pd.Series(rows, names)
    if unlike := [name for name in names if layouts[name] != layouts[names[0]]]:
        raise CycleLifeError(
            f"The inputs function returned other columns for {unlike[0]} than for {names[0]}. "
            "Return the same values, in the same order, for every cell."
        )
    values = list(tables.values())
    return pd.Series(values, names) if values[0].ndim > 1 else pd.DataFrame(values).set_axis(names)
