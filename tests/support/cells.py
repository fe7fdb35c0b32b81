"""Made-up cells and cycler exports, whose true values are known."""

import numpy as np
import pandas as pd

from analysis.data.cell import VOLTAGE_GRID_V, Cell, curve_table

CURRENT_A = 4.4


def lfp_curve_ah(capacity_ah=1.06, plateau_v=3.1):
    shape = 1 / (1 + np.exp((VOLTAGE_GRID_V - plateau_v) / 0.05)) + 0.04 * (3.5 - VOLTAGE_GRID_V)
    return capacity_ah * (shape - shape[0]) / (shape[-1] - shape[0])


def made_up_cell(cycles=100, sag_v=0.012, name="made_up", seed=0, capacity_ah=1.06):
    """A cell whose plateau sinks by ``sag_v`` in 100 cycles."""
    numbers = np.arange(1, cycles + 1)
    noise_v = np.random.default_rng(seed).normal(0, 1e-4, cycles)
    curves = np.array(
        [
            lfp_curve_ah(capacity_ah * (1 - 5e-5 * n), 3.12 - sag_v * n / 100 + wobble_v)
            for n, wobble_v in zip(numbers, noise_v, strict=True)
        ]
    )
    summary = pd.DataFrame({"discharge_capacity_ah": curves[:, -1]}, index=numbers)
    return Cell(name, summary, curve_table(curves, numbers))


def export_of(cell, rows_per_discharge=200):
    """An Arbin-like table that charges, rests and then discharges along each of the curves."""
    pieces, clock_s = [], 0.0
    for cycle, curve in cell.capacity_curves_ah.iterrows():
        rising_ah = np.maximum.accumulate(curve.to_numpy().clip(min=0))
        # A cycler logs on a change of voltage or of time, whichever comes first.
        progress = rising_ah / rising_ah[-1] + np.linspace(0, 1, len(rising_ah))
        logged = np.linspace(progress[0], 2, rows_per_discharge)
        given_ah = np.interp(logged, progress, rising_ah)
        taken_ah = np.linspace(0, rising_ah[-1], 30)
        steps = [
            (3600 * taken_ah / 5.5, 5.5, np.linspace(3.0, 3.6, 30), taken_ah, 0),
            (np.array([1.0, 30.0]), 0, np.array([3.56, 3.55]), taken_ah[-1], 0),
            (
                3600 * given_ah / CURRENT_A,
                -CURRENT_A,
                np.interp(logged, progress, VOLTAGE_GRID_V),
                taken_ah[-1],
                given_ah,
            ),
            (np.array([1.0, 30.0]), 0, np.array([2.3, 2.6]), taken_ah[-1], given_ah[-1]),
        ]
        for elapsed_s, current_a, voltage_v, charge_ah, discharge_ah in steps:
            columns = (clock_s + elapsed_s, cycle, current_a, voltage_v, charge_ah, discharge_ah)
            pieces.append(np.column_stack(np.broadcast_arrays(*columns)))
            clock_s += elapsed_s[-1] + 0.01
    headings = ["Test_Time(s)", "Cycle_Index", "Current(A)", "Voltage(V)"]
    headings += ["Charge_Capacity(Ah)", "Discharge_Capacity(Ah)"]
    return pd.DataFrame(np.vstack(pieces), columns=headings).astype({"Cycle_Index": int})
