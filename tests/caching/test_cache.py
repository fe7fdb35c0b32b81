"""A cache never gives a wrong answer."""

import importlib
import os
import shutil
import struct
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from analysis import settings
from analysis.caching import cache, fingerprints
from analysis.data import cell_cache
from analysis.evaluation.metrics import rmse
from analysis.running.tasks import run_tasks
from tests.support.cells import made_up_cell


@pytest.fixture(autouse=True)
def _empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv(settings.CACHE, str(tmp_path / "cache"))


@pytest.mark.parametrize("instead", [b"torn", struct.pack(">d", 4.0)])
def test_a_damaged_fit_is_computed_again(instead):
    run_tasks(rmse, [([0], [3])], "")
    entry = cache.entry_for(rmse, ([0], [3]))
    before, found, after = entry.read_bytes().partition(struct.pack(">d", 3.0))
    assert found
    entry.write_bytes(before + instead + after)
    assert run_tasks(rmse, [([0], [3])], "") == [3]


@pytest.mark.parametrize("share", [0, 0.3, 0.6, 0.999])
def test_damaged_cells_are_read_again(tmp_path, share):
    cell, reads = made_up_cell(20), []

    def curves():
        cells = cell_cache.read_through_cache(read, tmp_path, [])
        return cells[cell.name].capacity_curves_ah.copy()

    def read(_):
        reads.append(True)
        return [cell]

    before = curves()
    assert curves().equals(before)
    assert len(reads) == 1
    [entry] = tmp_path.rglob("*.bin")
    with entry.open("r+b") as stream:
        stream.seek(int(share * entry.stat().st_size))
        stream.write(bytes(64))
    assert curves().equals(before)
    assert len(reads) == 2


def test_the_key_follows_values_and_code(monkeypatch):
    table = pd.DataFrame({"a": [1.0], "b": [2.0]})
    entry = cache.entry_for(rmse, table)
    assert cache.entry_for(rmse, table[["a"]].assign(b=2.0)) == entry
    others = [table + 1e-12, table.astype({"a": int}), table.astype({"b": int}), table["a"]]
    others += [table.rename_axis("cell"), table.set_axis([0.0]), table.rename(columns={"b": "c"})]
    assert len({entry, *(cache.entry_for(rmse, other) for other in others)}) == 1 + len(others)
    monkeypatch.setattr(cache, "module_digest", lambda _: "edited")
    assert cache.entry_for(rmse, table) != entry


@pytest.mark.parametrize("edit", [np.negative, np.fliplr, np.flipud, lambda q: 2 * q])
def test_the_key_follows_a_cell_that_is_edited_in_memory(bundled, edit):
    cell = made_up_cell(20)
    data = replace(bundled, cells={cell.name: cell})
    entry = cache.entry_for(rmse, data)
    assert cache.entry_for(rmse, data) == entry
    cell.capacity_curves_ah.iloc[:] = edit(cell.capacity_curves_ah.to_numpy().copy())
    assert cache.entry_for(rmse, data) != entry


def test_a_users_own_module_is_never_cached_although_it_has_a_version(tmp_path, monkeypatch):
    (tmp_path / "my_method.py").write_text("__version__ = '1'\ndef fit(): ...\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert cache.entry_for(importlib.import_module("my_method").fit, ()) is None
    assert cache.entry_for(np.linalg.LinAlgError, ()) is not None


SESSION = """
import importlib, pathlib, sys, time
from analysis.models import mine
from analysis.running.tasks import run_tasks

if "edit" in sys.argv:
    time.sleep(0.05)
    pathlib.Path(mine.__file__).write_text("def fit(): return 'edited'")
    print(*run_tasks(mine.fit, [()], ""))
    importlib.reload(mine)
print(*run_tasks(mine.fit, [()], ""))
"""


def test_code_that_is_edited_under_an_open_session_is_not_mistaken(tmp_path):
    shutil.copytree(fingerprints.PACKAGE_FOLDER, tmp_path / "analysis")
    (tmp_path / "analysis/models/mine.py").write_text("def fit(): return 'old'")

    def session(*arguments):
        command, variables = [sys.executable, "-c", SESSION, *arguments], {"PYTHONPATH": "."}
        return subprocess.check_output(command, cwd=tmp_path, env=os.environ | variables, text=True)

    assert session("edit").split() == ["old", "edited"]
    assert session().split() == ["edited"]


PACKAGE = {
    "__init__.py": "",
    "fits.py": "from analysis.papers import registry\nfrom .maths import mean",
    "maths.py": "",
    "figures.py": "",
    "papers/registry.py": "from importlib import import_module",
    "papers/new/study.py": "",
}


@pytest.mark.parametrize(
    ("changed", "counts"),
    [
        ("maths.py", True),
        ("papers/new/study.py", True),
        ("papers/new/cells.csv", True),
        ("prediction/four_batches.json", True),
        ("figures.py", False),
    ],
)
def test_a_fingerprint_covers_all_that_a_fit_can_reach(tmp_path, monkeypatch, changed, counts):
    digests = []
    for copy, files in {"before": PACKAGE, "after": PACKAGE | {changed: "1"}}.items():
        root = tmp_path / copy / "analysis"
        for name, text in files.items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_text(text)
        monkeypatch.setattr(fingerprints, "PACKAGE_FOLDER", root)
        digests.append(fingerprints._as_first_read.__wrapped__("analysis.fits")[1])
    assert (digests[0] != digests[1]) == counts
