"""What a method may see of some cells: their early measurements, and no life."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from analysis.data.cell import Cell
from analysis.errors import CycleLifeError
from analysis.features import sets
from analysis.features.dataset import Dataset

CURVES, FEATURES, CELLS = "curves", "features", "cells"
# Where check-ups lie unevenly apart, a change means little without the distance between them.
SPAN = "log_span"
# Two check-ups give no capacity for every cycle, so these are the nearest that they do give.
_STAND_INS = sets.STAND_INS | {
    "capacity_cycle_2_ah": "first_capacity_ah",
    "capacity_rise_ah": "capacity_change_ah",
}


class Lacking(CycleLifeError):
    """The cells lack what a method reads. It is then skipped, with this message as the reason."""


@dataclass(frozen=True, eq=False)
class EarlyData:
    """Each kind of input is computed when it is first asked for, or raises ``Lacking``.

    Attributes:
        names: The cells.
        makers: A function for each of ``curves``, ``features`` and ``cells`` that can be had.
        datasets: The same cells, if they are of the public LFP batches. Read them up to cycle 100.
        remedy: Why the other kinds cannot be had.
        is_public: Whether these are cells of the four public LFP batches, at cycle 100.
        has_span: Whether the cells' two discharges lie unevenly apart, as ``features`` then tells.
    """

    names: pd.Index
    makers: Mapping[str, Callable[[], Any]]
    datasets: Sequence[Dataset] = ()
    remedy: str = ""
    is_public: bool = False
    has_span: bool = False
    _made: dict[str, Any] = field(default_factory=dict, init=False, repr=False)

    @property
    def curves(self) -> pd.DataFrame:
        """A row for each cell and a column for each of 100 voltages, in Ah."""
        return self._kind(CURVES).loc[self.names]

    @property
    def features(self) -> pd.DataFrame:
        """The named features that every one of the cells has."""
        return self._kind(FEATURES).loc[self.names].dropna(axis="columns")

    @property
    def cells(self) -> dict[str, Cell]:
        """Each cell with its faults mended, and cut at the last allowed cycle."""
        return {name: self._kind(CELLS)[name] for name in self.names}

    def named(self, names: Iterable[str]) -> sets.Selection:
        """These features or their stand-ins, and the span if the cells have one."""
        features = self.features
        chosen = {name: name if name in features else _STAND_INS.get(name) for name in names}
        if absent := [name for name, column in chosen.items() if column not in features]:
            raise Lacking(f"The cells lack {', '.join(absent)}. {self.remedy}".strip())
        notes = [f"{new} stands in for {name}." for name, new in chosen.items() if new != name]
        columns = dict.fromkeys([*chosen.values(), *[SPAN] * self.has_span])
        return sets.Selection(features[list(columns)], " ".join(notes))

    def curves_and_span(self) -> pd.DataFrame:
        return self.curves.join(self.features[SPAN]) if self.has_span else self.curves

    def from_datasets(self, read: Callable[[Dataset], pd.DataFrame]) -> pd.DataFrame:
        """Any of the papers' tables for these cells, with the columns that all of them have."""
        if not self.datasets:
            raise Lacking(self.remedy or "Its inputs are made only for the public LFP cells.")
        return pd.concat(map(read, self.datasets)).loc[self.names].dropna(axis="columns")

    def _kind(self, kind: str) -> Any:
        if kind not in self.makers:
            raise Lacking(self.remedy or f"These cells have no {kind}.")
        if kind not in self._made:
            self._made[kind] = self.makers[kind]()
        return self._made[kind]
