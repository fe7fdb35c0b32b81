"""Which experiment accounts for which miss."""

from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from analysis.papers.comparison import (
    UNEXPLAINED,
    UNSTATED_CHOICE,
    Comparison,
    Explanation,
    Place,
    Reproduced,
    compare,
)
from analysis.papers.verdicts import DIFFERS
from analysis.papers.zhang2023.fits.all_splits import Trials
from analysis.papers.zhang2023.settings import AVERAGED_SPLITS

PAPER = "zhang2023"
PROCESS_SECTION = "The Gaussian process on six features"
BOOSTING_SECTION = "The width of quantile boosting's intervals"
TEMPERATURE_SECTION = "The features of temperature"


class Variant(NamedTuple):
    """One model run another way on the six features, and its figures as they would be judged."""

    trials: Trials
    figures: pd.DataFrame

    @property
    def places(self) -> list[Place]:
        return self.figures.index.tolist()

    @property
    def could_fail(self) -> bool:
        """A handful of splits gives ranges so wide that nearly any variant would agree."""
        return len(self.trials.scores) >= AVERAGED_SPLITS

    @property
    def agrees(self) -> bool:
        """Some setting can reach almost any single figure, so only all of them at once count."""
        return self.could_fail and bool((self.figures["verdict"] != DIFFERS).all())


def judged(
    results: Mapping[Place, Reproduced], variants: Mapping[str, Trials]
) -> dict[str, Variant]:
    verdicts = {}
    for name, trials in variants.items():
        own = trials.results(4)
        figures = compare(PAPER, {**results, **own}, []).figures
        verdicts[name] = Variant(trials, figures.set_index(["table", "row", "column"]).loc[[*own]])
    return verdicts


def explanations(
    comparison: Comparison, processes: Mapping[str, Variant], boosting_runs: Mapping[str, Variant]
) -> list[Explanation]:
    # Without the features of temperature, no experiment can show that a miss is due to them.
    partial = [p for p in comparison.misses() if comparison.figure(*p)["inputs"] == "partial"]
    found = [Explanation(UNEXPLAINED, TEMPERATURE_SECTION, partial)]
    for section, variants in ((PROCESS_SECTION, processes), (BOOSTING_SECTION, boosting_runs)):
        cause = UNSTATED_CHOICE if any(v.agrees for v in variants.values()) else UNEXPLAINED
        found.append(Explanation(cause, section, next(iter(variants.values())).places))
    return found


def verdict_in_words(comparison: Comparison, variants: Mapping[str, Variant]) -> str:
    """What an experiment shows in this run, for the chapter."""
    first = next(iter(variants.values()))
    places, misses = first.places, comparison.misses()
    missed = sum(place in misses for place in places)
    agreeing = " or ".join(f"“{name}”" for name, own in variants.items() if own.agrees)
    if not missed:
        return f"None of these {len(places)} figures differs as scored, so none needs a cause."
    opening = f"As scored, we miss {missed} of these {len(places)} figures."
    if not first.could_fail:
        return f"{opening} This run has too few splits to test a cause, so that stays unexplained."
    if not agreeing:
        return f"{opening} No row brings them all into agreement, so that stays unexplained."
    return (
        f"{opening} We would miss none with {agreeing}. So a choice that the paper leaves open is "
        "enough to account for the gap, though this does not show which choice its authors made."
    )
