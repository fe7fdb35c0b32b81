"""Xiong's protocol: its constants, the chapter's parameters, and the authority for each setting."""

from analysis.papers.choices import ASSUMED, DATA, PAPER, Setting
from analysis.parameters import Kind, Whole

NAME = "xiong2023"
PROPOSED, LATER, UNWEIGHTED = "WLS-SVM, HI100", "WLS-SVM, HI200", "LS-SVM"
EARLY_CYCLE, LATE_CYCLE = 100, 200
CELL_COUNT = 41
PUBLISHED_CORRELATION, PUBLISHED_LATE_CORRELATION, ERROR_LIMIT_PERCENT = -0.83, -0.9, 9

# With fewer than five draws, the range of a fresh run is wide enough to excuse anything.
FOLD_DRAWS, QUICK_FOLD_DRAWS = 40, 5
RERUN_DRAWS, QUICK_RERUN_DRAWS = 10, 2
RANDOM_SPLITS, QUICK_RANDOM_SPLITS = 200, 20

PARAMETERS: dict[str, Kind] = {
    "last_cycle": Whole(EARLY_CYCLE, 20, 150),
    "reweightings": Whole(1, 0, 20),
    "fold_draws": Whole(FOLD_DRAWS, QUICK_FOLD_DRAWS, 1000),
}


def settings_of(
    splits: list[str], last_cycle: int, later_cycle: int, reweightings: int, fold_draws: int
) -> tuple[Setting, ...]:
    """``splits`` says of each cell in the run whether it trains or tests."""
    cells = (
        f"Its Table 1: {splits.count('train')} cells to train and {splits.count('test')} to test"
    )
    absent, area = CELL_COUNT - len(splits), "The area lost from cycle 10 to {}"
    weights = "Equation (4), with errors measured in robust deviations" if reweightings else "None"
    return (
        Setting("Cells, lives and split", f"{cells}; {absent} more are absent", DATA)
        if absent
        else Setting("Cells, lives and split", cells, PAPER),
        Setting("Input for HI100", area.format(last_cycle), PAPER).unless(
            last_cycle != EARLY_CYCLE
        ),
        Setting(
            "Input for HI200",
            area.format(later_cycle),
            PAPER if later_cycle == LATE_CYCLE else DATA,
        ),
        Setting("Area", "Between the two curves, from 2.0 V to 3.5 V", ASSUMED),
        Setting("Target", "Life in cycles, with no logarithm", PAPER),
        Setting("Scaling", "Area and life standardised on the training cells", ASSUMED),
        Setting("Kernel", "Radial basis function", PAPER),
        Setting("Weights", weights, PAPER).unless(not reweightings),
        Setting(
            "Reweightings", f"{reweightings}, with limits of 2.5 and 3 robust deviations", ASSUMED
        ).unless(reweightings != 1),
        Setting("Tuning", "A grid search for γ, by cross-validation on the training cells", PAPER),
        Setting("Grid", "Five shuffled folds; γ from 0.01 to 1.25 and C from 1 to 1000", ASSUMED),
        Setting("Draws of the folds", f"{fold_draws}; we report the median", ASSUMED),
        Setting("SVM", "The same folds and grid; errors under 0.1 deviations are free", ASSUMED),
        Setting("GPR", "The same folds and kernels; noise variance from 0.001 to 1", ASSUMED),
        Setting("BPNN", "The same folds; 1 to 8 units, decay 0.0001 to 0.1, 200 epochs", ASSUMED),
        Setting("Errors", "MAE and RMSE, both relative to each cell's life", PAPER),
    )
