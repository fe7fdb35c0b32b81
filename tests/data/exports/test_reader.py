import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis import CycleLifeError, read_cell
from analysis.data.exports import limits
from tests.support.cells import export_of, made_up_cell

CELL = made_up_cell(6)
TIME, CYCLE, CURRENT, VOLTAGE, CHARGE, DISCHARGE = export_of(CELL).columns


def assert_is_the_cell(cell, cycles=6):
    assert cell.capacity_curves_ah.index.tolist() == list(range(1, cycles + 1))
    gaps_ah = cell.capacity_curves_ah - CELL.capacity_curves_ah.loc[:cycles]
    assert gaps_ah.abs().max(axis=None) < 1e-3
    found_ah, true_ah = (c.summary["discharge_capacity_ah"].loc[:cycles] for c in (cell, CELL))
    assert np.allclose(found_ah, true_ah, atol=1e-3)


def never_resetting(table):
    return table.assign(
        **{c: table[c].diff().clip(lower=0).fillna(0).cumsum() for c in (CHARGE, DISCHARGE)}
    )


def in_small_units(table):
    scaled = table * [1 / 3600, 1, 1000, 1000, 1000, 1000]
    headings = [
        "time/h",
        "cycle number",
        "I/mA",
        "Voltage (mV)",
        "Q charge/mA.h",
        "Q discharge/mA.h",
    ]
    return scaled.set_axis(headings, axis="columns")


def with_glitch(table):
    table.loc[len(table) // 2 + 120, VOLTAGE] = 0.0
    return table


KINDS = {
    "as written": lambda t: t,
    "time, current and voltage only": lambda t: t[[TIME, CURRENT, VOLTAGE]],
    "no units": lambda t: t.rename(columns=lambda name: name.partition("(")[0]),
    "spaces and capitals": lambda t: t.rename(columns=lambda name: name.replace("_", " ").upper()),
    "hours, mA, mV and mAh": in_small_units,
    "positive discharge": lambda t: t.assign(**{CURRENT: -t[CURRENT]}),
    "unsigned current": lambda t: t.assign(**{CURRENT: t[CURRENT].abs()}),
    "capacity never resets": never_resetting,
    "capacity resets by step": lambda t: t.assign(**{DISCHARGE: t[DISCHARGE] * (t[CURRENT] < 0)}),
    "cycles restart": lambda t: t.assign(**{CYCLE: (t[CYCLE] - 1) % 3 + 1}),
    "cycles empty": lambda t: t.assign(**{CYCLE: np.nan}),
    "cycles nonsense": lambda t: t.assign(**{CYCLE: 6.283}),
    "repeated rows": lambda t: t.loc[t.index.repeat(2)],
    "a voltage glitch": with_glitch,
    "units in the cells": lambda t: t.assign(**{VOLTAGE: t[VOLTAGE].map("{} V".format)}),
}


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_export_gives_the_same_cell(tmp_path, kind):
    KINDS[kind](export_of(CELL)).to_csv(tmp_path / "cell.csv", index=False)
    assert_is_the_cell(read_cell(tmp_path / "cell.csv"))


@given(
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from([(",", "."), (";", ","), ("\t", "."), ("\t", ","), ("|", ".")]),
    st.sampled_from(["\n", "\r\n", "\n\n"]),
    st.sampled_from(["", "Zelle 7 bei 30 °C\n\n"]),
    st.permutations(range(6)),
)
def test_however_it_is_saved(tmp_path_factory, encoding, marks, ending, title, order):
    table = export_of(CELL).iloc[:, order]
    text = table.to_csv(index=False, sep=marks[0], decimal=marks[1], lineterminator=ending)
    path = tmp_path_factory.mktemp("saved") / "cell.txt"
    path.write_bytes((title + text).encode(encoding))
    assert_is_the_cell(read_cell(path))


def test_a_workbook_with_the_data_on_later_sheets(tmp_path):
    table = export_of(CELL)
    with pd.ExcelWriter(tmp_path / "cell.xlsx") as book:
        pd.DataFrame({"Test": ["cell 7"]}).to_excel(book, sheet_name="Info", index=False)
        table[:700].to_excel(book, sheet_name="Channel_1", index=False)
        table[700:].to_excel(book, sheet_name="Channel_2", index=False)
    assert_is_the_cell(read_cell(tmp_path / "cell.xlsx"))


def test_files_are_joined_by_date_not_by_name(tmp_path):
    table = export_of(CELL)
    table["Date_Time"] = pd.Timestamp("2020-01-01") + pd.to_timedelta(table[TIME], unit="s")
    for name, (_, part) in zip("cab", table.groupby((table[CYCLE] - 1) // 2), strict=True):
        restarted = {
            TIME: part[TIME] - part[TIME].min(),
            CYCLE: part[CYCLE] - part[CYCLE].min() + 1,
        }
        part.assign(**restarted).to_csv(tmp_path / f"{name}.csv", index=False)
    (tmp_path / "notes.txt").write_text("Started by the night shift")
    cell = read_cell(tmp_path)
    assert_is_the_cell(cell)
    assert np.allclose(cell.summary["discharge_capacity_ah"].diff().dropna(), -5.3e-5, atol=1e-5)


def test_an_unfinished_last_cycle_has_no_curve(tmp_path):
    export_of(CELL)[:-120].to_csv(tmp_path / "cell.csv", index=False)
    cell = read_cell(tmp_path / "cell.csv")
    assert_is_the_cell(cell, cycles=5)
    assert "unfinished in cycle 6" in cell.warnings[0]


def test_sparse_logging_gets_a_warning(tmp_path):
    export_of(CELL, rows_per_discharge=30).to_csv(tmp_path / "cell.csv", index=False)
    assert "coarse" in read_cell(tmp_path / "cell.csv").warnings[0]


def test_charge_time_temperature_and_resistance(tmp_path):
    extra = {"Aux_Temperature_1(F)": 86.0, "Internal_Resistance(mOhm)": 17.0}
    export_of(CELL).assign(**extra).to_csv(tmp_path / "cell.csv", index=False)
    cell = read_cell(tmp_path / "cell.csv")
    assert cell.summary.loc[3, "charge_time_min"] == pytest.approx(60 * 0.8 * 1.06 / 5.5, rel=0.01)
    assert cell.summary.loc[3, "internal_resistance_ohm"] == pytest.approx(0.017)
    assert np.allclose(cell.temperature_curves_c, 30)


def test_unknown_headings_are_listed_and_can_be_mapped(tmp_path):
    table = in_small_units(export_of(CELL)).iloc[:, [0, 2, 3]]
    table.set_axis(["Zeit", "Strom", "Voltage (mV)"], axis=1).to_csv(
        tmp_path / "z.csv", index=False
    )
    with pytest.raises(
        CycleLifeError, match=r"z\.csv has no time or current.*Zeit, Strom.*--column"
    ):
        read_cell(tmp_path / "z.csv")
    assert_is_the_cell(read_cell(tmp_path / "z.csv", columns={"time:h": "Zeit", "current:mA": 2}))


@given(st.binary(max_size=300), st.sampled_from([b"", b"PK\x03\x04", b"time,current,voltage\n"]))
def test_junk_gets_a_message_that_names_the_file(tmp_path_factory, content, start):
    path = tmp_path_factory.mktemp("junk") / "junk.csv"
    path.write_bytes(start + content)
    with pytest.raises(CycleLifeError, match=r"junk\.csv"):
        read_cell(path)


@pytest.mark.parametrize("limit", ["MAX_ROWS", "MAX_BYTES"])
def test_too_large_a_file_is_refused(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1000)
    export_of(CELL).to_csv(tmp_path / "cell.csv", index=False)
    with pytest.raises(CycleLifeError, match="too large"):
        read_cell(tmp_path / "cell.csv")


def test_a_workbook_that_unpacks_too_large_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1_000_000)
    with zipfile.ZipFile(tmp_path / "cell.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * 2_000_000)
    with pytest.raises(CycleLifeError, match="unpacked"):
        read_cell(tmp_path / "cell.xlsx")
