"""Which misses are due to the two things that the paper does not give: its noise and its split."""

from math import ceil

from analysis.papers.alipour2022.fits.trials import Trials
from analysis.papers.comparison import UNEXPLAINED, UNSTATED_CHOICE, Comparison, Explanation

NOISE_SECTION, SPLIT_SECTION = "The noise level", "The split"


def hardest_splits(trials: Trials) -> list[int]:
    """The fifth of the splits with the LSVR's highest test RMSE."""
    errors = trials.errors["LSVR", "RMSE test"]
    return sorted(errors.nlargest(ceil(len(errors) / 5)).index)


def explanations(
    scored: Comparison, fixed_noise: Comparison, hard_splits: Comparison
) -> list[Explanation]:
    """Some noise would reach any training error, and some split any test error, so ask for more.

    One level of noise serves every row, and accounts for a training error only if no figure in
    that row then differs. The split accounts for a test RMSE only if, on the hardest splits, no
    test error of any model differs.
    """
    misses = scored.misses()
    trained = [p for p in misses if p[2].endswith("train") and not p[1].startswith("LSVR")]
    spoilt_rows = {place[:2] for place in fixed_noise.misses()}
    tested = [place for place in misses if place[2] == "RMSE test"]
    split_fails = any(column.endswith("test") for *_, column in hard_splits.misses())
    by_noise = [place for place in trained if place[:2] not in spoilt_rows]
    return [
        Explanation(UNSTATED_CHOICE, NOISE_SECTION, by_noise),
        Explanation(UNEXPLAINED, NOISE_SECTION, trained),
        Explanation(UNEXPLAINED if split_fails else UNSTATED_CHOICE, SPLIT_SECTION, tested),
    ]
