"""Tell a file's format from its first bytes, and open it. A new format is added here."""

import logging
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from textwrap import shorten
from typing import NamedTuple

from analysis.data.exports.limits import Budget
from analysis.data.exports.tables.columns import Choices
from analysis.data.exports.tables.header import Content, NotAnExportError, Table
from analysis.data.exports.tables.streams import compression, first_bytes
from analysis.data.exports.tables.text import read_text
from analysis.errors import CycleLifeError


class _Format(NamedTuple):
    """``reader`` is a module of this folder and its function, imported only when it is needed."""

    words: str
    signature: bytes | tuple[bytes, ...]
    reader: str
    # Formats that are zip archives differ in the name with which a member starts.
    member: str = ""


_LONGEST_DETAIL = 120
_ZIP = b"PK\x03\x04"
_JET = b"\x00\x01\x00\x00Standard "
_FORMATS = {
    ".xlsx": _Format("workbook", _ZIP, "workbook.read_workbook", "xl/"),
    ".xls": _Format("workbook", b"\xd0\xcf\x11\xe0", "workbook.read_workbook"),
    ".nda": _Format("Neware file", b"NEWARE", "neware.read_nda"),
    ".ndax": _Format("Neware file", _ZIP, "neware.read_ndax", "data.ndc"),
    ".res": _Format("Arbin database", (_JET + b"Jet", _JET + b"ACE"), "arbin.read_res"),
    ".parquet": _Format("Parquet file", b"PAR1", "parquet.read_parquet"),
}
_BIOLOGIC_SIGNATURE = b"BIO-LOGIC MODULAR FILE"
_KINDS = {suffix: found.words for suffix, found in _FORMATS.items()} | dict.fromkeys(
    (".gz", ".bz2", ".xz"), "compressed text"
)
BINARY_SUFFIXES = tuple(_KINDS)
# What a cycler itself writes. Labs keep these beside their exports.
NATIVE_SUFFIXES = (".nda", ".ndax", ".res", ".mpr")


def open_tables(
    path: Path, choices: Choices, budget: Budget, notes: list[str]
) -> list[Table | NotAnExportError]:
    """Return the table of the file or of each sheet, or the reason why it is no time series."""
    try:
        if not (found := format_of(path, budget)):
            return [_read_as_text(path, choices, budget, notes)]
        module, function = found.reader.split(".")
        with as_damage(path, found.words):
            read = getattr(import_module(f"{__package__}.{module}"), function)
            return read(path, choices, budget)
    except NotAnExportError as refusal:
        return [refusal]


def format_of(path: Path, budget: Budget) -> _Format | None:
    """Return None for what can only be text."""
    start = first_bytes(path)
    formats = [found for found in _FORMATS.values() if start.startswith(found.signature)]
    if not start.startswith(_ZIP):
        return formats[0] if formats else None
    with as_damage(path, _FORMATS.get(path.suffix.lower(), formats[0]).words):
        return _archive_format(path, budget)


def _read_as_text(path: Path, choices: Choices, budget: Budget, notes: list[str]) -> Table:
    suffix, start = path.suffix.lower(), first_bytes(path)
    try:
        table = read_text(path, choices, budget)
    except NotAnExportError as refusal:
        if suffix == ".mpr" or start.startswith(_BIOLOGIC_SIGNATURE):
            raise NotAnExportError(
                f"{path} is a binary BioLogic .mpr file, which is not read. Export it as .mpt "
                "text: in EC-Lab or BT-Lab, choose Experiment > Export as Text."
            ) from None
        no_table = refusal.content in (Content.NOTHING, Content.WORDS)
        if suffix in _KINDS and start and no_table and not compression(path):
            raise NotAnExportError(
                f"{path} is named {suffix}, but it is not that kind of {_KINDS[suffix]}: "
                "it is mislabelled or damaged. Copy or export it again."
            ) from None
        raise
    if suffix in _FORMATS:
        notes.append(f"{path} is named {suffix} but holds text, and was read as text.")
    return table


def _archive_format(path: Path, budget: Budget) -> _Format:
    with zipfile.ZipFile(path) as archive:
        members = archive.infolist()
    for found in _FORMATS.values():
        if found.member and any(m.filename.startswith(found.member) for m in members):
            # zipfile stops at a member's declared size, so the declaration can be relied on.
            budget.take_unpacked(sum(member.file_size for member in members))
            return found
    raise NotAnExportError(
        f"{path} is an archive, not an .xlsx workbook or a Neware .ndax file. Unpack it, or "
        "export it as CSV or .xlsx."
    )


@contextmanager
def as_damage(path: Path, words: str) -> Iterator[None]:
    """Give one message for whatever a library logs or raises on meeting a damaged file."""
    loggers = [logging.getLogger(name) for name in ("newarenda", "access_parser")]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Such as openpyxl's on styles, which we do not read.
            yield
    except CycleLifeError:
        raise
    except ImportError as error:
        raise CycleLifeError(
            f"{path} needs the library {error.name}, which is missing. Install cyclelife again."
        ) from error
    except NotImplementedError as error:
        raise CycleLifeError(
            f"{path} is a {words} of a version that cannot be read yet ({str(error).strip('!')}). "
            "Export it from the cycler's software as CSV or .xlsx."
        ) from error
    except Exception as error:
        detail = shorten(str(error), _LONGEST_DETAIL) or type(error).__name__
        raise CycleLifeError(
            f"{path} is a damaged or incomplete {words} ({detail}). Copy it again, or export it "
            "as CSV."
        ) from error
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)
