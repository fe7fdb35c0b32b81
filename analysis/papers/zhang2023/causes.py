"""The evidence on the misses: other Gaussian processes, and boosting for longer."""

from collections.abc import Iterable, Mapping

from analysis.papers.causes import Experiment
from analysis.papers.choices import Setting
from analysis.papers.comparison import Comparison, Place
from analysis.papers.zhang2023.fits import Trials

PROCESS_SECTION = "The Gaussian process on six features"
BOOSTING_SECTION = "The width of quantile boosting's intervals"
TEMPERATURE_SECTION = "The features of temperature"

Variants = Mapping[str, Trials]


def evidence(
    priors: Variants, cleaning: Variants, boosting: Variants, settings: Iterable[Setting]
) -> list[Experiment]:
    source = {setting.name: setting.source for setting in settings}
    tried = [
        ("the Gaussian process's prior", source["GPR"], PROCESS_SECTION, priors),
        ("the treatment of faults", source["Faulty readings"], PROCESS_SECTION, cleaning),
        ("the number of boosted trees", source["GBRT and QRGB"], BOOSTING_SECTION, boosting),
    ]
    return [
        Experiment(change, origin, section, {name: own.results(4) for name, own in runs.items()})
        for change, origin, section, runs in tried
    ]


def untested(comparison: Comparison) -> dict[str, list[Place]]:
    """Without the features of temperature, no experiment can show that a miss is due to them."""
    partial = [p for p in comparison.misses() if comparison.figure(*p)["inputs"] == "partial"]
    return {TEMPERATURE_SECTION: partial}
