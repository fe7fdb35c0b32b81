"""CSV files that are safe to open in a spreadsheet, and plain for a program to read."""

import re
from pathlib import Path

import pandas as pd

from analysis.data.exports.names import printable
from analysis.files import write_text

# Where the comma is the decimal mark, a spreadsheet starts a new field after each semicolon.
_FORMULA_START = re.compile(r'(^|;)(?=[\s"]*[=+\-@＝＋－＠])')


def write_csv(path: Path, table: pd.DataFrame, float_format: str | None = None) -> None:
    """Write the table atomically, without its index. What is missing is left empty.

    Text that would run as a formula gets a leading apostrophe. Numbers stay as they are.
    """
    safe = table.rename(columns=_as_text)
    for place, (_, column) in enumerate(table.items()):
        if not pd.api.types.is_numeric_dtype(column):
            safe.isetitem(place, pd.Series(map(_as_text, column), table.index, dtype=object))
    text = safe.to_csv(index=False, lineterminator="\n", float_format=float_format)
    # Excel reads UTF-8 only after this mark, which other programs are spared where it is no use.
    write_text(path, text if text.isascii() else "\ufeff" + text)


def _as_text(value: object) -> object:
    return _FORMULA_START.sub(r"\1'", printable(value)) if isinstance(value, str) else value
