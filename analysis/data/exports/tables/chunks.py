"""Parse a long table in chunks, and join them without holding a text for each row."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from typing import TypeVar

import numpy as np
import pandas as pd

from analysis.data.exports.tables import thresholds as th
from analysis.data.exports.tables.columns import Column
from analysis.data.exports.tables.durations import DAY_S, durations_s, period_s

Task = TypeVar("Task")
Result = TypeVar("Result")


def in_threads(work: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
    """Yield the results in order, with only a few tasks in memory at a time."""
    threads = min(os.cpu_count() or 1, th.MOST_THREADS)
    with ThreadPoolExecutor(threads) as pool:
        pending: deque = deque()
        for task in tasks:
            pending.append(pool.submit(work, task))
            if len(pending) > threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


def joined_compactly(
    chunks: Iterator[pd.DataFrame], columns: Mapping[str, Column], expected_chunks: int
) -> pd.DataFrame:
    """The chunks' columns are labelled by position. A table of one chunk stays as it is."""
    first, second = next(chunks), next(chunks, None)
    if second is None:
        return first
    at = {quantity: column.position for quantity, column in columns.items()}
    clocks = [at[q] for q in ("time", "step_time") if q in at and period_s(first[at[q]]) == DAY_S]
    np.empty(th.REUSED_BYTES, np.uint8)  # Having freed this, glibc reuses the parser's buffers.
    # Numbers go straight to their place. Memory that is never written to costs nothing.
    numbers, count = {position: np.empty(2 * expected_chunks * len(first)) for position in first}, 0
    pieces: dict[int, list[pd.Series]] = {}
    for chunk in chain([first, second], chunks):
        for position in clocks:
            seconds = pd.Series(durations_s(chunk[position]), chunk.index)
            chunk[position] = pd.to_timedelta(
                seconds.where(seconds < th.LONGEST_DURATION_DAYS * DAY_S), "s"
            )
        if "date" in at and "time" in at and chunk[at["time"]].dtype.kind in "ifm":
            chunk[at["date"]] = chunk[at["date"]].where(_needs_date(chunk[at["time"]]))
        for position, column in chunk.items():
            if position in numbers and column.dtype.kind in "if":
                if len(numbers[position]) < count + len(chunk):
                    numbers[position] = np.r_[numbers[position], np.empty(count + len(chunk))]
                numbers[position][count : count + len(chunk)] = column
            elif position in numbers:
                earlier = [pd.Series(numbers[position][:count])] if count else []
                pieces[position] = [*earlier, column]
                del numbers[position]
            else:
                pieces[position].append(column)
        count += len(chunk)
    joined = {position: pd.concat(pieces[position], ignore_index=True) for position in pieces}
    return pd.DataFrame(joined | {p: column[:count] for p, column in numbers.items()}, copy=False)


def _needs_date(time: pd.Series) -> np.ndarray:
    """Beside a test time, dates are only a witness: now and then, unless the time goes back."""
    values = time.to_numpy()
    breaks = ~(values[1:] >= values[:-1])
    sampled = np.arange(len(values)) % th.DATE_PERIOD_ROWS < th.DATED_ROWS
    sampled[-1:] = True
    return sampled | breaks.any()
