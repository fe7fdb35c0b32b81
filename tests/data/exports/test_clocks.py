"""Dates or times of day as the only time."""

import pandas as pd
import pytest

from analysis import CycleLifeError, read_cell
from tests.support.cycler import CURRENT, DATE, TIME, VOLTAGE, Cycler, assert_true_capacities

CYCLER = Cycler().cycles(3)
TABLE = CYCLER.table()
FORMS = ["%Y-%m-%d %H:%M:%S", "%d/%m/%Y %H:%M:%S", "%m/%d/%Y %I:%M:%S %p", "%H:%M:%S"]
# Rows in a charge, in a rest, at either end of a discharge, and within one.
ROWS = [40, 83, 88, 89, 130, 168, 169, 174, 300, 500]


def with_clock(table, row, change, form, heading=DATE):
    """Berlin's time, with the instant ``change`` just before this row."""
    change_s = table[TIME][row] - 0.5
    since = pd.to_timedelta((table[TIME] - change_s).round(), unit="s")
    local = (pd.Timestamp(change, tz="UTC") + since).dt.tz_convert("Europe/Berlin")
    return table[[CURRENT, VOLTAGE]].assign(**{heading: local.dt.strftime(form)})


@pytest.mark.parametrize("row", ROWS)
@pytest.mark.parametrize("change", ["2025-03-30 01:00", "2025-10-26 01:00"], ids=["on", "back"])
@pytest.mark.parametrize("form", [FORMS[0], FORMS[-1]])
def test_summer_time_wherever_it_falls(read, row, change, form):
    assert_true_capacities(read(with_clock(TABLE, row, change, form)), CYCLER)


@pytest.mark.parametrize("change", ["2025-03-30 01:00", "2025-10-26 01:00", "2025-01-31 23:00"])
@pytest.mark.parametrize("form", [*FORMS[1:], "%I:%M:%S %p", "%Y-%m-%dT%H:%M:%S%z"])
@pytest.mark.parametrize("heading", ["Timestamp", "Time"])
def test_summer_time_and_midnight_however_written(read, change, form, heading):
    assert_true_capacities(read(with_clock(TABLE, 300, change, form, heading)), CYCLER)


@pytest.mark.parametrize("change", ["2025-03-30 01:00", "2025-10-26 01:00"])
@pytest.mark.parametrize("rate", [0.05, 0.2])
@pytest.mark.parametrize("form", [FORMS[0], FORMS[-1]])
def test_a_slow_test_over_several_days(read, change, rate, form):
    cycler = Cycler().cycles(3, rate)
    assert_true_capacities(read(with_clock(cycler.table(), 300, change, form)), cycler)


@pytest.mark.parametrize("change", ["2025-10-26 01:00", "2025-01-31 23:00"])
def test_the_day_and_the_time_of_day_in_two_columns(read, change):
    table = with_clock(TABLE, 300, change, "%H:%M:%S", "Time")
    table["Date"] = with_clock(TABLE, 300, change, "%d.%m.%Y")[DATE]
    assert_true_capacities(read(table), CYCLER)


@pytest.mark.parametrize("change", ["2025-03-30 01:00", "2025-10-26 01:00"])
@pytest.mark.parametrize("cut", [300, 310])
def test_summer_time_between_two_files(tmp_path, change, cut):
    table = with_clock(TABLE, 300, change, FORMS[0])
    table[:cut].to_csv(tmp_path / "b.csv", index=False)
    table[cut:].to_csv(tmp_path / "a.csv", index=False)
    assert_true_capacities(read_cell(tmp_path), CYCLER)


@pytest.mark.parametrize("change", ["2025-03-30 01:00", "2025-10-26 01:00"])
def test_a_test_time_needs_no_mending(read, change):
    cell = read(with_clock(TABLE, 300, change, FORMS[0]).assign(**{TIME: TABLE[TIME]}))
    assert_true_capacities(cell, CYCLER)
    assert not cell.warnings


@pytest.mark.parametrize("minutes", [5, 30, 120])
def test_a_clock_set_back_by_hand_is_refused(read, minutes):
    dates = TABLE[DATE] - pd.to_timedelta(minutes * (TABLE.index >= 300), unit="min")
    with pytest.raises(CycleLifeError, match="clock goes back"):
        read(TABLE[[CURRENT, VOLTAGE]].assign(**{DATE: dates}))


@pytest.mark.parametrize("placeholder", ["9999-12-31 00:00:00", "0001-01-01 00:00:00"])
@pytest.mark.parametrize("clocks", [[DATE], [TIME, DATE]])
def test_a_placeholder_is_no_date(read, placeholder, clocks):
    table = TABLE[[*clocks, CURRENT, VOLTAGE]].astype({DATE: str})
    table.loc[0, DATE] = placeholder
    assert_true_capacities(read(table), CYCLER)
