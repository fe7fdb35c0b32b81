"""The NCA cells in grouped folds, and the NMC cells in their authors' split."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import clone
from sklearn.model_selection import GroupKFold

from analysis.data.sets import stroebl2024
from analysis.data.sets.registry import CellSet
from analysis.evaluation.metrics import errors_percent
from analysis.evaluation.splits import Fold
from analysis.models.elastic_net import make_log_elastic_net
from analysis.running.tasks import run_tasks
from analysis.transfer import inputs
from analysis.transfer.methods import OURS, Method, Ours, guesses, papers_methods

FOLDS, QUICK_FOLDS = 5, 2
CURVES, WITH_SPAN, WITH_ALL = "Curves alone", "With the span", "With Li's features"
NO_CURVES, SPAN_ALONE, CONDITIONS_ALONE = "No curves", "The span alone", "The conditions alone"


def twin_folds(twins: pd.Series, seed: int, quick: bool) -> list[Fold]:
    """Cross-validation in which twins are always on the same side."""
    splitter = GroupKFold(QUICK_FOLDS if quick else FOLDS, shuffle=True, random_state=seed)
    folds = splitter.split(twins, groups=twins)
    return [(twins.index[train], twins.index[test]) for train, test in folds]


def nca_predictions(nca: CellSet, seed: int = 0, quick: bool = False) -> pd.DataFrame:
    """Held-out lives in Ah. A censored cell is predicted like any other, and never trained on."""
    cells = pd.Series({name: stroebl2024.first_check_ups(c) for name, c in nca.cells.items()})
    statistics = pd.DataFrame(list(cells.map(inputs.check_up_statistics)), cells.index)
    span = cells.map(inputs.log_span).to_frame("log_span")
    conditions = nca.catalogue[list(inputs.CONDITIONS)].astype(float)
    methods = {
        NO_CURVES: guesses(statistics)
        | {
            SPAN_ALONE: Method(span, make_log_elastic_net(seed)),
            CONDITIONS_ALONE: Method(conditions, make_log_elastic_net(seed)),
        },
        CURVES: papers_methods(statistics, span[[]], seed, quick)
        | {OURS: Method(cells.map(inputs.without_span), Ours())},
        WITH_SPAN: papers_methods(statistics, span, seed, quick) | {OURS: Method(cells, Ours())},
    }
    known = nca.catalogue[["life_ah", "twins", "throughput_ah"]].rename(columns={"life_ah": "life"})
    return held_out(methods, known, twin_folds(known["twins"], seed, quick))


def nmc_predictions(nmc: CellSet, seed: int = 0, quick: bool = False) -> pd.DataFrame:
    """Lives in weeks for both test sets, from one fit to the authors' training cells."""
    statistics = inputs.nmc_statistics(nmc.catalogue)
    methods = {NO_CURVES: guesses(statistics)}
    for label, further in {
        CURVES: statistics[[]],
        WITH_ALL: inputs.nmc_further_features(nmc.catalogue),
    }.items():
        ours = Method(statistics.join(further), Ours())
        methods[label] = papers_methods(statistics, further, seed, quick) | {OURS: ours}
    known = nmc.catalogue[["life_weeks", "twins", "split"]].rename(columns={"life_weeks": "life"})
    is_training = known["split"] == "training"
    return held_out(methods, known, [(known.index[is_training], known.index[~is_training])])


def held_out(
    methods: Mapping[str, Mapping[str, Method]], known: pd.DataFrame, folds: Sequence[Fold]
) -> pd.DataFrame:
    """One row for each kind of inputs, method and test of a cell, with its ``error`` in percent.

    ``known`` has each cell's ``life``, which is NaN if it is censored, and its ``twins``.
    """
    places, calls = [], []
    for label, named in methods.items():
        for name, (values, estimator) in named.items():
            for train, test in folds:
                lives = known.loc[train, "life"].dropna()
                places.append({"inputs": label, "method": name})
                calls.append((estimator, values.loc[lives.index], lives, values.loc[test]))
    fitted = run_tasks(_fit_fold, calls, "Other cells")
    rows = pd.concat([table.assign(**place) for table, place in zip(fitted, places, strict=True)])
    rows = rows.join(known).rename_axis("cell").reset_index()
    return rows.assign(error=errors_percent(rows["life"], rows["predicted"]))


def _fit_fold(estimator: Any, training: Any, lives: pd.Series, test: Any) -> pd.DataFrame:
    model = clone(estimator).fit(training, lives)
    return pd.DataFrame({"predicted": np.ravel(model.predict(test))}, test.index)
