"""A fourth batch of Severson's cell: the validation batch of Attia, Grover et al. (2020).

It has curves and capacities, in files like the mirror's, and no resistance, temperature or
charge time.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from analysis.data.cell import Cell
from analysis.data.cell_cache import read_through_cache
from analysis.data.mirror import curves_by_cycle, read_capacities
from analysis.data.sets.registry import CellSet, Credit, folder_holding, listed_files, verify

NAME = "attia2020"
CREDIT = Credit(
    "45 LFP cells, a fourth batch of Severson's",
    "Attia, Grover et al. (2020)",
    "10.1038/s41586-020-1994-5",
    "VNemani14/UQ_ML_Tutorial (Apache-2.0)",
)
FILES = listed_files(NAME)


def load_catalogue() -> pd.DataFrame:
    """Each cell's ``batch``, ``charge_policy``, ``cycle_life`` and ``published_prediction``.

    The last is the paper's own early prediction, which one cell lacks.
    """
    return pd.read_csv(Path(__file__).with_suffix(".csv"), index_col="cell")


def load(folder: str | Path | None = None) -> CellSet | None:
    """Return the 45 cells as measured, before any cleaning."""
    if (home := folder_holding(NAME, folder)) is None:
        return None
    paths = [home / file.name for file in FILES]
    return CellSet(NAME, load_catalogue(), read_through_cache(_read_cells, home, paths))


def _read_cells(folder: Path) -> Iterator[Cell]:
    verify(NAME, folder)
    for name in load_catalogue().index:
        summary = read_capacities(folder / NAME / "capacity" / f"{name}.csv")
        curves = np.loadtxt(folder / NAME / "curves" / f"{name}.csv", delimiter=",")
        yield Cell(name, summary, curves_by_cycle(curves))
