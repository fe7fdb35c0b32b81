"""``cyclelife fit`` on 400 cells, beside the same on 40. It should take at most 12 times as long.

The cells are made up. Their exports are small, so that reading them does not hide the fit.
"""

import tempfile
from pathlib import Path

import numpy as np

from analysis import CycleLifeRegressor
from analysis.prediction.export import four_batch_catalogue, four_batch_features
from benchmarks.fit_exports import run_fit
from benchmarks.timing import timed
from tests.support.labs import nmc_lab, write_lab

FEW, MANY = 40, 400


def command_s(count: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        return run_fit(write_lab(Path(folder), *nmc_lab(count, cycles=(1, 50, 100))))[0]


def estimator_s(count: int) -> float:
    """The mathematics alone, on the real cells' features. Past 169, they repeat with noise."""
    random, features = np.random.default_rng(0), four_batch_features()
    rows = np.resize(random.permutation(len(features)), count)
    noise = random.normal(0, 0.2, (count, features.shape[1])) * features.std().to_numpy()
    lives = four_batch_catalogue()["cycle_life"].iloc[rows] * random.lognormal(0, 0.05, count)
    return timed(lambda: CycleLifeRegressor().fit(features.iloc[rows] + noise, lives))[0]


def main() -> None:
    for name, seconds in {"The command": command_s, "The estimator": estimator_s}.items():
        few_s, many_s = seconds(FEW), seconds(MANY)
        print(
            f"{name}: {many_s:.3g} s for {MANY} cells and {few_s:.3g} s for {FEW}, "
            f"{many_s / few_s:.1f} times as long."
        )


if __name__ == "__main__":
    main()
