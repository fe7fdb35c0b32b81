"""The evidence on two things that the paper does not give: its noise and its split."""

from collections.abc import Mapping

from analysis.papers.causes import Experiment
from analysis.papers.choices import ASSUMED, CHANGED
from analysis.papers.comparison import Place, Reproduced

NOISE_SECTION, SPLIT_SECTION = "The noise level", "The split"

Results = Mapping[Place, Reproduced]


def evidence(fixed_noise: Results, hard_splits: Results, noise_was_set: bool) -> list[Experiment]:
    """Some noise would reach any training error, so one level must serve every row.

    Tables 2 and 3 have rows of the same names, so each model has an experiment of its own.
    """
    source = CHANGED if noise_was_set else ASSUMED
    noises = [
        Experiment(
            f"model {model}'s noise",
            source,
            NOISE_SECTION,
            {
                "fixed": {
                    place: result
                    for place, result in fixed_noise.items()
                    if place[0] == table or place[1].startswith(f"Hybrid {model}")
                }
            },
        )
        for model, table in (("A", 2), ("B", 3))
    ]
    return [*noises, Experiment("the split", ASSUMED, SPLIT_SECTION, {"hard": hard_splits})]
