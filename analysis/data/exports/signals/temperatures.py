"""Take the first thermometer that works, and name every temperature that is not read."""

import numpy as np
import pandas as pd

from analysis.data.exports.names import listing
from analysis.data.exports.signals import thresholds as th
from analysis.data.exports.signals import values
from analysis.data.exports.tables.columns import Column, convert, simplify
from analysis.data.exports.tables.header import Table
from analysis.data.exports.tables.vocabulary import TEMPERATURES, quantity_of


def read_temperatures(table: Table, notes: list[str]) -> values.Signals:
    """Return the cell's and the chamber's temperature in °C, and make their columns the table's."""
    columns = {key: c for key, c in table.columns.items() if quantity_of(key) in TEMPERATURES}
    read = {key: _celsius(table.values[key], columns[key], table.decimal) for key in columns}
    # An unplugged input reads exactly zero. A real 0 °C has other readings near it.
    cold = any(((np.abs(c) < th.NEAR_ZERO_C) & ~zero).any() for c, zero in read.values())
    warm = not cold and any((np.isfinite(c) & ~zero).any() for c, zero in read.values())
    taken: values.Signals = {}
    unread = [f"'{heading}'" for heading in table.header.other_temperatures]
    for key in sorted(read, key=lambda key: read[key][1].mean() > th.UNPLUGGED_SHARE):
        (celsius, zero), column = read[key], columns[key]
        quantity, name = quantity_of(key), f"'{column.heading}'"
        # A chamber may be set to 0 °C, but Maccor writes its EVTemp with no chamber too.
        set_to_zero = quantity != "temperature" and "evtemp" not in simplify(column.heading)
        if not (cold or column.chosen or (set_to_zero and not warm)):
            celsius = np.where(zero, np.nan, celsius)
        if quantity not in taken and np.isfinite(celsius).any():
            taken[quantity], table.columns[quantity] = celsius, column
            lost = np.mean(np.isnan(celsius) & table.values[key].notna().to_numpy())
            if zero.all() and not (cold or column.chosen):
                notes.append(
                    f"{name} reads 0 throughout, which was taken as 0 °C. If it is unplugged, "
                    f"ignore it with --column {quantity}=."
                )
            elif lost > th.MOST_DAMAGED_SHARE:
                notes.append(f"{name} reads 0 or no temperature in {lost:.0%} of the rows.")
        elif table.values[key].notna().any():
            dead = " (0 throughout)" if zero.all() else " (no possible temperature)"
            unread.append(name + dead * bool(zero.all() or np.isnan(celsius).all()))
    if unread:
        used = " and ".join(f"'{table.columns[quantity].heading}'" for quantity in taken)
        notes.append(
            (f"The temperature is that of {used}." if used else "No temperature was read.")
            + f" Not read, though they may be temperatures: {listing(unread, len(unread))}. Name "
            "the cell's with --column temperature=HEADING."
        )
    return taken


def _celsius(stored: pd.Series, column: Column, decimal: str) -> tuple[np.ndarray, np.ndarray]:
    """Return the possible readings, and where the file has exactly 0."""
    numbers = values.numbers(stored, decimal, column.unit or "c")
    known = values.sample_of(numbers[np.isfinite(numbers) & (numbers != 0)])
    if not column.unit and len(known) and th.KELVIN[0] < np.median(known) < th.KELVIN[1]:
        column.unit = "k"
    celsius = convert(numbers, "temperature", column.unit)
    possible = (celsius > th.POSSIBLE_C[0]) & (celsius < th.POSSIBLE_C[1])
    return np.where(possible, celsius, np.nan), numbers == 0
