"""The evidence on Xu's misses. Only a variant of the scored method itself counts."""

import pandas as pd

from analysis.papers.causes import Experiment, agrees
from analysis.papers.choices import ASSUMED
from analysis.papers.comparison import (
    Reproduced,
    Results,
    judge,
    published_figures,
    published_table,
)
from analysis.papers.xu2023.experiments import Experiments
from analysis.papers.xu2023.fits.hybrid import FULL
from analysis.papers.xu2023.fits.scores import Errors
from analysis.papers.xu2023.settings import AVERAGES, HYBRID_ROWS, NAME

READING_SECTION = "The text and the code scale differently"
ELIMINATION_SECTION = "Which feature the elimination drops"
SWITCH_SECTION = "The script has two settings for each baseline"
LINEAR_SECTION = "The small network may be nearly linear"
RECURRENT_SECTION = "The methods that read sequences"


def published(row: str) -> pd.Series:
    return published_table(NAME).loc[row]


def agreeing(row: str, errors: pd.DataFrame) -> list[str]:
    """The row's figures that ``errors``, a row for each seed, agree with by the rule for causes."""
    figures, ours = published_figures(NAME).query("row == @row"), reproduced(errors)
    return [own["column"] for own in figures.to_dict("records") if agrees(judge(own, ours))]


def reproduced(errors: pd.DataFrame, lacking: str = "", note: str = "") -> Reproduced:
    """``errors`` has a row for each seed. A published figure is the mean of five."""
    scores = {column: own if own.nunique() > 1 else own.iloc[0] for column, own in errors.items()}
    return Reproduced(scores, lacking, note, FULL.seeds)


def _run(errors: Errors) -> Results:
    return {row: reproduced(own) for row, own in errors.items()}


def evidence(tried: Experiments) -> list[Experiment]:
    grid = {
        f"setting {n + 1}": {"PSR-SVR": tried.phase_space.loc[[n]]} for n in tried.phase_space.index
    }
    changes = [
        ("the script's switch", SWITCH_SECTION, {"the other way": tried.other_branch}),
        (
            "the form of the recurrent networks' inputs",
            RECURRENT_SECTION,
            {"other": tried.recorded},
        ),
        ("the length of the LSTMs' training", RECURRENT_SECTION, {"longer": tried.longer}),
        ("PSR-SVR's setting within our grid", RECURRENT_SECTION, grid),
    ]
    return [
        Experiment(change, ASSUMED, section, {label: _run(own) for label, own in runs.items()})
        for change, section, runs in changes
    ]


# Under these headings another model stands in for the scored one, which can give no cause.
LEADS = {
    READING_SECTION: [*HYBRID_ROWS, *AVERAGES, "Pearson", "Spearman"],
    ELIMINATION_SECTION: ["Pearson + RFE"],
    LINEAR_SECTION: ["NN-F"],
}
