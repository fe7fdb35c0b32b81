"""Xu et al. (2023): a hybrid network on local and domain features, with snapshot ensembles."""

from dataclasses import dataclass, replace
from itertools import product

import pandas as pd

from analysis.caching.cache import cached
from analysis.features import per_cycle
from analysis.features.dataset import Dataset
from analysis.papers.causes import explain
from analysis.papers.choices import Setting
from analysis.papers.comparison import EDGE_NOTE, Comparison, Results, compare, published_table
from analysis.papers.verdicts import verdict
from analysis.papers.xu2023 import causes, claims, experiments
from analysis.papers.xu2023.fits import inputs, networks, selection
from analysis.papers.xu2023.fits.hybrid import CODE_SCALING, FULL, Schedule
from analysis.papers.xu2023.fits.plans import baseline_fits, scored_plans
from analysis.papers.xu2023.fits.queue import run_all
from analysis.papers.xu2023.fits.scores import Errors, Method
from analysis.papers.xu2023.settings import AVERAGES, NAME, STAND_INS, schedule_of, settings_of
from analysis.running.workers import start_early

_NO_TIME_SERIES = "The authors built this method on time series, and ours reads values per cycle."
_NOTES = {
    "NN-F": "NN-F is not released, so we use the hybrid's domain branch.",
    **dict.fromkeys(networks.RECURRENT, "The recurrent networks' sizes and training are assumed."),
    "PSR-SVR": "PSR-SVR's voltage window and search grid are assumed.",
    **dict.fromkeys(AVERAGES, "Each average shares one run's epochs among five networks."),
    "Pearson + RFE": "The paper does not name this row's features, so we rerun its elimination.",
}


@dataclass(frozen=True)
class Study:
    """The paper's protocol, run.

    Attributes:
        comparison: The published figures beside ours, with the cause of each miss.
        methods: Each method's predictions, by the paper's name for it.
        errors: Each method's errors, with a row for each seed, as the released code takes them.
        predicted: Each method's predicted lives for the first seed.
        subsets: What our rerun of each selection keeps. "Spearman + RFE" is not scored on it.
        channels: The local features that the source has.
        experiments: The variants behind the causes.
        schedule: How long, and how often, the networks were trained.
        plans: What each scored network read, and how it was trained.
        seed: What the seeds were derived from.
        settings: The protocol of this run, in words.
    """

    comparison: Comparison
    methods: dict[str, Method]
    errors: Errors
    predicted: pd.DataFrame
    subsets: dict[str, list[str]]
    channels: list[str]
    experiments: experiments.Experiments
    schedule: Schedule
    plans: dict[str, networks.Plan]
    seed: int
    settings: tuple[Setting, ...]


def _results(errors: Errors, lacking: dict[str, str]) -> Results:
    return {
        row: causes.reproduced(errors[row], lacking.get(row, ""), _NOTES.get(row, ""))
        for row in published_table(NAME).index
    }


def _could_change(figure: pd.Series) -> bool:
    return any(
        verdict(figure.printed, figure.reproduced * mean, figure.low * ends, figure.high * ends)
        != figure.verdict
        for mean, ends in product((0.98, 1, 1.02), (0.9, 1, 1.1))
    )


def with_wider_edges(comparison: Comparison) -> Comparison:
    """Mark the CNN-LSTM's verdicts that another processor could change.

    Its training magnifies rounding errors. Without fused multiply-add, its means moved by 1% and
    the ends of its ranges by up to 7%. Xu's other methods moved by under 0.1%.
    """
    figures = comparison.figures.copy()
    added = (figures["row"] == "CNN-LSTM") & ~figures["edge"] & figures.apply(_could_change, axis=1)
    figures.loc[added, "note"] += f" {EDGE_NOTE}"
    figures.loc[added, "edge"] = True
    return replace(comparison, figures=figures)


@cached
def reproduce(
    data: Dataset,
    seed: int = 0,
    quick: bool = False,
    repeats: int = FULL.seeds,
    restarts: int = FULL.cycles,
    scaling: str = CODE_SCALING,
) -> Study:
    """Run the paper's methods as its released code does, and the experiments on their misses.

    Args:
        data: The cells.
        seed: Seeds the networks' weights and dropout, and the folds.
        quick: Use short falls of the learning rate, and two repeats and restarts unless given.
        repeats: How many times each network is trained.
        restarts: How many times the learning rate falls.
        scaling: Of the hybrid's domain features: ``standard``, or the text's ``min-max``.
    """
    start_early(networks.__name__, "analysis.models.networks.snapshots")
    schedule, target = schedule_of(quick, repeats, restarts), inputs.training_target(data)
    training = inputs.domain_features(data).loc[target.index]
    subsets = {
        row: selection.choose(training, target, *how) for row, how in selection.SELECTIONS.items()
    }
    plans = scored_plans(subsets, schedule, scaling)
    wanted = {
        "scored": plans | baseline_fits(data, schedule.seeds, seed),
        **experiments.variant_plans(plans, subsets["Spearman + RFE"]),
        **experiments.baseline_variants(data, seed),
    }
    results = run_all(data, wanted, seed, brief=quick)

    methods = {name: Method.as_code(own, schedule) for name, own in results["scored"].items()}
    errors = {name: method.mean_of_errors(data.catalogue) for name, method in methods.items()}
    tried = experiments.gather(results, schedule, data.catalogue)
    no_channels = inputs.local_features(data).lacking
    lacking = {name: no_channels for name, plan in plans.items() if plan.local}
    scored = _results(errors, lacking | dict.fromkeys(STAND_INS, _NO_TIME_SERIES))
    tested = claims.tested(errors, tried, schedule, no_channels)
    finding = claims.finding(errors, tried, schedule, scaling, no_channels)
    comparison = compare(NAME, scored, tested, finding, claims.headline(errors))
    first_seed = {name: 10 ** method.log_lives[0].mean(axis=0) for name, method in methods.items()}
    channels = per_cycle.available_channels(data.table(per_cycle.CYCLE_STATISTICS))
    return Study(
        explain(with_wider_edges(comparison), causes.evidence(tried), causes.LEADS),
        methods,
        errors,
        pd.DataFrame(first_seed, data.catalogue.index),
        subsets,
        channels,
        tried,
        schedule,
        plans,
        seed,
        settings_of(schedule, scaling, len(channels)),
    )
