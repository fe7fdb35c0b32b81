"""Every trial that the chapter on running cells reports."""

from dataclasses import dataclass, field

import pandas as pd

from analysis.data.cell import Cell
from analysis.data.sets import attia2020, li2024_check_ups, stroebl2024
from analysis.data.sets.registry import folder_holding, left_out_note
from analysis.forecasting.sets import a123_batches, check_up_sets
from analysis.forecasting.trials import draw_study, run_trials, stop_early, without_curves
from analysis.parameters import Kind, Whole

PARAMETERS: dict[str, Kind] = {
    "draws": Whole(2, 1, 100),
    "study_size": Whole(40, 10, 250),
    "reviews": Whole(4, 1, 20),
}
# Errors in percent, on these A123 cells.
PUBLISHED_RECORDS = pd.DataFrame(
    [
        ("Knee", "Fermín-Cueto et al. (2020)", "the first 50 cycles", 9.4),
        ("Cycles left", "Strange and dos Reis (2021)", "one early cycle", 8.6),
    ],
    columns=["Quantity", "paper", "reads", "published"],
).set_index("Quantity")
_OPTIONAL = {
    attia2020.NAME: "the fourth batch of LFP cells",
    li2024_check_ups.NAME: "the NMC cells",
    stroebl2024.NAME: "the NCA cells",
}
# The method was developed on studies with lower seeds.
_FIRST_SEED = 1000


@dataclass(frozen=True, eq=False)
class Evidence:
    """The tables are empty where this machine lacks the measurements.

    Attributes:
        lfp: A row for each running cell of each study of a batch, with and without its curves.
        check_ups: The same for the other chemistries, from their capacities.
        tests: Each cell's test, in studies where the forecast decides when to stop.
        first_review: The forecasts at those studies' first review.
        example: One of the studies, as capacities only. ``lives`` are its cells' true lives.
        left_out: A note on each set that is absent.
    """

    draws: int
    lfp: pd.DataFrame = field(repr=False)
    check_ups: pd.DataFrame = field(repr=False)
    tests: pd.DataFrame = field(repr=False)
    first_review: pd.DataFrame = field(repr=False)
    example: list[Cell] = field(repr=False)
    lives: pd.Series = field(repr=False)
    left_out: list[str]


def gather_evidence(seed: int, quick: bool, draws: int, study_size: int, reviews: int) -> Evidence:
    """A quick run draws one study of each set, and stops tests early in one batch only."""
    draws = 1 if quick else draws
    seeds = [_FIRST_SEED * (seed + 1) + draw for draw in range(draws)]
    batches = a123_batches()
    lfp = [run_trials(b, study_size, seeds, curves) for b in batches for curves in (False, True)]
    check_ups = [run_trials(each, study_size, seeds, False) for each in check_up_sets()]
    stopped = {b.name: stop_early(b, reviews) for b in (batches[-1:] if quick else batches)}
    example = draw_study(batches[-1], study_size, seeds[0]) if batches else []
    return Evidence(
        draws=draws,
        lfp=_joined(lfp),
        check_ups=_joined(check_ups),
        tests=_joined([tests.assign(set=name) for name, (tests, _) in stopped.items()]),
        first_review=_joined([first for _, first in stopped.values()]),
        example=[without_curves(cell) for cell in example],
        lives=batches[-1].truth["life"] if batches else pd.Series(),
        left_out=[
            left_out_note(n, subject) for n, subject in _OPTIONAL.items() if not folder_holding(n)
        ],
    )


def _joined(tables: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()
