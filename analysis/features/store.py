"""The bundled store: feature tables computed from the mirror, for machines with no data.

``python -m analysis.features.store [TABLE]...`` writes it.
"""

import pkgutil
import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd

from analysis.data.sources import find_source
from analysis.errors import CycleLifeError
from analysis.features.table import FeatureTable
from analysis.files import atomic_path

FORMAT_VERSION = 1
STORE_FOLDER = Path(__file__).with_name("bundled")


def all_tables() -> dict[str, FeatureTable]:
    modules = pkgutil.iter_modules([str(Path(__file__).parent)], "analysis.features.")
    return {
        value.name: value
        for module in modules
        for value in vars(import_module(module.name)).values()
        if isinstance(value, FeatureTable)
    }


def read_table(name: str) -> pd.DataFrame:
    path = STORE_FOLDER / f"{name}.npz"
    if not path.is_file():
        raise CycleLifeError(
            f"The features {name!r} are not bundled. Run `cyclelife fetch` to compute them from "
            "the measurements."
        )
    with np.load(path, allow_pickle=False) as stored:
        if stored["version"] != FORMAT_VERSION:
            raise CycleLifeError(f"{path} belongs to another release. Reinstall cyclelife.")
        cells, columns = stored["cells"].tolist(), stored["columns"].tolist()
        values = np.ascontiguousarray(stored["values"].T, dtype=float)
    return pd.DataFrame(values, pd.Index(cells, name="cell"), columns)


def write_table(name: str, table: pd.DataFrame) -> None:
    """A column that is no longer computed stays as it was stored, since a release had it."""
    if (STORE_FOLDER / f"{name}.npz").is_file():
        table = table.join(read_table(name).drop(columns=table.columns, errors="ignore"))
    with atomic_path(STORE_FOLDER / f"{name}.npz") as scratch:
        np.savez_compressed(
            scratch,
            version=FORMAT_VERSION,
            cells=np.array(table.index, dtype=str),
            columns=np.array(table.columns, dtype=str),
            # One feature's values lie together, which compresses better.
            values=np.ascontiguousarray(table.to_numpy(np.float32).T),
        )


def main(names: list[str]) -> None:
    source = find_source()
    if source is None:
        sys.exit("The store is computed from the mirror. Run `cyclelife fetch` first.")
    cells = source._replace(name="mirror").load_cells()
    tables = all_tables()
    for name in names or tables:
        write_table(name, tables[name].of(cells.values()))
        print(f"Wrote {name}")


if __name__ == "__main__":
    main(sys.argv[1:])
