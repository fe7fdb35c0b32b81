"""The builds and the commands, each beside the cold build or a bare interpreter. Linux only.

``python -m benchmarks.whole_book DIR`` leaves a full build in the new folder DIR.
"""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from benchmarks.timing import report, timed
from tests.support.cells import export_of, made_up_cell

CYCLELIFE = str(Path(sys.executable).with_name("cyclelife"))


def build(out: Path, *flags: str) -> tuple[float, float]:
    """Seconds, and the peak in GB of all the build's processes, shared pages counted once."""
    started, peak_bytes = time.perf_counter(), 0
    process = psutil.Popen([CYCLELIFE, "build", "--offline", "--jobs", "2", "--out", out, *flags])
    while process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak_bytes = max(peak_bytes, sum(member.memory_full_info().pss for member in family))
        with suppress(psutil.TimeoutExpired):
            process.wait(2)
    if process.returncode:
        sys.exit("The build failed.")
    return time.perf_counter() - started, peak_bytes / 1e9


def command_s(*words: str) -> float:
    return timed(lambda: subprocess.run(words, check=True, capture_output=True), repeats=3)[0]


def main(out: Path) -> None:
    out.mkdir()
    cold_s, peak_gb = build(out)
    report("Unchanged rebuild", build(out)[0], cold_s, f"The cold build peaks at {peak_gb:.1f} GB.")
    with tempfile.TemporaryDirectory() as folder:
        report("Quick build", build(Path(folder), "--quick")[0], cold_s)
        export = str(Path(folder, "cell.csv"))
        export_of(made_up_cell(), 1000).to_csv(export, index=False)
        bare_s = command_s(sys.executable, "-c", "pass")
        report("--help", command_s(CYCLELIFE, "--help"), bare_s)
        report("predict, 100,000 rows", command_s(CYCLELIFE, "predict", export), bare_s)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
