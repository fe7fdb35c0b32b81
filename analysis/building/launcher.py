"""One process that starts the others, and ends them all when the build ends, however it does.

It imports the large libraries once. Its forks then share them, where each new kernel would spend
seconds and 150 MB on them. Without forks, each job is an ordinary process.
"""

import gc
import json
import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any, Self

import psutil

from analysis import settings
from analysis.building import processes
from analysis.errors import CycleLifeError
from analysis.running.lifetimes import is_alive

CHAPTER_LIBRARIES = (
    "ipykernel.kernelapp matplotlib.backends.backend_agg matplotlib.backends.backend_svg "
    "matplotlib.figure pandas papermill scipy.stats sklearn.ensemble sklearn.linear_model "
    "sklearn.model_selection"
)


class Job:
    """A call that the launcher has started."""

    def __init__(self, pid: int, log: Path) -> None:
        self._log = log
        self._process = None
        with suppress(psutil.NoSuchProcess):
            self._process = psutil.Process(pid)

    def is_running(self) -> bool:
        return self._process is not None and is_alive(self._process)

    def has_succeeded(self) -> bool:
        return processes.success_mark(self._log).exists()

    def log(self) -> str:
        return self._log.read_text(encoding="utf-8", errors="replace").strip()


class Launcher:
    """Its process starts with the first request, so an unchanged build has none."""

    def __init__(self) -> None:
        self._server: subprocess.Popen[bytes] | None = None
        self._has_jobs = False
        self._scratch = tempfile.TemporaryDirectory(prefix="cyclelife-", ignore_cleanup_errors=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._server:
            try:
                self._server.communicate(timeout=3.5 if self._has_jobs else 0)
            except subprocess.TimeoutExpired:  # It is still importing.
                self._server.kill()
                self._server.wait()
        self._scratch.cleanup()

    def new_folder(self) -> Path:
        """An empty folder, which is removed once every job has ended."""
        return Path(tempfile.mkdtemp(dir=self._scratch.name))

    def preload(self, libraries: str) -> None:
        """Import these in the background. It pays for several jobs, or with time to spare."""
        if processes.CAN_FORK:
            with suppress(OSError):  # The next job will say so.
                self._send(libraries)

    def start(self, function: str, variables: Mapping[str, str], **arguments: Any) -> Job:
        """Call ``module:function`` in a process of its own, which has these variables too."""
        self._has_jobs = True
        log = self.new_folder() / "log"
        try:
            replies = self._send([function, arguments, str(log), _environment() | dict(variables)])
            return Job(int(replies.readline()), log)
        except (OSError, ValueError):
            raise CycleLifeError(
                "A process could not be started. If memory ran out, try again with --jobs 1."
            ) from None

    def _send(self, request: object) -> Any:
        self._server = self._server or subprocess.Popen(
            [sys.executable, "-c", f"from {__name__} import serve; serve()"],
            env=_environment(),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
            # Ctrl-C then reaches only the build, which ends the rest in good order.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        assert self._server.stdin
        self._server.stdin.write(json.dumps(request).encode() + b"\n")
        return self._server.stdout


def _environment() -> dict[str, str]:
    variables = {
        **os.environ,
        **settings.ONE_THREAD,
        # A user's own analysis.py in the working folder must not hide the package.
        "PYTHONSAFEPATH": "1",
        "PYTHONUTF8": "1",
        "NO_COLOR": "1",
        # A kernel would set this too late, with Matplotlib already imported.
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    }
    # Set inside Jupyter, and no parent of our kernels.
    variables.pop("JPY_PARENT_PID", None)
    root = Path(__file__).parents[2]
    if (root / "_toc.yml").is_file():  # A checkout need not be installed.
        paths = [str(root), os.environ.get("PYTHONPATH")]
        variables["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    return variables


def serve() -> None:
    """Serve a request on each line of the input, which ends when the build does, even if killed."""
    gc.set_threshold(settings.COLLECTION_THRESHOLD)
    try:
        for request in map(json.loads, sys.stdin):
            if isinstance(request, str):
                for library in request.split():
                    import_module(library)
                gc.freeze()  # Or each fork's collector would copy the pages that it visits.
                if pandas := sys.modules.get("pandas"):
                    # Its default in a notebook. It was imported before there was one.
                    pandas.set_option("display.max_columns", 20)
            else:
                print(processes.start(*request).pid, flush=True)
    finally:
        if sys.platform != "win32":
            # The group also holds the workers of a kernel that died.
            signal.signal(signal.SIGTERM, lambda *_: None)
            os.killpg(os.getpid(), signal.SIGTERM)
        processes.end_descendants()
        os._exit(0)
