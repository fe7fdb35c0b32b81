"""The builds and the commands on two cores, each beside the last release in the same run.

``python -m benchmarks.whole_book [ROW...]`` needs Linux, a git checkout and the mirror.
"""

import argparse
import compileall
import io
import os
import shutil
import statistics
import subprocess
import sys
import tarfile
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import psutil

from analysis import settings
from analysis.papers.registry import paper_names
from tests.support.cells import export_of, made_up_cell

RELEASE = "6f43a13"
CHECKOUT = Path(__file__).parents[1]
ROWS = ("full", "quick", "unchanged", *paper_names(), "help", "predict")
REPEATS = 9
SAMPLE_SECONDS = 0.5


class Cost(NamedTuple):
    seconds: float
    # Peaks over all the processes: with a page that they share counted once, and once for each.
    memory_gb: float = 0
    summed_rss_gb: float = 0

    def __str__(self) -> str:
        memory = f", {self.memory_gb:.2f} GB ({self.summed_rss_gb:.2f})" if self.memory_gb else ""
        return f"{self.seconds:.3g} s{memory}"


@dataclass(frozen=True)
class Version:
    """A copy of the code, and a folder for what it writes."""

    source: Path
    work: Path

    def start(self, place: str, *arguments: str) -> psutil.Popen:
        """Each ``place`` has its own output and caches, so its first use is cold."""
        folder = self.work / place
        folder.mkdir(parents=True, exist_ok=True)
        variables = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith("CYCLELIFE_") and name not in settings.ONE_THREAD
        }
        variables |= {
            "PYTHONPATH": str(self.source),
            settings.CACHE: str(folder / "cache"),
            settings.DATA: str(settings.named_data_folder() or settings.download_folder()),
            settings.SOURCE: "mirror",
        }
        code = "import sys; from analysis.cli import main; sys.exit(main())"
        with (folder / "log").open("wb") as log:
            command = [sys.executable, "-c", code, *arguments]
            return psutil.Popen(command, cwd=folder, env=variables, stdout=log, stderr=log)

    def seconds(self, place: str, *arguments: str, watch: Callable | None = None) -> float:
        started = time.perf_counter()
        process = self.start(place, *arguments)
        if watch:
            threading.Thread(target=watch, args=[process], daemon=True).start()
        # psutil's own wait polls, which would round the short commands up.
        if os.waitpid(process.pid, 0)[1]:
            log = (self.work / place / "log").read_text(encoding="utf-8")
            sys.exit(f"`cyclelife {' '.join(arguments)}` of {self.source} failed:\n{log[-2000:]}")
        return time.perf_counter() - started

    def cost(self, place: str, *arguments: str) -> Cost:
        samples = [(0, 0)]

        def watch(process: psutil.Popen) -> None:
            while process.is_running():
                with suppress(psutil.Error):
                    family = [process, *process.children(recursive=True)]
                    uses = [member.memory_full_info() for member in family]
                    samples.append((sum(use.pss for use in uses), sum(use.rss for use in uses)))
                time.sleep(SAMPLE_SECONDS)

        seconds = self.seconds(place, *arguments, watch=watch)
        return Cost(seconds, *(max(column) / 1e9 for column in zip(*samples, strict=True)))


def medians(versions: list[Version], place: str, *arguments: str) -> list[Cost]:
    """The versions take turns, so that a busy moment slows both."""
    rounds = [[version.seconds(place, *arguments) for version in versions] for _ in range(REPEATS)]
    return [Cost(statistics.median(column)) for column in zip(*rounds, strict=True)]


def measure(rows: list[str], versions: list[Version]) -> Iterator[tuple[str, list[Cost]]]:
    builds = {"full": ["build", "--offline"], "quick": ["build", "--offline", "--quick"]}
    chosen = [name for name in builds if name in rows] or ["quick"] * ("unchanged" in rows)
    for name in chosen:
        yield f"Cold {name} build", [version.cost(name, *builds[name]) for version in versions]
    if "unchanged" in rows:
        yield "Unchanged rebuild", medians(versions, chosen[0], *builds[chosen[0]])
    for paper in (paper for paper in paper_names() if paper in rows):
        arguments = ["run", paper, "-p", "quick", "true", "--offline"]
        yield f"{paper}, cold and quick", [version.cost(paper, *arguments) for version in versions]
    if "help" in rows:
        yield "`--help`", medians(versions, "help", "--help")
    if "predict" in rows:
        export = versions[0].work.with_name("cell.csv")
        export_of(made_up_cell(), 1000).to_csv(export, index=False)
        yield "`predict`, 100,000 rows", medians(versions, "predict", "predict", str(export))


def unpack_release(folder: Path) -> Path:
    archive = subprocess.check_output(["git", "-C", CHECKOUT, "archive", RELEASE])
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return folder


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"{', '.join(ROWS)} (default: all)")
    parser.add_argument("--alone", action="store_true", help="leave out the release")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="copy our builds into DIR")
    arguments = parser.parse_args()
    if unknown := set(arguments.rows) - set(ROWS):
        parser.error(f"there is no row {unknown.pop()!r}. Choose from: {', '.join(ROWS)}")
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    with tempfile.TemporaryDirectory() as scratch:
        versions = [Version(CHECKOUT, Path(scratch, "now"))]
        if not arguments.alone:
            versions.append(Version(unpack_release(Path(scratch, "source")), Path(scratch, "then")))
        for version in versions:
            compileall.compile_dir(version.source / "analysis", quiet=1)
        print("Memory counts a shared page once; in brackets, once for each process.\n")
        print(f"| Task | Now | {RELEASE} | Faster by |\n| --- | --- | --- | --- |")
        for task, (now, *then) in measure(arguments.rows or list(ROWS), versions):
            beside = f"{then[0]} | {then[0].seconds / now.seconds:.2f}" if then else " | "
            print(f"| {task} | {now} | {beside} |", flush=True)
        for build in versions[0].work.glob("*/_build") if arguments.keep else ():
            shutil.copytree(build, arguments.keep / build.parent.name, dirs_exist_ok=True)


if __name__ == "__main__":
    main()
