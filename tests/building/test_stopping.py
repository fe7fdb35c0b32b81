"""A command that is stopped leaves no process behind, and loses no finished fit."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

from analysis.running.lifetimes import is_alive
from tests.support.toy_book import write_toy_book

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows sends no SIGTERM")

# One quick fit, and then two that last for as long as the file `hold` does.
FITS = """
import os, shutil
from analysis.running.tasks import run_tasks

run_tasks(shutil.copytree, [("book/labs", "finished")], "quick")  # It would fail if it ran twice.

def held():
    import pathlib, time
    pathlib.Path(f"busy-{os.getpid()}").touch()
    while pathlib.Path("hold").exists():
        time.sleep(0.1)

run_tasks(held, [(), ()], "held")
"""
PAGE = f'# %% [markdown]\n# # A page\n\n# %% tags=["parameters"]\nquick = False\n\n# %%{FITS}'
COMMAND = """
import pathlib, sys
from analysis.building import book as build
from analysis import cli
from analysis.commands import features

build.sources_folder = pathlib.Path.cwd
# It stands for any command that fits in its own process.
features.run = lambda _: exec({fits!r}, {{"__name__": "__main__"}})
sys.exit(cli.main())
"""


def start(folder, arguments):
    variables = {"CYCLELIFE_JOBS": "2", "CYCLELIFE_SOURCE": "bundled", "CYCLELIFE_FITS": "fits"}
    command = [sys.executable, "-c", COMMAND.format(fits=FITS), *arguments.split()]
    return subprocess.Popen(command, cwd=folder, env=os.environ | variables)


@pytest.mark.parametrize(
    ("arguments", "stop", "status"),
    [
        ("build", "SIGTERM", 143),
        ("run index", "SIGTERM", 143),
        ("run index", "SIGKILL", -9),
        ("features --out unused.csv", "SIGTERM", 143),
        ("features --out unused.csv", "SIGKILL", -9),
    ],
)
def test_every_process_ends_within_five_seconds(tmp_path, arguments, stop, status):
    (write_toy_book(tmp_path, PAGE) / "hold").touch()
    command, family = start(tmp_path, arguments), []
    try:
        deadline = time.monotonic() + 120
        while len(busy := list(tmp_path.glob("busy-*"))) < 2:
            assert command.poll() is None
            assert time.monotonic() < deadline
            time.sleep(0.1)
        family = [psutil.Process(command.pid), *psutil.Process(command.pid).children(True)]
        assert {int(path.name[5:]) for path in busy} <= {process.pid for process in family}
        command.send_signal(getattr(signal, stop))
        deadline = time.monotonic() + 5
        while any(map(is_alive, family)) and time.monotonic() < deadline:
            time.sleep(0.05)
        assert not list(filter(is_alive, family))
        assert command.wait() == status
    finally:
        (tmp_path / "hold").unlink()
        for process in (command, *family):
            with suppress(psutil.Error):
                process.kill()
    if arguments == "build":
        assert start(tmp_path, arguments).wait() == 0
        assert (tmp_path / "_build/html/index.html").is_file()
