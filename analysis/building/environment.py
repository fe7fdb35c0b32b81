"""The data and the settings that a build hands to its chapters."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

from analysis import settings
from analysis.building.queue import say
from analysis.data import mirror
from analysis.data.sources import BUNDLED, find_source
from analysis.errors import CycleLifeError
from analysis.features.dataset import Dataset, bundled_dataset, load_dataset
from analysis.running.tasks import dask_client


def obtain_dataset(folder: Path | None, offline: bool) -> Dataset:
    """Load the richest source; with none, download the mirror, or else go on with the store."""
    if find_source(folder) is None and not offline and os.environ.get(settings.SOURCE) != BUNDLED:
        from analysis.data.download import download  # Slow to import, and seldom needed.

        target = folder or settings.named_data_folder() or settings.download_folder()
        try:
            download(mirror.remote_files(), target)
        except CycleLifeError:
            say(
                "The mirror could not be downloaded, so the bundled features are used; "
                "`cyclelife fetch` tries again and says why."
            )
            return bundled_dataset()
    return load_dataset(folder)


@dataclass(frozen=True)
class Options:
    out: Path = Path("_build")
    data: Path | None = None
    offline: bool = False
    jobs: int | None = None
    scheduler: str | None = None


@contextmanager
def prepared(options: Options) -> Iterator[Dataset]:
    """Yield the data, with the environment set so that every chapter sees the same."""
    try:
        options.out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise CycleLifeError(
            f"Cannot create the folder {options.out}: {error.strerror}. Choose another --out."
        ) from None
    if options.scheduler:
        with dask_client(options.scheduler) as client:
            if not client.nthreads():
                say(f"Waiting for a worker: start one with `dask worker {options.scheduler}`.")
                client.wait_for_workers(1)
    data = obtain_dataset(options.data, options.offline)
    say(f"Data source: {data.source}")
    variables = {
        settings.SOURCE: data.source,
        settings.DATA: options.data and options.data.expanduser().absolute(),
        settings.FITS: os.environ.get(settings.FITS) or (options.out / "fits").absolute(),
        settings.JOBS: options.jobs or settings.jobs(),
        settings.SCHEDULER: options.scheduler,
        **settings.ONE_THREAD,
    }
    with mock.patch.dict(os.environ, {k: str(value) for k, value in variables.items() if value}):
        yield data
