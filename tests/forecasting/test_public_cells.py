"""The forecasts on measured cells, and the chapter that reports them."""

import numpy as np
import pytest

from analysis import settings
from analysis.forecasting import public
from analysis.forecasting.fade import EndOfLife, fade_of
from analysis.forecasting.history import history_of
from analysis.forecasting.sets import a123_batches
from analysis.forecasting.trials import draw_study
from tests.support.chapters import run_chapter


@pytest.fixture
def batches(mirror_folder, monkeypatch):
    monkeypatch.setenv(settings.DATA, str(mirror_folder))
    return a123_batches()


def test_a_study_of_public_cells_is_forecast_without_their_batch(batches):
    cells = draw_study(batches[2], 8, 0)
    fades = [fade_of(cell, EndOfLife.parse("0.88Ah")) for cell in cells]
    found = public.alike_public_cells(fades, [history_of(fade) for fade in fades])
    assert np.array_equal(found.arrays["capacities"], public._stored()["124 capacities"])


def test_the_stored_models_are_current(batches):
    fresh = public.fit_public_cells({"1": list(batches[0].cells.values())})
    for name in ("1 capacities", "1 curves", "1 whitening"):
        assert public._stored()[name] == pytest.approx(fresh[name], abs=1e-3)


def test_the_chapter_meets_its_figures_and_follows_its_parameters(mirror_folder):
    ran = run_chapter("running_cells", mirror_folder, seed=1, study_size=25, reviews=1)
    overall, trials = ran.variables["overall"], ran.variables["plain"]
    assert overall["error"] < 8
    assert overall["late error"] < 2.2
    assert overall["held"] > 82
    assert overall["band held"] > 82
    assert f"**{overall['error']:.1f}%**" in ran.text
    assert set(trials["seed"]) == {2000}
    assert len(ran.variables["found"].example) == 25
    assert set(ran.variables["tests"].query("stopped")["cycles"]) <= {100}


def test_the_chapter_runs_with_no_measurements():
    ran = run_chapter("running_cells", quick=False, draws=3)
    assert "Not shown: every forecast of this chapter" in ran.text
    assert "All 124 will have lived 802" in ran.text
    assert ran.variables["found"].draws == 3
