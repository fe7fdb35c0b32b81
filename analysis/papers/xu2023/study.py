"""Xu et al. (2023): a hybrid network on local and domain features, with snapshot ensembles."""

from dataclasses import dataclass, replace
from itertools import product

import pandas as pd

from analysis.caching.cache import cached
from analysis.features import per_cycle
from analysis.features.dataset import Dataset
from analysis.papers.comparison import EDGE_NOTE, Comparison, Place, Reproduced, compare
from analysis.papers.verdicts import verdict
from analysis.papers.xu2023 import causes, claims, experiments
from analysis.papers.xu2023.fits import inputs, networks, selection
from analysis.papers.xu2023.fits.plans import network_plans, scored_fits
from analysis.papers.xu2023.fits.queue import run_fits
from analysis.papers.xu2023.fits.scores import Method
from analysis.papers.xu2023.settings import AVERAGES, HYBRID_ROWS, NAME, SCALING, TABLES
from analysis.running.workers import start_early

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
        errors: Each method's errors, with a row for each seed.
        predicted: Each method's predicted lives for the first seed.
        subsets: What our rerun of each selection keeps. "Spearman + RFE" is not scored on it.
        channels: The local features that the source has.
        experiments: The variants behind the causes.
        schedule: How long, and how often, the networks were trained.
    """

    comparison: Comparison
    methods: dict[str, Method]
    errors: dict[str, pd.DataFrame]
    predicted: pd.DataFrame
    subsets: dict[str, list[str]]
    channels: list[str]
    experiments: experiments.Experiments
    schedule: networks.Schedule


def _results(
    methods: dict[str, Method], errors: dict[str, pd.DataFrame]
) -> dict[Place, Reproduced]:
    return {
        (table, row, column): Reproduced(
            values if values.nunique() > 1 else values[0],
            methods[row].lacking,
            _NOTES.get(row, ""),
            networks.FULL.seeds,
        )
        for table, rows in TABLES.items()
        for row in rows
        for column, values in errors[row].items()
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
    repeats: int = networks.FULL.seeds,
    restarts: int = networks.FULL.cycles,
    scaling: str = SCALING,
) -> Study:
    """Run the paper's methods, and the experiments on their misses.

    Args:
        data: The cells.
        seed: Seeds the networks' weights and dropout, and the folds.
        quick: Train briefly, whatever ``repeats`` and ``restarts`` are.
        repeats: How many times each network is trained.
        restarts: How many times the learning rate falls, over 200 epochs each.
        scaling: Of the hybrid's domain features: ``min-max`` or ``standard``.
    """
    start_early(networks.__name__, "analysis.models.networks.snapshots")
    schedule = networks.QUICK if quick else networks.FULL._replace(seeds=repeats, cycles=restarts)
    target = inputs.training_target(data)
    training = inputs.domain_features(data).loc[target.index]
    subsets = {
        row: selection.choose(training, target, *how) for row, how in selection.SELECTIONS.items()
    }
    plans = network_plans(data, subsets, schedule, scaling)
    scored = scored_fits(data, plans, seed)
    results = run_fits(scored | experiments.variant_fits(data, plans, subsets, seed), brief=quick)
    methods = {name: results.pop(name) for name in scored}
    hybrid = methods["Proposed"]
    tried = experiments.gather(results, hybrid, schedule, data.catalogue)
    methods |= dict.fromkeys((*HYBRID_ROWS, "Published eight"), hybrid)
    methods["Published eight, swapped slope"] = tried.code_hybrid
    errors = {name: method.errors(data.catalogue) for name, method in methods.items()}
    comparison = compare(
        NAME,
        _results(methods, errors),
        claims.claims(errors, tried, hybrid.lacking),
        claims.finding(errors, tried, scaling, hybrid.lacking),
    )
    first_seed = {name: 10 ** method.log_lives[0].mean(axis=0) for name, method in methods.items()}
    return Study(
        with_wider_edges(comparison).explained(causes.explanations(tried, scaling)),
        methods,
        errors,
        pd.DataFrame(first_seed, data.catalogue.index),
        subsets,
        per_cycle.available_channels(data.table(per_cycle.CYCLE_STATISTICS)),
        tried,
        schedule,
    )
