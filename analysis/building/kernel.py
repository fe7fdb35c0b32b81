"""The job that executes a notebook: papermill, and a kernel of this very interpreter."""

import os
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import papermill
import psutil
from jupyter_client.manager import AsyncKernelManager
from jupyter_client.provisioning import LocalProvisioner

from analysis.building import processes
from analysis.running.lifetimes import is_alive

_START_SECONDS = 300


def execute(folder: str, parameters: dict[str, Any]) -> None:
    """Execute the folder's ``in.ipynb``, and write ``out.ipynb``."""
    connection, log = str(Path(folder, "kernel.json")), str(Path(folder, "kernel.log"))
    flags = ["--InteractiveShellApp.ignore_cwd=True", "--HistoryManager.enabled=False"]
    arguments = {"argv": ["-f", connection, *flags]}
    kernel = processes.start(
        "ipykernel.kernelapp:launch_new_instance", arguments, log, dict(os.environ)
    )
    try:
        papermill.execute_notebook(
            Path(folder, "in.ipynb"),
            Path(folder, "out.ipynb"),
            parameters,
            kernel_name="python3",
            language="python",
            km=_manager_of(kernel, connection),
            start_timeout=_START_SECONDS,
            progress_bar=False,
            request_save_on_cell_execute=False,
        )
    finally:
        processes.end_descendants()


class _Started(LocalProvisioner):
    """Provides a kernel that is running already."""

    def __init__(self, kernel: psutil.Process, manager: AsyncKernelManager) -> None:
        super().__init__(parent=manager)
        self._kernel = kernel

    @property
    def has_process(self) -> bool:
        return True

    async def poll(self) -> int | None:
        return None if is_alive(self._kernel) else 1


def _manager_of(kernel: psutil.Process, connection: str) -> AsyncKernelManager:
    """The kernel picks its own ports, so two that start at once cannot pick the same."""
    manager = AsyncKernelManager()
    manager.provisioner = _Started(kernel, manager)
    deadline = time.monotonic() + _START_SECONDS
    while is_alive(kernel) and time.monotonic() < deadline:
        with suppress(OSError, ValueError):
            manager.load_connection_file(connection)
            return manager
        time.sleep(0.02)
    raise RuntimeError("the kernel did not start")
