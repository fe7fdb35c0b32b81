"""A temperature is read or named, whatever its heading."""

import numpy as np
import pytest

from tests.support.cycler import BARE, Cycler

TABLE = Cycler().cycles(2).table()[BARE]
CELL, CHAMBER = "mean_temperature_c", "chamber_temperature_c"


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"X-averaged cell temperature [K]": 329.15}, {CELL: 56}),
        (
            {"Volume-averaged cell temperature [C]": 56, "Ambient temperature [K]": 318.15},
            {CELL: 56, CHAMBER: 45},
        ),
        ({"Aux #1": 3.3, " Units": "V", "Aux #2": 56, "Units": " C "}, {CELL: 56}),
        ({"LogTempPositive": 60, "LogTempMid": 56}, {CELL: 56}),
        ({"TempBottom [C]": 56}, {CELL: 56}),
        ({"ambient_temperature": 45, "surface_temperature_plus": 56}, {CELL: 56, CHAMBER: 45}),
        ({"Temperature A1": 56}, {CELL: 56}),
        ({"TempOven (oC)": 45}, {CHAMBER: 45}),
        ({"T1[°C]": 56}, {CELL: 56}),
        ({"Zelle (°C)": 56}, {CELL: 56}),
        ({"Aux_Temperature(F)_1": 132.8}, {CELL: 56}),
        ({"Temperature": 329.15}, {CELL: 56}),
        ({"Max Temp": 70, "Temp rise (K)": 3, "Temp": 56}, {CELL: 56}),
        ({"Temp 1": 0, "Temp 2": -9999, "Temp 3": 56, "EVTemp (C)": 0}, {CELL: 56}),
        ({"Cell temperature [K]": 273.15}, {CELL: 0}),
        ({"Temperature (C)": 0, "Chamber (C)": 0.2}, {CELL: 0, CHAMBER: 0.2}),
        ({"Ambient Temperature (C)": 0}, {CHAMBER: 0}),
        ({"Temperature (C)": np.where(TABLE.index < 300, 0, 0.4)}, {CELL: 0}),
        ({"Bat Temp": 56}, {CELL: 56}),
        ({"Cell T (C)": 56}, {CELL: 56}),
        ({"Surface [C]": 56}, {CELL: 56}),
        ({"Cell temperature (calibrated)": 56}, {CELL: 56}),
        ({"Temp 1": np.where(TABLE.index == 7, 0.1, 0), "Temp 2": 56}, {CELL: 56}),
        ({"Attempt": 56, "Template": 56, "Rate (C)": 1, "dQ/C": 1}, {}),
    ],
    ids=lambda value: " ".join(value),
)
def test_what_is_read(read, columns, expected):
    first = read(TABLE.assign(**columns)).summary.loc[1]
    assert first.filter([CELL, CHAMBER]).to_dict() == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("columns", "named"),
    [
        ({"Temp 1": 0}, "'Temp 1' (0 throughout)"),
        (
            {"Temp 1": 25, "Temp 2": 56},
            "that of 'Temp 1'. Not read, though they may be temperatures: 'Temp 2'",
        ),
        ({"Board temperature": 40}, "'Board temperature'"),
        ({"Aux #1": 56}, "'Aux #1'"),
        ({"T_mean": 56, "Rate (C)": 1, "Zelle [C]": 56}, "temperatures: 'T_mean', 'Zelle [C]'."),
        ({"Temp": np.where(TABLE.index < 170, 30, 0)}, "'Temp' reads 0 or no temperature in 52%"),
    ],
    ids=lambda value: " ".join(value)[:20],
)
def test_what_is_not_read_is_named(read, columns, named):
    assert named in " ".join(read(TABLE.assign(**columns)).warnings)


def test_a_column_that_the_user_names_is_taken_as_it_is(read):
    cell = read(TABLE.assign(**{"Temp 1": 0, "Temp 2": 56}), columns={"temperature": "Temp 1"})
    assert cell.summary[CELL].tolist() == [0, 0]
    assert not cell.warnings
