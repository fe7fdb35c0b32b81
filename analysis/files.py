"""Atomic writes, checksums, and the files in a folder."""

import hashlib
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from analysis.errors import CycleLifeError


@contextmanager
def atomic_path(target: Path) -> Iterator[Path]:
    """Yield a scratch path that replaces ``target`` only if the block succeeds."""
    scratch = target.parent / f".{uuid.uuid4().hex[:8]}.{target.name}"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        scratch.replace(target)
    except OSError as error:
        raise CycleLifeError(
            f"Cannot write {target}: {error.strerror or error}. "
            "Choose a path that you can write to, on a disk with free space."
        ) from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_text(target: Path, text: str) -> None:
    """Write UTF-8 text atomically."""
    with atomic_path(target) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def files_under(folder: Path, *left_out: str) -> list[Path]:
    """At any depth, without what is hidden, bytecode, and the folders named in ``left_out``."""
    found = []
    for parent, folders, names in os.walk(folder):
        folders[:] = [f for f in folders if f[0] != "." and f not in ("__pycache__", *left_out)]
        found += [Path(parent, name) for name in names if name[0] != "."]
    return list(filter(Path.is_file, found))


def sha256_of(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
