"""The 124 cells and their features, from the richest source that this machine has."""

from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from analysis.caching.cache import cached
from analysis.caching.fingerprints import digest, files_digest, module_digest
from analysis.data.catalogue import load_catalogue
from analysis.data.cell import Cell
from analysis.data.cell_cache import cells_identity, files_identity
from analysis.data.sources import BUNDLED, find_source
from analysis.features import store
from analysis.features.scalars import SCALARS
from analysis.features.table import FeatureTable


@dataclass(frozen=True, eq=False)
class Dataset:
    """The cells of Severson et al. (2019).

    Attributes:
        source: ``"official"``, ``"mirror"`` or ``"bundled"``.
        catalogue: Each cell's ``batch``, ``split``, ``charge_policy`` and ``cycle_life``, by id.
        cells: The measurements by id, before cleaning. Empty for ``bundled``; ``official`` adds
            the five batch-1 cells that were stopped early.
    """

    source: str
    catalogue: pd.DataFrame = field(repr=False)
    cells: dict[str, Cell] = field(repr=False)
    _files_digest: str = field(repr=False)

    @property
    def cache_identity(self) -> tuple[str, ...]:
        """Stands for the measurements in a cache key, which would take too long to pickle."""
        cells = digest(list(self.cells), cells_identity(self.cells.values()))
        return self.source, self._files_digest, self.catalogue.to_csv(), cells

    def features(self) -> pd.DataFrame:
        """Return every scalar feature that the source can supply, one row for each cell."""
        return self.table(SCALARS)

    def table(self, table: FeatureTable, include_excluded: bool = False) -> pd.DataFrame:
        """Return a table of features, with rows in the catalogue's order."""
        values = store.read_table(table.name) if self.source == BUNDLED else _compute(self, table)
        return values if include_excluded else values.loc[self.catalogue.index]


@cached
def _compute(data: Dataset, table: FeatureTable) -> pd.DataFrame:
    return table.of(data.cells.values())


def load_dataset(folder: str | Path | None = None) -> Dataset:
    """Load the 124 cells from the richest source present. Nothing is downloaded.

    Args:
        folder: Holds the mirror or the official files. By default, the folder that
            ``CYCLELIFE_DATA`` names, or else the one that ``cyclelife fetch`` fills.
    """
    source = find_source(folder)
    if source is None:
        return bundled_dataset()
    cells = source.load_cells()
    identity = digest(files_identity(source.files()), module_digest("analysis.data.sources"))
    return Dataset(source.name, load_catalogue(), cells, identity)


def bundled_dataset() -> Dataset:
    return Dataset(BUNDLED, load_catalogue(), {}, files_digest(store.STORE_FOLDER.glob("*.npz")))
