import hashlib
import json
import os
import sys
from xml.etree import ElementTree

import pandas as pd
import pytest

from analysis import settings
from analysis.cli import main

METHOD = """
from dataclasses import dataclass
import os
import numpy as np
from sklearn.base import BaseEstimator

@dataclass
class Median(BaseEstimator):
    def fit(self, X, y):
        print("fitting")
        os.write(1, b"as a compiled library prints")
        self.life_ = np.median(y)

    def predict(self, X):
        return np.full(len(X), self.life_)

print("loading")
name, inputs, estimator = "50% <b>mine</b> & $co_ α≥", "features", Median()
"""
NAME = "50% <b>mine</b> & $co_ α≥"


@pytest.fixture
def compare(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "environ", os.environ.copy())
    monkeypatch.setattr(sys, "path", sys.path.copy())

    def run(source, *flags):
        (tmp_path / "mine.py").write_text(source, encoding="utf-8")
        return main(["compare", "mine.py", *flags]), *capfd.readouterr()

    return run


def test_the_files_agree_with_each_other_and_keep_the_name_as_text(compare, tmp_path):
    status, out, _ = compare(METHOD, "--json", "--task", "grouped", "--task", "nmc", "--out", "o")
    answer, folder = json.loads(out), tmp_path / "o"
    assert status == 0
    assert [(each["task"], each["method"]) for each in answer["skipped"]] == [("nmc", "")]

    scores = pd.read_csv(folder / "scores.csv").set_index("method")
    rows = pd.read_csv(folder / "predictions.csv")
    assert list(rows)[:7] == ["task", "method", "repeat", "fold", "cell", "life", "predicted"]
    misses = (100 * (rows["predicted"] / rows["life"] - 1).abs()).groupby(rows["method"]).mean()
    assert scores["error_percent"].to_dict() == pytest.approx(misses.to_dict())
    assert scores.loc["cyclelife", "difference"] == pytest.approx(
        misses["cyclelife"] - misses[NAME]
    )
    assert len(answer["scores"]) == len(scores)
    assert scores.index[~scores["shipped"]].tolist() == [NAME]

    assert NAME in ElementTree.parse(folder / "scores.svg").getroot().itertext()
    assert r"50\% \textless{}b\textgreater{}mine" in (
        tex := (folder / "scores.tex").read_text("utf-8")
    )
    assert tex.isascii()
    assert rf"cyclelife & \textbf{{{misses['cyclelife']:.1f}}}" in tex
    assert "<b>mine" not in (folder / "report.html").read_text("utf-8")
    record = json.loads((folder / "provenance.json").read_text("utf-8"))
    digest = hashlib.sha256((tmp_path / "mine.py").read_bytes()).hexdigest()
    assert (record["method_file"]["sha256"], record["tasks"]["grouped"]["version"]) == (digest, 1)


def test_refit_fits_the_rivals_on_dask(compare, few_rivals, monkeypatch, tmp_path):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setenv(settings.FITS, str(tmp_path / "fits"))
    options = {"host": "127.0.0.1", "dashboard_address": None, "protocol": "tcp"}
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=2, processes=False, **options
    ) as cluster:
        flags = "--task", "new-batch", "--refit", "--scheduler", cluster.scheduler_address
        status, *_ = compare(METHOD, *flags)
        assert cluster.workers[0].state.executed_count >= 4 * 3
    assert status == 0
    scores = pd.read_csv(tmp_path / "comparison" / "scores.csv").set_index("method")
    # Only the curves are absent here.
    assert scores.index[scores["shipped"]].tolist() == ["Attia one voltage"]


@pytest.mark.parametrize(
    ("source", "flags", "message"),
    [
        ("x = 1", [], "mine.py defines no `estimator`"),
        ("\nimport no_such_module", [], "'no_such_module' (mine.py, line 2)"),
        ("estimator = (", [], "mine.py could not be run: SyntaxError"),
        ("raise SystemExit(0)", [], "mine.py could not be run: SystemExit"),
        ("from sklearn.svm import SVR as estimator", [], "Give an instance"),
        (METHOD + "name = 'cyclelife'", [], "“cyclelife” is already taken"),
        (METHOD + "inputs = 'curves'", [], "run `cyclelife fetch`"),
        (METHOD, ["--task", "lfp"], "no task 'lfp'. Choose from severson-split, grouped"),
        (METHOD, ["--out", "mine.py"], "is no folder that you can write to"),
    ],
)
def test_a_fault_gets_one_message_and_no_files(compare, tmp_path, source, flags, message):
    status, out, error = compare(source, *flags)
    assert (status, out) == (1, "")
    assert message in error
    assert not (tmp_path / "comparison").exists()
