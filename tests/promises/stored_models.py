"""Store what a release fits to made-up cells, with what it predicts.

Run it with that release on the path: ``python stored_models.py released/0.2.0``.
"""

import gzip
import json
import pickle
import sys
from dataclasses import astuple
from pathlib import Path

import numpy as np
import pandas as pd

from analysis import Cell, CycleLifeRegressor, predict
from analysis.data.cell import VOLTAGE_GRID_V, curve_table


def lfp_lab(count, seed):
    """Cells of its own, so that no change to the other tests' cells moves the stored numbers."""
    random, cycles, cells = np.random.default_rng(seed), np.arange(1, 101), []
    sags_v = random.uniform(0.005, 0.03, count)
    for number, sag_v in enumerate(sags_v):
        sunk_v = VOLTAGE_GRID_V + (sag_v * cycles / 100 + random.normal(0, 2e-4, 100))[:, None]
        shape = 1 / (1 + np.exp((sunk_v - 3.13) / 0.04)) + 0.05 * (3.55 - sunk_v)
        curves_ah = random.normal(1, 0.005) * shape
        summary = pd.DataFrame({"discharge_capacity_ah": curves_ah[:, -1]}, cycles)
        cells.append(Cell(f"cell{seed}_{number}", summary, curve_table(curves_ah, cycles)))
    return cells, np.round(100 / np.sqrt(sags_v) * random.lognormal(0, 0.05, count))


def table_lab(count, seed):
    random = np.random.default_rng(seed)
    table = pd.DataFrame(random.normal(size=(count, 3)), columns=["a", "b", "c"])
    return table, np.exp(6 + 0.3 * table["a"] + random.normal(0, 0.05, count)).to_numpy()


def array_lab(count, seed):
    table, lives = table_lab(count, seed)
    return table.to_numpy(), lives


LABS = {"cells": lfp_lab, "table": table_lab, "array": array_lab}


def answers(estimator, kind):
    new, _ = LABS[kind](2, seed=1)
    return np.column_stack([estimator.predict(new), estimator.predict_interval(new)]).tolist()


def printed(*model):
    return [list(astuple(each)[1:4]) for each in predict(lfp_lab(2, seed=1)[0], *model)]


def main(target):
    fitted = {kind: CycleLifeRegressor().fit(*lab(12, seed=0)) for kind, lab in LABS.items()}
    files = {"default": printed()}
    if hasattr(CycleLifeRegressor, "save"):
        fitted["cells"].save(target / "model.json")
        files |= {name: printed(name) for name in ("three-batches", "four-batches")}
        files["model.json"] = printed(target / "model.json")
        fitted["table"] = fitted["table"].with_references(*table_lab(3, seed=2))
    expected = {kind: answers(estimator, kind) for kind, estimator in fitted.items()}
    pickled = pickle.dumps(fitted | {"unfitted": CycleLifeRegressor(3)})
    (target / "estimators.pickle.gz").write_bytes(gzip.compress(pickled, mtime=0))
    (target / "answers.json").write_text(json.dumps(expected | files) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
