"""Cui's NMC cells before any ageing, in the five folds of Rhyu et al. (2025)."""

import numpy as np
import pandas as pd

from analysis.benchmark.cell_inputs import VOLTAGE_COUNT
from analysis.benchmark.task import Task, required
from analysis.data.sets import cui2024
from analysis.evaluation.early_data import CELLS, CURVES, FEATURES, EarlyData

NAME = "formation"
_BAND_EDGES_V = np.linspace(4.4, 3.0, 15)


def formation(folder: str | None = None) -> Task:
    catalogue = required(cui2024, cui2024.load_catalogue(folder))
    names = catalogue.index

    def last_discharge_ah(voltages_v: np.ndarray) -> np.ndarray:
        curves_ah = cui2024.curves_ah("last_discharge", folder)
        return np.array([np.interp(-voltages_v, -cui2024.VOLTAGES_V, each) for each in curves_ah])

    def curves() -> pd.DataFrame:
        voltages_v = np.linspace(cui2024.VOLTAGES_V[0], cui2024.VOLTAGES_V[-1], VOLTAGE_COUNT)
        return pd.DataFrame(last_discharge_ah(voltages_v), names, voltages_v)

    def features() -> pd.DataFrame:
        capacities_ah = {
            f"{step}_ah": cui2024.curves_ah(step, folder)[:, -1]
            for step in ("last_discharge", "first_discharge", "first_charge")
        }
        columns = [f"band_{high_v - 0.1:.1f}v_to_{high_v:.1f}v_ah" for high_v in _BAND_EDGES_V[:-1]]
        bands_ah = pd.DataFrame(np.diff(last_discharge_ah(_BAND_EDGES_V)), names, columns)
        settings = catalogue[list(cui2024.SETTINGS.values())].astype(float)
        return pd.DataFrame(capacities_ah, names).join([bands_ah, settings])

    makers = {
        CURVES: curves,
        FEATURES: features,
        CELLS: lambda: required(cui2024, cui2024.load(folder)).cells,
    }
    return Task(
        NAME,
        catalogue[["cycle_life", "protocol"]].set_axis(["life", "group"], axis="columns"),
        [(names.drop(test), test) for test in catalogue.groupby("fold").groups.values()],
        EarlyData(names, makers),
        "178 NMC cells before any ageing; their authors' five folds of whole protocols",
        data_sets=(cui2024.NAME,),
    )


POSITION = 4
TASKS = {NAME: formation}
