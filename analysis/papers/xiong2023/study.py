"""Xiong's protocol, run and compared with its Table 2."""

from dataclasses import dataclass

import pandas as pd

from analysis.caching.cache import cached
from analysis.features.dataset import Dataset
from analysis.papers.causes import explain
from analysis.papers.choices import Setting
from analysis.papers.comparison import Comparison, Reproduced, Results, compare
from analysis.papers.xiong2023 import causes, claims, experiments, fits
from analysis.papers.xiong2023.fits import COMPARED, Trials, run_trials
from analysis.papers.xiong2023.settings import (
    EARLY_CYCLE,
    FOLD_DRAWS,
    LATE_CYCLE,
    LATER,
    NAME,
    PROPOSED,
    QUICK_FOLD_DRAWS,
    UNWEIGHTED,
    settings_of,
)

_ALL_ROWS = COMPARED | {LATER: ("WLS-SVM", "HI200"), UNWEIGHTED: ("LS-SVM", "HI100")}
_DRAWN_ROWS = {row: _ALL_ROWS[row] for row in (PROPOSED, UNWEIGHTED, "LR")}


@dataclass(frozen=True)
class Study:
    """The paper's protocol, run.

    Attributes:
        comparison: Table 2 and the claims, judged.
        cells: The rows of Table 1 that the source has.
        area_losses: Their ΔA in Ah·V, by later cycle.
        later_cycle: 200, or the last cycle of a source that ends sooner.
        published_split: The fits, one for each draw of the tuning folds.
        random_splits: The WLS-SVM, the same without weights, and a line, on other splits.
        indicators: Each cell's ``HI100`` and ``HI200``, which are the areas at the two cycles
            of this run, and for cycle 100 also ``energy``, the area down to 0 V.
        evidence: The experiments behind the causes.
        reweightings: How often the WLS-SVM weighed its errors.
        last_cycle: The later cycle of ``HI100``.
        settings: What this run used.
    """

    comparison: Comparison
    cells: pd.DataFrame
    area_losses: pd.DataFrame
    later_cycle: int
    published_split: Trials
    random_splits: Trials
    indicators: pd.DataFrame
    evidence: experiments.Evidence
    reweightings: int
    last_cycle: int
    settings: tuple[Setting, ...]

    @property
    def labels(self) -> dict[str, str]:
        """What the WLS-SVM's two rows are in this run, which need not be HI100 and HI200."""
        model = "WLS-SVM" if self.reweightings else UNWEIGHTED
        stand_in = f" (for {LATE_CYCLE})" * (self.later_cycle != LATE_CYCLE)
        return {
            PROPOSED: f"{model}, cycle {self.last_cycle}",
            LATER: f"{model}, cycle {self.later_cycle}{stand_in}",
        }


@cached
def reproduce(
    data: Dataset,
    seed: int = 0,
    quick: bool = False,
    last_cycle: int = EARLY_CYCLE,
    reweightings: int = 1,
    fold_draws: int = FOLD_DRAWS,
) -> Study:
    """Run the five methods on the paper's split. The defaults are the paper's protocol.

    Args:
        data: The cells.
        seed: Seeds the tuning folds and the network.
        quick: Draw the tuning folds only five times and 20 random splits, and sweep coarsely.
        last_cycle: The later cycle of HI100.
        reweightings: How often the WLS-SVM weighs its errors and solves again.
        fold_draws: How often the tuning folds, which the paper does not give, are drawn.
    """
    losses = fits.area_losses(data)
    cells = fits.published_cells().loc[losses.index]
    later_cycle = min(LATE_CYCLE, int(losses.columns[-1]))
    indicators = pd.DataFrame({"HI100": losses[last_cycle], "HI200": losses[later_cycle]})
    if last_cycle == EARLY_CYCLE:
        indicators["energy"] = fits.energy_losses(data, cells.index)
    lives = cells["cycle_life"]
    folds = fits.published_folds(cells, QUICK_FOLD_DRAWS if quick else fold_draws)
    trials = run_trials(indicators, lives, folds, _ALL_ROWS, seed, "Table 2", reweightings)
    folds = fits.quarter_folds(cells, seed, quick)
    drawn = run_trials(indicators, lives, folds, _DRAWN_ROWS, seed, "Random splits", reweightings)
    evidence = experiments.gather(cells, indicators, seed, reweightings, quick)
    late_correlation = fits.spearman(indicators["HI200"], lives)
    tested = claims.tested(trials, cells, last_cycle, later_cycle, reweightings, late_correlation)
    results = _table_of_errors(trials, cells, later_cycle)
    finding = claims.finding(trials, drawn, cells, last_cycle)
    comparison = compare(NAME, results, tested, finding, claims.headline(trials, drawn))
    draws = len(trials.predicted)
    settings = settings_of(list(cells["split"]), last_cycle, later_cycle, reweightings, draws)
    explained = explain(comparison, causes.evidence(evidence))
    return Study(
        explained,
        cells,
        losses,
        later_cycle,
        trials,
        drawn,
        indicators,
        evidence,
        reweightings,
        last_cycle,
        settings,
    )


def with_whole_lives(data: Dataset, study: Study, seed: int = 0, quick: bool = False) -> Trials:
    """The paper's split with each cell's whole life. Those stopped early drop out."""
    known = study.cells[study.cells["status"] != "stopped early"]
    lives = data.catalogue.loc[known.index, "cycle_life"]
    folds = fits.rerun_folds(known, quick)
    return run_trials(
        study.indicators, lives, folds, COMPARED, seed, "Whole lives", study.reweightings
    )


def _table_of_errors(trials: Trials, cells: pd.DataFrame, later_cycle: int) -> Results:
    absent, note = claims.absent_note(cells), "The paper does not give this method's settings."
    lacking = dict.fromkeys(COMPARED, absent)
    lacking[LATER] = f"{absent} {claims.stand_in_note(later_cycle)}".strip()
    tuned = {row: Reproduced(trials.errors_of(row), own, note) for row, own in lacking.items()}
    # A straight line has nothing to tune, so nothing about it is random.
    return tuned | {"LR": Reproduced(trials.errors_of("LR").iloc[0], absent)}
