"""The public cells that were measured to their end, in the groups that a trial draws from."""

from dataclasses import dataclass, field

from analysis.data.cell import Cell
from analysis.data.sets import attia2020, li2024_check_ups, stroebl2024
from analysis.features.dataset import load_dataset

A123_END_OF_LIFE = "0.88Ah"


@dataclass(frozen=True, eq=False)
class TrialSet:
    """Cells that could have been one study, with any published lives by name."""

    name: str
    end_of_life: str
    cells: dict[str, Cell] = field(repr=False)
    lives: dict[str, int] = field(repr=False, default_factory=dict)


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
