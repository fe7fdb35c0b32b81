"""The evidence on two things that the paper does not give: its noise and its split."""

from analysis.papers.alipour2022.fits import KERNELS
from analysis.papers.causes import Experiment
from analysis.papers.choices import ASSUMED, CHANGED
from analysis.papers.comparison import Results

NOISE_SECTION, SPLIT_SECTION = "The noise level", "The split"
NOISE_CHANGE = "the level of noise"
# Tables 2 and 3 both name their rows by the kernel.
_METHODS = {
    (table, kernel): f"{model}, {kernel}"
    for table, model in ((2, "A"), (3, "B"))
    for kernel in KERNELS
}


def evidence(fixed_noise: Results, hard_splits: Results, noise_was_set: bool) -> list[Experiment]:
    """Some noise would reach any training error, so one level must serve every hybrid."""
    hybrids = {row: own for row, own in fixed_noise.items() if not row[1].startswith("LSVR")}
    source = CHANGED if noise_was_set else ASSUMED
    return [
        Experiment(NOISE_CHANGE, source, NOISE_SECTION, {"fixed": hybrids}, _METHODS),
        Experiment("the split", ASSUMED, SPLIT_SECTION, {"hard": hard_splits}, _METHODS),
    ]
