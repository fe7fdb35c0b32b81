"""Every check-up's capacity for 251 NMC cells of Li et al. (2024), among them ``li2024``'s."""

from pathlib import Path

import numpy as np
import pandas as pd

from analysis.data.cell import VOLTAGE_GRID_V, Cell, curve_table
from analysis.data.remote import RemoteFile
from analysis.data.sets import li2024
from analysis.data.sets.registry import CellSet, folder_holding, verify

NAME = "li2024_check_ups"
CREDIT = li2024.CREDIT._replace(
    cells="251 NMC cells, as the capacities of their check-ups",
    copied_from="tingkai-li/empirical_early_prediction (MIT)",
)
FILES = (
    RemoteFile(
        "li2024/capacities.csv",
        "https://raw.githubusercontent.com/tingkai-li/empirical_early_prediction/"
        "6709a7ca155b1e1c91aac9e36edb7b6c733d09f5/Data_preprocessing/NMC_data.csv",
        313602,
        "d6b1e4ddfd6ddacfe02a595a1431e5f4234e855825b5e27b68b0fb1b2d951cd2",
    ),
)
NOMINAL_CAPACITY_AH = 0.25


def load(folder: str | Path | None = None) -> CellSet | None:
    """Return cells with no curves. The catalogue's ``twins`` names each one's test conditions.

    A check-up's cycle number is 1 plus the throughput before it in nominal capacities. The file
    gives only ``capacity_share``, so ``discharge_capacity_ah`` is that share of the nominal.
    """
    if (home := folder_holding(NAME, folder)) is None:
        return None
    verify(NAME, home)
    no_curves = curve_table(np.empty((0, len(VOLTAGE_GRID_V))), np.empty(0))
    cells = {}
    for name, rows in pd.read_csv(home / FILES[0].name).groupby("cellID", sort=False):
        summary = pd.DataFrame(
            {
                "discharge_capacity_ah": NOMINAL_CAPACITY_AH * rows["qdis"],
                "capacity_share": rows["qdis"],
                "throughput_ah": rows["Ah_throughput"],
                "elapsed_hours": rows["t_hrs"],
            }
        )
        cycles = 1 + (rows["Ah_throughput"] / NOMINAL_CAPACITY_AH).round().astype(int)
        cells[name] = Cell(name, summary.set_axis(pd.Index(cycles, name="cycle")), no_curves)
    twins = {name: name.partition("C")[0] for name in cells}
    return CellSet(NAME, pd.Series(twins, name="twins").rename_axis("cell").to_frame(), cells)
