"""178 NMC pouch cells of Cui et al. (2024), known only at their formation.

They were formed under 62 protocols and then aged alike. Rhyu et al. (2025) prepared the files. The
licence is non-commercial, so neither their features nor their lives are in the package.
"""

import io
from pathlib import Path

import numpy as np
import pandas as pd

from analysis.caching.cache import cached
from analysis.data.cell import VOLTAGE_GRID_V, Cell, curve_table
from analysis.data.remote import RemoteFile
from analysis.data.sets.registry import CellSet, Credit, folder_holding, verify

NAME = "cui2024"
_REPOSITORY = "JinwookRhyu/Systematic_Feature_Design_Framework_Formation"
CREDIT = Credit(
    "178 NMC cells at formation",
    "Cui et al. (2024)",
    "10.1016/j.joule.2024.07.024",
    f"{_REPOSITORY} (MIT)",
    "CC BY-NC 4.0, for non-commercial use only",
)
_HOME = f"https://raw.githubusercontent.com/{_REPOSITORY}/9530854b76f83f5cd85ad66d7e273c86dc8ea437"
FILES = (
    RemoteFile(
        f"{NAME}/last_discharge.xlsx",
        f"{_HOME}/data_formation/B_Q_V_all.xlsx",
        2220984,
        "eec82e84d70baf2c92fd847b6b971c3641ad6a7935f28c63a4cb431925c00d18",
    ),
    RemoteFile(
        f"{NAME}/protocols.xlsx",
        f"{_HOME}/R_LS_formation_dataset.xlsx",
        25273,
        "f38b5432e9d8906b77fffcba68bcc5dec3470bc6357b1046cc1d1916e84f04c4",
    ),
    RemoteFile(
        f"{NAME}/first_discharge.xlsx",
        f"{_HOME}/data_formation/C_Q_V_all.xlsx",
        2214529,
        "3245954159785dec3a76a558ad184174f0bfcd56c332c1ecaa10ce9dfe47150d",
    ),
    RemoteFile(
        f"{NAME}/first_charge.xlsx",
        f"{_HOME}/data_formation/A_Q_V_all.xlsx",
        2207606,
        "1a3aab33ef6b481784753dc6f1e3c80265d40906e842ca13b1d2528b86c8c45a",
    ),
)
PUBLISHED_ERROR_PERCENT = 9.7
VOLTAGES_V = np.linspace(4.4, 3.0, 1000)
SETTINGS = {
    "CC1": "first_current_a",
    "CC2": "second_current_a",
    "CV": "switch_voltage_v",
    "n": "verification_cycles",
    "T": "formation_temperature_c",
    "t_OCV": "rest_hours",
}


def load_catalogue(folder: str | Path | None = None) -> pd.DataFrame | None:
    """Each cell's ``cycle_life``, ``protocol``, the authors' ``fold``, and the ``SETTINGS``."""
    if (home := folder_holding(NAME, folder)) is None:
        return None
    verify(NAME, home)
    protocols, last = _sheet(home, "protocols"), _sheet(home, "last_discharge")
    facts = last[["y", "protocol", "group"]].set_axis(["cycle_life", "protocol", "fold"], axis=1)
    catalogue = facts.join(protocols[list(SETTINGS)].rename(columns=SETTINGS))
    return catalogue.set_axis(pd.Index([f"cui{n}" for n in protocols["Index_Xiao"]], name="cell"))


def curves_ah(step: str, folder: str | Path | None = None) -> np.ndarray:
    """Q(V) in the catalogue's order. Each file takes seconds to read, so they come one at a time.

    ``step`` is ``first_discharge`` or ``last_discharge``, on ``VOLTAGES_V``, or ``first_charge``,
    from 1.5 V up to 4.4 V.
    """
    home = folder_holding(NAME, folder)
    assert home is not None
    return _sheet(home, step)[list(range(len(VOLTAGES_V)))].to_numpy(float)


def load(folder: str | Path | None = None) -> CellSet | None:
    """Each cell's first and last discharge of the formation, as its cycles 1 and 2.

    The two are the same discharge in 29 cells.
    """
    if (catalogue := load_catalogue(folder)) is None:
        return None
    pairs = np.stack([curves_ah(f"{n}_discharge", folder) for n in ("first", "last")], axis=1)
    charges_ah, cycles, cells = curves_ah("first_charge", folder)[:, -1], np.array([1, 2]), {}
    for name, pair, charge_ah in zip(catalogue.index, pairs, charges_ah, strict=True):
        summary = pd.DataFrame(
            {"discharge_capacity_ah": pair[:, -1], "charge_capacity_ah": [charge_ah, np.nan]},
            pd.Index(cycles, name="cycle"),
        )
        on_grid = np.array([np.interp(-VOLTAGE_GRID_V, -VOLTAGES_V, curve) for curve in pair])
        full = curve_table(pair, cycles, VOLTAGES_V)
        cells[name] = Cell(name, summary, curve_table(on_grid, cycles), full_curves_ah=full)
    return CellSet(NAME, catalogue, cells)


def _sheet(home: Path, name: str) -> pd.DataFrame:
    return _parsed((home / NAME / f"{name}.xlsx").read_bytes())


@cached
def _parsed(workbook: bytes) -> pd.DataFrame:
    return pd.read_excel(io.BytesIO(workbook))
