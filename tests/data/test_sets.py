import shutil

import numpy as np
import pandas as pd
import pytest

from analysis import CycleLifeError, settings
from analysis.cli import main
from analysis.data import download
from analysis.data.cleaning import clean
from analysis.data.sets import attia2020, li2024, li2024_check_ups, registry, stroebl2024
from analysis.evaluation.metrics import mape_percent

READERS = [attia2020, stroebl2024, li2024]


def loaded(reader, folder):
    return reader.load(folder) or pytest.skip(f"needs `{registry.FETCH_COMMAND}`")


@pytest.mark.parametrize("reader", READERS)
def test_an_absent_set_is_no_error(reader, tmp_path):
    assert reader.load() is None
    assert reader.load(tmp_path / "nowhere") is None
    assert "fetch --other-cells" in registry.left_out_note(reader.NAME, "a figure")


def test_a_bundled_run_reads_no_measurement(mirror_folder, monkeypatch):
    loaded(li2024, mirror_folder)
    monkeypatch.setenv(settings.DATA, str(mirror_folder))
    assert li2024.load() is not None
    monkeypatch.setenv(settings.SOURCE, "bundled")
    assert li2024.load() is None


def test_a_corrupt_file_is_named(mirror_folder, tmp_path):
    loaded(li2024, mirror_folder)
    (tmp_path / "li2024").mkdir()
    for file in registry.remote_files("li2024"):
        shutil.copyfile(mirror_folder / file.name, tmp_path / file.name)
    (tmp_path / "li2024" / "test_in.csv").write_text("Cell\n")
    with pytest.raises(CycleLifeError, match=r"test_in.csv is corrupt.*--other-cells"):
        li2024.load(tmp_path)


def test_fetch_asks_for_the_sets_and_credits_them(tmp_path, monkeypatch, capsys):
    asked = []
    monkeypatch.setattr(download, "download", lambda files, *_, **__: asked.extend(files) or 0)
    assert main(["fetch", "--other-cells", "--data", str(tmp_path)]) == 0
    assert {file.name.partition("/")[0] for file in asked} >= {"curves", "attia2020", "li2024"}
    assert set(asked) >= set(li2024_check_ups.FILES)
    assert "Stroebl" in capsys.readouterr().out


def test_the_fourth_batch_has_its_papers_own_error():
    cells = attia2020.load_catalogue().dropna()
    error = mape_percent(cells["cycle_life"], cells["published_prediction"])
    assert (len(cells), round(error, 1)) == (44, 19.9)


def test_the_general_rules_mend_the_fourth_batch(mirror_folder):
    cells = loaded(attia2020, mirror_folder).cells.values()
    assert max(cell.capacity_curves_ah.abs().max(axis=None) for cell in cells) > 200
    cleaned = [clean(cell, 150) for cell in cells]
    assert sum(bool(cell.repairs) for cell in cleaned) == 31
    for curves_ah in (cell.capacity_curves_ah for cell in cleaned):
        assert curves_ah.diff().abs().max(axis=None) < 0.05


def test_the_nca_lives_and_curves(mirror_folder):
    nca = loaded(stroebl2024, mirror_folder)
    lives_ah = nca.catalogue["life_ah"].dropna()
    assert (len(nca.cells), len(lives_ah)) == (132, 106)
    assert (round(lives_ah.min()), round(lives_ah.max())) == (2423, 29079)
    assert nca.catalogue.groupby("twins")["depth_of_discharge"].nunique().max() == 1
    for cell in nca.cells.values():
        curves_ah = stroebl2024.first_check_ups(cell).full_curves_ah
        assert len(curves_ah) == 2
        assert curves_ah[2.5].between(4.5, 4.9).all()


def test_an_nca_life_is_the_first_crossing():
    check_ups = {"throughput_ah": [0, 100, 200, 300], "discharge_capacity_ah": [5, 4.9, 4.7, 4.8]}
    assert stroebl2024.life_ah(pd.DataFrame(check_ups)) == pytest.approx(175)
    assert np.isnan(stroebl2024.life_ah(pd.DataFrame(check_ups)[:2]))


def test_the_nmc_cells_keep_their_authors_split(mirror_folder):
    cells = loaded(li2024, mirror_folder).catalogue
    assert cells["split"].value_counts()[list(li2024.SPLITS)].tolist() == [116, 60, 49]
    assert cells["twins"].nunique() == 60
    assert cells.notna().all(axis=None)


def test_lis_check_ups_start_new_and_cover_the_cells_with_features(mirror_folder):
    found = loaded(li2024_check_ups, mirror_folder)
    assert len(found.cells) == 251
    with_features = loaded(li2024, mirror_folder).catalogue
    assert found.catalogue.loc[with_features.index, "twins"].equals(with_features["twins"])
    for cell in found.cells.values():
        assert cell.summary.index.is_unique and cell.summary.index.is_monotonic_increasing
        assert cell.summary["capacity_share"].iloc[0] == 1
