"""A small table that a person typed: any delimiter and encoding, with titles and blank rows."""

import codecs
import csv
import io
from pathlib import Path

from analysis.data.exports.names import printable
from analysis.errors import CycleLifeError

_DELIMITERS = ",;\t|"
_LARGEST_BYTES = 5_000_000
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))


def readings_of(file: Path) -> list[list[tuple[int, list[str]]]]:
    text = _text_of(file)
    return [_rows(file, text, delimiter) for delimiter in _DELIMITERS]


def _text_of(file: Path) -> str:
    try:
        with file.open("rb") as stream:
            content = stream.read(_LARGEST_BYTES + 1)
    except OSError as error:
        raise _fault(file, f" cannot be read: {error.strerror}. Check the path") from None
    if len(content) > _LARGEST_BYTES:
        raise _fault(file, " is too large for a list of cells. Give the list, not an export")
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise _fault(file, " is a workbook. Save it as CSV")
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace")
    if b"\0" in content[:2]:
        return content.decode("utf-16-le" if content[0] else "utf-16-be", "replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", "replace")


def _rows(file: Path, text: str, delimiter: str) -> list[tuple[int, list[str]]]:
    lines = io.StringIO(text.translate(_INVISIBLE), newline="")
    reader, rows, number = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), [], 1
    try:
        for fields in reader:
            # A spreadsheet that opened the list as one column puts each line in quotes.
            if len(fields) == 1 and delimiter in fields[0] and "\n" not in fields[0]:
                fields = next(csv.reader(fields, delimiter=delimiter, skipinitialspace=True))
            rows.append((number, [field.strip() for field in fields]))
            number = reader.line_num + 1
    except csv.Error as error:
        raise _fault(file, f", row {number}: {error}. Save the list as CSV") from None
    return rows


def _fault(file: Path, what: str) -> CycleLifeError:
    return CycleLifeError(printable(f"{file}{what}."))
