"""Standard output and error that never raise, so that no command has to think of them."""

import errno
import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO


class Output:
    """A stream that keeps its first fault, and drops what is written after it.

    The command then still writes its files, as in ``predict --report page.html | head``.
    """

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream or io.StringIO()
        self.fault: OSError | None = None

    @property
    def lost_its_reader(self) -> bool:
        # Windows calls a closed pipe an invalid argument.
        return self.fault is not None and self.fault.errno in (errno.EPIPE, errno.EINVAL)

    def write(self, text: str) -> int:
        self._attempt(lambda: self._stream.write(text))
        return len(text)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def _attempt(self, action: Callable[[], object]) -> None:
        if self.fault:
            return
        try:
            action()
        except OSError as fault:
            self.fault = fault
            # Python flushes once more as it exits.
            with suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
                os.dup2(nowhere.fileno(), self._stream.fileno())


@contextmanager
def guarded_output() -> Iterator[Output]:
    """Yield standard output, as every ``print`` in the block sees it."""
    # A pipe on Windows has a legacy encoding, which lacks most letters that a path may hold.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    output: Any = Output(sys.stdout)
    errors: Any = Output(sys.stderr)
    with redirect_stdout(output), redirect_stderr(errors):
        yield output
