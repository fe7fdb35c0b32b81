"""Parsed cells kept on disk, from where they load in a fraction of a second.

They are pickles, so they are only ever read from the folder that we wrote them to.
"""

import pickle
import shutil
import zlib
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from analysis import settings
from analysis.caching.fingerprints import digest, module_digest
from analysis.data.cell import Cell
from analysis.errors import CycleLifeError
from analysis.files import atomic_path

FORMAT_VERSION = 3
_BLOCK_BYTES = 2**20


def files_identity(paths: Iterable[Path]) -> str:
    """A digest that changes when a file is touched, without reading it."""
    # A copy can keep the time of its last change, but not the time at which it was put in place.
    states = ((path.name, path.stat()) for path in paths)
    return digest([(name, s.st_size, s.st_mtime_ns, s.st_ctime_ns) for name, s in states])


def read_through_cache(
    read: Callable[[Path], Iterator[Cell]], folder: Path, files: Iterable[Path]
) -> dict[str, Cell]:
    """Return ``read(folder)``, parsing only if the files or the reader have changed."""
    home = settings.cache_folder() / f"cells-v{FORMAT_VERSION}" / digest(read.__module__, folder)
    entry = home / f"{digest(files_identity(files), module_digest(read.__module__))}.bin"
    try:
        return _load(entry)
    except (OSError, ValueError):
        shutil.rmtree(home, ignore_errors=True)
    try:
        _save(read(folder), entry)
        return _load(entry)
    except (OSError, CycleLifeError) as error:
        if not isinstance(error, OSError) and not isinstance(error.__cause__, OSError):
            raise
    # A cache that cannot be written costs time, not results.
    return {cell.name: cell for cell in read(folder)}


def _save(cells: Iterator[Cell], entry: Path) -> None:
    """Write each cell's arrays as it comes, then the rest of all, its length and a checksum."""
    index = []
    with atomic_path(entry) as scratch, scratch.open("wb") as stream:
        for cell in cells:
            arrays: list[pickle.PickleBuffer] = []
            rest = pickle.dumps(cell, protocol=5, buffer_callback=arrays.append)
            index.append((rest, [(stream.tell(), stream.write(array.raw())) for array in arrays]))
        encoded = pickle.dumps(index)
        stream.write(encoded + len(encoded).to_bytes(8, "little"))
        stream.flush()
        stream.write(_checksum(scratch, stream.tell()))


def _checksum(path: Path, length_bytes: int) -> bytes:
    """A CRC finds accidental damage, and is quick enough to take at every load."""
    total = 0
    with path.open("rb") as stream:
        for start in range(0, length_bytes, _BLOCK_BYTES):
            total = zlib.crc32(stream.read(min(_BLOCK_BYTES, length_bytes - start)), total)
    return total.to_bytes(8, "little")


def _load(entry: Path) -> dict[str, Cell]:
    # Mapped, so only the curves in use are read; copy-on-write, so a user may edit them.
    content, checksum = np.split(np.memmap(entry, mode="c"), [-8])
    if checksum.tobytes() != _checksum(entry, len(content)):
        raise ValueError(f"{entry} is damaged")
    index_bytes = int.from_bytes(content[-8:].tobytes(), "little")
    cells = (
        pickle.loads(rest, buffers=[content.data[start : start + size] for start, size in places])
        for rest, places in pickle.loads(content[-8 - index_bytes : -8].tobytes())
    )
    return {cell.name: cell for cell in cells}


def cells_identity(cells: Iterable[Cell]) -> str:
    """A digest of the values as they are now, since a user may edit a cell in memory."""
    parts = []
    for cell in cells:
        for value in vars(cell).values():
            if isinstance(value, pd.DataFrame):
                value = digest(*map(_array_identity, (value, value.index, value.columns)))
            parts.append(value)
    return digest(parts)


def _array_identity(table: pd.DataFrame | pd.Index) -> bytes | list:
    values = table.to_numpy()
    if values.dtype != np.float64 or values.ndim != 2:
        return values.tolist() if values.dtype.hasobject else values.tobytes()
    # Each row's bits, summed with a different odd weight each: several times quicker than a hash.
    # The bytes are reversed, or two changes of sign would cancel.
    weights = np.arange(1, 2 * values.shape[1], 2, dtype=np.uint64)
    return np.einsum("ij,j->i", values.view(">u8"), weights).tobytes()
