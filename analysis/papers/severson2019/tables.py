"""The eight columns of Severson's table, and the errors of sorting cells into two groups."""

import pandas as pd

from analysis.evaluation.metrics import errors_by_subset
from analysis.evaluation.splits import severson_split
from analysis.papers.comparison import published_table
from analysis.papers.severson2019.settings import NAME, SHORT_UNDER_CYCLES

BATCH_RULE = "“Batch 2 is short-lived”"
BOTH_TESTS = "Both tests"
_TEST_CELLS = {"MAPE primary without b2c1": 42, "MAPE secondary": 40}


def published_row(model: str) -> pd.Series:
    return published_table(NAME).loc[model]


def over_both_tests(errors: pd.DataFrame) -> pd.Series:
    """The mean error over the 82 test cells without b2c1, which is the paper's 9.1%."""
    return errors[list(_TEST_CELLS)] @ pd.Series(_TEST_CELLS) / sum(_TEST_CELLS.values())


def errors_by_row(predictions: pd.DataFrame, catalogue: pd.DataFrame) -> pd.DataFrame:
    """Score each row of predictions, which has a column for each cell that was predicted."""
    return errors_by_subset(catalogue["cycle_life"], predictions, severson_split(catalogue))


def errors_of(predicted: pd.Series, catalogue: pd.DataFrame) -> pd.Series:
    """The eight columns for one model. Cells without a prediction are left out."""
    return errors_by_row(predicted.to_frame().T, catalogue).iloc[0].rename(None)


def sorting_errors(said_short: pd.DataFrame, catalogue: pd.DataFrame) -> pd.DataFrame:
    """For each row of answers, the percentage of cells that it puts in the wrong group."""
    wrong, split = 100.0 * _wrong(said_short, catalogue), catalogue["split"]
    sets = {name.capitalize(): split == name for name in ("train", "primary", "secondary")}
    sets[BOTH_TESTS] = split != "train"
    return pd.DataFrame({name: wrong.loc[:, own].mean(axis=1) for name, own in sets.items()})


def errors_within_batches(said_short: pd.DataFrame, catalogue: pd.DataFrame) -> pd.DataFrame:
    """For each row of answers, the test cells that it gets wrong in each batch."""
    tested = catalogue[catalogue["split"] != "train"]
    wrong = _wrong(said_short, catalogue)
    counts = {
        f"Batch {batch} ({len(cells)} cells)": wrong[cells].sum(axis="columns")
        for batch, cells in tested.groupby("batch").groups.items()
    }
    exceptions = tested.index[wrong.loc[BATCH_RULE, tested.index]]
    counts[f"The {len(exceptions)} unlike their batch"] = wrong[exceptions].sum(axis="columns")
    return pd.DataFrame(counts)


def _wrong(said_short: pd.DataFrame, catalogue: pd.DataFrame) -> pd.DataFrame:
    return said_short[catalogue.index] != (catalogue["cycle_life"] < SHORT_UNDER_CYCLES)
