"""A file that can be downloaded, and the checks on a copy of it."""

import csv
from pathlib import Path
from typing import NamedTuple

from analysis.errors import CycleLifeError
from analysis.files import sha256_of


class RemoteFile(NamedTuple):
    name: str
    url: str
    size_bytes: int
    sha256: str

    def fault_in(self, copy: Path) -> str | None:
        """Say what is wrong with a copy of this file, if anything."""
        if not copy.is_file():
            return "is missing"
        if (size_bytes := copy.stat().st_size) != self.size_bytes:
            return f"is corrupt: it has {size_bytes:,} bytes instead of {self.size_bytes:,}"
        if sha256_of(copy) != self.sha256:
            return "is corrupt: its SHA-256 checksum is not the expected one"
        return None

    def verify_in(self, folder: Path, fetch_command: str) -> None:
        path = folder / self.name
        try:
            fault = self.fault_in(path)
        except OSError as error:
            raise CycleLifeError(
                f"Cannot read {path}: {error.strerror}. Check its permissions."
            ) from None
        if fault:
            raise CycleLifeError(
                f'{path} {fault}. Run `{fetch_command} --data "{folder}"` to download it again.'
            )


def listed_in(table: Path) -> tuple[RemoteFile, ...]:
    """Read a CSV file that has a column for each field."""
    with table.open(encoding="utf-8") as stream:
        return tuple(
            RemoteFile(row["name"], row["url"], int(row["size_bytes"]), row["sha256"])
            for row in csv.DictReader(stream)
        )
