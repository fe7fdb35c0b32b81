"""Whether a process is alive, and a worker that ends when its parent does."""

import os
import threading
import time

import psutil

_WATCH_SECONDS = 0.5


def is_alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False


def end_with(parent_pid: int) -> None:
    """A parent that is killed cannot stop its workers, so each watches for that itself."""

    def watch() -> None:
        try:
            parent = psutil.Process(parent_pid)
            while is_alive(parent):
                time.sleep(_WATCH_SECONDS)
        finally:
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
