"""A column of lives: numbers in any country's spelling, lower bounds, and "not yet"."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from statistics import median, median_high

from analysis.prediction.lists.columns import Record

_RUNNING = "(?:still )?(?:running|ongoing|alive)"
_NO_LIFE_YET = re.compile(rf"|[-–—?]+|#?n/?a|nan|none|null|tbd|{_RUNNING}", re.I)
_BOUND = re.compile(
    rf"^'?(?:>=?|=>|[≥＞⩾]|at least|more than|over)\s*|\s*(?:[+＋]|\(?{_RUNNING}\)?)$", re.I
)
_UNIT = re.compile(r"\s*cycles?\b", re.I)
_MARKS = ".,"
_LONGEST_LIFE = 1e12


class LifeColumn:
    """Each life is read in the light of the others, since 1,200 alone could be two numbers."""

    def __init__(self, records: Sequence[Record]) -> None:
        self._marks = _decimal_marks_of(_digits(record.cycle_life) for record in records)
        self._split = _split_by_a_comma(records)

    def read(self, record: Record) -> tuple[float | None, bool]:
        """The life, if any, and whether the cell is still running. Raises ValueError."""
        text, rest = record.cycle_life, record.after_life
        if _NO_LIFE_YET.fullmatch(text):
            return None, bool(re.fullmatch(_RUNNING, text, re.I))
        if record in self._split:
            raise ValueError(
                f"{text},{rest} may be one number that the comma has cut in two. Write "
                f"{text}{rest}, or {text}.0 if the life is {text}"
            )
        life = _number_in(_digits(text), self._marks)
        if life is not None and 0 < life < _LONGEST_LIFE:
            return life, bool(_BOUND.search(_UNIT.sub("", text)))
        if text.startswith(">"):
            return None, True
        raise ValueError(
            f"the life of {record.path} is {text[:40]!r}, which is no positive number. Correct "
            "it, or write one like >900 if the cell is still running"
        )


def _digits(text: str) -> str:
    return _BOUND.sub("", _UNIT.sub("", text))


def _split_by_a_comma(records: Sequence[Record]) -> set[Record]:
    """The rows in which an unquoted 1,852 has probably become the life 1 and a field 852."""
    joined = {
        record: float(_digits(record.cycle_life) + _digits(record.after_life))
        for record in records
        if re.fullmatch("[1-9][0-9]?", _digits(record.cycle_life))
        and re.fullmatch(r"[0-9]{3}(\.[0-9]+)?", _digits(record.after_life))
    }
    others = [_read(_digits(each.cycle_life), ".") for each in records if each not in joined]
    if known := [life for life in others if life]:
        # A life in weeks may well stand before batch 101. The other lives tell which it is.
        usual = median(known)
        return {row for row, life in joined.items() if usual > life / math.sqrt(1000)}
    # With no other life to go by: labels repeat, and the ends of numbers seldom do.
    is_label = 2 * len({record.after_life for record in joined}) <= len(joined)
    is_used = any(row.after_life in (row.batch, row.protocol) for row in joined)
    return (
        set(joined)
        if not is_label and (is_used or max(joined.values(), default=0) < 1e4)
        else set()
    )


def _decimal_marks_of(texts: Iterable[str]) -> str:
    """The decimal mark of a column, or both if its numbers show none, as 1,234 alone does not."""
    readings = [{mark: _read(text, mark) for mark in _MARKS} for text in texts]
    readings = [each for each in readings if set(each.values()) != {None}]
    possible = [mark for mark in _MARKS if all(each[mark] is not None for each in readings)]
    # The two readings differ a thousandfold, so the plain numbers beside them tell which is meant.
    plain = [each["."] or 0 for each in readings if each["."] == each[","]]
    if len(possible) == 2 and plain:
        low, high = median_high(plain) / 30, median_high(plain) * 30
        possible = [m for m in _MARKS if all(low <= (each[m] or 0) <= high for each in readings)]
    return "".join(possible) or _MARKS


def _number_in(text: str, decimal_marks: str) -> float | None:
    """Return None for text that is no number, and raise ValueError for one that is two."""
    values = {_read(text, mark) for mark in decimal_marks} - {None}
    if len(values) > 1:
        small, large = sorted(value or 0 for value in values)
        raise ValueError(
            f"{text!r} may be {small:g} or {large:.0f}. Write {large:.0f}, or {text}0 for {small:g}"
        )
    return values.pop() if values else None


def _read(text: str, mark: str) -> float | None:
    text = unicodedata.normalize("NFKC", text).removeprefix("'").removeprefix("+")
    separator = "[,'’ ]" if mark == "." else "[.'’ ]"
    fraction = rf"(?:[{mark}]\d*)?"
    # No program groups the thousands of a number that has an exponent.
    grouped = rf"[1-9]\d{{0,2}}(?:{separator}\d{{3}})+{fraction}"
    if not re.fullmatch(rf"{grouped}|(?=[{mark}]?\d)\d*{fraction}(?:[eE][+-]?\d+)?", text):
        return None
    return float(re.sub(separator, "", text).replace(",", "."))
