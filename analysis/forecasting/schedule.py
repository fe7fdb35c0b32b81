"""From a cycle to a day, at the rate at which a cell has lately been cycled."""

from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from analysis.data.cell import Cell

_BLOCKS = 5
_LONGEST_DAYS = 36500


@dataclass(frozen=True, eq=False)
class Schedule:
    """``days`` from the first of ``cycles``, whose date is ``start`` if the export has dates."""

    cycles: np.ndarray
    days: np.ndarray
    start: datetime | None

    @property
    def days_per_cycle(self) -> float:
        """The median over blocks of the later half, so that one long pause does not count."""
        last = len(self.cycles) - 1
        edges = np.unique(np.linspace(last // 2, last, _BLOCKS + 1).round().astype(int))
        return float(np.median(np.diff(self.days[edges]) / np.diff(self.cycles[edges])))

    def date_of(self, cycle: float) -> str | None:
        ahead = max(cycle - self.cycles[-1], 0) * self.days_per_cycle
        days = np.interp(cycle, self.cycles, self.days) + ahead
        if self.start is None or days > _LONGEST_DAYS:
            return None
        return (self.start + timedelta(days=days)).date().isoformat()


def schedule_of(cell: Cell) -> Schedule | None:
    dates = pd.Series() if cell.dates is None else cell.dates.dropna()
    days, start = pd.Series() if cell.elapsed_h is None else cell.elapsed_h.dropna() / 24, None
    if len(dates) > 1:
        days = (dates - dates.iloc[0]) / pd.Timedelta(days=1)
        start = dates.iloc[0].to_pydatetime(warn=False)
    schedule = Schedule(days.index.to_numpy(float), days.to_numpy(float), start)
    return schedule if len(days) > 1 and schedule.days_per_cycle > 0 else None
