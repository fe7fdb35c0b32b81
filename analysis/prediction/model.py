"""A fitted life model: all that a prediction needs, and what the model was fitted on."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from analysis.evaluation.metrics import mape_percent
from analysis.features.layout import Layout
from analysis.prediction.domain import Range
from analysis.prediction.intervals import FEWEST_CELLS_FOR_A_LEVEL, Calibration
from analysis.prediction.members import Ensemble

FORMAT_VERSION = 3


@dataclass(frozen=True, eq=False)
class LifeModel:
    """What ``CycleLifeRegressor.fit`` learns, and a model file holds.

    Attributes:
        ensemble: The members, and the training cells' features.
        cells: By name, each training cell's ``life``, ``batch`` and ``protocol``. From the other
            folds come its ``held_out`` prediction, the mean life (``baseline``) and the geometric
            mean (``typical``). If it is ``running``, its life is a lower bound, and ``drawn``
            is a life beyond that, which serves only to size the intervals.
        layout: How curves become features. None for a model of the user's own features.
        domain: The range of each quantity that the training cells recorded.
        end_of_life_ah: The capacity at which a life ends. Where it is known, lives are in cycles.
        source: Where the training cells came from, in words.
        version: That of the file format when the model was fitted.
    """

    ensemble: Ensemble = field(repr=False)
    cells: pd.DataFrame = field(repr=False)
    layout: Layout | None = field(default=None, repr=False)
    domain: dict[str, Range] = field(default_factory=dict, repr=False)
    end_of_life_ah: float | None = None
    source: str = ""
    version: int = FORMAT_VERSION

    def __post_init__(self) -> None:
        """Add the columns that a model of version 1 or 2 lacks."""
        if "running" not in (cells := self.cells):
            lives = cells["life"]
            # The cells of a fold are those with the same baseline.
            others = [lives[cells["baseline"] != baseline] for baseline in cells["baseline"]]
            logs = [np.log(each if len(each) else lives).mean() for each in others]
            more = {"typical": np.exp(logs), "drawn": lives, "protocol": "", "running": False}
            object.__setattr__(self, "cells", cells.assign(**more))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()

    @property
    def finished(self) -> pd.DataFrame:
        """The cells whose lives are known. The errors are theirs."""
        return self.cells[~self.cells["running"]]

    @property
    def batch_count(self) -> int:
        """How many groups were given as batches; 1 if none were."""
        return self.cells["batch"].nunique()

    @property
    def held_out_by(self) -> str:
        """What the folds kept together: a ``"batch"``, ``"twins"``, or only each ``"cell"``."""
        batches, has_protocols = self.cells.groupby("batch"), self.cells["protocol"].nunique() > 1
        if self.batch_count == 1:
            return "twins" if has_protocols else "cell"
        if has_protocols:
            are_twins = batches["protocol"].nunique().max() == 1
        else:
            are_twins = batches["life"].transform("size").median() < FEWEST_CELLS_FOR_A_LEVEL
        return "twins" if are_twins else "batch"

    @property
    def calibration(self) -> Calibration:
        cells, held_out_by = self.cells, self.held_out_by
        predicted, groups = cells["held_out"].to_numpy(), None
        if held_out_by != "cell":
            groups = cells["batch" if self.batch_count > 1 else "protocol"].to_numpy()
        misses = np.log(cells["drawn"].to_numpy() / predicted)
        # Before version 3, every group was a batch, and such a file predicts as it did.
        are_twins, share = held_out_by == "twins" and self.version > 2, 1 - cells["running"].mean()
        return Calibration(misses, groups, self.version > 1, predicted, are_twins, share)

    @property
    def error_percent(self) -> float:
        return mape_percent(self.finished["life"], self.finished["held_out"])

    @property
    def baseline_error_percent(self) -> float:
        return mape_percent(self.finished["life"], self.finished["baseline"])

    def rounded(self, life: float) -> float:
        """A whole number, unless the lives are small ones, such as weeks or years."""
        return (
            round(life) if self.cells["life"].min() >= 100 or life >= 100 else float(f"{life:.3g}")
        )
