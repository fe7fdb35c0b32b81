"""The widths of a forecast that come from no finished cell."""

from collections.abc import Sequence

import numpy as np

from analysis.forecasting.history import EXTRAPOLATED, LEFT, PACE, History
from analysis.forecasting.public import PublicCells

_PUBLIC_SPREAD, _ODD_DISTANCES = 0.25, (0.5, 0.9)
_READING_ERROR_SHARE = 0.007
# About how many spreads a 90% interval reaches to each side.
INTERVAL_SPREADS = 1.7


def untaught_spreads(
    asked: Sequence[History], public: PublicCells | None
) -> tuple[np.ndarray, np.ndarray]:
    """Towards shorter lives and longer. A knee that has not begun can only shorten a life."""
    table = np.vstack([h.rows for h in asked])
    reach, sparse = np.logaddexp(0, table[:, EXTRAPOLATED]), for_few_readings(asked)
    shorter, longer = (0.4 + 0.45 * reach) * sparse, (0.3 + 0.1 * reach) * sparse
    # A fade that has been quickening may go on as a straight line instead.
    straight = table[:, LEFT] - table[:, PACE] - table[:, EXTRAPOLATED]
    longer = np.maximum(longer, straight / INTERVAL_SPREADS)
    if not public:
        return shorter, longer
    # The odder a cell is among the public ones, the more of that interval it keeps.
    distance = public.distance(table)
    oddness = np.interp(distance, _ODD_DISTANCES, (0, 1))
    least = _PUBLIC_SPREAD * distance.clip(1, 3)
    shift = public.correction(table) / INTERVAL_SPREADS
    shorter, longer = oddness * (shorter + shift), oddness * (longer - shift)
    return np.maximum(shorter, least), np.maximum(longer, least)


def for_few_readings(histories: Sequence[History]) -> np.ndarray:
    return 1 + 1 / np.concatenate([each.readings for each in histories])


def doubt_of_what_is_left(histories: Sequence[History]) -> np.ndarray:
    """Near the limit, a small error in a few check-ups is a large share of the capacity left."""
    left = np.exp(np.concatenate([each.rows[:, LEFT] for each in histories]))
    readings = np.concatenate([each.readings for each in histories])
    return np.minimum(_READING_ERROR_SHARE / np.sqrt(readings) / left, 1)
