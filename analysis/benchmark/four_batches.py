"""Each of four batches held out in turn: Severson's three, and Attia's.

The built-in model holds its own features of all four, so ours needs no measurements. The published
methods need the fourth batch's files.
"""

from pathlib import Path
from typing import NamedTuple

import pandas as pd

from analysis.benchmark import methods
from analysis.benchmark.protocols import (
    NEW_BATCH,
    Method,
    as_rows,
    fitted_to,
    held_out_predictions,
    predictions_of,
)
from analysis.caching.fingerprints import digest, module_digest
from analysis.data.sets import attia2020, registry
from analysis.evaluation.splits import batch_folds
from analysis.features import sets
from analysis.features.curves import PREDICTION_CYCLE
from analysis.features.dataset import Dataset
from analysis.prediction.estimator import CycleLifeRegressor
from analysis.prediction.export import four_batch_catalogue
from analysis.running.tasks import run_tasks


class FourBatches(NamedTuple):
    """``rows`` are as ``held_out_predictions`` gives them, all under the protocol ``NEW_BATCH``.

    ``models`` holds ours as fitted without each batch. For each method that cannot run, ``absent``
    names the features that the fourth batch lacks.
    """

    rows: pd.DataFrame
    models: dict[int, CycleLifeRegressor]
    absent: dict[str, list[str]]


def load_fourth(folder: str | Path | None = None) -> Dataset | None:
    """The fourth batch as a data set of its own, if its files are there."""
    if (found := attia2020.load(folder)) is None:
        return None
    # The reader accepts no files but those with these checksums.
    identity = digest(registry.remote_files(found.name), module_digest(attia2020.__name__))
    return Dataset(found.name, found.catalogue, found.cells, identity)


def run(data: Dataset, fourth: Dataset | None, seed: int = 0, quick: bool = False) -> FourBatches:
    """Without ``fourth``, only the dummy and our model take part."""
    catalogue = four_batch_catalogue()
    folds, ours = batch_folds(catalogue), methods.ours(catalogue, seed)
    calls = [(ours.estimator, ours.inputs.loc[train], catalogue.loc[train]) for train, _ in folds]
    models = run_tasks(fitted_to, calls, "Ours, without each batch")
    place = {"method": ours.name, "protocol": NEW_BATCH}
    own = [
        predictions_of(model, {"predicted": ours.inputs.loc[test]}).assign(**place)
        for model, (_, test) in zip(models, folds, strict=True)
    ]
    rivals = [methods.dummy(catalogue), *(_on_both(data, fourth, seed, quick) if fourth else ())]
    tables = [held_out_predictions(rivals, catalogue, {NEW_BATCH: folds}), as_rows(own, catalogue)]
    return FourBatches(
        pd.concat(tables, ignore_index=True),
        dict(zip(sorted(set(catalogue["batch"])), models, strict=True)),
        _absent_features(data, fourth) if fourth else {},
    )


def _on_both(data: Dataset, fourth: Dataset, seed: int, quick: bool) -> list[Method]:
    def on(cells: Dataset) -> list[Method]:
        listed = methods.curve_methods(cells, PREDICTION_CYCLE, seed)
        return [*listed, methods.zhang_on_curves(cells, seed, quick)]

    return [
        method._replace(inputs=pd.concat([method.inputs, later.inputs]))
        for method, later in zip(on(data), on(fourth), strict=True)
    ]


def _absent_features(data: Dataset, fourth: Dataset) -> dict[str, list[str]]:
    features, present = data.features(), fourth.features().dropna(axis="columns")
    return {
        method: [name for name in sets.select(features, names).values if name not in present]
        for method, names in methods.BEYOND_CURVES.items()
    }
