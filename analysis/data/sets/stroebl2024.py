"""132 NCA cells of Stroebl et al. (2024), Samsung INR21700-50E, known only at their check-ups.

Li et al. (Applied Energy, 2025) prepared the files. No cell reaches 80% of its first capacity, so
life is the charge throughput to 95%.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from analysis.data.cell import VOLTAGE_GRID_V, Cell, curve_table
from analysis.data.sets.registry import CellSet, Credit, folder_holding, listed_files, verify

NAME = "stroebl2024"
CREDIT = Credit(
    "132 NCA cells with check-ups",
    "Stroebl et al. (2024)",
    "10.1038/s41597-024-03859-z",
    "tingkai-li/empirical_early_prediction (MIT)",
)
FILES = listed_files(NAME)
NOMINAL_CAPACITY_AH = 4.9
END_OF_LIFE_SHARE = 0.95
_VOLTAGES_V = np.linspace(4.0, 2.5, 200)
_CONDITIONS = {
    "lab": "lab",
    "amb_temp_tp": "chamber_temperature_c",
    "soc_max_tp": "highest_state_of_charge",
    "dod_tp": "depth_of_discharge",
    "c_ch_tp": "charge_rate_c",
    "c_dch_tp": "discharge_rate_c",
}
# The catalogue's columns that say how a cell was aged.
CONDITIONS = tuple(name for name in _CONDITIONS.values() if name != "lab")


def load(folder: str | Path | None = None) -> CellSet | None:
    """Return the cells with all of their check-ups.

    The files count throughput and no cycles, so a check-up's cycle number is 1 plus the
    throughput before it in nominal capacities. The catalogue has the test conditions, and:

    - ``life_ah``: the throughput to 95%, by linear interpolation; NaN if the cell is censored.
    - ``throughput_ah``: the throughput at the last check-up, which a censored life exceeds.
    - ``twins``: the same for cells that were tested alike. Keep those in one fold.
    """
    if (home := folder_holding(NAME, folder)) is None:
        return None
    verify(NAME, home)
    conditions = pd.read_csv(home / NAME / "conditions.csv")
    conditions.index = "s" + conditions["stage"].astype(str) + "_" + conditions["serial"]
    names = [Path(file.name).stem for file in FILES if "/curves/" in file.name]
    cells = {name: _read_cell(home / NAME, name) for name in names}
    catalogue = conditions.loc[names, ["stage", *_CONDITIONS]].rename(columns=_CONDITIONS)
    catalogue = catalogue.rename_axis("cell").assign(
        twins=[name.rpartition("_")[0] for name in names],
        life_ah=[life_ah(cell.summary) for cell in cells.values()],
        throughput_ah=[cell.summary["throughput_ah"].iloc[-1] for cell in cells.values()],
    )
    return CellSet(NAME, catalogue, cells)


def first_check_ups(cell: Cell, count: int = 2) -> Cell:
    """Return what was known about the cell after this many check-ups."""
    return cell.up_to(cell.summary.index[:count][-1])


def life_ah(summary: pd.DataFrame) -> float:
    capacities_ah = summary["discharge_capacity_ah"].to_numpy()
    spent = capacities_ah <= END_OF_LIFE_SHARE * capacities_ah[0]
    if not spent.any():
        return np.nan
    pair = [spent.argmax(), spent.argmax() - 1]
    throughputs_ah = summary["throughput_ah"].to_numpy()[pair]
    return np.interp(END_OF_LIFE_SHARE * capacities_ah[0], capacities_ah[pair], throughputs_ah)


def _read_cell(folder: Path, name: str) -> Cell:
    def numbers(kind: str) -> np.ndarray:
        return np.loadtxt(folder / kind / f"{name}.csv", delimiter=",", skiprows=1).T

    throughputs_ah, capacities_ah, _ = numbers("capacity")
    cycles = 1 + np.round(throughputs_ah / NOMINAL_CAPACITY_AH).astype(int)
    # The files run upwards in voltage, and count a discharge as negative.
    curves_ah = -numbers("curves")[:, ::-1]
    on_grid_ah = np.array([np.interp(-VOLTAGE_GRID_V, -_VOLTAGES_V, curve) for curve in curves_ah])
    summary = pd.DataFrame(
        {"discharge_capacity_ah": capacities_ah, "throughput_ah": throughputs_ah},
        pd.Index(cycles, name="cycle"),
    )
    return Cell(
        name,
        summary,
        curve_table(on_grid_ah, cycles),
        full_curves_ah=curve_table(curves_ah, cycles, _VOLTAGES_V),
    )
