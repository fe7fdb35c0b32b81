"""The job that executes a notebook: papermill, and a kernel of this very interpreter."""

import json
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import papermill
from jupyter_client.manager import AsyncKernelManager
from jupyter_client.provisioning import LocalProvisioner

from analysis.building import processes

_START_SECONDS = 300


def main(folder: Path) -> None:
    """Execute ``in.ipynb`` with ``parameters.json``, and write ``out.ipynb``."""
    connection = folder / "kernel.json"
    kernel = _start_kernel(connection)
    try:
        papermill.execute_notebook(
            str(folder / "in.ipynb"),
            str(folder / "out.ipynb"),
            json.loads((folder / "parameters.json").read_text(encoding="utf-8")),
            kernel_name="python3",
            language="python",
            km=_manager_of(kernel, connection),
            start_timeout=_START_SECONDS,
            progress_bar=False,
            request_save_on_cell_execute=False,
        )
    finally:
        processes.end_descendants()
        kernel.poll()


def _start_kernel(connection: Path) -> processes.Child:
    arguments = ["-f", str(connection), "--InteractiveShellApp.ignore_cwd=True"]
    arguments += ["--HistoryManager.enabled=False"]
    if not processes.CAN_FORK:
        return subprocess.Popen([sys.executable, "-m", "ipykernel", *arguments])

    def serve() -> None:
        from ipykernel.kernelapp import IPKernelApp

        if pandas := sys.modules.get("pandas"):
            # Its default in a notebook. It was imported before there was one.
            pandas.set_option("display.max_columns", 20)
        IPKernelApp.launch_instance(arguments)

    return processes.Fork(serve)


class _Started(LocalProvisioner):
    """Provides a kernel that is running already."""

    def __init__(self, kernel: processes.Child, manager: AsyncKernelManager) -> None:
        super().__init__(parent=manager)
        self._kernel = kernel

    @property
    def has_process(self) -> bool:
        return True

    async def poll(self) -> int | None:
        return self._kernel.poll()


def _manager_of(kernel: processes.Child, connection: Path) -> AsyncKernelManager:
    """The kernel picks its own ports, so two that start at once cannot pick the same."""
    manager = AsyncKernelManager()
    manager.provisioner = _Started(kernel, manager)
    deadline = time.monotonic() + _START_SECONDS
    while kernel.poll() is None and time.monotonic() < deadline:
        with suppress(OSError, ValueError):
            manager.load_connection_file(str(connection))
            return manager
        time.sleep(0.02)
    raise RuntimeError("the kernel did not start")
