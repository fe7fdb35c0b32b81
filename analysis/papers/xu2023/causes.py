"""Which of Xu's misses each experiment accounts for, in this run."""

from collections.abc import Iterable, Mapping

import pandas as pd

from analysis.evaluation.ranges import fresh_run_range
from analysis.papers.comparison import (
    INCONSISTENT,
    MISSING_DATA,
    UNEXPLAINED,
    UNSTATED_CHOICE,
    Explanation,
    Place,
    published_figures,
)
from analysis.papers.verdicts import DIFFERS, verdict
from analysis.papers.xu2023.experiments import Experiments
from analysis.papers.xu2023.fits.networks import FULL, RECURRENT
from analysis.papers.xu2023.fits.scores import COLUMNS
from analysis.papers.xu2023.settings import HYBRID_ROWS, NAME, TABLES, TEXT_SCALING

SCALING_SECTION = "The text and the code scale differently"
ELIMINATION_SECTION = "Which feature the elimination drops"
SETTINGS_SECTION = "The script has two settings for each baseline"
LINEAR_SECTION = "The small network may be nearly linear"
RECURRENT_SECTION = "The methods that read sequences"

# Some variant will reach almost any single figure, so it must reach most of a row at once.
FEWEST_OF_A_ROW = 3


def printed_row(row: str) -> pd.Series:
    return published_figures(NAME).set_index(["row", "column"])["published"].sort_index()[row]


def agreeing(row: str, errors: pd.DataFrame) -> list[str]:
    """The row's figures that would not differ if ``errors``, a row for each seed, were scored."""
    printed = printed_row(row)

    def judged(column: str) -> str:
        values = errors[column]
        if values.nunique() == 1:
            return verdict(printed[column], values.iloc[0], float("nan"), float("nan"))
        return verdict(printed[column], *fresh_run_range(values, FULL.seeds))

    return [column for column in COLUMNS if judged(column) != DIFFERS]


def _places(row: str, columns: Iterable[str] = COLUMNS) -> set[Place]:
    return {(n, row, column) for column in columns for n, rows in TABLES.items() if row in rows}


def supported(variants: Mapping[str, pd.DataFrame], fewest: int = FEWEST_OF_A_ROW) -> set[Place]:
    """The figures that each row's variant agrees with, provided that they are enough."""
    found = {row: agreeing(row, errors) for row, errors in variants.items()}
    return set().union(*(_places(row, own) for row, own in found.items() if len(own) >= fewest))


def matching_eliminations(experiments: Experiments) -> list[str]:
    """This is a sweep, so a feature counts only if dropping it gives the whole row."""
    tried = experiments.eliminations.items()
    return [name for name, errors in tried if agreeing("Pearson + RFE", errors) == COLUMNS]


def phase_space_can_agree(experiments: Experiments) -> bool:
    sweep = experiments.phase_space
    return any(supported({"PSR-SVR": sweep.loc[[setting]]}) for setting in sweep.index)


def reached_by_inputs(experiments: Experiments) -> set[Place]:
    """These networks' ranges are wide and move with rounding, so only a whole row counts."""
    return supported(experiments.recorded, len(COLUMNS))


def explanations(experiments: Experiments, scaling: str) -> list[Explanation]:
    as_code = dict.fromkeys(HYBRID_ROWS, experiments.as_code) | experiments.standardised
    by_scaling = supported(as_code) if scaling == TEXT_SCALING else set()
    eliminated = _places("Pearson + RFE") if matching_eliminations(experiments) else set()
    linear = supported({"NN-F": experiments.other_branch["Elastic-F"]})
    by_inputs = reached_by_inputs(experiments)
    by_grid = _places("PSR-SVR") if phase_space_can_agree(experiments) else set()
    # The time series are blamed only where none of our own choices accounts for the row.
    by_series = _places("PSR-SVR") - by_grid
    if not by_inputs & _places("GRU-RNN"):
        by_series |= _places("GRU-RNN")
    return [
        Explanation(INCONSISTENT, SCALING_SECTION, by_scaling),
        Explanation(UNSTATED_CHOICE, ELIMINATION_SECTION, eliminated),
        Explanation(UNSTATED_CHOICE, SETTINGS_SECTION, supported(experiments.other_branch)),
        Explanation(UNSTATED_CHOICE, LINEAR_SECTION, linear),
        Explanation(UNSTATED_CHOICE, RECURRENT_SECTION, by_inputs | by_grid),
        Explanation(MISSING_DATA, RECURRENT_SECTION, by_series),
        Explanation(UNEXPLAINED, SCALING_SECTION, set().union(*map(_places, as_code))),
        Explanation(UNEXPLAINED, RECURRENT_SECTION, set().union(*map(_places, RECURRENT))),
    ]
