"""A task: some cells, their lives, what a method may see of them, and who is held out when."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd

from analysis.benchmark.cell_inputs import early_data_of
from analysis.caching.fingerprints import digest
from analysis.data.cell import Cell
from analysis.data.sets.registry import FETCH_COMMAND
from analysis.errors import CycleLifeError
from analysis.evaluation.early_data import CURVES, EarlyData, Lacking
from analysis.evaluation.method import read_inputs
from analysis.evaluation.splits import Fold, batch_folds, group_folds
from analysis.features.curves import PREDICTION_CYCLE

# One draw of the folds can move an error by a point, which is more than parts the best methods.
REPEATS = 3
_FEWEST_CELLS = 10


@dataclass(frozen=True, eq=False)
class Task:
    """Every method is fitted to the same cells, and scored on the same others.

    Attributes:
        name: Its name in every table.
        cells: By cell: ``life``, which is NaN if the test ended first, and ``group``, which is the
            same for cells that were treated alike. Optionally ``batch``, where the methods are
            also run with the training cells' batches, and ``part``, which names a sub-test.
        folds: Pairs of the training cells' ids and the test cells' ids.
        early: What a method may see.
        about: The cells and what is held out, in a line.
        unit: That of the lives.
        repeats: The folds are this many rounds, each of which tests every cell once.
        version: Raised whenever the cells, lives, folds or inputs change.
        data_sets: The optional sets that the cells come from, by their names in ``data.sets``.
    """

    name: str
    cells: pd.DataFrame = field(repr=False)
    folds: Sequence[Fold] = field(repr=False)
    early: EarlyData = field(repr=False)
    about: str = ""
    unit: str = "cycles"
    repeats: int = 1
    version: int = 1
    data_sets: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for train, test in self.folds:
            if shared := set(train) & set(test):
                raise CycleLifeError(
                    f"A fold of {self.name} both trains and tests on {min(shared)}. Keep each "
                    "cell on one side."
                )
        # A life that is not known yet teaches nothing here.
        known = [(self.lives.loc[a].dropna().index, pd.Index(b)) for a, b in self.folds]
        object.__setattr__(self, "folds", known)

    @property
    def lives(self) -> pd.Series:
        return self.cells["life"]

    def inputs(self, inputs: Any = CURVES) -> pd.DataFrame | pd.Series:
        """A row for each cell: ``"curves"``, ``"features"``, or a function's result for it."""
        return read_inputs(inputs, self.early).values

    @property
    def fingerprint(self) -> str:
        """Changes with the version, the lives or the folds."""
        folds = [(list(train), list(test)) for train, test in self.folds]
        return digest(self.version, self.lives.to_csv(float_format="%.6g").split(), folds)

    @classmethod
    def from_cells(
        cls,
        name: str,
        cells: Iterable[Cell] | Mapping[str, Cell],
        lives: Any,
        groups: Any = None,
        batches: Any = None,
        last_cycle: int = PREDICTION_CYCLE,
        unit: str = "cycles",
    ) -> "Task":
        """Make a task of your own cells, of which a method sees nothing after ``last_cycle``.

        ``lives``, ``groups`` and ``batches`` are in the cells' order, or by their names. With
        ``batches``, each is held out in turn. Otherwise five folds of whole groups are, repeatedly.
        """
        listed = list(cells.values() if isinstance(cells, Mapping) else cells)
        if not all(isinstance(cell, Cell) for cell in listed):
            raise CycleLifeError("A task is made of cells. Read each with `analysis.read_cell`.")
        names = pd.Index(cells if isinstance(cells, Mapping) else [c.name for c in listed])
        if names.has_duplicates:
            raise CycleLifeError(
                f"Two cells are named {names[names.duplicated()][0]}. Give the cells as a "
                "dictionary, under names that differ."
            )
        table = pd.DataFrame({"life": _by_cell(lives, names, "lives")}).rename_axis("cell")
        life = pd.to_numeric(table["life"], errors="coerce").astype(float)
        if (bad := table["life"].notna() & ~(np.isfinite(life) & (life > 0))).any():
            raise CycleLifeError(
                f"The life of {bad.idxmax()} is {table['life'][bad].iloc[0]}. Give a positive "
                "number, or NaN for a cell that has not finished."
            )
        if life.count() < _FEWEST_CELLS:
            raise CycleLifeError(
                f"A task needs {_FEWEST_CELLS} finished cells: {life.count()} are."
            )
        table["life"] = life
        table["group"] = names if groups is None else _labels(groups, names, "groups")
        early = early_data_of(dict(zip(names, listed, strict=True)), last_cycle)
        if batches is None:
            folds = group_folds(table["group"], 0, REPEATS)
            about = f"{len(names)} cells, in repeated folds of whole groups"
            return cls(name, table, folds, early, about, unit, REPEATS)
        table["batch"] = table["part"] = _labels(batches, names, "batches")
        about = f"{len(names)} cells, with each batch held out"
        return cls(name, table, batch_folds(table), early, about, unit)


def required(data_set: ModuleType, found: Any) -> Any:
    """Pass on what a module of ``data.sets`` loaded. Without its files there is no task."""
    if found is None:
        cells = data_set.CREDIT.measured_by
        raise Lacking(f"The measurements of {cells} are not here: run `{FETCH_COMMAND}`.")
    return found


def _by_cell(values: Any, names: pd.Index, what: str) -> pd.Series:
    if isinstance(values, Mapping | pd.Series) and names.isin(list(values.keys())).any():
        if len(absent := names.difference(list(values.keys()))):
            raise CycleLifeError(f"The {what} lack {absent[0]}. Give one for each cell.")
        return pd.Series(values).loc[names]
    if isinstance(values, Mapping) or np.shape(values) != (len(names),):
        raise CycleLifeError(f"Give {len(names)} {what}: in the cells' order, or by their names.")
    return pd.Series(list(values), names)


def _labels(values: Any, names: pd.Index, what: str) -> pd.Series:
    labels = _by_cell(values, names, what)
    if labels.isna().any() or labels.nunique() < 2:
        raise CycleLifeError(f"The {what} must name one for every cell, and be two or more.")
    return labels.astype(str)
