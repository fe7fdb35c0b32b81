"""Open a text file, compressed or not, in whatever encoding, within the limits."""

import codecs
import io
import re
from collections.abc import Iterator
from importlib import import_module
from itertools import islice
from pathlib import Path
from typing import IO

import numpy as np

from analysis.data.exports import limits
from analysis.data.exports.tables import thresholds as th
from analysis.errors import CycleLifeError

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
    even, odd = head[0 : th.WIDE_TEXT_BYTES : 2], head[1 : th.WIDE_TEXT_BYTES : 2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > th.WIDE_TEXT_SHARE * len(high) and 0 not in low:
            yield encoding
            return
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
        yield "utf-8"
    except UnicodeDecodeError:
        yield from (*_CODE_PAGES, "utf-8")


def first_bytes(path: Path) -> bytes:
    with path.open("rb") as stream:
        return stream.read(th.SNIFFED_BYTES)


def compression(path: Path) -> str | None:
    start = first_bytes(path)
    return next((name for mark, name in _COMPRESSIONS.items() if re.match(mark, start)), None)


def open_bytes(path: Path) -> IO[bytes]:
    module = compression(path)
    return import_module(module).open(path, "rb") if module else path.open("rb")


def check_size(path: Path, budget: limits.Budget) -> None:
    """Count the lines and what the file unpacks to, a block at a time, and stop at a limit."""
    packed = compression(path)
    if not packed and path.stat().st_size <= th.UNCOUNTED_BYTES:
        return
    feeds = returns = 0
    endless = False
    try:
        with open_bytes(path) as stream:
            while block := stream.read(th.LONGEST_LINE_BYTES):
                budget.take_unpacked(len(block) if packed else 0)
                feeds += int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n")))
                returns += 0 if feeds else block.count(b"\r")
                budget.check_rows(max(feeds, returns) - 1)
                endless |= (
                    len(block) == th.LONGEST_LINE_BYTES
                    and b"\n" not in block
                    and b"\r" not in block
                )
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
            f"{path} is not a table: it has a line of more than {th.LONGEST_LINE_BYTES:,} bytes. "
            "Export it again."
        )


def blocks(path: Path, encoding: str, skipped_lines: int) -> Iterator[str]:
    """Yield the text in whole lines, and at least once."""
    with io.TextIOWrapper(open_bytes(path), encoding, errors="replace") as stream:
        for _ in range(skipped_lines):
            stream.readline()
        block = stream.read(th.BLOCK_BYTES)
        while True:
            block += stream.readline()
            # A field in quotes may run over a few lines.
            if '"' in block and block.count('"') % 2:
                for line in islice(stream, th.SAMPLE_ROWS):
                    block += line
                    if line.count('"') % 2:
                        break
            yield block
            if not (block := stream.read(th.BLOCK_BYTES)):
                return


def unquoted(lines: str) -> str:
    """Take the quotes off lines that a spreadsheet has saved as one cell each."""
    return re.sub(r'(?m)^"(.*)"[,;\t]*$', r"\1", lines).replace('""', '"')
