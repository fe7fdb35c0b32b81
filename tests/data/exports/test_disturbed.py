"""A test with a known answer is disturbed in many ways at once, and is still read truly.

Each seed draws a load, faults of the logger, a clock, units, an order of the rows and a split into
files. A refusal passes only where the draw destroyed the evidence, and only if it names the cause.
"""

import gzip
import os
import re

import numpy as np
import pandas as pd
import pytest

from analysis import CycleLifeError, read_cell
from tests.support.cycler import (
    CHARGE,
    CHEMISTRIES,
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
)

# Seed 421 has one noisy row to each leg of a drive cycle, whose jumps can pass for a trend.
SEEDS = sorted({*range(int(os.environ.get("CYCLELIFE_TEST_SEEDS", "120"))), 421})
RECORD, CAPACITY = "Data_Point", "Capacity(Ah)"
# Each leg's multiple of the test's rate, and the share of the capacity that it would pass at 1.
LOADS = {
    "pulsed": [(1, 0.012), (0.1, 0.06)],
    "pulses and rests": [(1, 0.017), (0, 0.03)],
    "regenerative": [(2, 0.024), (0.5, 0.047), (-1, 0.013)],
    "long braking": [(1, 0.31), (-0.5, 0.13)],
}
_TIME_UNITS = {"s": 1, "min": 60, "h": 3600, "ms": 1e-3}
_PREFIXES = {"": 1, "m": 1e-3, "µ": 1e-6}


class Dice:
    """``causes`` are the words that may stand in a refusal of what has been drawn so far."""

    def __init__(self, seed):
        self.random, self.drawn, self.causes = np.random.default_rng(seed), {}, []

    def __call__(self, name, *options):
        self.drawn[name] = options[self.random.integers(len(options))]
        return self.drawn[name]


def draw_test(draw):
    cycler = Cycler(
        capacity_ah=draw("capacity", 3.7e-4, 5.3e-3, 1.1, 4.9, 63.0),
        chemistry=draw("chemistry", *CHEMISTRIES),
        rows_per_step=draw("rows", 70, 150, 400),
        logs_start=draw("logs start", True, True, False),
    )
    rate, rest_s = draw("rate", 0.1, 0.5, 1, 3), draw("rest", 0, 60, 1800)
    held, load = draw("hold", False, True), draw("load", *["steady"] * 4, *LOADS)
    twists = ("none", "check-up", "pause", "top-off", "no discharge", "shallow", "two rates")
    twist = draw("twist", *twists) if load == "steady" else draw("leg rows", 1, 3, 8)
    where = draw("where", (1,), (2,), (3, 4))
    for cycle in range(1, 5):
        now = twist if cycle in where else "none"
        own_rate = rate / 10 if now == "check-up" else rate
        cycler.run(own_rate, 0.96 if held else 1)
        if held:
            cycler.hold(own_rate, 1)
        if rest_s:
            cycler.rest(rest_s)
        if now == "pause":
            cycler.run(own_rate, draw("pause at", 0.99, 0.6, 0.05)).rest(900)
        if now == "two rates":
            cycler.run(2 * own_rate, 0.4)
        if load != "steady":
            cycler.drive([(rate * x, 3600 * share / rate) for x, share in LOADS[load]], twist)
        elif now == "top-off":
            cycler.run(own_rate, 0.05).rest(600).run(own_rate / 10, 0)
        elif now != "no discharge":
            cycler.run(own_rate, 0.7 if now == "shallow" else 0)
        if rest_s:
            cycler.rest(rest_s)
        if now == "no discharge":
            cycler.leak()
        cycler.next_cycle()
    return cycler


def draw_logger(draw, cycler):
    """The log with the cell's relaxation, and the logger's noise and offset."""
    start = draw("start", "2025-03-14 08:00", "2024-12-31 23:10")
    table = cycler.table(draw("resets", CYCLE, STEP, None), start)
    table[RECORD], table[CAPACITY] = table.index + 1, table[CHARGE] + table[DISCHARGE]
    strong_a, window_v = table[CURRENT].max(), np.ptp(table[VOLTAGE])
    lagging = table[CURRENT].ewm(halflife=3).mean() / strong_a
    table[VOLTAGE] += draw("relaxation", 0, 0.01) * window_v * lagging
    noise = draw.random.normal(size=(2, len(table)))
    table[VOLTAGE] += draw("voltage noise", 0, 0, 5e-4, 0.02) * window_v * noise[0]
    offset, scatter = draw("at rest", (0, 0), (0, 0), (-3e-3, 0), (2e-3, 1e-3), (-1e-3, 2e-3))
    # Only a rest between a charge and a discharge tells an offset from a light load.
    resting = (table[CURRENT] == 0) & (draw.drawn["rest"] > 0)
    table[CURRENT] += strong_a * (offset + scatter * noise[1]) * resting
    return table


def draw_columns(draw, table):
    counters = draw("counters", [], [CHARGE, DISCHARGE], [CAPACITY])
    clock = draw("clock", [TIME], [TIME, DATE], [TIME, STEP_TIME], [DATE], [STEP_TIME, DATE])
    labels = draw("labels", [], [CYCLE], [RECORD, CYCLE], [RECORD, CYCLE, STEP, STATE])
    table = table[[*clock, *labels, CURRENT, VOLTAGE, *counters]]
    # With one row to a leg, the voltage cannot show that a current has no sign.
    sign = draw("sign", *["usual"] * 3, "reversed", *["none"] * (draw.drawn.get("leg rows") != 1))
    table[CURRENT] *= {"usual": 1, "reversed": -1, "none": np.sign(table[CURRENT])}[sign]
    if sign == "none" and STATE not in labels:
        draw.causes.append("one sign")
    if clock[0] == STEP_TIME and draw.drawn.get("leg rows") == 1:
        draw.causes.append("disagrees with the dates")
    return table


def draw_units(draw, table):
    time_unit, prefix = (
        draw("time unit", *_TIME_UNITS, "h:mm:ss", "mm:ss"),
        draw("prefix", *_PREFIXES),
    )
    if time_unit == "mm:ss" and TIME in table and table[TIME].diff().max() > 1000:
        time_unit = "h:mm:ss" if DATE not in table else time_unit
    units = {"V": draw("volts", ("V", 1), ("mV", 1e-3))}
    units |= {unit: (prefix + unit, _PREFIXES[prefix]) for unit in ("A", "Ah")}
    units["s"] = time_unit, _TIME_UNITS.get(time_unit)
    style, columns = draw("style", "{}({})", "{} / {}", "{} [{}]", "{}_{}"), {}
    for heading, column in table.items():
        name, _, unit = heading.rstrip(")").partition("(")
        if unit == "s" and ":" in time_unit:
            hours = "{:.0f}:" if time_unit == "h:mm:ss" or heading == STEP_TIME else ""
            columns[name] = [
                f"{hours.format(s // 3600)}{s % 3600 // 60:02.0f}:{s % 60:04.1f}"
                for s in column.round(1)
            ]
        elif unit:
            columns[style.format(name, units[unit][0])] = column / units[unit][1]
        else:
            columns[heading] = column
    return pd.DataFrame(columns)


def draw_order(draw, table):
    """Only where something in the table can restore it."""
    timed = TIME in draw.drawn["clock"] and draw.drawn["time unit"] != "mm:ss"
    if not (timed or RECORD in table or DATE in table):
        return table
    order = draw("order", "kept", "kept", "blocks", "blocks", "a block twice", "reversed", "random")
    rows = np.arange(len(table))
    if order == "blocks":
        blocks = np.array_split(rows, draw("blocks", 3, 8, 40))
        rows = np.concatenate([blocks[i] for i in draw.random.permutation(len(blocks))])
    elif order == "a block twice":
        rows = np.r_[rows[: len(rows) // 2], rows[len(rows) // 3 :]]
    elif order == "reversed":
        rows = rows[::-1]
    elif order == "random" and (timed or RECORD in table):
        rows = draw.random.permutation(rows)
    return table.iloc[rows]


def draw_files(draw, table, folder):
    separator, decimal = draw("marks", (",", "."), (";", ","), ("\t", "."), ("\t", ","))
    dates = draw("dates", "%Y-%m-%d %H:%M:%S", "%m/%d/%Y %I:%M:%S %p", "%d.%m.%Y %H:%M:%S")
    encoding, packed = draw("encoding", "utf-8", "cp1252", "utf-16"), draw("gzip", False, True)
    cuts = [round(share * len(table)) for share in draw("cuts", (), (), (0.5,), (0.13, 0.77))]
    for number, (start, stop) in enumerate(zip([0, *cuts], [*cuts, None], strict=True), start=9):
        text = draw_order(draw, table[start:stop]).to_csv(
            index=False, sep=separator, decimal=decimal, date_format=dates, float_format="%.9g"
        )
        content = text.encode(encoding)
        (folder / f"part{number}.txt").write_bytes(gzip.compress(content) if packed else content)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_capacities_are_true_or_the_refusal_names_the_cause(tmp_path, seed):
    draw = Dice(seed)
    cycler = draw_test(draw)
    table = draw_columns(draw, draw_logger(draw, cycler))
    draw_files(draw, draw_units(draw, table), tmp_path)
    try:
        cell = read_cell(tmp_path)
    except CycleLifeError as refusal:
        if not any(cause in str(refusal) for cause in draw.causes):
            pytest.fail(f"{refusal} {draw.drawn}")
        return
    found_ah = cell.summary["discharge_capacity_ah"]
    share, row_ah = 0.005, 0
    if not (draw.drawn["counters"] or (cycler.logs_start and draw.drawn.get("leg rows") != 1)):
        # The charge before a step's first row can only be estimated, or a warning gives the doubt.
        stated = re.search(r"may be off by about (\d+)%", " ".join(cell.warnings))
        share += int(stated[1]) / 100 if stated else 0.005
        row_ah = draw.drawn["capacity"] / draw.drawn["rows"]
    true_ah = pytest.approx(list(cycler.true_ah.values()), rel=share, abs=row_ah)
    assert found_ah.tolist() == true_ah, (draw.drawn, cell.warnings)
    if CYCLE in table:
        assert found_ah.index.tolist() == list(cycler.true_ah), draw.drawn
    if not any(draw.drawn["at rest"]):
        assert "disagrees" not in " ".join(cell.warnings), draw.drawn
