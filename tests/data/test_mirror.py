import shutil

import numpy as np
import pytest

from analysis import CycleLifeError, load_dataset
from analysis.data import mirror as reader
from analysis.data.catalogue import load_catalogue, nominal_charge_time_min
from analysis.data.sources import Source


def test_the_catalogue_has_seversons_splits():
    catalogue = load_catalogue()
    assert catalogue["split"].value_counts().to_dict() == {
        "train": 41,
        "primary": 43,
        "secondary": 40,
    }
    assert catalogue["charge_policy"].nunique() == 69


def test_each_policy_agrees_with_the_measured_charge_time(bundled):
    assert nominal_charge_time_min("6C(30%)-3C") == pytest.approx(3 + 10)
    nominal = bundled.catalogue["charge_policy"].map(nominal_charge_time_min)
    assert (bundled.features()["charge_time_min"] - nominal).abs().max() < 0.5


def test_cells_are_indexed_by_true_cycle_number(mirror, mirror_folder):
    cell = mirror.cells["b3c0"]
    stored = np.loadtxt(mirror_folder / "curves" / "b3c0.csv", delimiter=",")
    assert np.array_equal(cell.capacity_curves_ah.loc[10], stored[:, 8])
    assert cell.summary.loc[2, "discharge_capacity_ah"] == pytest.approx(1.067455, abs=1e-6)
    assert mirror.cells["b1c18"].summary.loc[40, "discharge_capacity_ah"] > 2.8


def test_a_second_load_parses_nothing(mirror, mirror_folder, monkeypatch):
    monkeypatch.setattr(np, "loadtxt", lambda *_, **__: pytest.fail("parsed again"))
    assert (
        Source("mirror", mirror_folder)
        .load_cells()["b2c0"]
        .summary.equals(mirror.cells["b2c0"].summary)
    )


@pytest.mark.parametrize(
    ("damage", "fault"),
    [
        (lambda path: path.unlink(), "is missing"),
        (lambda path: path.write_bytes(path.read_bytes()[:-9]), "is corrupt"),
        (lambda path: path.write_bytes(path.read_bytes().replace(b"7", b"8")), "checksum"),
    ],
)
def test_a_bad_file_is_named_with_its_remedy(mirror_folder, tmp_path, damage, fault):
    for file in reader.remote_files():
        (tmp_path / file.name).parent.mkdir(exist_ok=True)
        shutil.copyfile(mirror_folder / file.name, tmp_path / file.name)
    damage(tmp_path / "curves" / "b2c3.csv")
    with pytest.raises(CycleLifeError, match=f"b2c3.csv.*{fault}.*cyclelife fetch"):
        load_dataset(tmp_path)


def test_with_no_data_the_bundled_features_serve(tmp_path):
    assert load_dataset(tmp_path).source == "bundled"
    with pytest.raises(CycleLifeError, match="does not exist"):
        load_dataset(tmp_path / "misspelt")
