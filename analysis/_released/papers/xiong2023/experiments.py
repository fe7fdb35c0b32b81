from analysis.features.dataset import load_dataset
from analysis.papers.xiong2023.fits import COMPARED, Trials, energy_losses, rerun_folds, run_trials
from analysis.papers.xiong2023.settings import PROPOSED
from analysis.papers.xiong2023.study import Study, with_whole_lives
from analysis.papers.xiong2023.tables import correlation_study, hardest_cell, typical_predictions


def with_energy(study: Study, seed: int = 0, quick: bool = False) -> Trials:
    """The WLS-SVM on the energy lost by cycle 100, whatever the study's own cycle."""
    energy = study.indicators.get("energy")
    if energy is None:
        energy = energy_losses(load_dataset(), study.cells.index)
    folds = rerun_folds(study.cells, quick)
    rows, lives = {PROPOSED: COMPARED[PROPOSED]}, study.cells["cycle_life"]
    return run_trials(
        energy.to_frame("HI100"), lives, folds, rows, seed, "Energy", study.reweightings
    )
