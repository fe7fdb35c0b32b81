"""The whole official path, on files written in that layout from the mirror's values."""

import shutil

import numpy as np
import pytest

from analysis import CycleLifeError, load_dataset
from analysis.data import official as reader
from analysis.data.catalogue import STOPPED_EARLY
from analysis.features.scalars import FEATURES
from analysis.papers import registry, xiong2023
from analysis.papers.xiong2023.figures import discharge_curves
from analysis.papers.xu2023 import study as xu2023
from analysis.papers.xu2023.fits import hybrid as xu2023_fits
from analysis.papers.xu2023.settings import STAND_INS
from analysis.papers.zhang2023 import study as zhang2023
from tests.support.official_files import CYCLE_MINUTES, write_batches


@pytest.fixture(scope="module")
def folder(mirror, tmp_path_factory):
    path = tmp_path_factory.mktemp("official")
    write_batches(path, mirror.cells)
    yield path
    shutil.rmtree(path)


@pytest.fixture(scope="module")
def official(folder):
    return load_dataset(folder)


def test_the_124_cells_and_those_stopped_early_are_read(official, mirror):
    assert official.source == "official"
    assert set(official.cells) == {*mirror.cells, *STOPPED_EARLY}
    for name in ("b1c1", "b1c20", "b2c0", "b3c45"):
        ours, theirs = official.cells[name], mirror.cells[name]
        assert ours.capacity_curves_ah.loc[2:150].equals(theirs.capacity_curves_ah)
        # b1c1 is stored as two records, so this also checks the join.
        assert np.array_equal(*(c.summary["discharge_capacity_ah"] for c in (ours, theirs)))


def test_only_the_cycles_that_are_needed_are_read(official):
    assert official.cells["b1c5"].capacity_curves_ah.index[[0, -1]].tolist() == [2, 260]
    assert official.cells["b3c0"].temperature_curves_c.index[-1] == 100


def test_xiongs_first_figure_runs_to_the_end_of_life(official):
    lives = xiong2023.published_cells()["cycle_life"]
    figure = discharge_curves(official.cells, lives)
    for axes, name in zip(figure.axes, reader.WITH_FINAL_CURVE, strict=False):
        final = axes.get_lines()[-1]
        # A record ends on the last cycle above 0.88 Ah, one before the cell's life.
        assert official.cells[name].capacity_curves_ah.index[-2:].tolist() == [260, lives[name] - 1]
        assert f"{name}: {lives[name]} cycles" in axes.get_title()
        assert final.get_label() == "end of life"
        assert final.get_xdata()[-1] == pytest.approx(0.881, abs=0.001)


def test_features_agree_with_the_mirror_and_gain_the_rest(official, mirror):
    features, fewer = official.features(), mirror.features()
    assert set(features.dropna(axis="columns")) == set(FEATURES) > set(fewer)
    assert features[fewer.columns].equals(fewer)
    mean_c = mirror.cells["b2c0"].summary.loc[10, "mean_temperature_c"]
    integral = features.loc["b2c0", "temperature_integral_c_min"]
    assert integral == pytest.approx(99 * CYCLE_MINUTES * mean_c)


def test_every_figure_becomes_complete_but_for_our_stand_in_methods(official, monkeypatch):
    monkeypatch.setattr(zhang2023, "QUICK_SPLITS", 1)
    monkeypatch.setattr(xu2023_fits, "QUICK", xu2023_fits.Schedule(1, 2, 2, 2))
    comparisons = registry.all_comparisons(official, quick=True)
    card = registry.scorecard(comparisons)
    assert set(card.loc[card["inputs"] == "partial", "row"]) == set(STAND_INS)
    claims = registry.claims_table(comparisons)
    assert claims.loc[claims["inputs"] == "partial", "claim"].str.contains(STAND_INS[0]).all()
    xiong = xiong2023.reproduce(official, quick=True)
    assert (len(xiong.cells), xiong.later_cycle, xiong.area_losses.columns[-1]) == (41, 200, 260)
    assert zhang2023.reproduce(official, quick=True).full.feature_count == 33
    assert len(xu2023.reproduce(official, quick=True).channels) == 21


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("missing", "is missing"),
        ("truncated", "is truncated"),
        ("a web page", "is not a MATLAB 7.3 file"),
        ("another batch", "is not the batch of 2017-05-12"),
    ],
)
def test_a_bad_batch_file_is_named(folder, tmp_path, fault, message):
    for batch in (2, 3):
        (tmp_path / reader.file_name(batch)).hardlink_to(folder / reader.file_name(batch))
    first = tmp_path / reader.file_name(1)
    if fault == "truncated":
        with (folder / first.name).open("rb") as whole:
            first.write_bytes(whole.read(1_000_000))
    elif fault == "a web page":
        first.write_text("<html>Please sign in</html>")
    elif fault == "another batch":
        first.hardlink_to(folder / reader.file_name(3))
    with pytest.raises(CycleLifeError, match=f"{first.name} .*{message}.*fetch --official"):
        load_dataset(tmp_path)
