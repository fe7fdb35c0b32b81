"""Find the columns that look like a temperature. There are too many names to list them."""

import re
from collections.abc import Mapping, Sequence

from analysis.data.exports.tables import thresholds as th
from analysis.data.exports.tables.columns import Choices, Column, simplify, trailing_unit
from analysis.data.exports.tables.vocabulary import TEMPERATURES

_DEGREES = re.compile(r"(?i)(?:[°º˚]|deg(?:rees?)?[ ._]*)([cf])\b|℃|celsius|kelvin|fahrenheit")
# The rest are patterns for a heading reduced to its letters and digits.
_THERMOMETER = re.compile(
    r"(?<!^at)temp(?!ts?$|late|ora|os?$|s$)|thermo|therm$|温度|溫度|온도|темп"
    r"|^(aux\d*)?(ntc|rtd|pt100+|tc)\d*(c|degc)?$|^(aux(ch)?(tu\d)?)?t(\d+|(?=.))(c|degc|oc|k|f|)\d*$"
    r"|^t(cell|surf|can|amb|env|bat|chamber|oven|room|top|mid|bottom|pos|neg|case|skin|core|tab)"
)
# A capital T as a word of its own may be a time too.
_SYMBOL = re.compile(r"(?<![A-Z])T(mp|max|min|avg|mean)?(?![a-z])(?![A-Z])")
_SURROUNDINGS = re.compile(
    r"chamber|amb|env|oven|room|incubator|station|clima|kammer|umgebung|evtemp|环境"
    r"|(^|temp|ture)air|set(point|temp|c$|degc$|$)"
)
# These need a unit beside them, since C may also be a rate or a coulomb.
_INPUT = re.compile(rf"^(aux|sensor|probe|t$)|surf|skin|^can|{_SURROUNDINGS.pattern}")
_RATE_OR_CHARGE = re.compile(r"rate|curr|charg|cap|cycle|^d?[qi]|^c+$")
_NO_READING = re.compile(
    r"delta|diff|rise|rate(?!d)|grad|coef|limit|alarm|flag|status|error|^dt|ddt|pcb|board|heatsink|cjc"
    r"|junction|fet|shunt|cpu|coolant|inlet|outlet|estimat|predict"
)
_LIKELY = re.compile(r"cell|surf|can|batt|skin|mid|cent|avg|aver|mean|measured|actual|pv")
_UNLIKELY = re.compile(r"max|min(?!us)|set|target|start|initial")


def thermometers(
    headings: Sequence[str], units: Sequence[str], found: Mapping[str, Column], choices: Choices
) -> tuple[dict[str, Column], list[str]]:
    """Return the columns that may give a temperature, best first, and others that look like one.

    ``units`` has what the table states of each column's unit outside its heading.
    """
    taken, ranked, others = {column.position for column in found.values()}, [], []
    for position, (heading, stated) in enumerate(zip(headings, units, strict=True)):
        if position in taken or len(heading) >= th.LONGEST_HEADING:
            continue
        key, unit = simplify(heading), _unit_of(heading) or _unit_of(f"({stated})")
        quantity = TEMPERATURES[bool(_SURROUNDINGS.search(key))]
        named = _THERMOMETER.search(key) or _DEGREES.search(f"{heading} {stated}")
        symbol = _SYMBOL.search(heading) and not trailing_unit(heading, "time")
        if not (named or (unit and (symbol or _INPUT.search(key)))):
            unknown = (symbol or re.fullmatch(r"aux\d*", key)) and not stated
            others += [heading] * bool(unknown or (unit and not _RATE_OR_CHARGE.search(key)))
        elif _NO_READING.search(key):
            others.append(heading)
        elif quantity not in choices:
            rank = bool(_UNLIKELY.search(key)), not _LIKELY.search(key)
            ranked.append((rank, Column(position, heading, unit), quantity))
    columns: dict[str, Column] = {}
    for _, column, quantity in sorted(ranked, key=lambda each: each[0]):
        if len(columns) < th.MOST_THERMOMETERS:
            columns[f"{quantity} {len(columns)}" if quantity in columns else quantity] = column
        else:
            others.append(column.heading)
    # Once the user has named or ignored the cell's, nothing is left to point out.
    return columns, [] if "temperature" in choices else others


def _unit_of(heading: str) -> str:
    if degrees := _DEGREES.search(heading):
        return degrees[1].lower() if degrees[1] else simplify(degrees[0])
    # Arbin numbers its thermocouples after the unit.
    return trailing_unit(re.sub(r"[_ #]*\d+$", "", heading), "temperature")
