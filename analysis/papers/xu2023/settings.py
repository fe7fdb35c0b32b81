"""What we take Xu's protocol to be, and on whose authority."""

from analysis.features.per_cycle import CHANNELS
from analysis.papers.choices import ASSUMED, CODE, DATA, PAPER, Setting
from analysis.papers.xu2023.fits import hybrid, networks
from analysis.papers.xu2023.fits.hybrid import CODE_SCALING, FULL, TEXT_SCALING, Schedule
from analysis.papers.xu2023.fits.scores import kept_by_name
from analysis.papers.xu2023.fits.selection import THRESHOLD
from analysis.parameters import Choice, Kind, Whole

NAME = "xu2023"
BASELINES = ("Elastic-V", "Elastic-D", "Elastic-F", "SVR-V")
AVERAGES = {
    "Model averaging": networks.PLAIN_AVERAGE,
    "Weighted averaging": networks.WEIGHTED_AVERAGE,
}
# The paper prints the hybrid's result in each of its tables.
HYBRID_ROWS = ("Proposed", "Snapshot ensemble", "Spearman + RFE")
# The paper builds these two on time series, and ours only stand in for them.
STAND_INS = ("GRU-RNN", "PSR-SVR")
SCALING_WORDS = {CODE_SCALING: "standardised", TEXT_SCALING: "scaled to 0–1"}

PARAMETERS: dict[str, Kind] = {
    "repeats": Whole(FULL.seeds, 2, 100),
    "restarts": Whole(FULL.cycles, 2, 200),
    "scaling": Choice(CODE_SCALING, (CODE_SCALING, TEXT_SCALING)),
}


def schedule_of(quick: bool, repeats: int, restarts: int) -> Schedule:
    """A quick run cuts only what the reader has not set."""
    usual = hybrid.QUICK if quick else FULL
    return usual._replace(
        seeds=usual.seeds if repeats == FULL.seeds else repeats,
        cycles=usual.cycles if restarts == FULL.cycles else restarts,
    )


def is_paper_length(schedule: Schedule) -> bool:
    return (schedule.cycles, schedule.cycle_epochs) == (FULL.cycles, FULL.cycle_epochs)


def settings_of(schedule: Schedule, scaling: str, channels: int) -> tuple[Setting, ...]:
    epochs, is_cut = schedule.cycle_epochs, not is_paper_length(schedule)
    kept = ", ".join(str((index + 1) * epochs) for index in kept_by_name(schedule))
    return (
        Setting("Cells", "Severson's split; the primary test leaves out b2c1", CODE),
        Setting("Domain features", "The paper's eight, with an intercept for their slope", CODE),
        Setting("Their form", "log10 of each magnitude, with faulty readings left in", CODE),
        Setting(
            "Their scaling", f"{SCALING_WORDS[scaling].capitalize()} on the training cells", CODE
        ).unless(scaling != CODE_SCALING),
        Setting(
            "Local features",
            f"{channels} channels of cycles 2 to 100, each scaled to 0–1, broken curves left in",
            CODE if channels == len(CHANNELS) else DATA,
        ),
        Setting("dQ/dV", "The slope of Q(V); the code reads a stored curve that we do not", DATA),
        Setting("Layers", "32 filters on windows of 5, no padding, pooling of 3; 16 units", CODE),
        Setting("Dropout", "Half of the local branch, and none of the domain branch", CODE, True),
        Setting(
            "Learning rate", f"Falls from 0.1 to 0.000001 in {epochs} epochs, then restarts", CODE
        ).unless(epochs != FULL.cycle_epochs),
        Setting(
            "Descent",
            f"{schedule.cycles * epochs} epochs; momentum 0.9, weight decay 0.001, clipping at 1",
            CODE,
        ).unless(is_cut),
        Setting(
            "Snapshots",
            f"The mean of their errors, at epoch{'s' * (schedule.kept > 1)} {kept}",
            CODE,
        ).unless(is_cut),
        Setting("Repeats", f"{schedule.seeds} seeds", CODE).unless(schedule.seeds != FULL.seeds),
        Setting(
            "Selection in Table IV",
            f"A correlation above {THRESHOLD}; the last row is the eight",
            PAPER,
        ),
        Setting(
            "Elimination",
            "Down to eight features, with the defaults that XGBoost had before version 2",
            CODE,
            after_the_fact=True,
        ),
        Setting(
            "Averaging in Table III",
            f"Five networks of {networks.member_epochs(schedule)} epochs each. If weighted, each "
            "holds out a fifth of the cells and counts by its inverse error on them",
            ASSUMED,
        ).unless(is_cut),
        Setting(
            "Elastic-V, -D and -F",
            "Strength 0.0001 and mix 0.5; a search by five unshuffled folds; 0.006 and 0.083",
            CODE,
            after_the_fact=True,
        ),
        Setting(
            "The script's switch",
            "Off for the elastic nets, as released. On for SVR-V, which then searches a grid by "
            "five unshuffled folds",
            ASSUMED,
            after_the_fact=True,
        ),
        Setting("NN-F", "The domain branch alone, on Severson's nine, standardised", ASSUMED),
        Setting("Inputs of LSTM and CNN-LSTM", "The local features", PAPER),
        Setting("The form of those", "Mended and standardised", ASSUMED),
        Setting(
            "Their size and training",
            f"16 units; {schedule.recurrent_epochs} epochs of AdamW at a rate of "
            f"{networks.RECURRENT_RATE}. The second has one convolution in front",
            ASSUMED,
        ).unless(schedule.recurrent_epochs != FULL.recurrent_epochs),
        Setting(
            "GRU-RNN",
            "Likewise, on at most 15 channels, chosen by a random forest",
            ASSUMED,
        ),
        Setting(
            "PSR-SVR",
            "A tuned SVR on six values, three cycles apart, of two denoised series: the capacity, "
            "and the fall in voltage from minute 3 to minute 12 of the discharge",
            ASSUMED,
        ),
    )
