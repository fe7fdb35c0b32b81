"""The mirror: 140 MB of public extracts from the official files."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from analysis.data.catalogue import load_catalogue
from analysis.data.cell import Cell, curve_table
from analysis.data.remote import RemoteFile, listed_in

FETCH_COMMAND = "cyclelife fetch"
# The first seven channels of summary.npy, in order.
_CHANNELS = (
    "internal_resistance_ohm",
    "charge_capacity_ah",
    "discharge_capacity_ah",
    "mean_temperature_c",
    "min_temperature_c",
    "max_temperature_c",
    "charge_time_min",
)


@cache
def remote_files() -> tuple[RemoteFile, ...]:
    return listed_in(Path(__file__).with_name("mirror_files.csv"))


def read_cells(folder: Path) -> Iterator[Cell]:
    """Yield the 124 cells as measured, before any cleaning."""
    from tqdm import tqdm  # Here, since `predict` imports this module and must start quickly.

    for file in remote_files():
        file.verify_in(folder, FETCH_COMMAND)
    summaries = np.load(folder / "summary.npy", allow_pickle=False)
    names = tqdm(load_catalogue().index, "Reading the mirror", leave=False, disable=None)
    for name, channels in zip(names, summaries, strict=True):
        summary = pd.DataFrame(
            dict(zip(_CHANNELS, channels, strict=False)),
            index=pd.RangeIndex(1, channels.shape[1] + 1, name="cycle"),
        )
        # The early cycles keep the summary's unedited values. The mirror has no more for b2c1.
        if (path := folder / "capacity" / f"{name}.csv").exists():
            summary = pd.concat([summary, read_capacities(path).loc[len(summary) + 1 :]])
        path = folder / "curves" / f"{name}.csv"
        curves = pd.read_csv(path, header=None, dtype=float, na_filter=False).to_numpy()
        yield Cell(name, summary, curves_by_cycle(curves))


def read_capacities(path: Path) -> pd.DataFrame:
    """Return a whole life's record, as a cell's summary."""
    cycles, capacities_ah = np.loadtxt(path, delimiter=",", usecols=(0, 1), unpack=True)
    return pd.DataFrame(
        {"discharge_capacity_ah": capacities_ah}, pd.Index(cycles.astype(int), name="cycle")
    )


def curves_by_cycle(stored: np.ndarray) -> pd.DataFrame:
    """The files have a column for each cycle from the second. Each curve is kept in one piece."""
    return curve_table(np.ascontiguousarray(stored.T), 2 + np.arange(stored.shape[1]))
