"""Name a cell after its path, and show users' text safely. Needs no NumPy."""

import os
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from analysis.errors import CycleLifeError

NO_CURVES = (
    "It has one row a cycle and no discharge curves. That is enough for `cyclelife forecast`; for "
    "`predict` and `fit` the time-series file is needed (*_timeseries.csv in Battery Archive)."
)
_LONGEST_NAME = 255  # That of a file.
# Controls, direction overrides, undecodable bytes, and line and paragraph breaks.
_UNPRINTABLE = {"Cc", "Cf", "Cs", "Zl", "Zp"}


def cell_name(path: Path) -> str:
    """Return a file's stem or a folder's name."""
    # abspath names "." without following links, and isdir never raises.
    absolute = Path(os.path.abspath(path))  # noqa: PTH100
    return absolute.name if os.path.isdir(path) else path.stem  # noqa: PTH112


def printable(text: str) -> str:
    """Replace the characters that a terminal would act on with their escapes."""
    return "".join(
        ascii(character)[1:-1] if unicodedata.category(character) in _UNPRINTABLE else character
        for character in text
    )


@contextmanager
def plain_errors(path: Path) -> Iterator[None]:
    """Turn whatever stops a read into one message that is safe to print."""
    try:
        yield
    except OSError as error:
        cause = f"Cannot read {error.filename or path}: {error.strerror or error}."
        raise CycleLifeError(printable(f"{cause} Check the path and its permissions.")) from error
    except CycleLifeError as error:
        raise CycleLifeError(printable(str(error))) from None


def listing(items: list, most: int = 8) -> str:
    """Join the first few items, and count the rest."""
    shown = ", ".join(str(item)[:_LONGEST_NAME] for item in items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most} more"


def cycle_listing(cycles: list[int], most: int = 8) -> str:
    """Name rising cycle numbers, as in "cycles 1, 2 and 9 to 11"."""
    runs: list[list[int]] = []
    for cycle in cycles:
        if runs and cycle == runs[-1][-1] + 1:
            runs[-1].append(cycle)
        else:
            runs.append([cycle])
    names = [n for run in runs for n in ([f"{run[0]} to {run[-1]}"] if len(run) > 2 else run)]
    if 1 < len(names) <= most:
        return f"cycles {listing(names[:-1], most)} and {names[-1]}"
    return f"cycle{'s' * (len(cycles) > 1)} {listing(names, most)}"
