"""Fit the latest built-in model to the four batches, as ``cyclelife fit`` would, and store it.

``python -m analysis.prediction.export`` does it. It needs the mirror and the fourth batch.
"""

import sys
from dataclasses import replace

import pandas as pd

from analysis.data.catalogue import END_OF_LIFE_CAPACITY_AH, load_catalogue
from analysis.data.cell import Cell
from analysis.data.sets import attia2020, registry
from analysis.features.dataset import load_dataset
from analysis.prediction.estimator import CycleLifeRegressor
from analysis.prediction.model_file import BUILT_IN, LATEST, NAMED_FILES, load_model, save_model

SOURCE = (
    "four batches of A123 LFP/graphite cells, measured by Severson, Attia et al. (2019) and "
    "Attia, Grover et al. (2020)"
)
# As the papers state it. An export records this, and the extracts do not.
PROTOCOL = {
    "discharge_current_a": 4.4,
    "discharge_start_voltage_v": 3.6,
    "discharge_end_voltage_v": 2.0,
    "chamber_temperature_c": 30.0,
}


def four_batch_catalogue() -> pd.DataFrame:
    """Each of the 169 cells' ``batch``, ``charge_policy`` and ``cycle_life``."""
    columns = ["batch", "charge_policy", "cycle_life"]
    return pd.concat([load_catalogue()[columns], attia2020.load_catalogue()[columns]])


def four_batch_features() -> pd.DataFrame:
    """Their features, which the built-in model's file holds, so no data is needed."""
    return load_model(BUILT_IN).ensemble.training.copy()


def fit_built_in(cells: dict[str, Cell]) -> CycleLifeRegressor:
    catalogue = four_batch_catalogue()
    described = [
        replace(cells[name], summary=cells[name].summary.assign(**PROTOCOL))
        for name in catalogue.index
    ]
    estimator = CycleLifeRegressor(end_of_life_ah=END_OF_LIFE_CAPACITY_AH)
    return estimator.fit(described, catalogue["cycle_life"], catalogue["batch"])


def main() -> None:
    data, fourth = load_dataset(), attia2020.load()
    if not data.cells or fourth is None:
        sys.exit(f"The model is fitted to measurements. Run `{registry.FETCH_COMMAND}` first.")
    estimator = fit_built_in(data.cells | fourth.cells)
    save_model(replace(estimator.model_, source=SOURCE), NAMED_FILES[LATEST])
    print(f"Wrote {LATEST}: {estimator.error_percent_:.1f}% on held-out batches")
    print(*estimator.warnings_, sep="\n")


if __name__ == "__main__":
    main()
