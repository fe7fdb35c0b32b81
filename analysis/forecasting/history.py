"""A cell's states at a few cycles of its past: the rows that every model here reads."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.forecasting.early_curves import NO_CURVES, STATISTICS, EarlyCurves
from analysis.forecasting.fade import Fade
from analysis.forecasting.state import State, state_at

COLUMNS = (*State._fields, *STATISTICS)
EXTRAPOLATED, LEFT, PACE, DEPTH = map(COLUMNS.index, ("extrapolated", "left", "pace", "depth"))
FIRST_CURVE_COLUMN = len(State._fields)
# Shares of the life or, while the cell runs, of the cycles so far.
LANDMARKS = (0.025, 0.1, 0.22, 0.35, 0.47, 0.58, 0.67, 0.75, 0.82, 0.89, 0.95)


@dataclass(frozen=True, eq=False)
class History:
    """``rows`` has ``COLUMNS`` for each of ``cycles``, by when there were so many ``readings``.

    A running cell's last row is the present.
    """

    cycles: np.ndarray
    rows: np.ndarray
    life: float | None
    readings: np.ndarray
    protocol: str = ""
    batch: str = ""

    def part(self, rows: slice) -> "History":
        return replace(
            self, cycles=self.cycles[rows], rows=self.rows[rows], readings=self.readings[rows]
        )


def history_of(
    fade: Fade,
    curves: EarlyCurves = NO_CURVES,
    protocol: str = "",
    batch: str = "",
    landmarks: tuple[float, ...] = LANDMARKS,
) -> History:
    end = fade.life or fade.cycles[-1]
    shares = np.array(landmarks if fade.life else (*landmarks, 1))
    places = np.unique(np.searchsorted(fade.cycles, shares * end, side="right") - 1)
    places = places[places >= 1]
    cycles = fade.cycles[places]
    rows = [
        [*state_at(fade, cycle), *(curves if cycle >= curves.cycle else NO_CURVES).statistics]
        for cycle in cycles
    ]
    table = np.array(rows).reshape(-1, len(COLUMNS))
    return History(cycles, table, fade.life, places + 1, protocol, batch)
