import numpy as np
import pytest

from analysis import CycleLifeError, settings
from analysis.evaluation.metrics import rmse
from analysis.papers.xiong2023 import study as xiong2023
from analysis.papers.xu2023.fits import networks as xu2023_fits
from analysis.papers.xu2023.fits.hybrid import QUICK
from analysis.running import tasks
from analysis.running.tasks import run_tasks


@pytest.fixture(autouse=True)
def _empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv(settings.FITS, str(tmp_path / "fits"))


def test_an_interrupted_run_keeps_its_finished_tasks(monkeypatch):
    with pytest.raises(TypeError):
        run_tasks(rmse, [([0], [3]), ([0], None)], "")
    monkeypatch.setattr(tasks, "share_out", lambda *_: pytest.fail("computed again"))
    assert run_tasks(rmse, [([0], [3])], "") == [3]


def results(bundled, folder, monkeypatch):
    """A paper's figures and a network's predictions, from an empty cache."""
    monkeypatch.setenv(settings.FITS, str(folder))
    inputs, target = bundled.features().iloc[:, :3], np.log10(bundled.catalogue["cycle_life"])
    plan = xu2023_fits.Plan("snapshots", "", tuple(inputs), QUICK._replace(seeds=1))
    calls = [(plan, inputs, target, seed) for seed in (0, 1)]
    networks = np.ravel(run_tasks(xu2023_fits.train, calls, ""))
    return [*xiong2023.reproduce(bundled, quick=True).comparison.figures["reproduced"], *networks]


def test_one_job_two_jobs_and_a_cluster_agree(bundled, tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    alone = results(bundled, tmp_path / "one", monkeypatch)
    monkeypatch.setenv(settings.JOBS, "2")
    assert results(bundled, tmp_path / "two", monkeypatch) == alone
    local = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with distributed.LocalCluster(n_workers=1, **local) as cluster:
        monkeypatch.setenv(settings.SCHEDULER, cluster.scheduler_address)
        assert results(bundled, tmp_path / "dask", monkeypatch) == alone
        assert cluster.scheduler.n_tasks > 0


def test_a_bad_job_count_is_named(monkeypatch):
    monkeypatch.setenv(settings.JOBS, "many")
    with pytest.raises(CycleLifeError, match=settings.JOBS):
        settings.jobs()
