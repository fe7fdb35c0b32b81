"""A method's predictions, and the paper's four errors of them."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.evaluation.metrics import mape_percent, rmse
from analysis.evaluation.splits import severson_split

RMSES = ["RMSE primary", "RMSE secondary"]
COLUMNS = ["RMSE primary", "MAPE primary", "RMSE secondary", "MAPE secondary"]


class Method(NamedTuple):
    """A method's predictions of log10 life.

    Attributes:
        log_lives: Has the shape (seeds, snapshots, cells), with one of either if there are none.
        lacking: What the authors had and we have not.
        discarded: The snapshots before those, in the same layout.
    """

    log_lives: np.ndarray
    lacking: str = ""
    discarded: np.ndarray | None = None

    def errors(self, catalogue: pd.DataFrame) -> pd.DataFrame:
        """A row for each seed, whose snapshots' predictions are averaged."""
        return errors_of_each(self.log_lives.mean(axis=1), catalogue)


def errors_of_each(log_lives: np.ndarray, catalogue: pd.DataFrame) -> pd.DataFrame:
    """A row of errors for each row of predictions. The primary test is taken without b2c1."""
    split, life = severson_split(catalogue), catalogue["cycle_life"].to_numpy()
    tests = [catalogue.index.isin(split[test]) for test in ("primary without b2c1", "secondary")]
    rows = [
        [error(life[test], predicted[test]) for test in tests for error in (rmse, mape_percent)]
        for predicted in 10 ** np.asarray(log_lives)
    ]
    return pd.DataFrame(rows, columns=COLUMNS)


def errors_of(log_lives: np.ndarray, catalogue: pd.DataFrame) -> pd.Series:
    """The four errors of one prediction of log10 life for each cell of the catalogue."""
    return errors_of_each(np.asarray(log_lives)[None], catalogue).iloc[0].rename(None)
