"""The official reader beside a read of every array, on files written from the mirror's values.

The arrays that we skip share one stored vector, so the baseline reads far less from disk than it
would from the real files.
"""

import os
import sys
import tempfile
from pathlib import Path

import h5py

from analysis import load_dataset, settings
from benchmarks.timing import in_fresh_process, report
from tests.support.official_files import write_batches


def read_everything(folder: str) -> None:
    """As the usual loaders do, but keeping only one cell at a time."""
    for path in sorted(Path(folder).glob("*.mat")):
        with h5py.File(path) as file:
            for summary, cycles in zip(file["batch/summary"], file["batch/cycles"], strict=True):
                arrays = [stored[()] for stored in file[summary[0]].values()]
                for references in file[cycles[0]].values():
                    arrays += [file[reference][()] for reference in references[:, 0]]


def main() -> None:
    mirror = load_dataset()
    if mirror.source != "mirror":
        sys.exit("This needs the mirror. Run `cyclelife fetch`.")
    load = "from analysis import load_dataset; import h5py"
    cached_mirror_s, _ = in_fresh_process(load, "load_dataset()")
    with tempfile.TemporaryDirectory() as folder:
        write_batches(Path(folder), mirror.cells)
        os.environ[settings.CACHE] = str(Path(folder, "cache"))
        first_s, peak_mb = in_fresh_process(load, f"load_dataset({folder!r})")
        cached_s, _ = in_fresh_process(load, f"load_dataset({folder!r})")
        baseline_s, _ = in_fresh_process(
            "from benchmarks.read_official import read_everything", f"read_everything({folder!r})"
        )
        first_mirror_s, _ = in_fresh_process(load, "load_dataset()")
    report("Official, first read", first_s, baseline_s, f"Peak {peak_mb:.0f} MB.")
    report("Official, cached, beside the first read", cached_s, first_s)
    report("Mirror, cached, beside the first read", cached_mirror_s, first_mirror_s)


if __name__ == "__main__":
    main()
