"""A method's predictions, and the paper's four errors of them."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.evaluation.metrics import errors_by_subset
from analysis.evaluation.splits import severson_split
from analysis.papers.xu2023.fits.hybrid import Schedule

RMSES = ["RMSE primary", "RMSE secondary"]
COLUMNS = ["RMSE primary", "MAPE primary", "RMSE secondary", "MAPE secondary"]
MAPES = ["MAPE primary", "MAPE secondary"]

# By name, tables of those four columns with a row for each seed.
Errors = dict[str, pd.DataFrame]


def kept_by_name(schedule: Schedule) -> list[int]:
    """The snapshots, from 0, that the code keeps: it sorts their files by name, not by epoch."""
    names = [f"{(index + 1) * schedule.cycle_epochs:03d}." for index in range(schedule.cycles)]
    return sorted(sorted(range(schedule.cycles), key=names.__getitem__)[-schedule.kept :])


class Method(NamedTuple):
    """``log_lives`` are predictions by seed, kept snapshot and cell.

    A method without seeds or without snapshots has one.
    """

    log_lives: np.ndarray

    @classmethod
    def as_code(cls, every: np.ndarray, schedule: Schedule) -> "Method":
        """``every`` has all the snapshots, or lacks that axis, or lacks that of the seeds too."""
        if every.ndim == 3:
            return cls(every[:, kept_by_name(schedule)])
        return cls(np.atleast_2d(every)[:, None])

    def errors(self, catalogue: pd.DataFrame) -> pd.DataFrame:
        """As the text has it: a row for each seed, whose snapshots' predictions are averaged."""
        return errors_of_each(self.log_lives.mean(axis=1), catalogue)

    def mean_of_errors(self, catalogue: pd.DataFrame) -> pd.DataFrame:
        """As the code has it: a row for each seed, whose snapshots are each scored alone."""
        seeds, snapshots, cells = self.log_lives.shape
        each = errors_of_each(self.log_lives.reshape(-1, cells), catalogue)
        return each.groupby(np.arange(seeds).repeat(snapshots)).mean()


def errors_of_each(log_lives: np.ndarray, catalogue: pd.DataFrame) -> pd.DataFrame:
    """A row of errors for each row of predictions. The primary test is taken without b2c1."""
    split = severson_split(catalogue)
    tests = {"primary": split["primary without b2c1"], "secondary": split["secondary"]}
    predicted = pd.DataFrame(10 ** np.asarray(log_lives), columns=catalogue.index)
    return errors_by_subset(catalogue["cycle_life"], predicted, tests)[COLUMNS]


def errors_of(log_lives: np.ndarray, catalogue: pd.DataFrame) -> pd.Series:
    """The four errors of one prediction of log10 life for each cell of the catalogue."""
    return errors_of_each(np.asarray(log_lives)[None], catalogue).iloc[0].rename(None)
