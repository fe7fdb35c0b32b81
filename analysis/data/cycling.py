"""How a cell was cycled: its ordinary cycles, changes of protocol, and its end of life.

Nothing here depends on the chemistry. Cycles are compared only with the cell's other cycles.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.data.cell import Cell, with_each_table
from analysis.data.end_of_life import end_of_life_cycle
from analysis.data.exports.names import NO_CURVES, cycle_listing, printable
from analysis.errors import CycleLifeError

# A setting that holds for more cycles than this is the protocol, not a block of check-ups.
LONGEST_BLOCK_CYCLES = 10
# An export may end in check-ups or soon after a change. Only check-ups are much slower.
_SHORTEST_LAST_CHANGE_CYCLES = 4
_SLOW_SHARE = 0.55
# Formation may last longer than a block of check-ups, if it is far slower than any ageing test.
_LONGEST_FORMATION_CYCLES = 20
_FORMATION_SHARE = 0.15
_MOST_NAMED_CHANGES = 3


class _Setting(NamedTuple):
    words: str
    unit: str
    # In the unit, or as a share for a current. A cell's own scatter widens it.
    tolerance: float


_CHAMBER = "chamber_temperature_c"
_SETTINGS = {
    "discharge_current_a": _Setting("discharge current", "A", 0.03),
    "discharge_end_voltage_v": _Setting("lower cut-off voltage", "V", 0.04),
    "charge_end_voltage_v": _Setting("upper cut-off voltage", "V", 0.04),
    "charge_current_a": _Setting("charge current", "A", 0.1),
    _CHAMBER: _Setting("chamber temperature", "°C", 6),
    "mean_temperature_c": _Setting("temperature", "°C", 10),
}
# These shape a discharge curve. The others matter only if they last.
_CURVE_FIELDS = ("discharge_current_a", "discharge_end_voltage_v", "charge_end_voltage_v")


class Change(NamedTuple):
    """A lasting change in a field of the summary. ``cycle`` is the first at the new value."""

    cycle: int
    field: str
    before: float
    after: float


@dataclass(frozen=True, eq=False)
class Cycling:
    """What ``review_cycling`` found.

    Attributes:
        cell: The cell without its formation cycles and check-ups. Cycle numbers are kept, and so
            are the cycles on both sides of a lasting change.
        left_out: Why each formation cycle or check-up was left out.
        formation_cycles: The last of the left-out cycles that open the test, or 0.
        changes: The lasting changes before the end of life.
        chamber_temperature_c: The median of the chamber or the room, if it was recorded.
        end_of_life_cycle: The cycle at which the measured capacity falls under the limit.
        warnings: Sentences on the cycles left out and on the end of life.
    """

    cell: Cell
    left_out: dict[int, str]
    formation_cycles: int
    changes: tuple[Change, ...]
    chamber_temperature_c: float | None
    end_of_life_cycle: int | None
    warnings: tuple[str, ...]

    @property
    def reasons(self) -> tuple[str, ...]:
        """Sentences on the changes, each of which puts the cell out of domain."""
        return tuple(
            f"Out of domain: its {change_in_words(change)}, and a prediction assumes one protocol "
            "throughout."
            for change in self.changes[:_MOST_NAMED_CHANGES]
        )


def review_cycling(
    cell: Cell, last_cycle: int | None = None, end_of_life_ah: float | None = None
) -> Cycling:
    """Tell a cell's ordinary cycles from the others, by their current and voltage window.

    Args:
        cell: Any cell. What its summary lacks is not judged.
        last_cycle: The ordinary setting is the commonest up to this cycle, and later check-ups
            get no warning.
        end_of_life_ah: The capacity at which life ends, if that should be looked for.
    """
    curves = cell.capacity_curves_ah.index
    whole = cell.summary[cell.summary.index.isin(curves)] if len(curves) else cell.summary
    horizon = np.inf if last_cycle is None else last_cycle
    left_out: dict[int, str] = {}
    unusual: set[int] = set()
    changes: list[Change] = []
    for field in (field for field in _SETTINGS if field in whole):
        values = whole[field].dropna().drop(list(left_out), errors="ignore")
        if len(values) < 2:
            continue
        usual, lasting, found = _judge(values, horizon)
        changes += found
        if field in _CURVE_FIELDS:
            unusual.update(values.index[~usual])
            left_out |= _why_left_out(values[~lasting], values[usual].median())

    end, warnings = None, []
    if end_of_life_ah is not None:
        usual_ah = whole["discharge_capacity_ah"].drop(list(unusual)).dropna()
        end = end_of_life_cycle(usual_ah.index.to_numpy(), usual_ah.to_numpy(), end_of_life_ah)
    if end is not None:
        changes = [change for change in changes if change.cycle <= end]
        warnings.append(
            f"The export itself reaches the end of life, {end_of_life_ah:.3g} Ah, at cycle {end}. "
            "That is the cell's measured life, and it overrules any prediction."
        )
    formation = 0
    if left_out:
        cell = with_each_table(cell, lambda table: table[~table.index.isin(list(left_out))])
        first_kept = whole.index.difference(list(left_out)).min()
        formation = max((cycle for cycle in left_out if cycle < first_kept), default=0)
    if named := sorted(cycle for cycle in left_out if cycle <= horizon + formation):
        warnings.append(
            f"Left out {cycle_listing(named, 30)}, as formation or check-ups unlike the ordinary "
            f"cycles: in cycle {named[0]} {left_out[named[0]]}."
        )
    chamber_c = whole[_CHAMBER].loc[:last_cycle].dropna() if _CHAMBER in whole else []
    return Cycling(
        cell=cell,
        left_out=dict(sorted(left_out.items())),
        formation_cycles=formation,
        changes=tuple(sorted(changes)),
        chamber_temperature_c=float(np.median(chamber_c)) if len(chamber_c) else None,
        end_of_life_cycle=end,
        warnings=tuple(warnings),
    )


def require_curves(cell: Cell) -> None:
    """Refuse a table with one row a cycle where discharge curves are needed."""
    if cell.capacity_curves_ah.empty:
        raise CycleLifeError(f"{printable(cell.name)} cannot be used here. {NO_CURVES}")


def formation_shift(cycling: Cycling, last_cycle: int) -> int:
    """By how many cycles ``after_formation`` lowers the numbers. Add it to a predicted life."""
    # One slow first cycle is usual, and no model reads cycle 1.
    if cycling.formation_cycles < 2:
        return 0
    spare_cycles = cycling.cell.capacity_curves_ah.index.max() - last_cycle
    return int(np.clip(spare_cycles, 0, cycling.formation_cycles))


def after_formation(cycling: Cycling, last_cycle: int) -> Cell:
    """Count from the first ordinary cycle, as far as ``last_cycle`` stays within the export."""
    shift = formation_shift(cycling, last_cycle)

    def renumbered(table: pd.DataFrame) -> pd.DataFrame:
        return table.set_axis(table.index - shift).loc[1:]

    return with_each_table(cycling.cell, renumbered) if shift else cycling.cell


def _judge(values: pd.Series, horizon: float) -> tuple[np.ndarray, np.ndarray, list[Change]]:
    """Mark the cycles at the commonest level and those at any lasting one, and list the changes."""
    field = str(values.name)
    levels = _levels(values.to_numpy(), _SETTINGS[field])
    early = values.index <= max(horizon, values.index[0])
    counts = np.bincount(levels[early], minlength=levels.max() + 1)
    usual = levels == counts.argmax()
    # Check-ups may interrupt a new protocol, so count each level until the usual one returns.
    stretches = np.cumsum(usual) * len(counts) + levels
    _, stretch, sizes = np.unique(stretches, return_inverse=True, return_counts=True)
    lasting = usual | (sizes[stretch] > LONGEST_BLOCK_CYCLES)
    if field in _CURVE_FIELDS:
        lasting |= counts[levels] == counts.max()
    slow = field.endswith("_a") & (values.to_numpy() < _SLOW_SHARE * values[usual].median())
    if usual.argmax() <= _LONGEST_FORMATION_CYCLES:
        very_slow = slow & (values.to_numpy() < _FORMATION_SHARE * values[usual].median())
        lasting &= ~(very_slow & (np.cumsum(usual) == 0))
    if sizes[stretch[-1]] >= _SHORTEST_LAST_CHANGE_CYCLES and not slow[-1]:
        lasting |= stretch == stretch[-1]

    steady = values[lasting]
    runs = np.split(steady.to_numpy(), firsts := np.flatnonzero(np.diff(levels[lasting])) + 1)
    changes = [
        Change(int(steady.index[first]), field, np.median(runs[i][-5:]), np.median(runs[i + 1][:5]))
        for i, first in enumerate(firsts)
    ]
    return usual, lasting, changes


def _levels(values: np.ndarray, setting: _Setting) -> np.ndarray:
    """Number the levels at which a setting is held. A level follows a slow drift."""
    if setting.unit == "A":
        values = np.log(values.clip(min=1e-12))
    tolerance = setting.tolerance
    if len(values) > LONGEST_BLOCK_CYCLES:
        # The lower quartile is the scatter even where most cycles border on a check-up.
        steps = np.abs(np.diff(values))
        tolerance = float(np.clip(10 * np.quantile(steps, 0.25), tolerance, 5 * tolerance))
    centres: list[float] = []
    levels: list[int] = []
    for value in values.tolist():
        gaps = [abs(value - centre) for centre in centres]
        if min(gaps, default=np.inf) > tolerance:
            centres.append(value)
            levels.append(len(gaps))
        else:
            levels.append(gaps.index(min(gaps)))
            centres[levels[-1]] += 0.3 * (value - centres[levels[-1]])
    return np.array(levels)


def _why_left_out(values: pd.Series, usual: float) -> dict[int, str]:
    words, unit, _ = _SETTINGS[str(values.name)]
    return {
        int(cycle): f"the {words} is {value:.3g} {unit}, against {usual:.3g} {unit}"
        for cycle, value in zip(values.index, values, strict=True)
    }


def change_in_words(change: Change) -> str:
    words, unit, _ = _SETTINGS[change.field]
    return (
        f"{words} changes at cycle {change.cycle}, from {change.before:.3g} {unit} to "
        f"{change.after:.3g} {unit}"
    )
