"""Our errors, each at the place of the paper's figure in its Tables 2 to 4."""

from analysis.papers.alipour2022.fits.split import KERNELS
from analysis.papers.alipour2022.fits.trials import Trials
from analysis.papers.alipour2022.settings import FINAL_MODELS
from analysis.papers.comparison import Place, Reproduced

NOTE = "The paper's split is unknown, so the range is over random splits."


def results(added: Trials, original: Trials) -> dict[Place, Reproduced]:
    """``added`` has all five kernels. ``original`` is without the features that the paper adds."""
    rows = {(2, kernel): (added, f"A {kernel}") for kernel in KERNELS}
    rows |= {(3, kernel): (added, f"B {kernel}") for kernel in KERNELS}
    for word, trials in (("without", original), ("with", added)):
        rows |= {(4, f"{n}, {word} added features"): (trials, m) for n, m in FINAL_MODELS.items()}
    return {
        (*place, column): Reproduced(values.to_numpy(), _lacking(trials, model), NOTE)
        for place, (trials, model) in rows.items()
        for column, values in trials.errors[model].items()
    }


def _lacking(trials: Trials, model: str) -> str:
    """Every source has the LSVR's named inputs; only a selection could pick what is absent."""
    return "" if model == "LSVR" and trials.protocol.linear_features else trials.lacking
