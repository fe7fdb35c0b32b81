"""Starting and ending the processes of a build."""

import os
import subprocess
import sys
import time
import traceback
from collections.abc import Callable
from contextlib import suppress

import psutil

from analysis.running.lifetimes import is_alive

# The system libraries of macOS do not survive a fork, and Windows has none.
CAN_FORK = sys.platform == "linux"

_GRACE_SECONDS = 1.5


class Fork:
    """A copy of this process, which must have no threads, that does one thing and exits."""

    def __init__(self, work: Callable[[], object]) -> None:
        self.returncode: int | None = None
        self.pid = os.fork()
        if self.pid == 0:
            try:
                work()
            except BaseException:
                traceback.print_exc()
                os._exit(1)
            os._exit(0)

    def poll(self) -> int | None:
        if self.returncode is None:
            pid, status = os.waitpid(self.pid, os.WNOHANG)
            self.returncode = os.waitstatus_to_exitcode(status) if pid else None
        return self.returncode


Child = Fork | subprocess.Popen[bytes]


def end_descendants() -> None:
    """End all that this process started. Results are written atomically, so none is torn."""
    family = psutil.Process().children(recursive=True)
    for end in (psutil.Process.terminate, psutil.Process.kill):
        for process in family:
            with suppress(psutil.Error):
                end(process)
        deadline = time.monotonic() + _GRACE_SECONDS
        while (family := list(filter(is_alive, family))) and time.monotonic() < deadline:
            time.sleep(0.02)


def skip_slow_imports() -> None:
    """JupyterLab installs a grammar that jsonschema takes over a second to load. We need none."""
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
