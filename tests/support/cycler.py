"""A simulated cycler, which knows the true charge of every step that it runs."""

import itertools
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pytest

TIME, STEP_TIME, STEP, CYCLE = "Test_Time(s)", "Step_Time(s)", "Step_Index", "Cycle_Index"
CURRENT, VOLTAGE, STATE, DATE = "Current(A)", "Voltage(V)", "State", "Date_Time"
CHARGE, DISCHARGE = "Charge_Capacity(Ah)", "Discharge_Capacity(Ah)"
BARE = [TIME, CURRENT, VOLTAGE]

# The voltage at rest, from empty to full, and the polarisation at 1C.
_CHARGES = [0, 0.02, 0.08, 0.3, 0.7, 0.95, 0.99, 1]
CHEMISTRIES = {
    "LFP": ([2.05, 2.75, 3.1, 3.25, 3.3, 3.35, 3.43, 3.55], 0.03),
    "NMC": ([2.85, 3.2, 3.45, 3.62, 3.9, 4.11, 4.15, 4.17], 0.04),
    "graphite half cell": ([0.03, 0.05, 0.08, 0.11, 0.2, 0.45, 0.8, 1.2], 0.004),
}


@dataclass
class Cycler:
    """Steps return the cycler, so they chain. ``true_ah`` is the discharge of each cycle.

    Attributes:
        rows_per_step: How many rows a whole charge or discharge logs.
        logs_start: Whether a step's first row is at its start, or one interval later.
    """

    capacity_ah: float = 1.1
    chemistry: str = "LFP"
    rows_per_step: int = 80
    logs_start: bool = True
    cycle: int = 1
    true_ah: dict[int, float] = field(default_factory=dict)
    _charge: float = 0.0
    _clock_s: float = 0.0
    _steps: list[np.ndarray] = field(default_factory=list)

    def __post_init__(self):
        self._rated_ah = self.capacity_ah  # So that the current stays as the cell fades.

    def run(self, rate, to, rows=None):
        """Pass a current of ``rate`` C until the state of charge is ``to``."""
        share = to - self._charge
        progress = self._progress(rows or max(5, round(self.rows_per_step * abs(share))))
        # Cyclers log on a change of voltage too, so rows crowd at either end.
        progress = (progress + 0.5 - 0.5 * np.cos(np.pi * progress)) / 2
        moved_ah, current_a = share * self.capacity_ah, np.sign(share) * rate * self._rated_ah
        voltage_v = self._voltage_v(self._charge + share * progress, np.sign(share) * rate)
        self._log(3600 * moved_ah / current_a * progress, current_a, voltage_v, moved_ah * progress)
        self._charge = to
        return self

    def drive(self, legs, rows):
        """Discharge by repeating ``legs`` of (rate, seconds). A negative rate is braking.

        Each leg logs ``rows`` rows, and with 1 only its end.
        """
        logs_start, self.logs_start = self.logs_start, self.logs_start and rows > 1
        for rate, seconds in itertools.cycle(legs):
            to = self._charge - rate * seconds / 3600 * self._rated_ah / self.capacity_ah
            self.run(abs(rate), max(to, 0), rows) if rate else self.rest(seconds, rows)
            if to <= 0:
                self.logs_start = logs_start
                return self

    def hold(self, rate, to):
        """Hold the last voltage while the current decays from ``rate`` C to a tenth of that."""
        moved_ah, progress = (to - self._charge) * self.capacity_ah, self._progress(20)
        start_a, decay = np.sign(moved_ah) * rate * self._rated_ah, 0.1**progress
        lasts_s = 3600 * moved_ah / start_a * np.log(10) / 0.9
        voltage_v = self._steps[-1][-1, 5]
        self._log(lasts_s * progress, start_a * decay, voltage_v, moved_ah * (1 - decay) / 0.9)
        self._charge = to
        return self

    def rest(self, seconds=300, rows=6):
        progress = self._progress(rows)
        rebound_v = 0.2 * (self._voltage_v(0.3, 0) - self._voltage_v(0, 0)) * (self._charge < 0.02)
        voltage_v = self._voltage_v(self._charge, 0) + rebound_v * np.sqrt(progress)
        self._log(seconds * progress, 0, voltage_v, 0 * progress)
        return self

    def leak(self):
        """Lose the charge with no current, as a shorted cell does."""
        self._charge = 0
        return self

    def next_cycle(self, fade=0.008):
        self.cycle += 1
        self.capacity_ah *= 1 - fade
        return self

    def cycles(self, count, rate=1.0, fade=0.008):
        for _ in range(count):
            self.run(rate, 1).rest().run(rate, 0).rest().next_cycle(fade)
        return self

    def table(self, resets=CYCLE, start="2025-03-14 08:00"):
        """The log. The counters start again with each ``CYCLE`` or ``STEP``, or never."""
        headings = [TIME, STEP_TIME, STEP, CYCLE, CURRENT, VOLTAGE, CHARGE, DISCHARGE]
        table = pd.DataFrame(np.vstack(self._steps), columns=headings)
        table = table.astype({STEP: int, CYCLE: int})
        counters = table[[CHARGE, DISCHARGE]].groupby(table[resets] if resets else 0 * table[STEP])
        table[[CHARGE, DISCHARGE]] = counters.cumsum()
        table[STATE] = np.array(["Discharge", "Rest", "Charge"])[
            np.sign(table[CURRENT]).astype(int) + 1
        ]
        table[DATE] = pd.Timestamp(start) + pd.to_timedelta(table[TIME].round(), unit="s")
        return table

    def _progress(self, rows):
        return np.linspace(0, 1, rows + 1)[int(not self.logs_start) :]

    def _voltage_v(self, charge, rate):
        rest_v, drop_v = CHEMISTRIES[self.chemistry]
        # The polarisation closes towards either end, so that every rate stops at one cut-off.
        closing = np.clip(np.where(rate < 0, charge, 1 - charge) / 0.02, 0, 1)
        return np.interp(charge, _CHARGES, rest_v) + drop_v * rate * closing

    def _log(self, elapsed_s, current_a, voltage_v, moved_ah):
        steps_ah = np.diff(moved_ah, prepend=0)
        columns = (self._clock_s + elapsed_s, elapsed_s, len(self._steps) + 1, self.cycle)
        columns += (current_a, voltage_v, steps_ah.clip(min=0), (-steps_ah).clip(min=0))
        self._steps.append(np.column_stack(np.broadcast_arrays(*columns)))
        self._clock_s += elapsed_s[-1]
        if moved_ah[-1] < 0:
            self.true_ah[self.cycle] = self.true_ah.get(self.cycle, 0) - moved_ah[-1]


def assert_true_capacities(cell, cycler, warning="", share=0.005):
    """The cell has the cycler's cycles and capacities, and says ``warning`` if there is one."""
    found_ah = cell.summary["discharge_capacity_ah"].to_dict()
    assert found_ah == pytest.approx(cycler.true_ah, rel=share), cell.warnings
    assert warning in " ".join(cell.warnings)
