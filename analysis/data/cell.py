"""One cell's measurements, in the same shape whatever file they came from."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

VOLTAGE_GRID_V = np.linspace(3.5, 2.0, 1000)
VOLTAGE_GRID_V.flags.writeable = False

SUMMARY_FIELDS = {
    "discharge_capacity_ah": "Charge delivered by the whole discharge",
    "charge_capacity_ah": "Charge taken in by the whole charge",
    "internal_resistance_ohm": "Resistance as the cycler measured it with current pulses",
    "mean_temperature_c": "Mean temperature of the can over the cycle",
    "min_temperature_c": "Lowest temperature of the can in the cycle",
    "max_temperature_c": "Highest temperature of the can in the cycle",
    "charge_time_min": "Time to charge to 80%",
    "temperature_integral_c_min": "Temperature integrated over the cycle's duration",
    "discharge_current_a": "Magnitude of the constant discharge current",
    "discharge_start_voltage_v": "Voltage at the start of the constant-current discharge",
    "discharge_end_voltage_v": "Voltage at the end of the constant-current discharge",
    "charge_current_a": "Mean current of the charge, weighted by the charge passed",
    "charge_end_voltage_v": "Highest voltage of the charge",
    "chamber_temperature_c": "Mean temperature of the chamber or the room over the cycle",
}
_BY_CYCLE = (
    "summary",
    "capacity_curves_ah",
    "temperature_curves_c",
    "full_curves_ah",
    "dates",
    "elapsed_h",
)


class Repair(NamedTuple):
    """One value or curve that cleaning replaced. Curves are described by their largest value."""

    field: str
    cycle: int
    rule: str
    measured: float
    replacement: float


@dataclass(frozen=True, eq=False, repr=False)
class Cell:
    """The measurements of one cell. Every table is indexed by true cycle number, from 1.

    Attributes:
        name: The cell's id, or the name of the file or folder that it came from.
        summary: One row for each cycle, with ``discharge_capacity_ah`` and whichever other fields
            the source has. A value that was not recorded is NaN.
        capacity_curves_ah: Q(V), the charge delivered by the time the discharge falls to each
            voltage. One row for each cycle and one column for each of 1000 voltages, from
            3.5 V down to 2.0 V. It has no rows if the source has only a row for each cycle.
        temperature_curves_c: T(V) in the same layout, or None where the source lacks it.
        repairs: What cleaning changed; empty for a cell as it was read.
        warnings: What the reader had to assume or leave out.
        full_curves_ah: Q(V) of the same cycles over the cell's own voltage range, whatever its
            chemistry. The columns are falling voltages. None where only 3.5 V to 2.0 V is known.
        dates: When each cycle's discharge ended, by the file's own clock and with no time zone.
            None where the source has no dates, and NaT for a cycle that has none.
        elapsed_h: The hours from the start of the test to the same moments, or None.
    """

    name: str
    summary: pd.DataFrame
    capacity_curves_ah: pd.DataFrame
    temperature_curves_c: pd.DataFrame | None = None
    repairs: tuple[Repair, ...] = ()
    warnings: tuple[str, ...] = ()
    full_curves_ah: pd.DataFrame | None = None
    dates: pd.Series | None = None
    elapsed_h: pd.Series | None = None

    def __repr__(self) -> str:
        return (
            f"<Cell {self.name}: {len(self.summary)} cycles, "
            f"{len(self.capacity_curves_ah)} discharge curves>"
        )

    def up_to(self, last_cycle: int) -> "Cell":
        """Return what was known about the cell at the end of ``last_cycle``."""
        repairs = tuple(repair for repair in self.repairs if repair.cycle <= last_cycle)
        return replace(with_each_table(self, lambda table: table.loc[:last_cycle]), repairs=repairs)


def with_each_table(cell: Cell, change: Callable[[Any], Any]) -> Cell:
    """Apply one change to everything that the cell holds by cycle."""
    tables = {name: getattr(cell, name) for name in _BY_CYCLE}
    return replace(cell, **{name: change(t) for name, t in tables.items() if t is not None})


def curve_table(
    curves: np.ndarray, cycles: np.ndarray, voltages_v: np.ndarray = VOLTAGE_GRID_V
) -> pd.DataFrame:
    """Label an array of shape (cycles, voltages) as ``Cell`` holds its curves."""
    return pd.DataFrame(
        curves,
        index=pd.Index(cycles, name="cycle", dtype="int64"),
        columns=pd.Index(voltages_v, name="voltage_v"),
        copy=False,
    )
