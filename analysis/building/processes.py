"""Starting and ending the processes of a build.

Each calls one function, which is named as ``module:function`` and takes plain values.
"""

import json
import os
import sys
import time
import traceback
from contextlib import suppress
from pathlib import Path
from pkgutil import resolve_name
from subprocess import DEVNULL

import psutil

from analysis.running.lifetimes import is_alive

# The system libraries of macOS do not survive a fork, and Windows has none.
CAN_FORK = sys.platform == "linux"

_GRACE_SECONDS = 1.5
_CALL = f"import json, sys; from {__name__} import call; call(*json.loads(sys.argv[1]))"


def start(function: str, arguments: dict, log: str, variables: dict[str, str]) -> psutil.Process:
    """Make the call in a new process. Where it is a fork, this one must have no threads."""
    # The log is its output from the start: a Windows console stream cannot be redirected later.
    with Path(log).open("ab") as output:
        if not CAN_FORK:
            command = [sys.executable, "-c", _CALL, json.dumps([function, arguments, log])]
            return psutil.Popen(command, env=variables, stdin=DEVNULL, stdout=output, stderr=output)
        if pid := os.fork():
            return psutil.Process(pid)
        try:
            os.environ.clear()
            os.environ.update(variables)
            os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
            for descriptor in (1, 2):
                os.dup2(output.fileno(), descriptor)
            call(function, arguments, log)
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(0)


def call(function: str, arguments: dict, log: str) -> None:
    resolve_name(function)(**arguments)
    sys.stdout.flush()
    success_mark(Path(log)).touch()


def success_mark(log: Path) -> Path:
    """A file, since only a process's parent can learn its exit status."""
    return log.with_suffix(".succeeded")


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
    # Collect our own, which would otherwise stay as zombies in a container.
    psutil.wait_procs(psutil.Process().children(), timeout=_GRACE_SECONDS)
