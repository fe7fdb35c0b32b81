"""The evidence on Xu's misses. Only a variant of the scored method itself counts."""

from collections.abc import Mapping

import pandas as pd

from analysis.papers.causes import Experiment, agrees
from analysis.papers.choices import ASSUMED
from analysis.papers.comparison import Place, Reproduced, published_figures
from analysis.papers.xu2023.experiments import Experiments
from analysis.papers.xu2023.fits.hybrid import FULL
from analysis.papers.xu2023.fits.scores import COLUMNS
from analysis.papers.xu2023.settings import AVERAGES, HYBRID_ROWS, NAME, TABLES

READING_SECTION = "The text and the code scale differently"
ELIMINATION_SECTION = "Which feature the elimination drops"
SWITCH_SECTION = "The script has two settings for each baseline"
LINEAR_SECTION = "The small network may be nearly linear"
RECURRENT_SECTION = "The methods that read sequences"


def printed(field: str = "published") -> pd.DataFrame:
    """A row for each method, as the paper prints it. Table III also has a ``deviation``."""
    figures = published_figures(NAME).query(f"{field} != ''")
    table = figures.pivot(index="row", columns="column", values=field)
    return table.loc[figures["row"].unique(), COLUMNS].rename_axis(index=None, columns=None)


def published(row: str) -> pd.Series:
    return printed().loc[row].astype(float)


def agreeing(row: str, errors: pd.DataFrame) -> list[str]:
    """The row's figures that ``errors``, a row for each seed, agree with by the rule for causes."""
    figures = printed().loc[row]
    return [c for c in COLUMNS if agrees(figures[c], "other", reproduced(errors[c]))]


def reproduced(values: pd.Series, lacking: str = "", note: str = "") -> Reproduced:
    """``values`` has one error for each seed. A published figure is the mean of five."""
    return Reproduced(values if values.nunique() > 1 else values.iloc[0], lacking, note, FULL.seeds)


def places_of(*rows: str) -> list[Place]:
    found = [(table, row) for table, own in TABLES.items() for row in own if row in rows]
    return [(table, row, column) for table, row in found for column in COLUMNS]


def _run(errors: Mapping[str, pd.DataFrame]) -> dict[Place, Reproduced]:
    return {place: reproduced(errors[place[1]][place[2]]) for place in places_of(*errors)}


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
    READING_SECTION: places_of(*HYBRID_ROWS, *AVERAGES, "Pearson", "Spearman"),
    ELIMINATION_SECTION: places_of("Pearson + RFE"),
    LINEAR_SECTION: places_of("NN-F"),
}
