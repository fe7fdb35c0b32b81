"""Recognise a column's quantity and unit from its heading."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from analysis.data.exports.tables import thresholds as th
from analysis.data.exports.tables.vocabulary import (
    CELL_VOLTAGE_NAMES,
    CELSIUS_OFFSETS,
    NAMES,
    ONE_ELECTRODE,
    REQUIRED,
    TEMPERATURES,
    UNITS,
)
from analysis.errors import CycleLifeError

# µ is the only prefix of an ampere that an encoding can lose or garble.
LOST_MICRO = re.compile(
    r"(?:^|(?<=[(\[/_ ]))(?:[?\ufffdæ□ľÁ╡碌渭ｵ]+|(?:ï¿½)+|¦Ì)(?=A)|(?<=[(\[/])_+(?=A)"
)
_CELL_TAG = re.compile(
    r"(?i)(?<![a-z])(cell|battery|channel|ch)[ _#-]*([a-z](?![a-z])|\d+)|\d+"
    r"|_[b-z]$|(?<=[)\]])[ _-]*[a-z]$|^[a-z][ _-]+(?=volt|curr)"
)
_PATTERNS = {
    quantity: [re.compile(f"(?:{name})(?P<unit>{'|'.join(UNITS[quantity])}|)") for name in names]
    for quantity, names in NAMES.items()
}


@dataclass
class Column:
    """Where a quantity is. ``unit`` is a key of ``UNITS[quantity]``, or empty if unstated.

    At first it is the heading's unit. The reader changes it to the one in which it was read.
    """

    position: int
    heading: str
    unit: str
    chosen: bool = False
    unit_given: bool = False


class Choice(NamedTuple):
    """The user's heading or column number for a quantity; an empty heading ignores it."""

    heading: str
    unit: str


Choices = Mapping[str, Choice]


def simplify(text: str) -> str:
    """Reduce a heading to lower-case letters and digits, dropping a mangled degree sign."""
    text = re.sub("Î¼", "u", LOST_MICRO.sub("u", text))
    text = unicodedata.normalize("NFKC", re.sub("Â|ï¿½|¡ã", "", text)).casefold()
    return re.sub(r"[\W_]", "", text.replace("μ", "u").replace("ω", "ohm"))


def convert(values: np.ndarray, quantity: str, unit: str) -> np.ndarray:
    """Express values in the reader's unit for the quantity."""
    offset = CELSIUS_OFFSETS.get(unit, 0) if quantity in TEMPERATURES else 0
    factor = UNITS[quantity].get(unit, 1)
    return values if (factor, offset) == (1, 0) else values * factor + offset


def parse_choices(columns: Mapping[str, str | int]) -> Choices:
    """Check a mapping such as ``{"current:mA": "Strom"}``."""
    choices = {}
    for key, heading in columns.items():
        quantity, _, unit = key.strip().lower().partition(":")
        if quantity not in UNITS:
            raise CycleLifeError(
                f"'{quantity}' is not a quantity that can be mapped. Use one of {', '.join(UNITS)}."
            )
        if unit and simplify(unit) not in UNITS[quantity]:
            raise CycleLifeError(
                f"'{unit}' is not a unit of {quantity}. "
                f"Known units: {', '.join(UNITS[quantity]) or 'none'}."
            )
        choices[quantity] = Choice(str(heading).strip(), simplify(unit))
    return choices


def recognise(headings: Sequence[str], choices: Choices) -> dict[str, Column]:
    """Find the column of each quantity that a row of headings holds."""
    found = {
        quantity: column
        for quantity, choice in choices.items()
        if (column := _chosen(headings, quantity, choice))
    }
    taken = {column.position for column in found.values()}
    keys = {
        position: key
        for position, heading in enumerate(headings)
        if position not in taken
        and len(heading) < th.LONGEST_HEADING
        and (key := simplify(heading))
    }
    for quantity, patterns in _PATTERNS.items():
        if quantity in choices:
            continue
        matches = [
            # A lone capital T is more often temperature than time.
            (rank, headings[position] == "T", position, match["unit"])
            for rank, pattern in enumerate(patterns)
            for position, key in keys.items()
            if (match := pattern.fullmatch(key))
        ]
        if matches:
            *_, position, unit = min(matches)
            # Only the punctuation tells BioLogic's "I/mA" from Gamry's "Im/A".
            unit = unit and (trailing_unit(headings[position], quantity) or unit)
            found[quantity] = Column(position, headings[position], unit)
            del keys[position]
    voltage = found.get("voltage")
    if "counter_electrode" not in choices and not (
        voltage and "voltage" not in choices and is_one_electrode(voltage)
    ):
        found.pop("counter_electrode", None)
    if "current" in found:
        found.pop("charge_step", None)
    if set(REQUIRED) <= set(choices) and repeated(headings):
        # The user has picked one of several cells, and the other columns may be another's.
        return {quantity: found[quantity] for quantity in choices if quantity in found}
    return found


def is_one_electrode(voltage: Column) -> bool:
    return bool(re.fullmatch(f"({ONE_ELECTRODE})(m?v)?", simplify(voltage.heading)))


def repeated(headings: Sequence[str]) -> list[str]:
    """Return the voltage headings of cells side by side, which differ only in a number or tag."""
    counts = Counter(_untagged(each) for each in headings if len(each) < th.LONGEST_HEADING)
    voltages, currents = (
        {key for key in counts for name in names if name.fullmatch(key)}
        for names in (_PATTERNS["voltage"][:CELL_VOLTAGE_NAMES], _PATTERNS["current"])
    )
    twins = {key for key, count in counts.items() if count > 1}
    # Twins beside another voltage, with a single current, are auxiliary channels.
    if voltages - twins and not currents & twins:
        return []
    return [heading for heading in headings if _untagged(heading) in voltages & twins]


def twins_of(column: Column, headings: Sequence[str]) -> list[str]:
    """Return the headings that differ from this column's only in a cell's number or tag."""
    return [heading for heading in headings if _untagged(heading) == _untagged(column.heading)]


def _untagged(heading: str) -> str:
    return simplify(_CELL_TAG.sub("", heading))


def missing(found: Mapping[str, Column]) -> list[str]:
    """Return the required quantities that are absent. Dates and dQ can stand in for two."""
    present = {*found, "time"} if {"date", "step_time"} & set(found) else set(found)
    if "charge_step" in found:
        present.add("current")
    return [quantity for quantity in REQUIRED if quantity not in present]


def has_capacities(found: Mapping[str, Column]) -> bool:
    """Tell whether the columns are enough for a table with one row a cycle."""
    return "cycle" in found and ("discharge_capacity" in found or "capacity" in found)


def _chosen(headings: Sequence[str], quantity: str, choice: Choice) -> Column | None:
    if not choice.heading:
        return None
    wanted = simplify(choice.heading)
    positions = [i for i, heading in enumerate(headings) if heading == choice.heading]
    if choice.heading.isdecimal():
        positions = [i for i in range(len(headings)) if str(i + 1) == choice.heading]
    elif not positions and wanted:
        positions = [i for i, heading in enumerate(headings) if simplify(heading) == wanted]
    if not positions:
        return None
    heading = headings[positions[0]]
    unit = choice.unit or trailing_unit(heading, quantity)
    return Column(positions[0], heading, unit, True, bool(choice.unit))


def trailing_unit(heading: str, quantity: str) -> str:
    for separators in (r"[(\[/]", r"[ _,]"):
        *name, last = re.split(separators, LOST_MICRO.sub("u", heading))
        if name and simplify(last) in UNITS[quantity]:
            return simplify(last)
    return ""
