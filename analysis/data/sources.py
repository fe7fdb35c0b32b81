"""Which measurements this machine has."""

import os
from pathlib import Path
from typing import NamedTuple

from analysis import settings
from analysis.data import mirror, official
from analysis.data.cell import Cell
from analysis.data.cell_cache import read_through_cache
from analysis.errors import CycleLifeError

# Richest first.
READERS = {"official": official, "mirror": mirror}
BUNDLED = "bundled"


class Source(NamedTuple):
    name: str
    folder: Path

    def files(self) -> list[Path]:
        return [self.folder / file.name for file in READERS[self.name].remote_files()]

    def load_cells(self) -> dict[str, Cell]:
        reader = READERS[self.name]
        for file in reader.remote_files():
            if not (self.folder / file.name).is_file():
                file.verify_in(self.folder, reader.FETCH_COMMAND)
        return read_through_cache(reader.read_cells, self.folder, self.files())


def find_source(folder: str | Path | None = None) -> Source | None:
    """Return the richest source in the folder, or None if the bundled features must serve.

    In a folder that the user named, a source with files missing is returned all the same, so that
    its reader names them. In our own download folder it is only an unfinished download.
    """
    wanted = os.environ.get(settings.SOURCE)
    if wanted == BUNDLED:
        return None
    if wanted and wanted not in READERS:
        raise CycleLifeError(f"{settings.SOURCE} is {wanted!r}. Use official, mirror or bundled.")
    named = Path(folder).expanduser().absolute() if folder else settings.named_data_folder()
    if named and not named.is_dir():
        raise CycleLifeError(
            f"The data folder {named} does not exist, or is not a folder. Correct --data or "
            f'{settings.DATA}, or fill it with `cyclelife fetch --data "{named}"`.'
        )
    sources = [Source(name, named or settings.download_folder()) for name in READERS]
    if wanted:
        return next(source for source in sources if source.name == wanted)
    for enough in (all, any) if named else (all,):
        for source in sources:
            if enough(path.is_file() for path in source.files()):
                return source
    return None
