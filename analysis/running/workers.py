"""Calls shared between this process and workers, which join only when they can be of use."""

import gc
import os
import threading
import warnings
from collections import deque
from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Any

from joblib.externals.loky import ProcessPoolExecutor

from analysis import settings
from analysis.running.lifetimes import end_with

# A worker takes seconds to import what it needs, so short work is done before one is started.
_PATIENCE_SECONDS = 0.5
_IDLE_SECONDS = 60

Call = tuple[Any, ...]

# Each holds one process, by its rank, and serves later calls too.
_workers: dict[int, ProcessPoolExecutor] = {}
# loky replaces a worker that grows much after its first call, so that call makes the large imports.
_large_imports: set[str] = set()


def share_out(
    function: Callable[..., Any],
    calls: Sequence[Call],
    keep: Callable[[Any], object],
    report: Callable[[], object],
) -> None:
    """Start ``function(*call)`` for each call, in order, and give each result to ``keep``.

    ``keep`` may be called in any thread, and ``report`` is called in this one as work goes on.
    """
    work = _SharedWork(function, calls, keep)
    for rank in range(1, min(settings.jobs(), len(calls))):
        threading.Thread(target=work.feed, args=[rank], daemon=True).start()
    try:
        while (call := work.take()) is not None:
            work.run(function, call)
            report()
        work.all_taken.set()
        while not work.is_over.wait(_PATIENCE_SECONDS):
            report()
        if work.errors:
            raise work.errors[0]
    except BaseException:
        work.waiting.clear()
        work.all_taken.set()
        stop_workers()
        raise


class _SharedWork:
    def __init__(
        self, function: Callable[..., Any], calls: Sequence[Call], keep: Callable[[Any], object]
    ) -> None:
        self.waiting = deque(calls)
        self.errors: list[BaseException] = []
        self.all_taken, self.is_over = threading.Event(), threading.Event()
        self._function, self._calls, self._keep = function, calls, keep
        self._finished: list[Call] = []

    def take(self) -> Call | None:
        try:
            return None if self.errors else self.waiting.popleft()
        except IndexError:
            return None

    def run(self, function: Callable[..., Any], call: Call) -> None:
        self._keep(function(*call))
        self._finished.append(call)
        if len(self._finished) == len(self._calls):
            self.is_over.set()

    def feed(self, rank: int) -> None:
        """Keep one worker busy, from when there is a core for it."""
        try:
            while rank not in _workers or settings.free_cores() <= rank:
                if self.all_taken.wait(_PATIENCE_SECONDS):
                    return
                if rank not in _workers and settings.free_cores() > rank and self.waiting:
                    _workers[rank] = _start_worker()
            submit = _workers[rank].submit
            # No call waits for the worker's imports: this process may get to it first.
            submit(_receive, self._calls[-1], sorted(_large_imports)).result()
            while (call := self.take()) is not None:
                self.run(lambda *arguments: submit(self._function, *arguments).result(), call)
        except BaseException as error:
            self.errors.append(error)
            self.is_over.set()


def start_early(*modules: str) -> None:
    """Have a worker import ``modules`` on a free core, while this process prepares its calls."""
    _large_imports.update(modules)
    has_spare_core = min(settings.jobs(), settings.free_cores()) > 1
    if has_spare_core and not _workers and not os.environ.get(settings.SCHEDULER):
        _workers[1] = _start_worker()
        _workers[1].submit(_receive, None, modules)


def stop_workers() -> None:
    while _workers:
        _workers.popitem()[1].shutdown(kill_workers=True)


def _start_worker() -> ProcessPoolExecutor:
    # A replaced worker loses no call, so there is nothing for the user to act on.
    warnings.filterwarnings("ignore", "A worker stopped while some jobs were given")
    return ProcessPoolExecutor(
        1,
        timeout=_IDLE_SECONDS,
        initializer=_prepare,
        initargs=(os.getpid(),),
        env=settings.ONE_THREAD,
    )


def _prepare(parent_pid: int) -> None:
    end_with(parent_pid)
    gc.set_threshold(settings.COLLECTION_THRESHOLD)


def _receive(call: object, modules: Sequence[str]) -> None:
    """Unpickling a call imports all that it needs, apart from what it imports when it runs."""
    for module in modules:
        import_module(module)
