"""From a lab's finished cells to their features, and all that is taken from the cells alone."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.data.cell import Cell
from analysis.data.cycling import LONGEST_BLOCK_CYCLES, after_formation, review_cycling
from analysis.data.exports.names import listing, printable
from analysis.features.ageing import CAPACITY
from analysis.features.curves import PREDICTION_CYCLE
from analysis.features.layout import Layout, cut_off_v, has_every_cycle, learn_layout
from analysis.prediction import inputs
from analysis.prediction.domain import Range, learn_domain

_MOST_NOTES = 12
_NOTABLE_WINDOW_LOSS_V = 0.1


class TrainingSet(NamedTuple):
    """``shifts`` counts each cell's formation cycles, and ``last_cycles`` is the last one read."""

    features: pd.DataFrame
    layout: Layout
    domain: dict[str, Range]
    shifts: np.ndarray
    last_cycles: np.ndarray
    warnings: list[str]


def early_part(cell: Cell, last_cycle: int | None) -> Cell:
    """Drop the curves that no fit reads, so that many long tests fit in memory together."""
    rows = (last_cycle or PREDICTION_CYCLE) + LONGEST_BLOCK_CYCLES
    full_ah = cell.full_curves_ah
    return replace(
        cell,
        capacity_curves_ah=cell.capacity_curves_ah.iloc[:rows].copy(),
        full_curves_ah=None if full_ah is None else full_ah.iloc[:rows].copy(),
        temperature_curves_c=None,
    )


def prepare(cells: Sequence[Cell], last_cycle: int | None = None) -> TrainingSet:
    reviews = [review_cycling(cell, last_cycle or PREDICTION_CYCLE) for cell in cells]
    for review in reviews:
        inputs.check_two_discharges(review.cell, last_cycle)
    last = _last_cycle([review.cell.capacity_curves_ah.index for review in reviews], last_cycle)
    formed = [after_formation(review, last) for review in reviews]
    complete = np.array([has_every_cycle(cell.capacity_curves_ah.index, last) for cell in formed])
    used = formed if complete.all() else [review.cell for review in reviews]
    early = [cell.up_to(last) for cell in used]
    for cell in early:
        inputs.check_finite(cell, last)
    layout = learn_layout(early, last)

    rows, notes = [], defaultdict(list)
    for review in reviews:
        reading = inputs.read(review, layout)
        rows.append((reading.features, reading.facts, reading.shift, reading.curves_ah.index[-1]))
        changed = any(change.cycle <= last for change in review.changes)
        assumed = inputs.reader_notes(review.cell, layout)
        for note in (*review.reasons[:changed], *review.warnings, *assumed):
            notes[note.replace("Out of domain: its", "Its")].append(printable(review.cell.name))
    features, facts, shifts, last_cycles = zip(*rows, strict=True)
    table = pd.DataFrame(features, pd.Index([cell.name for cell in cells], name="cell"))

    warnings = [*_limiting_cells(early, complete, layout), *_unlike_cells(table)]
    if last_cycle is not None and last < last_cycle:
        warnings.append(f"The cells' files end by cycle {last}, so no later cycle is used.")
    warnings += [f"{listing(names, 4)}: {note}" for note, names in notes.items()][:_MOST_NOTES]
    if len(notes) > _MOST_NOTES:
        warnings.append("There are more notes on single cells: see `cyclelife inspect`.")
    domain = learn_domain(pd.DataFrame(facts))
    return TrainingSet(table, layout, domain, np.array(shifts), np.array(last_cycles), warnings)


def shown_end_of_life_ah(cells: Sequence[Cell], lives: np.ndarray) -> float | None:
    """The capacity at which the lives end, if most exports run that far and agree on one."""
    ends_ah = []
    for cell, life in zip(cells, lives, strict=True):
        capacities_ah = cell.summary["discharge_capacity_ah"].dropna()
        near_ah = capacities_ah[np.abs(capacities_ah.index - life) <= 2]
        if len(near_ah) and near_ah.median() < 0.96 * capacities_ah.iloc[:10].median():
            ends_ah.append(near_ah.median())
    if 2 * len(ends_ah) < len(cells):
        return None
    lower, middle, upper = np.quantile(ends_ah, [0.1, 0.5, 0.9])
    return float(f"{middle:.3g}") if upper - lower < 0.02 * middle else None


def lives_seen(names: pd.Index, lives: np.ndarray, last_cycles: np.ndarray) -> Iterator[str]:
    """Warn where the discharges read may give the life away. Lives may be in any unit."""
    if 0 < (ended := lives <= last_cycles).mean() < 0.5:
        yield (
            f"If the lives are in cycles, {listing([*map(printable, names[ended])])} had died by "
            "the last cycle used, which makes them easy to predict. Consider a lower --cycles."
        )


def _last_cycle(cycles: list[pd.Index], wanted: int | None) -> int:
    """By default 100, or less if the records are shorter, or more if a second check-up needs it."""
    ends = [each[-1] for each in cycles]
    if wanted is not None:
        return int(min(wanted, max(ends)))
    usual = min(PREDICTION_CYCLE, np.quantile(ends, 0.5, method="lower"))
    return int(max(usual, *(each[1] for each in cycles)))


def _limiting_cells(cells: list[Cell], complete: np.ndarray, layout: Layout) -> Iterator[str]:
    """Name the few cells that make the model read less of all the others."""
    names = np.array([printable(cell.name) for cell in cells])
    if 0.5 <= complete.mean() < 1:
        yield (
            f"Many of the first {layout.last_cycle} cycles are missing from "
            f"{listing(names[~complete].tolist())}, so every cell is read as a few check-ups "
            "would be. Complete or remove those cells, or lower --cycles."
        )
    cut_offs_v = np.array([cut_off_v(cell) for cell in cells])
    if (shallow := cut_offs_v > np.median(cut_offs_v) + _NOTABLE_WINDOW_LOSS_V).any():
        yield (
            f"The window ends at {layout.low_v:.2f} V, though most cells reach "
            f"{np.median(cut_offs_v):.2f} V, because of {listing(names[shallow].tolist())}."
        )


def _unlike_cells(table: pd.DataFrame) -> Iterator[str]:
    shares = table[CAPACITY] / table[CAPACITY].median()
    if len(strangers := table.index[~shares.between(2 / 3, 3 / 2)]):
        yield (
            f"The capacity of {listing([*map(printable, strangers)])} is far from the other "
            "cells'. Check the units, and that all are one kind of cell."
        )
