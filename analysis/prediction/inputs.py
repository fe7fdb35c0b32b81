"""From a user's cell to a model's features, or to the reason why there are none."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.data.cell import SUMMARY_FIELDS, Cell, with_each_table
from analysis.data.cycling import (
    Cycling,
    after_formation,
    formation_shift,
    require_curves,
    review_cycling,
)
from analysis.data.exports.names import printable
from analysis.errors import CycleLifeError
from analysis.features.ageing import ageing_features, window_curves_ah
from analysis.features.curves import FIRST_CYCLE, REFERENCE_CYCLE
from analysis.features.layout import COMPLETE_SHARE, FEWEST_AT_EITHER_END, Layout, has_every_cycle
from analysis.prediction.domain import FIRST_READ, SPANNED, Range

# An export often ends in mid-cycle, or counts from cycle 2. A trend hardly notices either.
_MISSING_LAST_CYCLES = 2
_NOTES_ON_GAPS = ("No discharge was found for", "The first discharge is in the cycler's cycle")


class Reading(NamedTuple):
    """A cell as a model reads it.

    Attributes:
        cycling: Its ordinary cycles, and what was found in the others.
        shift: By how many formation cycles the numbers of ``curves_ah`` were lowered.
        curves_ah: The discharges that were read, within the model's window.
        features: The model's inputs.
        facts: Those, and whatever else the domain is judged by.
        cycles_run: The cell's last cycle, whether or not it is an ordinary one.
    """

    cycling: Cycling
    shift: int
    curves_ah: pd.DataFrame
    features: dict[str, float]
    facts: dict[str, float]
    cycles_run: int = 0


def read_for_prediction(
    cell: Cell, layout: Layout, domain: Mapping[str, Range], end_of_life_ah: float | None = None
) -> Reading:
    require_curves(cell)
    usual_a = None if layout.every_cycle else domain.get("discharge_current_a")
    cycling = review_cycling(
        _at_the_models_current(cell, usual_a), layout.last_cycle, end_of_life_ah
    )
    try:
        if layout.every_cycle:
            _check_every_cycle(cycling, layout.last_cycle)
        else:
            _check_check_ups(cycling.cell, layout)
        return read(cycling, layout)._replace(cycles_run=int(cell.summary.index.max()))
    except CycleLifeError as error:
        raise CycleLifeError(" ".join([str(error), *cycling.warnings])) from None


def read(cycling: Cycling, layout: Layout) -> Reading:
    """Read a cell that is known to have the cycles which the layout needs."""
    name, cell, shift = printable(cycling.cell.name), cycling.cell, 0
    if layout.every_cycle:
        cell = after_formation(cycling, layout.last_cycle)
        shift = formation_shift(cycling, layout.last_cycle)
    check_finite(cell, layout.cycles_read(cell.capacity_curves_ah.index.to_numpy())[-1])
    curves_ah = window_curves_ah(cell, layout)
    values_ah = curves_ah.to_numpy()
    early_ah = np.median(values_ah, axis=0) if layout.every_cycle else values_ah[0]
    if not early_ah[-1] > 0 or np.ptp(early_ah) == 0:
        raise CycleLifeError(
            f"{name} delivers no charge between {layout.high_v:.2f} V and {layout.low_v:.2f} V, "
            "where the model reads its curves. Check the voltage column, or fit a model to cells "
            "of this kind with `cyclelife fit`."
        )
    features = ageing_features(curves_ah, layout)
    facts = _medians(cell.summary, curves_ah.index) | features
    if not layout.every_cycle:
        facts |= {FIRST_READ: curves_ah.index[0], SPANNED: np.ptp(curves_ah.index)}
    return Reading(cycling, shift, curves_ah, features, facts)


def _medians(summary: pd.DataFrame, cycles: pd.Index) -> dict[str, float]:
    """Of each field that has a value in these cycles. With pandas, it took a third of ``read``."""
    medians, is_read = {}, summary.index.isin(cycles)
    for field in (field for field in SUMMARY_FIELDS if field in summary):
        values = summary[field].to_numpy(float, na_value=np.nan)
        if len(known := values[is_read & ~np.isnan(values)]):
            medians[field] = np.median(known)
    return medians


def gaps(reading: Reading, layout: Layout) -> Iterator[str]:
    """Say where the discharges that were read are not those that the model expects."""
    cycles, shift, last = reading.curves_ah.index, reading.shift, layout.last_cycle
    if cycles[-1] > last:
        yield f"Its late discharge is in cycle {cycles[-1]}, later than any training cell's."
    left_out = [cycle for cycle in reading.cycling.left_out if FIRST_CYCLE <= cycle - shift <= last]
    if layout.every_cycle and (absent := last - FIRST_CYCLE + 1 - len(cycles) - len(left_out)):
        yield (
            f"No whole discharge was found for {absent} of cycles {FIRST_CYCLE + shift} to "
            f"{last + shift}, so the trends were fitted to the others."
        )


def reader_notes(cell: Cell, layout: Layout) -> list[str]:
    """The reader's warnings, less those on gaps if the model expects only check-ups."""
    expected = () if layout.every_cycle else _NOTES_ON_GAPS
    return [note for note in cell.warnings if not note.startswith(expected)]


def check_two_discharges(cell: Cell, last_cycle: int | None = None) -> None:
    require_curves(cell)
    cycles, name = cell.capacity_curves_ah.index, printable(cell.name)
    if (count := len(cycles)) < 2:
        refusal = (
            f"{name} has {count} whole, ordinary discharge{'s' * (count != 1)}. A model needs "
            "two, an early and a late one, at the same current."
        )
        raise CycleLifeError(" ".join([refusal, *cell.warnings]))
    if last_cycle is not None and cycles[1] > last_cycle:
        raise CycleLifeError(
            f"The second discharge of {name} is in cycle {cycles[1]}, and the last cycle that may "
            f"be used is {last_cycle}. A model needs two: raise --cycles, or leave the cell out."
        )


def check_finite(cell: Cell, last_cycle: int) -> None:
    tables = [each for each in (cell.capacity_curves_ah, cell.full_curves_ah) if each is not None]
    if not all(np.isfinite(table.to_numpy()[table.index <= last_cycle]).all() for table in tables):
        raise CycleLifeError(
            f"{printable(cell.name)} has curves with missing values. Leave those cycles out."
        )


def _at_the_models_current(cell: Cell, usual: Range | None) -> Cell:
    """A model of slow check-ups must read those, though most of an export's cycles are faster."""
    if usual is None or "discharge_current_a" not in cell.summary:
        return cell
    currents_a = cell.summary["discharge_current_a"].reindex(cell.capacity_curves_ah.index)
    alike = currents_a.between(usual.low, usual.high).to_numpy()
    if alike.sum() < 2 or alike.mean() > 0.5:
        return cell
    note = f"Only its {alike.sum()} discharges at the training cells' current were considered."
    slow = with_each_table(cell, lambda table: table[table.index.isin(currents_a.index[alike])])
    return replace(slow, warnings=(note, *cell.warnings))


def _check_check_ups(cell: Cell, layout: Layout) -> None:
    if (count := len(cell.capacity_curves_ah)) <= len(layout.terms):
        raise CycleLifeError(
            f"{printable(cell.name)} has {count} whole, ordinary discharge{'s' * (count != 1)}, "
            f"and the model reads at least {len(layout.terms) + 1}, from about cycle "
            f"{layout.early_cycle} to {layout.late_cycle}. Add the missing files, or fit a model "
            "that ends at an earlier discharge, with --cycles."
        )


def _check_every_cycle(cycling: Cycling, last_cycle: int) -> None:
    name, needed = printable(cycling.cell.name), f"A prediction needs the first {last_cycle} cycles"
    known = after_formation(cycling, last_cycle).capacity_curves_ah.index
    # The test did run as far as its last check-up.
    last_check_up = max(cycling.left_out, default=0) - formation_shift(cycling, last_cycle)
    if len(known) == 0 or max(known.max(), last_check_up) < last_cycle - _MISSING_LAST_CYCLES:
        raise CycleLifeError(
            f"{name} has too few cycles: {len(known)} with a whole discharge. {needed}. "
            "Cycle it further, or give the folder that holds all of its files."
        )
    if not has_every_cycle(known, last_cycle):
        count = ((known >= FIRST_CYCLE) & (known <= last_cycle)).sum()
        raise CycleLifeError(
            f"{name} has whole, ordinary discharges for {count} of cycles {FIRST_CYCLE} to "
            f"{last_cycle}. {needed}: at least {np.ceil(COMPLETE_SHARE * last_cycle):.0f} of them, "
            f"with {FEWEST_AT_EITHER_END} of the first ten and of the last ten, and one of cycles "
            f"{REFERENCE_CYCLE - 3} to {REFERENCE_CYCLE + 3}. Add the missing files, or, if the "
            "cycler's numbers are wrong, count from 1 with `--column cycle=`. If you keep only "
            "check-ups, fit a model to them with `cyclelife fit`."
        )
