"""The public cells that were measured to their end, in the groups that a trial draws from."""

from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from analysis.data.cell import Cell
from analysis.data.sets import attia2020, li2024_check_ups, stroebl2024
from analysis.errors import CycleLifeError
from analysis.features.dataset import load_dataset
from analysis.forecasting.curve import knee_cycle
from analysis.forecasting.fade import EndOfLife, fade_of

A123_END_OF_LIFE = "0.88Ah"


@dataclass(frozen=True, eq=False)
class TrialSet:
    """Cells that could have been one study, with any published lives by name."""

    name: str
    end_of_life: str
    cells: dict[str, Cell] = field(repr=False)
    lives: dict[str, int] = field(repr=False, default_factory=dict)

    @cached_property
    def truth(self) -> pd.DataFrame:
        """The ``life`` and ``knee`` of each cell that was measured to its end."""
        rows = {}
        for name, cell in self.cells.items():
            try:
                fade = fade_of(cell, EndOfLife.parse(self.end_of_life)).as_if_ended()
            except CycleLifeError:
                continue
            if life := self.lives.get(name, fade.life):
                rows[name] = life, knee_cycle(*fade.readings(), life)
        return pd.DataFrame.from_dict(rows, "index", float, ["life", "knee"])


def a123_batches() -> list[TrialSet]:
    """Those of the four batches whose measurements this machine has."""
    data = load_dataset()
    batches = []
    for source in (data, attia2020.load()):
        if source is not None and source.cells:
            for _, rows in source.catalogue.groupby("batch"):
                # The mirror has only the first 100 cycles of b2c1.
                names = [name for name in rows.index if len(source.cells[name].summary) > 100]
                cells = {name: source.cells[name] for name in names}
                title, lives = f"LFP batch {names[0][1]}", rows["cycle_life"].to_dict()
                batches.append(TrialSet(title, A123_END_OF_LIFE, cells, lives))
    return batches


def check_up_sets() -> list[TrialSet]:
    """No NCA cell reaches 80%, so those lives end at 95%."""
    wanted = (("NMC check-ups", "80%", li2024_check_ups), ("NCA check-ups", "95%", stroebl2024))
    return [
        TrialSet(name, end_of_life, found.cells)
        for name, end_of_life, module in wanted
        if (found := module.load()) is not None
    ]
