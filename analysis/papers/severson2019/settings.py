"""What we take Severson's protocol to be, and on whose authority."""

from analysis.features import sets
from analysis.features.curves import PREDICTION_CYCLE, REFERENCE_CYCLE
from analysis.models.elastic_net import FOLD_REPEATS, FOLDS, L1_RATIOS, PENALTY_COUNT
from analysis.papers.choices import ASSUMED, DATA, PAPER, Setting
from analysis.parameters import Flag, Kind, Whole

NAME = "severson2019"
MODELS = {
    "Variance": sets.SEVERSON_VARIANCE,
    "Discharge": sets.SEVERSON_DISCHARGE,
    "Full": sets.SEVERSON_FULL,
}
FOLD_DRAWS, QUICK_FOLD_DRAWS = 40, 3

# The abstract's two figures, in percent.
PUBLISHED_LIFE_ERROR, PUBLISHED_SORTING_ERROR = 9.1, 4.9
# As Strange and dos Reis (2021) quote it.
SHORT_UNDER_CYCLES = 550
# An odd number of draws has a middle one.
CLASSIFIER_STRENGTH_COUNT, CLASSIFIER_DRAWS = 10, 9

PARAMETERS: dict[str, Kind] = {
    "fold_draws": Whole(FOLD_DRAWS, 1, 1000),
    "last_cycle": Whole(PREDICTION_CYCLE, 2 * REFERENCE_CYCLE, PREDICTION_CYCLE),
    "mend_faults": Flag(True),
}


def settings_of(
    fold_draws: int, last_cycle: int, mend_faults: bool, has_integral: bool
) -> tuple[Setting, ...]:
    mixes = ", ".join(f"{mix:g}" for mix in L1_RATIOS)
    faults = "Mended by the same general rules as in every chapter" if mend_faults else "Left in"
    stand_in = "The sum of the cycles' mean temperatures stands in"
    return (
        Setting("Cells", "41 to train on, 43 in the primary test and 40 in the secondary", PAPER),
        Setting(
            "Features", f"Sets of one, six and nine, from cycles 2 to {last_cycle}", PAPER
        ).unless(last_cycle != PREDICTION_CYCLE),
        Setting("Model", "An elastic net from standardised features to log life", PAPER),
        Setting("Tuning", f"{FOLDS}-fold cross-validation, repeated with random folds", PAPER),
        Setting(
            "Candidates",
            f"{PENALTY_COUNT} strengths at each mix of {mixes}; the one with the lowest error "
            f"over {FOLD_REPEATS} shuffles wins",
            ASSUMED,
        ),
        Setting(
            "Draws of the folds",
            f"{fold_draws} for each net and {min(fold_draws, CLASSIFIER_DRAWS)} for the full "
            "classifier; we report the median",
            ASSUMED,
        ),
        Setting("Faulty readings", faults, ASSUMED).unless(not mend_faults),
        Setting(
            "Variance model",
            "No penalty, since one feature leaves nothing to select (exercise 1 adds it)",
            ASSUMED,
            after_the_fact=True,
        ),
        Setting("Temperature integral", "Over time", PAPER)
        if has_integral
        else Setting("Temperature integral", stand_in, DATA),
        Setting("Short life", f"Under {SHORT_UNDER_CYCLES} cycles", PAPER),
        Setting(
            "Classifiers",
            "Logistic regressions on cycles 2 to 5: one on the variance of ΔQ(V), with no penalty, "
            f"and one on 18 features, with the best of {CLASSIFIER_STRENGTH_COUNT} penalties on "
            f"absolute weights, by the likelihood in {FOLDS} folds",
            ASSUMED,
        ),
    )
