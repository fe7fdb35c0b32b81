"""LIVES.csv, and a study's list: cells with their lives, batches and protocols."""

import os
import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple, TypeVar

from analysis.data.cell import Cell
from analysis.data.exports.names import listing, printable
from analysis.data.exports.reader import read_cell
from analysis.data.naming import distinct_names
from analysis.errors import CycleLifeError
from analysis.prediction.lists.columns import Record, read_records
from analysis.prediction.lists.labels import tidy_labels
from analysis.prediction.lists.lives import LifeColumn

_MOST_FAULTS = 10

Result = TypeVar("Result")


class Row(NamedTuple):
    """One listed cell.

    Attributes:
        number: Its line in the file, from 1.
        path: Its file or folder.
        life: Its life or, if it is ``running``, a lower bound. Only a study's list may have None.
        batch: Empty if the list gives none. So is ``protocol``.
        name: Unlike that of any other row, and safe to print.
    """

    number: int
    path: Path
    life: float | None
    running: bool
    batch: str
    protocol: str
    name: str = ""


@dataclass(frozen=True)
class Lives:
    """The cells that a file lists."""

    file: Path
    rows: list[Row]
    warnings: list[str]

    def each(
        self, use: Callable[[Cell, Row], Result], columns: Mapping[str, str] | None = None
    ) -> list[Result]:
        """Read the cells one at a time, and name every row whose cell cannot be used."""
        results, faults = [], []
        for row in self.rows:
            try:
                results.append(use(read_listed(row, columns), row))
            except CycleLifeError as error:
                faults.append(f"row {row.number}: {error}")
                if len(faults) > _MOST_FAULTS:
                    break
        refuse(self.file, faults)
        return results

    def reference_notes(self) -> list[str]:
        if not self.rows:
            raise CycleLifeError(
                printable(f"{self.file} lists no cell with a life. Give at least one.")
            )
        batches = sorted({printable(row.batch) for row in self.rows})
        mixed = (
            f"The references are of {len(batches)} batches ({listing(batches)}), and were pooled. "
            "List only those of the batch that you predict."
        )
        return [*self.warnings, mixed] if len(batches) > 1 else self.warnings


def read_listed(row: Row, columns: Mapping[str, str] | None = None) -> Cell:
    return replace(read_cell(row.path, columns=columns), name=row.name)


def read_lives(file: str | os.PathLike[str], needs_lives: bool = True) -> Lives:
    """Check every row, and refuse with all the faults at once. No export is opened yet.

    Without ``needs_lives``, as in a study, a row is kept even if it has no life or no such file.
    """
    file = Path(file)
    records, warnings = read_records(file, ("path", "cycle_life") if needs_lives else ("path",))
    records = [record for record in records if _names_a_cell(file.parent, record)]
    lives, rows, unfinished, faults = LifeColumn(records), [], [], []
    seen: dict[object, int] = {}
    for record in records:
        number, text = record.number, record.path
        try:
            path = _existing(file.parent, text)
            if path and (first := seen.setdefault(_identity(path), number)) != number:
                raise ValueError(f"{text} repeats the cell of row {first}. Remove one")
            life, running = lives.read(record)
            if not text:
                if life is not None:
                    raise ValueError("it has a life and no path. Add the path, or remove the row")
            elif needs_lives and life is None:
                unfinished.append(f"{printable(text)} (row {number})")
            elif needs_lives and not path:
                raise ValueError(
                    f"{text} does not exist. Give its path from the folder of this list"
                )
            else:
                path = path or file.parent / text.replace("\\", "/")
                rows.append(Row(number, path, life, running, record.batch, record.protocol))
        except ValueError as error:
            faults.append(f"row {number}: {error}.")
    refuse(file, faults)
    batches, on_batches = tidy_labels("batch", {row.number: row.batch for row in rows})
    protocols, on_protocols = tidy_labels("protocol", {row.number: row.protocol for row in rows})
    names = distinct_names([row.path for row in rows])
    rows = [
        row._replace(batch=batch, protocol=protocol, name=name)
        for row, batch, protocol, name in zip(rows, batches, protocols, names, strict=True)
    ]
    if unfinished:
        warnings.append(
            f"Left out, with no life yet: {listing(unfinished)}. Cells that are still running are "
            "the long-lived ones, so this biases the model towards short lives. Give each the "
            "life that it has reached, as in >900."
        )
    return Lives(file, rows, warnings + on_batches + on_protocols)


def _names_a_cell(folder: Path, record: Record) -> bool:
    """A row of units, or a ruled line, does not."""
    is_filler = re.fullmatch(r"[\W_]*|[(\[].*[)\]]", record.path)
    has_life = any(map(str.isdigit, record.cycle_life))
    return not is_filler or has_life or _existing(folder, record.path) is not None


def _existing(folder: Path, text: str) -> Path | None:
    if not text:
        return None
    # A list typed on Windows has backslashes. os.path never raises, whatever was typed.
    # macOS spells an accent as a letter of its own, and a system may have no UTF-8 locale.
    typed = [text, text.replace("\\", "/")]
    typed += [unicodedata.normalize(form, each) for form in ("NFC", "NFD") for each in typed]
    for spelling in [*typed, *(os.fsdecode(each.encode(errors="replace")) for each in typed)]:
        if os.path.exists(path := folder / os.path.expanduser(spelling)):  # noqa: PTH110, PTH111
            return path
    return None


def _identity(path: Path) -> object:
    """The same for every path that leads to one file."""
    status = path.stat()
    return (status.st_dev, status.st_ino) if status.st_ino else path.resolve()


def refuse(file: Path, faults: list[str]) -> None:
    lines = [printable(f"{file}, {fault}") for fault in faults[:_MOST_FAULTS]]
    if lines:
        more = ["More rows have faults."] * (len(faults) > _MOST_FAULTS)
        raise CycleLifeError("\n".join(lines + more))
