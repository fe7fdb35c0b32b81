"""What Zhang's protocol is set to, and on whose authority."""

from analysis.papers.choices import ASSUMED, DATA, PAPER, Setting
from analysis.parameters import Flag, Kind, Whole

NAME = "zhang2023"
FEATURE_COUNT = 33
SPLITS, QUICK_SPLITS = 40, 2
AVERAGED_SPLITS = 5
TRAINING_CELLS, TEST_CELLS = 99, 25
FAST_UNDER_MIN, SLOW_OVER_MIN = 10.5, 11.7
BOOSTING_TREES, QUICK_BOOSTING_TREES = 100, 40

PARAMETERS: dict[str, Kind] = {
    "split_count": Whole(SPLITS, 2, 1000),
    "logarithms": Flag(False),
    "mend_faults": Flag(True),
    "boosting_trees": Whole(BOOSTING_TREES, 10, 2000),
}


def settings_of(
    feature_count: int, split_count: int, logarithms: bool, mend_faults: bool, boosting_trees: int
) -> tuple[Setting, ...]:
    """``feature_count`` is how many of the full set the source has."""
    is_whole = feature_count == FEATURE_COUNT
    full = "The 33" if is_whole else f"{feature_count} of the 33"
    logs = "Of the statistics of ΔQ(V) and ΔT(V), as Severson takes them"
    no_logs = "None: Table 1 lists the statistics of ΔQ(V) themselves"
    faults = "Mended" if mend_faults else "Left in"
    return (
        Setting("Features", f"{full} in its Table 1, or the six of Severson's discharge model",
                PAPER if is_whole else DATA),
        Setting("Logarithms", logs if logarithms else no_logs, PAPER, True).unless(logarithms),
        Setting("Target", "Life in cycles, as in its equations", PAPER),
        Setting("Splits", "99 cells to train and 25 to test, keeping the shares of fast charging "
                "(under 10.5 minutes to 80%) and slow (over 11.7)", PAPER),
        Setting("Third group", "The cells in between. The paper names the slow group twice.",
                ASSUMED),
        Setting("A published figure", "The mean of five splits, which are not listed", PAPER),
        Setting("Our figure", f"The mean of {split_count} splits", ASSUMED),
        Setting("Tuning of points", "Leave-one-out, by squared error", PAPER),
        Setting("Tuning of intervals", "Leave-one-out, by the interval score; for the Gaussian "
                "process, by the likelihood of the left-out cells", PAPER),
        Setting("Quantile models' point", "The conditional mean", PAPER, True),
        Setting("QRGB's mean", "The average of its quantiles at 1/6, 1/2 and 5/6", ASSUMED),
        Setting("QRF's leaves", "Hold every training cell that reaches them", PAPER),
        Setting("Crossed bounds", "Swapped", ASSUMED),
        Setting("Faulty readings", faults, ASSUMED).unless(not mend_faults),
        Setting("Scaling", "Features and life standardised once, on the 99 training cells",
                ASSUMED),
        Setting("Elastic net", "Seven strengths from 0.001 to 1; mixes 0.1, 0.5 and 0.9", ASSUMED),
        Setting("SVR", "Gaussian kernel; C of 1, 10 or 100; γ of 0.03, 0.1, 0.3 or 1 over the "
                "number of features; ε of 0.1", ASSUMED),
        Setting("RF and QRF", "150 trees; leaves of at least 1 or 4 cells; a third or all of the "
                "features tried at a split. A left-out cell is predicted out of bag.", ASSUMED),
        Setting("GBRT and QRGB", f"Up to {boosting_trees} trees at a rate of 0.1; 3 or 6 leaves of "
                "at least 3 cells; 30 thresholds for each feature", ASSUMED,
                ).unless(boosting_trees != BOOSTING_TREES),
        Setting("GPR", "Prior mean at the training cells' mean life; Matérn 5/2 kernel; length "
                "0.25 to 8 times the root of the number of features; noise 0.0001 to 1 times the "
                "signal", ASSUMED),
    )  # fmt: skip
