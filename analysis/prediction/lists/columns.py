"""Find a list's heading row, and each row's text under the headings that we know."""

import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

from analysis.data.exports.names import listing, printable
from analysis.data.exports.tables.small import Row, open_small_table
from analysis.errors import CycleLifeError

_LABEL = "(ids?|names?|no|nr|num|number|label|code|index)?"
_MAKER = "(cell|test|production|manufactur(ing|er)|supplier|vendor)?"
# Each column's headings, in lower-case letters alone. Of two that a list has, the earlier is used.
_HEADINGS = {
    "path": (
        "path",
        "file",
        "file(name|path)",
        "(export|data|cell)?(file|folder|export|path)(name|path)?",
    ),
    "cycle_life": (
        "cyclelife(cycles)?",
        "life(time)?(cycles)?",
        "cyclesto(eol|endoflife|failure)|(eol|endoflife)cycles?",
    ),
    "batch": ("batch", *(_MAKER + word + _LABEL for word in ("batch(es|lot)?", "lot(s|batch)?"))),
    "protocol": (
        "protocol",
        f"(test|charge|charging|cycling|age?ing)?(protocol|policy|conditions?|twins?){_LABEL}",
    ),
}
_STATUS = re.compile("status|state|censor|running|finished|alive|failed", re.I)


class Record(NamedTuple):
    """``number`` counts the file's lines from 1, as a spreadsheet or an editor does.

    ``after_life`` is the next field, into which the end of an unquoted 1,852 would have run.
    """

    number: int
    path: str
    cycle_life: str
    batch: str
    protocol: str
    after_life: str


def read_records(file: Path, required: tuple[str, ...]) -> tuple[list[Record], list[str]]:
    """Return the rows, and a warning that names the columns which were not used."""
    table = open_small_table(file, lambda fields: set(required) <= set(_places(fields)))
    if table is None:
        raise _fault(
            file,
            f" has no heading row with the column{'s' * (len(required) > 1)} "
            f"{' and '.join(required)}. Start it with the line {','.join(required)}",
        )
    header, body = table.header.fields, [row for row in table.rows if not _is_comment(row)]
    places = _places(header)
    _check_shape(file, header, places, body, table.separator)
    return [_record(row, places) for row in body], _unused(file, header, places, body)


def _key(heading: str) -> str:
    # A unit in brackets is no part of the name.
    return re.sub(r"[(\[].*|[\W_]", "", unicodedata.normalize("NFKC", heading).casefold())


def _places(header: list[str]) -> dict[str, int]:
    keys, places = [_key(heading) for heading in header], {}
    for name, spellings in _HEADINGS.items():
        found = [p for each in spellings for p, key in enumerate(keys) if re.fullmatch(each, key)]
        if found:
            places[name] = found[0]
    return places


def _is_comment(row: Row) -> bool:
    return re.match(r"#(\s|$)", row.fields[0]) is not None


def _check_shape(
    file: Path, header: list[str], places: dict[str, int], body: list[Row], separator: str
) -> None:
    keys = [_key(heading) for heading in header]
    for name, place in places.items():
        if keys.count(keys[place]) > 1:
            raise _fault(file, f" has two columns headed {name}. Remove or rename one")
    for number, fields in body:
        if any(fields[len(header) :]):
            raise _fault(
                file,
                f", row {number}: it has more values than there are headings. Write numbers "
                "without a comma, and put quotes around a path that has one",
            )
        # A field may be wrapped over lines, but one that has swallowed a row has its separators.
        if separator and any(
            line.count(separator) >= (1 if place in places.values() else len(header) - 1)
            for place, field in enumerate(fields)
            for line in field.splitlines()[1:]
        ):
            raise _fault(
                file, f", row {number}: a quote is opened and not closed. Close or remove it"
            )


def _field(fields: list[str], place: int | None) -> str:
    return fields[place] if place is not None and place < len(fields) else ""


def _record(row: Row, places: dict[str, int]) -> Record:
    number, fields = row
    after_life = places["cycle_life"] + 1 if "cycle_life" in places else None
    known = (" ".join(_field(fields, places.get(name)).splitlines()) for name in _HEADINGS)
    return Record._make((number, *known, _field(fields, after_life)))


def _unused(file: Path, header: list[str], places: dict[str, int], body: list[Row]) -> list[str]:
    unused = [
        repr(heading) if heading else f"number {place + 1}"
        for place, heading in enumerate(header)
        if place not in places.values()
        if heading or any(_field(fields, place) for _, fields in body)
    ]
    if not unused:
        return []
    warning = f"Columns of {file.name} that were not used: {listing(unused, len(unused))}."
    if absent := [name for name in _HEADINGS if name not in places]:
        warning += f" If one holds the {' or the '.join(absent)}, give it that heading."
    if any(_STATUS.search(each) for each in unused):
        warning += " Every plain life counts as finished: write a running cell's like >900."
    return [printable(warning)]


def _fault(file: Path, what: str) -> CycleLifeError:
    return CycleLifeError(printable(f"{file}{what}."))
