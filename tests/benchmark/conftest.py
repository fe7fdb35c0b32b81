import numpy as np
import pandas as pd
import pytest

from analysis import settings
from analysis.benchmark import registry
from analysis.data.cell import VOLTAGE_GRID_V, Cell, curve_table
from analysis.data.sets.registry import data_sets, folder_holding


@pytest.fixture
def all_data(mirror_folder, monkeypatch):
    if not all(folder_holding(name, mirror_folder) for name in data_sets()):
        pytest.skip("needs the other cells: run `cyclelife fetch --other-cells`")
    monkeypatch.setenv(settings.DATA, str(mirror_folder))
    monkeypatch.setenv(settings.SOURCE, "mirror")
    return mirror_folder


@pytest.fixture
def few_rivals(monkeypatch):
    """Leaves only quick rivals, for the tests in which they are really fitted."""
    kept = {"Predict the mean", "Severson variance", "Severson full", "Attia one voltage"}
    listed = [method for method in registry.all_methods() if method.name in kept]
    monkeypatch.setattr(registry, "all_methods", lambda: listed)


@pytest.fixture
def made_up_cells():
    """Twelve cells with check-ups at cycles 1, 50 and 200, whose loss goes as one over the life."""
    lives, cycles = np.linspace(400, 1500, 12), np.array([1, 50, 200])
    voltages_v, shape = np.linspace(4.2, 3.0, 40), np.linspace(0, 1, 40)
    cells = []
    for number, life in enumerate(lives):
        curves_ah = np.outer(2 - 0.4 * cycles / life, shape)
        summary = pd.DataFrame({"discharge_capacity_ah": curves_ah[:, -1]}, cycles)
        on_grid = curve_table(np.zeros((3, len(VOLTAGE_GRID_V))), cycles)
        full = curve_table(curves_ah, cycles, voltages_v)
        cells.append(Cell(f"cell{number}", summary, on_grid, full_curves_ah=full))
    return cells, lives
