"""Several chapters executed side by side, with their progress on the terminal."""

import sys
import time
from collections.abc import Iterable

from analysis import settings
from analysis.building.execution import Run
from analysis.building.launcher import CHAPTER_LIBRARIES, Launcher

_POLL_SECONDS = 0.05
_REPORT_SECONDS = 10


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def execute(runs: Iterable[Run], launcher: Launcher) -> None:
    """Execute the runs that are out of date, each as soon as it may. A failure stops them all.

    Each takes one core, and the cores that are left over go to the workers of those that run.
    """
    waiting: list[Run] = []
    running: list[Run] = []
    for run in runs:
        if run.reuse():
            say(f"{run.chapter.name}: unchanged")
        else:
            waiting.append(run)
    if len(waiting) > 1:
        launcher.preload(CHAPTER_LIBRARIES)
    cores, reported = settings.jobs(), time.monotonic()
    while waiting or running:
        unfinished = {run.chapter.name for run in waiting + running}
        ready = [run for run in waiting if unfinished.isdisjoint(run.waits_for)]
        for run in ready[: cores - len(running)]:
            say(f"{run.chapter.name}: started")
            run.start(launcher)
            waiting.remove(run)
            running.append(run)
        for position, run in enumerate(running):
            run.allow(len(range(position, cores, len(running))))
        time.sleep(_POLL_SECONDS)
        for run in [run for run in running if not run.job.is_running()]:
            say(f"{run.chapter.name}: done in {run.finish():.0f} s")
            running.remove(run)
        if time.monotonic() - reported > _REPORT_SECONDS:
            reported = time.monotonic()
            for run in running:
                say(f"  {run.chapter.name}: {run.progress() or 'working'}")
