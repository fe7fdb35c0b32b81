"""Open a text file, compressed or not, in whatever encoding, within the limits."""

import codecs
import io
import re
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import IO

import numpy as np

from analysis.data.exports import limits
from analysis.errors import CycleLifeError

_BLOCK_BYTES = 1 << 22
_SCAN_BYTES = 1 << 16
# The standard library's module for each kind of compression, by its first bytes.
_COMPRESSIONS = {rb"\x1f\x8b": "gzip", rb"BZh\d1AY": "bz2", rb"\xfd7zXZ": "lzma"}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
# Numbers are the same in all of these, so the right one is whichever makes sense of the header.
_CODE_PAGES = ("cp1252", "gb18030", "cp1250", "cp1251", "cp932")


def encodings(head: bytes) -> Iterator[str]:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            yield encoding
            return
    for start, encoding in ((rb"[^\0].\0\0", "utf-32-le"), (rb"\0\0.[^\0]", "utf-32-be")):
        if re.match(b"(?s)" + 2 * start, head):
            yield encoding
            return
    even, odd = head[0:400:2], head[1:400:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > 0.7 * len(high) and 0 not in low:
            yield encoding
            return
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
        yield "utf-8"
    except UnicodeDecodeError:
        yield from (*_CODE_PAGES, "utf-8")


def first_bytes(path: Path) -> bytes:
    with path.open("rb") as stream:
        return stream.read(32)


def compression(path: Path) -> str | None:
    start = first_bytes(path)
    return next((name for mark, name in _COMPRESSIONS.items() if re.match(mark, start)), None)


def open_bytes(path: Path) -> IO[bytes]:
    module = compression(path)
    return import_module(module).open(path, "rb") if module else path.open("rb")


def check_size(path: Path, budget: limits.Budget) -> None:
    """Count the lines and what the file unpacks to, a block at a time, and stop at a limit."""
    packed = compression(path)
    if not packed and path.stat().st_size <= min(limits.MAX_ROWS - budget.rows, _BLOCK_BYTES):
        return
    feeds = returns = 0
    endless = False
    try:
        with open_bytes(path) as stream:
            while block := stream.read(_BLOCK_BYTES):
                budget.take_unpacked(len(block) if packed else 0)
                feeds += int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n")))
                returns += 0 if feeds else block.count(b"\r")
                budget.check_rows(max(feeds, returns) - 1)
                endless |= len(block) == _BLOCK_BYTES and b"\n" not in block and b"\r" not in block
    except CycleLifeError:
        raise
    except Exception as error:  # Each decompressor has its own errors.
        if not packed:
            raise
        raise CycleLifeError(
            f"{path} is a damaged or incomplete compressed file ({error}). Copy it again."
        ) from error
    if endless and max(feeds, returns):
        raise CycleLifeError(
            f"{path} is not a table: it has a line of more than {_BLOCK_BYTES:,} bytes. "
            "Export it again."
        )


def may_be_padded(path: Path, encoding: str, separator: str) -> bool:
    """Return False only if no field in the whole file starts with a blank."""
    if encoding.startswith(("utf-16", "utf-32")):
        return True
    starts = [f"{before} ".encode() for before in (separator, "\n", "\r")]
    with open_bytes(path) as stream:
        last = b"\n"
        while block := stream.read(_SCAN_BYTES):
            if b" " in block and any(start in last + block for start in starts):
                return True
            last = block[-1:]
    return False


def unquoted(lines: str) -> str:
    """Take the quotes off lines that a spreadsheet has saved as one cell each."""
    return re.sub(r'(?m)^"(.*)"[,;\t]*$', r"\1", lines).replace('""', '"')


class Lines(io.TextIOBase):
    """A text stream with one more line in front, and without the quotes around its lines."""

    def __init__(self, first_line: str, stream: io.TextIOBase, quoted: bool) -> None:
        self._line, self._stream, self._quoted = first_line, stream, quoted

    def read(self, size: int | None = -1, /) -> str:
        line, self._line = self._line, ""
        text = line or self._stream.read(size)
        return unquoted(text + self._stream.readline()) if self._quoted and not line else text
