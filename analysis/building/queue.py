"""Several chapters executed side by side, with their progress on the terminal."""

import sys
import time
from collections.abc import Iterable

from analysis.building.execution import Run

_POLL_SECONDS = 0.1
_REPORT_SECONDS = 10


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def execute(runs: Iterable[Run], at_once: int = 1) -> None:
    """Execute the runs that are out of date, in order. The first failure stops them all."""
    waiting = []
    for run in runs:
        if run.reuse():
            say(f"{run.chapter.name}: unchanged")
        else:
            waiting.append(run)
    running: list[Run] = []
    reported = time.monotonic()
    try:
        while waiting or running:
            while waiting and len(running) < at_once:
                say(f"{waiting[0].chapter.name}: started")
                waiting[0].start()
                running.append(waiting.pop(0))
            time.sleep(_POLL_SECONDS)
            for run in [run for run in running if not run.is_running()]:
                say(f"{run.chapter.name}: done in {run.finish():.0f} s")
                run.close()
                running.remove(run)
            if time.monotonic() - reported > _REPORT_SECONDS:
                reported = time.monotonic()
                for run in running:
                    say(f"  {run.chapter.name}: {run.progress() or 'working'}")
    finally:
        for run in running:
            run.close()
