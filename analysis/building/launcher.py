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
from collections.abc import Mapping
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Self

import psutil

from analysis import settings
from analysis.building import processes
from analysis.errors import CycleLifeError
from analysis.running.lifetimes import is_alive

_SHARED_LIBRARIES = (
    "ipykernel.kernelapp matplotlib.backends.backend_agg matplotlib.figure pandas papermill "
    "scipy.stats sklearn.ensemble sklearn.linear_model sklearn.model_selection"
)
_START = "import sys; from analysis.building import launcher; launcher.{}(*sys.argv[1:])"


class Job:
    """The ``main(folder)`` of a module, in a process of its own. Its output is in ``log``."""

    def __init__(self, pid: int, folder: Path) -> None:
        self._folder = folder
        self._process = None
        with suppress(psutil.NoSuchProcess):
            self._process = psutil.Process(pid)

    def is_running(self) -> bool:
        return self._process is not None and is_alive(self._process)

    def has_succeeded(self) -> bool:
        return (self._folder / "succeeded").exists()

    def log(self) -> str:
        path = self._folder / "log"
        return path.read_text(encoding="utf-8", errors="replace").strip() if path.exists() else ""


class Launcher:
    def __init__(self) -> None:
        self._server: subprocess.Popen[bytes] | None = None
        self._has_jobs = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def get_ready(self, preload: bool) -> None:
        """Start in the background. ``preload`` pays for several jobs, or with time to spare."""
        if self._server:
            return
        mode = "spawn" if not processes.CAN_FORK else "share" if preload else "fork"
        self._server = subprocess.Popen(
            [sys.executable, "-c", _START.format("serve"), mode],
            env=_environment(),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
            # Ctrl-C then reaches only the build, which ends the rest in good order.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def start(self, module: str, folder: Path, variables: Mapping[str, str]) -> Job:
        self.get_ready(preload=False)
        assert self._server and self._server.stdin and self._server.stdout
        self._has_jobs = True
        request = json.dumps([module, str(folder), _environment() | dict(variables)])
        try:
            self._server.stdin.write(request.encode() + b"\n")
            return Job(int(self._server.stdout.readline()), folder)
        except (OSError, ValueError):
            raise CycleLifeError(
                "A process could not be started. If memory ran out, try again with --jobs 1."
            ) from None

    def close(self) -> None:
        if server := self._server:
            self._server = None
            try:
                server.communicate(timeout=3.5 if self._has_jobs else 0)
            except subprocess.TimeoutExpired:  # It is still importing.
                server.kill()
                server.wait()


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


def serve(mode: str) -> None:
    """Start a job for each line of the input, which ends when the build does, even if killed."""
    processes.skip_slow_imports()
    gc.set_threshold(settings.COLLECTION_THRESHOLD)
    if mode == "share":
        for library in _SHARED_LIBRARIES.split():
            import_module(library)
        gc.freeze()  # Or each fork's collector would copy the pages that it visits.
    children: list[processes.Child] = []
    try:
        for line in sys.stdin:
            module, folder, variables = json.loads(line)
            children.append((_spawn if mode == "spawn" else _fork)(module, folder, variables))
            print(children[-1].pid, flush=True)
    finally:
        if sys.platform != "win32":
            # The group also holds the workers of a kernel that died.
            signal.signal(signal.SIGTERM, lambda *_: None)
            os.killpg(os.getpid(), signal.SIGTERM)
        processes.end_descendants()
        for child in children:
            child.poll()
        os._exit(0)


def _spawn(module: str, folder: str, variables: Mapping[str, str]) -> processes.Child:
    # The log is its output from the start: a Windows console stream cannot be redirected later.
    with Path(folder, "log").open("ab") as log:
        command = [sys.executable, "-c", _START.format("run_job"), module, folder]
        return subprocess.Popen(
            command, env=variables, stdin=subprocess.DEVNULL, stdout=log, stderr=log
        )


def _fork(module: str, folder: str, variables: Mapping[str, str]) -> processes.Child:
    def work() -> None:
        os.environ.clear()
        os.environ.update(variables)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        with Path(folder, "log").open("ab") as log:
            for descriptor in (1, 2):
                os.dup2(log.fileno(), descriptor)
        run_job(module, folder)

    return processes.Fork(work)


def run_job(module: str, folder: str) -> None:
    processes.skip_slow_imports()
    import_module(module).main(Path(folder))
    sys.stdout.flush()
    Path(folder, "succeeded").touch()
