"""Public exports from other labs, against readings that were worked out independently."""

import numpy as np
import pytest

from analysis import CycleLifeError, predict, read_cell
from analysis.data.exports import limits


def only(folder, pattern):
    [path] = folder.glob(pattern)
    return path


@pytest.mark.parametrize(
    ("pattern", "cycles", "first_ah", "last_ah"),
    [
        ("K2_016", 100, 2.068, 1.902),
        ("K2_016_8_29_13_1C_Cycle.csv", 100, None, None),
        ("arbin_example.csv", 2, 1.0724, 1.0729),
        ("xTESLADIAG_000038.078", 24, 3.987, None),
        ("bs542_*_Channel_11.xlsx", 1, None, None),
        ("neware_uio.csv", 4, None, None),
        ("Sample_data_biologic_CA1.txt", 1, None, None),
        ("SINTEF__*.bdf.csv", 1, None, None),
        ("SINTEF__*Landt.csv", 2, 0.0063, 0.0013),
        ("legacy.bdf.parquet", 1, 0.001735, 0.001735),
        ("TestFile.nda", 2, 3.7902, 5.8066),
        ("nw4-120-1-6-53.ndax", 160, 3.2362e-4, 6.2425e-5),
        ("20160805_test001_45_cc_01.res", 18, 0.0017551, 0.00023931),
        ("custom_data_003.xls", 14, 0.0035241, 0.0012107),
    ],
)
def test_discharges(cyclers_folder, pattern, cycles, first_ah, last_ah):
    capacities_ah = read_cell(only(cyclers_folder, pattern)).summary["discharge_capacity_ah"]
    assert len(capacities_ah) == cycles
    for found, expected in zip(capacities_ah.iloc[[0, -1]], (first_ah, last_ah), strict=True):
        if expected is not None:  # To the last digit given.
            digits = len(np.format_float_positional(expected).partition(".")[2])
            assert found == pytest.approx(expected, abs=0.7 * 10**-digits)


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("FastCharge_000025_CH8.csv", "no discharge"),
        ("2017-05-09_test-TC-contact_CH33.csv", "cycle column is empty"),
        ("CALCE_*_timeseries.csv", "no discharge"),
    ],
)
def test_refusals(cyclers_folder, pattern, message):
    with pytest.raises(CycleLifeError, match=message):
        read_cell(only(cyclers_folder, pattern))


@pytest.mark.parametrize("pattern", ["*.nda", "*.ndax", "*.res"])
def test_a_cyclers_own_file_cut_short_or_too_large(
    cyclers_folder, tmp_path, monkeypatch, caplog, pattern
):
    whole = only(cyclers_folder, pattern)
    (tmp_path / whole.name).write_bytes(whole.read_bytes()[:100_001])
    with pytest.raises(CycleLifeError, match="damaged or incomplete"):
        read_cell(tmp_path / whole.name)
    assert not caplog.records
    monkeypatch.setattr(limits, "MAX_ROWS", 1000)
    with pytest.raises(CycleLifeError, match="more than 1,000 rows"):
        read_cell(whole)


def test_a_summary_is_read_and_asks_for_the_time_series(cyclers_folder):
    cell = read_cell(only(cyclers_folder, "CALCE_*_cycle_data.csv"))
    assert cell.summary["discharge_capacity_ah"].iloc[:2].tolist() == [1.292, 1.295]
    with pytest.raises(CycleLifeError, match="time-series file is needed"):
        predict(cell)


def test_a_raw_export_gives_a_curve_like_the_mirrors(cyclers_folder, mirror):
    curve_ah = read_cell(cyclers_folder / "arbin_example.csv").capacity_curves_ah.iloc[-1]
    gaps = [((c.capacity_curves_ah - curve_ah) ** 2).mean(axis=1) for c in mirror.cells.values()]
    assert np.sqrt(np.concatenate(gaps).min()) < 0.005


@pytest.mark.parametrize("name", ["K2_016", "K2_016_8_29_13_1C_Cycle.csv"])
def test_another_cell_type_is_out_of_domain(cyclers_folder, name):
    [result] = predict(cyclers_folder / name)
    assert not result.in_domain
    assert "capacity" in result.warnings[0]
