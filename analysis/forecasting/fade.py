"""A cell's capacity by cycle, its limit, and its life if it has reached that limit."""

import re
from dataclasses import dataclass, replace

import numpy as np

from analysis.data.cell import Cell
from analysis.data.cycling import change_in_words, review_cycling
from analysis.data.end_of_life import STEP_SHARE, end_of_life_cycle, without_spikes
from analysis.errors import CycleLifeError

# The early capacity is the median of the readings in this many cycles from the first.
EARLY_CYCLES = 5
# A cycler that stops at the limit may not record the cycle that crossed it.
_BRINK_SHARE = 0.005
BRINK_CYCLES = 3.5
_LATEST_START_CYCLE, _LATEST_START_SHARE = 10, 0.03
_LARGEST_RISE = 1.5
_WRITTEN = re.compile(r"(\d+(?:[.,]\d*)?|[.,]\d+)\s*(%|ah|mah)", re.I)


@dataclass(frozen=True)
class EndOfLife:
    """A share of each cell's own early capacity, or one capacity for all."""

    share: float | None = None
    capacity_ah: float | None = None

    @classmethod
    def parse(cls, text: object) -> "EndOfLife":
        written = _WRITTEN.fullmatch(str(text).strip())
        if not written:
            raise CycleLifeError(
                f"The end of life is {text!r}. Give it with its unit, as 80%, 0.88Ah or 880mAh."
            )
        value, unit = float(written[1].replace(",", ".")), written[2].lower()
        if unit == "%" and not 30 <= value < 100:
            raise CycleLifeError(
                f"The end of life is {text!r}. Give the capacity that is left then, from 30% to "
                "under 100%, such as 80%."
            )
        if value == 0:
            raise CycleLifeError(f"The end of life is {text!r}. Give a capacity above zero.")
        if unit == "%":
            return cls(share=value / 100)
        return cls(capacity_ah=value / 1000 if unit == "mah" else value)

    def limit_ah(self, early_ah: float) -> float:
        return self.capacity_ah or early_ah * (self.share or 0)

    def __str__(self) -> str:
        if self.share:
            return f"{100 * self.share:.4g}% of each cell's early capacity"
        return f"{self.capacity_ah:.4g} Ah"


@dataclass(frozen=True, eq=False)
class Fade:
    """The ordinary cycles' capacities as measured. ``life`` is None while the cell runs.

    Attributes:
        on_the_brink: The record stops within a few cycles of the limit.
        unsettled: The last readings have fallen under the limit, and may yet recover.
    """

    cycles: np.ndarray
    capacities_ah: np.ndarray
    cycles_run: int
    early_ah: float
    limit_ah: float
    life: int | None
    on_the_brink: bool = False
    unsettled: bool = False
    ends_suddenly: bool = False
    warnings: tuple[str, ...] = ()

    def as_if_ended(self) -> "Fade":
        """A record that stops on the brink of the limit ends with the next cycle."""
        return replace(self, life=self.cycles_run + 1) if self.on_the_brink else self

    def readings(self, last_cycle: float = np.inf) -> tuple[np.ndarray, np.ndarray]:
        """Cycles and capacities without spikes. Cut first, so that no later cycle has a say."""
        known = np.searchsorted(self.cycles, last_cycle, side="right")
        return without_spikes(self.cycles[:known], self.capacities_ah[:known])


def fade_of(cell: Cell, end_of_life: EndOfLife) -> Fade:
    cycling = review_cycling(cell)
    measured = cell.summary["discharge_capacity_ah"]
    measured = measured[np.isfinite(measured) & (measured > 0)]
    ordinary = measured[~measured.index.isin(list(cycling.left_out))]
    if len(ordinary) < 2:
        raise CycleLifeError(
            f"{cell.name} has {len(ordinary)} ordinary discharges, and a forecast needs at least "
            "two. Export it again after more cycles."
        )
    all_cycles, all_ah = ordinary.index.to_numpy(float), ordinary.to_numpy(float)
    cycles, capacities_ah = without_spikes(all_cycles, all_ah)
    early_ah = float(np.median(capacities_ah[cycles < cycles[0] + EARLY_CYCLES]))
    if (risen := capacities_ah > _LARGEST_RISE * early_ah).any():
        raise CycleLifeError(
            f"{cell.name} starts at {early_ah:.4g} Ah and has {capacities_ah[risen][0]:.4g} Ah at "
            f"cycle {cycles[risen][0]:.0f}. Check that the whole record is one cell's, in one unit."
        )
    limit_ah = end_of_life.limit_ah(early_ah)
    if not 0.1 * early_ah < limit_ah < early_ah:
        raise CycleLifeError(
            f"{cell.name} starts at {early_ah:.4g} Ah, so its life cannot end at {limit_ah:.4g} "
            "Ah. Check the unit of its capacities, or give the end of life as a percentage."
        )

    warnings = list(cycling.warnings)
    life = end_of_life_cycle(all_cycles, all_ah, limit_ah)
    unsettled = life is None and all_ah[-1] < limit_ah and cycles[-1] < all_cycles[-1]
    if unsettled:
        warnings.append(
            f"The last reading, {all_ah[-1]:.4g} Ah, is under the limit after a sudden fall, which "
            "may yet recover. The cell counts as running; check whether it has failed."
        )
    sudden = life is not None and _ends_by_a_step(cycles, capacities_ah, life)
    if sudden:
        warnings.append(
            f"Its life ends by a sudden step at cycle {life}, and so teaches no forecast. Check "
            "whether the cell failed, or the test or the unit changed."
        )
    if (
        end_of_life.share
        and cycles[0] > _LATEST_START_SHARE * (life or cycles[-1]) + _LATEST_START_CYCLE
    ):
        warnings.append(
            f"Its record starts at cycle {cycles[0]:.0f}, which is taken for its early capacity. "
            "If it had faded by then, give the end of life in Ah."
        )
    warnings += [
        f"Its {change_in_words(change)}. A forecast assumes one protocol throughout."
        for change in cycling.changes[:3]
        if change.cycle < (life or np.inf)
    ]
    run = int(measured.index[-1])
    brink = life is None and _stops_at_the_limit(cycles, capacities_ah, limit_ah)
    flags = brink, bool(unsettled), sudden
    return Fade(all_cycles, all_ah, run, early_ah, limit_ah, life, *flags, tuple(warnings))


def _stops_at_the_limit(cycles: np.ndarray, capacities_ah: np.ndarray, limit_ah: float) -> bool:
    if len(cycles) < 20 or cycles[-1] - cycles[-10] > 20:
        return False
    left_ah = capacities_ah[-1] - limit_ah
    fade_ah = (capacities_ah[-10] - capacities_ah[-1]) / (cycles[-1] - cycles[-10])
    slow_fade_ah = (capacities_ah[-20] - capacities_ah[-1]) / (cycles[-1] - cycles[-20])
    brink_ah = BRINK_CYCLES * min(fade_ah, slow_fade_ah)
    return bool(left_ah < min(brink_ah, _BRINK_SHARE * limit_ah))


def _ends_by_a_step(cycles: np.ndarray, capacities_ah: np.ndarray, life: int) -> bool:
    after = np.searchsorted(cycles, life)
    if cycles[after] - cycles[after - 1] > 2 or after < 10:
        return False
    falls_ah = -np.diff(capacities_ah[after - 10 : after + 1])
    return bool(falls_ah[-1] > max(STEP_SHARE * capacities_ah[0], 5 * np.abs(falls_ah[:-1]).mean()))
