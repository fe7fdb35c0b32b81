"""What we take Xu's protocol to be, and on whose authority."""

from analysis.papers.choices import ASSUMED, CODE, PAPER, Setting
from analysis.papers.xu2023.fits.networks import FULL, RECURRENT, RECURRENT_RATE
from analysis.papers.xu2023.fits.selection import SELECTIONS
from analysis.parameters import Choice, Kind, Whole

NAME = "xu2023"
# How the domain features are scaled. The scored reading is the text's.
TEXT_SCALING, CODE_SCALING = "min-max", "standard"
SCALING = TEXT_SCALING

BASELINES = ("Elastic-V", "Elastic-D", "Elastic-F", "SVR-V")
AVERAGES = {"Model averaging": "plain average", "Weighted averaging": "weighted average"}
TABLES = {
    2: (*BASELINES, "NN-F", *RECURRENT, "PSR-SVR", "Proposed"),
    3: (*AVERAGES, "Snapshot ensemble"),
    4: tuple(SELECTIONS),
}
# The paper prints the hybrid's result in each of its tables.
HYBRID_ROWS = ("Proposed", "Snapshot ensemble", "Spearman + RFE")
# The paper builds these two on time series, and ours only stand in for them.
STAND_INS = ("GRU-RNN", "PSR-SVR")

PARAMETERS: dict[str, Kind] = {
    "repeats": Whole(FULL.seeds, 2, 100),
    "restarts": Whole(FULL.cycles, 2, 200),
    "scaling": Choice(SCALING, (TEXT_SCALING, CODE_SCALING)),
}

SETTINGS = [
    Setting("Cells", "Severson's split; the primary test leaves out b2c1", CODE),
    Setting(
        "Domain features",
        "The eight that the paper names, one of them a slope",
        PAPER,
        after_the_fact=True,
    ),
    Setting("Their form", "log10 of each magnitude, with faulty readings left in", CODE),
    Setting(
        "Their scaling",
        *{
            TEXT_SCALING: ("To 0–1 on the training cells (the code standardises)", PAPER),
            CODE_SCALING: ("Standardised on the training cells (the text says 0–1)", CODE),
        }[SCALING],
    ),
    Setting("Local features", "Seven statistics of each curve, with broken curves left in", CODE),
    Setting("Their cycles and scaling", "Up to cycle 100; each channel scaled to 0–1", PAPER),
    Setting("dQ/dV", "The slope of Q(V); the code reads a stored curve that we do not", ASSUMED),
    Setting("Layers", "Windows of 5 cycles; 16 units; dropout of 0.5 and 0.1", PAPER),
    Setting("Convolutions", "32 filters each, no padding, pooling of 3", CODE),
    Setting("Learning rate", "Falls from 0.1 to 0.000001 in 200 epochs, then restarts", PAPER),
    Setting("Descent", "4000 epochs; momentum 0.9, weight decay 0.001, clipping at 1", CODE),
    Setting("Ensemble", "The predictions of the last ten snapshots; five repeats", PAPER),
    Setting("Selection in Table IV", "A correlation above 0.45; the last row is the eight", PAPER),
    Setting("Elimination", "Down to eight features, with XGBoost's default settings", CODE),
    Setting(
        "Averaging in Table III",
        "Five networks share the 4000 epochs. If weighted, each holds out a fifth of the cells "
        "and counts by its inverse error on them",
        ASSUMED,
    ),
    Setting(
        "Elastic-V, -D and -F",
        "Strength 0.0001 and mix 0.5; a search by five unshuffled folds; 0.006 and 0.083",
        CODE,
        after_the_fact=True,
    ),
    Setting(
        "SVR-V",
        "The script's search by five unshuffled folds, not its fixed settings",
        CODE,
        after_the_fact=True,
    ),
    Setting("NN-F", "The domain branch alone, on Severson's nine features, standardised", ASSUMED),
    Setting(
        "LSTM and CNN-LSTM",
        f"16 units, on mended and standardised local features; {FULL.recurrent_epochs} epochs of "
        f"AdamW at a rate of {RECURRENT_RATE}. The second has one convolution in front",
        ASSUMED,
    ),
    Setting("GRU-RNN", "Likewise, on at most 15 channels, chosen by a random forest", ASSUMED),
    Setting(
        "PSR-SVR",
        "A tuned SVR on six values, three cycles apart, of two denoised series: the capacity, "
        "and the fall in voltage from minute 3 to minute 12 of the discharge",
        ASSUMED,
    ),
]
