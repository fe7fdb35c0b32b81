"""Units and signs are held against the other columns, and never taken on trust."""

import numpy as np
import pytest

from analysis import CycleLifeError
from analysis.data.exports.signals.counters import counter_ratio
from tests.support.cycler import (
    BARE,
    CHARGE,
    CURRENT,
    CYCLE,
    DATE,
    DISCHARGE,
    STATE,
    STEP,
    STEP_TIME,
    TIME,
    VOLTAGE,
    Cycler,
    assert_true_capacities,
)

CYCLER = Cycler().cycles(3)
TABLE = CYCLER.table()
COUNTED = [*BARE, CHARGE, DISCHARGE]


@pytest.mark.parametrize(
    ("heading", "true_unit", "unit_s"),
    [
        ("Test Time / s", "ms", 1e-3),
        ("Test Time / s", "min", 60),
        ("Test Time / s", "h", 3600),
        ("Time (h)", "s", 1),
        ("Time (min)", "h", 3600),
        ("time/ms", "s", 1),
        ("Time (s)", "µs", 1e-6),
    ],
)
@pytest.mark.parametrize("others", [[], [CYCLE, STEP_TIME, CHARGE, DISCHARGE]])
def test_the_dates_show_the_unit_of_time(read, heading, true_unit, unit_s, others):
    table = TABLE[[DATE, CURRENT, VOLTAGE, *others]].assign(**{heading: TABLE[TIME] / unit_s})
    assert_true_capacities(read(table), CYCLER, f"dates, which show that it is in {true_unit}.")


@pytest.mark.parametrize(
    "dates",
    [
        1.7e9 + TABLE[TIME].round(),
        1.7e12 + 1000 * TABLE[TIME],
        45_000 + TABLE[TIME] / 86400,
        TABLE[DATE].dt.strftime("%d/%m/%Y %H:%M"),
        TABLE[DATE].dt.strftime("%H:%M:%S"),
    ],
    ids=["Unix", "Unix ms", "spreadsheet", "minutes", "time of day"],
)
def test_dates_of_any_form_are_a_witness(read, dates):
    table = TABLE[BARE].assign(**{TIME: 1000 * TABLE[TIME], "Timestamp": dates})
    assert_true_capacities(read(table), CYCLER, "it is in ms")


def test_a_time_that_no_unit_explains_is_refused(read):
    with pytest.raises(CycleLifeError, match="disagrees with the dates"):
        read(TABLE[[*BARE, DATE]].assign(**{TIME: 10 * TABLE[TIME]}))


@pytest.mark.parametrize(
    ("column", "factor"),
    [(TIME, 1000), (TIME, 1 / 60), (CURRENT, 1e-3), (CURRENT, 10), (CURRENT, 1.3), (CURRENT, 0.5)],
)
def test_a_counter_at_odds_with_the_current_is_refused(read, column, factor):
    with pytest.raises(CycleLifeError, match=r"disagrees with the capacity counter.*unit"):
        read(TABLE[COUNTED].assign(**{column: factor * TABLE[column]}))


def test_a_small_disagreement_with_the_counter_is_named(read):
    cell = read(TABLE[COUNTED].assign(**{CURRENT: 1.0613 * TABLE[CURRENT]}))
    assert_true_capacities(cell, CYCLER, "by up to -5.8%")


def test_a_counter_that_would_need_an_impossible_current_is_not_used(read):
    table = TABLE[COUNTED].assign(**{c: 1000 * TABLE[c] for c in (CHARGE, DISCHARGE)})
    assert_true_capacities(read(table), CYCLER, "the counters were not used")


def test_a_stated_unit_settles_a_disagreement(read):
    table = TABLE[COUNTED].assign(**{c: 100 * TABLE[c] for c in (CHARGE, DISCHARGE)})
    assert_true_capacities(read(table, columns={"current:A": CURRENT}), CYCLER)
    table[[CHARGE, DISCHARGE]] *= 10
    stated = {"discharge_capacity:mAh": DISCHARGE, "charge_capacity:mAh": CHARGE}
    assert_true_capacities(read(table, columns=stated), CYCLER)


def test_a_current_that_no_cell_draws_gives_way_to_the_counter(read):
    table = TABLE[COUNTED].assign(**{CURRENT: 1000 * TABLE[CURRENT]})
    assert_true_capacities(read(table), CYCLER, "divided by 1,000")


@pytest.mark.parametrize(("column", "factor"), [(TIME, 1000), (CURRENT, 1000), (TIME, 1 / 3600)])
def test_an_unlikely_unit_with_no_witness_gets_a_warning(read, column, factor):
    cell = read(TABLE[BARE].assign(**{column: factor * TABLE[column]}))
    assert "Check the unit" in " ".join(cell.warnings)


@pytest.mark.parametrize(
    "heading",
    [
        "Current(?A)",
        "I/?A",
        "Current [�A]",
        "Current (??A)",
        "Current(ÂµA)",
        "Current_μA",
        "Current(¦ÌA)",
        "Current (ľA)",
        "Current(碌A)",
        "Current(_A)",
        "Current (ｵA)",
    ],
)
def test_a_mangled_micro_sign(read, heading):
    cycler = Cycler(capacity_ah=2e-4).cycles(2)
    table = cycler.table()
    assert_true_capacities(
        read(table[[TIME, VOLTAGE]].assign(**{heading: 1e6 * table[CURRENT]})), cycler
    )


def test_a_micro_sign_lost_from_the_counter_too(read):
    cycler = Cycler(capacity_ah=2e-4).cycles(2)
    table = cycler.table()[[*BARE, DISCHARGE]] * [1, 1e6, 1, 1e6]
    headings = [TIME, "Current(?A)", VOLTAGE, "Discharge Capacity(?Ah)"]
    assert_true_capacities(read(table.set_axis(headings, axis=1)), cycler, "unreadable")


@pytest.mark.parametrize(("heading", "amperes"), [("I/mA", 1e-3), ("Im/A", 1), ("Im (mA)", 1e-3)])
def test_biologics_current_is_told_from_gamrys(read, heading, amperes):
    table = TABLE[[TIME, VOLTAGE]].assign(**{heading: TABLE[CURRENT] / amperes})
    assert_true_capacities(read(table), CYCLER)


@pytest.mark.parametrize("true_a", [1.76e-4, 1.4e-4, 2.1e-4, 0.6e-4, 0.4e-4, 12.4e-4])
@pytest.mark.parametrize("counters", [[CHARGE, DISCHARGE], [DISCHARGE], ["Capacity(Ah)"]])
def test_a_current_printed_to_few_digits(read, true_a, counters):
    cycler = Cycler(capacity_ah=20 * true_a).cycles(3, rate=0.05)
    table = cycler.table(STEP).round({CURRENT: 4, CHARGE: 7, DISCHARGE: 7})
    table["Capacity(Ah)"] = table[CHARGE] + table[DISCHARGE]
    cell = read(table[[*BARE, CYCLE, STATE, *counters]])
    assert_true_capacities(cell, cycler, "too few digits")


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("charge_rows", [1, 2, 4, 12, 80])
@pytest.mark.parametrize("charge_rate", [1, 0.3])
def test_an_unsigned_current_with_no_witness_is_refused(read, sign, charge_rows, charge_rate):
    cycler = Cycler()
    for _ in range(3):
        cycler.run(charge_rate, 1, charge_rows).rest().run(1, 0).rest().next_cycle()
    table = cycler.table()[[*BARE, CYCLE]]
    with pytest.raises(CycleLifeError, match="has one sign"):
        read(table.assign(**{CURRENT: sign * table[CURRENT].abs()}))


@pytest.mark.parametrize(
    ("heading", "charge", "discharge"),
    [
        ("Status", "CC_Chg", "CC_DChg"),
        ("MD", "C", "D"),
        ("Step Type", "CCCV Chg", "CC DChg"),
        ("Mode", "CHRG", "DCHG"),
        ("Step Name", "CCC", "CCD"),
    ],
)
def test_the_state_gives_an_unsigned_current_its_direction(read, heading, charge, discharge):
    states = TABLE[STATE].map({"Charge": charge, "Discharge": discharge, "Rest": "R"})
    table = TABLE[BARE].assign(**{CURRENT: TABLE[CURRENT].abs(), heading: states})
    assert_true_capacities(read(table), CYCLER)


@pytest.mark.parametrize("flipped", [CURRENT, STATE, "both"])
def test_the_voltage_decides_between_the_sign_and_the_state(read, flipped):
    cycler = Cycler()
    for _ in range(3):  # It takes in more than it gives, so a swap would show.
        cycler.run(1, 1).rest().run(1, 0.1).leak().rest().next_cycle()
    table = cycler.table()[[*BARE, STATE]]
    if flipped != STATE:
        table[CURRENT] *= -1
    if flipped != CURRENT:
        table[STATE] = table[STATE].replace({"Charge": "Discharge", "Discharge": "Charge"})
    cell = read(table)
    assert_true_capacities(cell, cycler)
    assert "voltage" in " ".join(cell.warnings)


def test_a_sign_that_changes_its_meaning_half_way(read):
    table = TABLE.assign(**{CURRENT: TABLE[CURRENT] * np.where(TABLE[CYCLE] > 1, -1, 1)})
    assert_true_capacities(read(table[[*BARE, STATE]]), CYCLER, "changes its meaning")
    with pytest.raises(CycleLifeError, match="direction is ambiguous"):
        read(table[BARE])


@pytest.mark.parametrize(
    "voltages",
    [
        {"Ewe/V": "working", "Ece/V": "counter", "Ewe-Ece/V": "cell"},
        {"Ece/V": "counter", "Ewe/V": "working"},
        {"<Ewe>/V": "working", "<Ece>/V": "counter"},
        {"Ewe/V": "working", "Ecell/V": "cell"},
        {"Ewe/V": "working", "<Ewe-Ece>/V": "cell"},
        {"Ewe/V": "working", "Ece/V": "counter", "Ece-Ewe/V": "reversed"},
        {"Cathode Potential (V)": "working", "Anode Potential (V)": "counter"},
        {"Cathode vs Li (V)": "working", "Anode vs Li (V)": "counter"},
        {"E_WE vs Ref (V)": "working", "E_CE vs Ref (V)": "counter"},
        {"Potential (V)": "working", "Cell Voltage (V)": "cell"},
        {"WE(1).Potential (V)": "working", "CE Potential (V)": "counter"},
        {"Aux_Voltage_1(V)": "working", "Aux_Voltage_2(V)": "counter", VOLTAGE: "cell"},
        {"Working Electrode Voltage (V)": "working", "Counter Electrode Voltage (V)": "counter"},
    ],
    ids=" ".join,
)
def test_three_electrodes_give_the_cells_voltage(read, voltages):
    cell_v, counter_v = TABLE[VOLTAGE], 0.1 + 0.2 * (3.6 - TABLE[VOLTAGE])
    values = {"cell": cell_v, "reversed": -cell_v, "counter": counter_v}
    values["working"] = cell_v + counter_v
    cell = read(TABLE[[TIME, CURRENT]].assign(**{h: values[v] for h, v in voltages.items()}))
    assert cell.summary["discharge_end_voltage_v"].tolist() == pytest.approx([2.05] * 3)


def test_a_long_export_is_sampled_in_stretches_that_smooth_a_lagging_counter():
    time_s = np.arange(300_000.0)
    # At 3.6 A a second passes 1 mAh. This counter is in mAh, and is updated on every third row.
    counter_mah = time_s // 3 * 3
    assert counter_ratio(time_s, np.full(len(time_s), 3.6), counter_mah, 1) == pytest.approx(
        1e3, 1e-3
    )


@pytest.mark.parametrize("factor", [1000, -1])
def test_a_voltage_that_is_mostly_lost_still_shows_its_unit_and_sign(read, factor):
    voltages = (factor * TABLE[VOLTAGE]).where(TABLE[CYCLE] == 3)
    cell = read(TABLE[[*COUNTED, CYCLE]].assign(**{VOLTAGE: voltages}))
    assert cell.summary.loc[3, "discharge_end_voltage_v"] == pytest.approx(2.05)


def test_a_half_cells_placeholder_is_no_voltage(read):
    table = Cycler(chemistry="graphite half cell").cycles(3).table()[BARE]
    table.loc[(table[CURRENT] < 0).idxmax(), VOLTAGE] = 9999
    assert read(table).full_curves_ah.columns.max() < 1.3
