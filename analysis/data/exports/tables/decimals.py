"""Tell a decimal point from a decimal comma."""

import re
from collections.abc import Iterator, Mapping, Sequence

from analysis.data.exports.tables import thresholds as th
from analysis.data.exports.tables.columns import Column

_ONE_MARK = re.compile(r"[-+−]?(\d*)([.,])(\d+)([eE][-+]?\d+)?")
_BOTH_MARKS = re.compile(r"[-+−]?\d{1,3}(?:[.,\s']\d{3})+([.,])\d{1,2}(?:\d{2,})?")


def decimal_mark(rows: Sequence[Sequence[str]], columns: Mapping[str, Column]) -> str:
    """Choose between a decimal point and a decimal comma, by the recognised columns.

    Where every number could be read both ways, as 3,301 can, a mark in volts or Ah is decimal.
    """

    sample = rows[:: len(rows) // th.DECIMAL_ROWS + 1]

    def fields(wanted: list[Column]) -> Iterator[str]:
        return (row[c.position].strip() for c in wanted for row in sample if c.position < len(row))

    votes = {".": 0, ",": 0}
    for field in fields(list(columns.values())):
        if match := _ONE_MARK.fullmatch(field):
            whole, mark, fraction, exponent = match.groups()
            may_be_grouped = len(fraction) == 3 and len(whole) <= 3 and whole.strip("0")
            votes[mark] += bool(exponent or not may_be_grouped)
        elif match := _BOTH_MARKS.fullmatch(field):
            votes[match[1]] += 1
    if votes["."] == votes[","]:
        small = [columns[q] for q in ("voltage", "discharge_capacity", "capacity") if q in columns]
        small = [column for column in small[:1] if not column.unit.startswith(("m", "u"))]
        return "," if any("," in field and "." not in field for field in fields(small)) else "."
    return max(votes, key=votes.__getitem__)
