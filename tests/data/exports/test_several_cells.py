"""A file of several cells is never joined into one, and a folder has no holes."""

import gzip
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from analysis import CycleLifeError, read_cell
from analysis.data.exports.cycles.seams import carries_on
from analysis.data.exports.signals.one_cell import UNDATED
from tests.support.cycler import (
    BARE,
    CHARGE,
    CURRENT,
    CYCLE,
    DATE,
    DISCHARGE,
    TIME,
    VOLTAGE,
    Cycler,
    assert_true_capacities,
)

CYCLER = Cycler().cycles(4)
FIRST = CYCLER.table()


def other_cell(capacity_ah=1.07, start="2025-03-14 08:00", same_current=True):
    rate = 1.1 / capacity_ah if same_current else 1
    return Cycler(capacity_ah).cycles(4, rate).table(start=start)


def refused_as_several():
    return pytest.raises(CycleLifeError, match="holds more than one cell")


@pytest.mark.parametrize(
    "layout",
    [BARE, [*BARE, CYCLE], [*BARE, CYCLE, DATE], [DATE, CURRENT, VOLTAGE, CYCLE]],
    ids=["bare", "numbered", "dated", "only dated"],
)
@pytest.mark.parametrize("capacity_ah", [0.9, 1.062, 1.09, 1.101, 1.3])
def test_stacked_cells_with_no_label(read, layout, capacity_ah):
    with refused_as_several():
        read(pd.concat([FIRST, other_cell(capacity_ah)])[layout])


@pytest.mark.parametrize(
    "heading",
    [
        "Cell_ID",
        "cell",
        "Barcode",
        "Battery Name",
        "Channel",
        "Test_ID",
        "Sample",
        "ID",
        "Zelle",
        "file_name",
        "Serial Number",
        "Name",
    ],
)
@pytest.mark.parametrize("start", ["2025-03-14 08:00", "2025-05-01 08:00"], ids=["with", "after"])
def test_stacked_cells_with_a_label(read, heading, start):
    cells = [FIRST.assign(**{heading: "A1"}), other_cell(1.1, start).assign(**{heading: "B2"})]
    with refused_as_several():
        read(pd.concat(cells))


@pytest.mark.parametrize("start", ["2025-01-01 08:00", "2025-05-01 08:00"])
def test_stacked_cells_tested_at_other_dates(read, start):
    with refused_as_several():
        read(pd.concat([FIRST, other_cell(1.1, start)])[[DATE, CYCLE, CURRENT, VOLTAGE]])


@pytest.mark.parametrize(
    "order",
    [
        np.r_[0:100, 200:300, 100:200, 300 : len(FIRST)],
        np.r_[0:300, 250 : len(FIRST)],
        np.r_[0:99, 100, 99, 101 : len(FIRST)],
        np.random.default_rng(0).permutation(len(FIRST)),
    ],
    ids=["a block moved", "a block twice", "two rows swapped", "shuffled"],
)
def test_one_cells_rows_out_of_order_are_sorted(read, order):
    table = FIRST.assign(**{TIME: FIRST[TIME] + 1e-3 * FIRST.index})
    assert_true_capacities(read(table.iloc[order][[*BARE, CYCLE]]), CYCLER, "sorted")


@pytest.mark.parametrize("kind", ["random", "spikes", "hum"])
def test_one_noisy_cell_is_one_cell(read, kind):
    cycler, random = Cycler(rows_per_step=600).cycles(2), np.random.default_rng(0)
    table = cycler.table()[BARE]
    table[VOLTAGE] += {
        "random": random.normal(0, 0.04, len(table)),
        "spikes": random.normal(0, 0.15, len(table)) * (random.random(len(table)) < 0.08),
        "hum": 0.04 * np.sin(2.2 * table.index),
    }[kind]
    assert_true_capacities(read(table), cycler, "glitches" if kind == "spikes" else "noisy")


def test_blocks_that_are_spread_over_files_are_sorted(tmp_path):
    blocks = FIRST.index // 90
    FIRST[BARE][blocks % 2 == 1].to_csv(tmp_path / "a.csv", index=False)
    FIRST[BARE][blocks % 2 == 0].to_csv(tmp_path / "b.csv", index=False)
    assert_true_capacities(read_cell(tmp_path), CYCLER, "sorted by time")


def test_stacked_cells_whose_time_and_cycles_run_on(read):
    second = other_cell().assign(Cell_ID=2)
    second[[TIME, CYCLE]] += FIRST[[TIME, CYCLE]].max()
    with refused_as_several():
        read(pd.concat([FIRST.assign(Cell_ID=1), second]).drop(columns=DATE))


def test_stacked_cells_under_their_own_headers(read):
    texts = [table[[*BARE, CYCLE]].to_csv(index=False) for table in (FIRST, other_cell(1.1))]
    with refused_as_several():
        read(f"Cell A\n{texts[0]}\nCell B\n{texts[1]}")


@pytest.mark.parametrize("layout", [BARE, [*BARE, CYCLE], [*BARE, CYCLE, "Channel"]])
@pytest.mark.parametrize("order", ["by time", "in turn", "by cycle"])
@pytest.mark.parametrize("capacity_ah", [0.9, 1.09])
@pytest.mark.parametrize("same_current", [True, False])
def test_interleaved_cells(read, layout, order, capacity_ah, same_current):
    second = other_cell(capacity_ah, same_current=same_current)
    both = pd.concat([FIRST.assign(Channel=1), second.assign(Channel=2)])
    keys = {"by time": both[TIME], "in turn": both.index, "by cycle": both[CYCLE]}
    with refused_as_several():
        read(both.iloc[np.argsort(keys[order], kind="stable")][layout])


@pytest.mark.parametrize(
    "forms",
    [
        ("{}", "{}"),
        ("{}", "{}.1"),
        ("{}_1", "{}_2"),
        ("Cell A {}", "Cell B {}"),
        ("A_{}", "B_{}"),
        ("Ch01 {}", "Ch02 {}"),
        ("{} A", "{} B"),
        ("{}_x", "{}_y"),
        ("{}", "{} cell 2"),
        ("{}", "B_{}"),
    ],
    ids=" and ".join,
)
@pytest.mark.parametrize("shared", [[], [TIME], [TIME, CURRENT]], ids=len)
def test_cells_side_by_side(read, forms, shared):
    own = [heading for heading in BARE if heading not in shared]
    cells = [
        t[own].rename(columns=f.format) for t, f in zip((FIRST, other_cell()), forms, strict=True)
    ]
    with refused_as_several():
        read(pd.concat([FIRST[shared], *cells], axis=1))


def test_one_of_the_cells_side_by_side_can_be_picked(read):
    table = pd.concat([other_cell()[BARE], FIRST[BARE]], axis=1)
    assert_true_capacities(read(table, columns={"time": 4, "current": 5, "voltage": 6}), CYCLER)


@pytest.mark.parametrize("layout", [BARE, [*BARE, CYCLE, DATE], [DATE, CYCLE, CURRENT, VOLTAGE]])
@pytest.mark.parametrize("start", ["2025-03-14 08:00", "2025-05-01 08:00"], ids=["with", "after"])
@pytest.mark.parametrize("capacity_ah", [1.1, 1.13])
def test_cells_on_several_sheets(tmp_path, layout, start, capacity_ah):
    second = Cycler(capacity_ah).cycles(4, fade=0.009).table(start=start)
    with pd.ExcelWriter(tmp_path / "cells.xlsx") as book:
        FIRST[layout][::3].to_excel(book, sheet_name="Sheet1", index=False)
        second[layout][::3].to_excel(book, sheet_name="Sheet2", index=False)
    with refused_as_several():
        read_cell(tmp_path / "cells.xlsx")


@pytest.mark.parametrize("layout", [[*BARE, CYCLE], [*BARE, CYCLE, DATE]])
def test_a_test_that_is_started_again_is_one_cell(read, layout):
    table, later = FIRST.copy(), FIRST[CYCLE] > 2
    table.loc[later, [TIME, CYCLE]] -= [table[TIME][later].min(), 2]
    assert_true_capacities(read(table[layout]), CYCLER, "read as one cell")


def test_sheets_named_after_cells_are_not_joined_though_the_capacity_carries_on(tmp_path):
    with pd.ExcelWriter(tmp_path / "cells.xlsx") as book:
        FIRST[BARE].to_excel(book, sheet_name="Cell A", index=False)
        other_cell(CYCLER.capacity_ah)[BARE].to_excel(book, sheet_name="Cell B", index=False)
    with refused_as_several():
        read_cell(tmp_path / "cells.xlsx")


def test_a_folder_that_seems_to_hold_two_cells_gets_a_warning(tmp_path):
    FIRST[BARE].to_csv(tmp_path / "a.csv", index=False)
    other_cell(0.9)[BARE].to_csv(tmp_path / "b.csv", index=False)
    assert "If the files are different cells" in read_cell(tmp_path).warnings[-1]


def folder_without(folder, cycle):
    for number, part in FIRST.groupby(CYCLE):
        if number != cycle:
            part.to_csv(folder / f"run_{number}.csv", index=False)
    return FIRST[FIRST[CYCLE] == cycle]


FOREIGN = {CURRENT: "Strom(A)", VOLTAGE: "Spannung(V)"}
UNREADABLE = {
    "run_{}.csv": lambda part: part.rename(columns=FOREIGN).to_csv(index=False).encode(),
    "run_{}.CSV": lambda part: b"",
    "resumed.csv": lambda part: part.to_csv(index=False, header=False).encode(),
    "resumed.txt": lambda part: part.add_prefix("x").to_csv(index=False, sep="\t").encode(),
    "no voltage.tsv": lambda part: part.drop(columns=VOLTAGE).to_csv(sep="\t").encode(),
    "zeroed.csv": lambda part: bytes(5000),
    "run_{}.xlsx": lambda part: b"PK\x03\x04" + bytes(100),
    "run_{}.xls": lambda part: bytes(range(256)) * 9,
    "run_{}.mpr": lambda part: b"BIO-LOGIC MODULAR FILE\x1a" + bytes(100),
    "run_{}.zip": lambda part: b"PK\x05\x06" + bytes(18),
    "run_{}.csv.gz": lambda part: gzip.compress(part.to_csv().encode())[:-300],
    "later.parquet": lambda part: bytes(300),
}


@pytest.mark.parametrize("name", UNREADABLE)
@pytest.mark.parametrize("cycle", [2, 4])
def test_an_unreadable_part_stops_the_cell(tmp_path, name, cycle):
    path = tmp_path / name.format(cycle)
    path.write_bytes(UNREADABLE[name](folder_without(tmp_path, cycle)))
    with pytest.raises(CycleLifeError, match=path.name):
        read_cell(tmp_path)


def test_notes_pictures_and_summaries_do_not_stop_it(tmp_path):
    folder_without(tmp_path, None)
    (tmp_path / "notes.txt").write_text("Started on Friday.\nChannel 4, 25 °C", encoding="utf-8")
    (tmp_path / "run_1.png").write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(range(256)))
    (tmp_path / "schedule.csv").write_text("Step,Mode,Limit\n1,CC,3.6\n2,Rest,300\n")
    FIRST.groupby(CYCLE)[[CHARGE, DISCHARGE]].max().to_csv(tmp_path / "summary.csv")
    FIRST[[DATE]].assign(Temperature=25, Humidity=40).to_csv(tmp_path / "room.csv", index=False)
    assert_true_capacities(read_cell(tmp_path), CYCLER, "notes.txt, room.csv, run_1.png")


@pytest.mark.parametrize("layout", [[*BARE, CYCLE], BARE])
def test_a_missing_file_is_noticed(tmp_path, layout):
    for number, part in FIRST.groupby(CYCLE):
        if number != 2:
            part[layout].to_csv(tmp_path / f"run_{number}.csv", index=False)
    assert "run_1.csv and run_3.csv" in " ".join(read_cell(tmp_path).warnings)


def test_real_cells_tested_in_turn_are_told_from_resumed_tests(mirror):
    """With no dates and no label, only the capacities can tell. The manual gives these counts."""
    runs_ah = [c.capacity_curves_ah.loc[:100].iloc[:, -1].to_numpy() for c in mirror.cells.values()]
    assert sum(carries_on(one, other, UNDATED) for one, other in pairwise(runs_ah)) <= 2
    assert sum(carries_on(run[:50], run[50:], UNDATED) for run in runs_ah) >= 112
