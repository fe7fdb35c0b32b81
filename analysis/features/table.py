"""A table of features: one row for each cell."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.data.cell import Cell


@dataclass(frozen=True)
class FeatureTable:
    """A named way to turn a cell, as measured, into numbers.

    Any ``FeatureTable`` at the top level of a module in ``analysis.features`` is bundled.
    ``compute`` cleans the cell itself, and leaves out what the cell's source cannot supply.
    """

    name: str
    compute: Callable[[Cell], Mapping[str, float]]

    def of(self, cells: Iterable[Cell]) -> pd.DataFrame:
        rows = {cell.name: self.compute(cell) for cell in cells}
        table = pd.DataFrame(list(rows.values()), index=pd.Index(rows, name="cell"), dtype=float)
        # Rounded as the store rounds, so that fits agree exactly between the two.
        return table.astype(np.float32).astype(float)


def per_cycle_name(quantity: str, cycle: int) -> str:
    """Name the column of a quantity that has one value for each cycle."""
    return f"{quantity}@{cycle}"


def by_cycle(table: pd.DataFrame, quantity: str) -> pd.DataFrame:
    """Return one per-cycle quantity of a table, with cycle numbers as its columns."""
    prefix = f"{quantity}@"
    cycles = {name: int(name.removeprefix(prefix)) for name in table if name.startswith(prefix)}
    return table[list(cycles)].rename(columns=cycles).sort_index(axis="columns")
