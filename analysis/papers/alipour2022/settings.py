"""What the reproduction of Alipour et al. (2022) is set to, and on whose authority."""

from analysis.features.sets import ALIPOUR
from analysis.papers.alipour2022.fits import (
    LIFE_CORRELATION,
    LSVR_GRID,
    REDUNDANCY,
    RESIDUAL_CORRELATION,
    Protocol,
)
from analysis.papers.choices import ASSUMED, DATA, PAPER, RESULTS, Setting
from analysis.parameters import Flag, Kind, Whole

NAME = "alipour2022"
SPLITS, QUICK_SPLITS = 50, 3
TEST_CELLS = 25
# The experiments that compare two protocols do so on the same splits, and so need fewer.
PAIRED_SHARE = 0.4
FINAL_MODELS = {"LSVR": "LSVR", "Hybrid A": "A Exponential", "Hybrid B": "B Exponential"}
# In the paper's Table 4, model A leaves a tenth of the LSVR's training error: 1.1% of 10.9%.
IMPLIED_NOISE = 0.1
SWEPT_NOISES = (0.01, 0.03, IMPLIED_NOISE, 0.3, 0.9)

PARAMETERS: dict[str, Kind] = {
    "splits": Whole(SPLITS, 2, 1000),
    "test_cells": Whole(TEST_CELLS, 5, 80),
    "log_life": Flag(True),
    "named_features": Flag(True),
    "noise_percent": Whole(0, 0, 100),
}


def _listed(values: tuple[float, ...]) -> str:
    return ", ".join(f"{value:g}" for value in values)


def settings_of(
    protocol: Protocol, splits: int, test_cells: int, cells: int, features: int
) -> tuple[Setting, ...]:
    is_named = bool(protocol.linear_features)
    passing = f"pass its threshold of {LIFE_CORRELATION}"
    return (
        Setting(
            "Split", f"{cells - test_cells} of the {cells} cells train and {test_cells} test", PAPER
        ).unless(test_cells != TEST_CELLS),
        Setting("Which cells test", f"{splits} random draws of {test_cells} cells", ASSUMED).unless(
            splits != SPLITS
        ),
        Setting(
            "Features",
            f"{features} of the {len(ALIPOUR)} in its Table 1",
            PAPER if features == len(ALIPOUR) else DATA,
        ),
        Setting("Capacity spikes", "Replaced by interpolation", PAPER),
        Setting("Scaling", "Mean 0 and standard deviation 1, over all the cells", PAPER),
        Setting("Redundant features", f"Of two that correlate above {REDUNDANCY}, one goes", PAPER),
        Setting(
            "Which of the two stays",
            "One that the paper names, or else the earlier in its Table 1",
            ASSUMED,
        ),
        Setting(
            "Target",
            "The logarithm of life, for the line and the process, although the text says life"
            if protocol.log_life
            else "Life itself, as the text says",
            RESULTS,
            after_the_fact=True,
        ).unless(not protocol.log_life),
        Setting(
            "LSVR's inputs",
            "The five features that the paper names" if is_named else f"Those that {passing} here",
            PAPER,
            after_the_fact=True,
        ).unless(not is_named),
        Setting(
            "Its inputs without the added features",
            "The three of those five that remain"
            if is_named
            else f"Likewise, those that {passing}",
            RESULTS,
            after_the_fact=True,
        ).unless(not is_named),
        Setting("dQ/dV and dV/dQ", "Slopes between neighbouring points of Q(V)", ASSUMED),
        Setting("Tuning", "5-fold cross-validation on the training cells", PAPER),
        Setting(
            "LSVR's grid",
            f"C of {_listed(LSVR_GRID['C'])} and ε of {_listed(LSVR_GRID['epsilon'])}, "
            "on the standardised target",
            ASSUMED,
        ),
        Setting(
            "Model A's inputs",
            f"Features that correlate with the residuals above {RESIDUAL_CORRELATION}",
            PAPER,
        ),
        Setting("Cells for that correlation", "All, as in the paper's plot of residuals", ASSUMED),
        Setting("Model B's inputs", "Every feature that is not redundant", ASSUMED),
        Setting("Kernels", "The standard forms, where the printed ones lack a term", ASSUMED),
        Setting("Signal and length scales", "Those of the highest marginal likelihood", PAPER),
        Setting(
            "Noise",
            f"Fixed at {protocol.noise:.0%} of the residuals' variance"
            if protocol.noise
            else "Fitted in the same way, in one search from one start",
            ASSUMED,
        ).unless(bool(protocol.noise)),
        Setting("Final kernel", "Exponential, which had the paper's lowest test error", PAPER),
    )
