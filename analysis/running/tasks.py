"""Independent fits, run in parallel, each kept as soon as it is finished."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any, TypeVar

from analysis import settings
from analysis.caching import cache
from analysis.errors import CycleLifeError
from analysis.running.progress import progress
from analysis.running.threads import one_thread
from analysis.running.workers import share_out

Result = TypeVar("Result")

_inside_task = ContextVar("inside_task", default=False)


def run_tasks(
    function: Callable[..., Result], calls: Iterable[tuple[Any, ...]], label: str
) -> list[Result]:
    """Return ``[function(*call) for call in calls]``, whatever the number of workers.

    ``function`` must be pure, with every seed among its arguments. Calls start in order, so put
    the longest first. ``label`` names the work in the progress display.
    """
    calls = list(calls)
    if _inside_task.get():
        return [function(*call) for call in calls]
    entries = cache.entries_for(function, calls)
    results = [cache.load(entry) for entry in entries]
    waiting = [position for position, result in enumerate(results) if result is cache.ABSENT]
    if not waiting:
        return results
    jobs = [(position, function, calls[position]) for position in waiting]
    done = []

    def keep(finished: tuple[int, Any]) -> None:
        position, result = finished
        results[position] = result
        cache.save(entries[position], result)
        done.append(position)

    with progress(label, len(jobs)) as report:
        if address := os.environ.get(settings.SCHEDULER):
            with dask_client(address) as client:
                from distributed import as_completed

                # As one callable, so that Dask does not look for tasks of its own in the arguments.
                sent = [client.submit(partial(_run_one, *job), pure=False) for job in jobs]
                for future in as_completed(sent):
                    keep(future.result())
                    report(len(done))
        else:
            share_out(_run_one, jobs, keep, lambda: report(len(done)))
    return results


def _run_one(position: int, function: Callable[..., Any], call: tuple[Any, ...]) -> tuple[int, Any]:
    token = _inside_task.set(True)
    try:
        with one_thread():
            return position, function(*call)
    finally:
        _inside_task.reset(token)


@contextmanager
def dask_client(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise CycleLifeError(
            'A scheduler needs Dask. Install it with: pip install "dask[distributed]"'
        ) from None
    try:
        client = Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise CycleLifeError(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler` and give "
            "the address that it prints, or leave out --scheduler."
        ) from error
    with client:
        yield client
