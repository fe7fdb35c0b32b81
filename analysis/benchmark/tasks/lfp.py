"""Severson's three batches, and Attia's fourth. Their lives are in the package."""

import pandas as pd

from analysis.benchmark.cell_inputs import lfp_early_data
from analysis.benchmark.task import REPEATS, Task
from analysis.caching.fingerprints import digest, module_digest
from analysis.data.sets import attia2020
from analysis.data.sets.registry import FETCH_COMMAND
from analysis.evaluation.early_data import EarlyData
from analysis.evaluation.splits import Fold, batch_folds, group_folds, severson_split
from analysis.features.dataset import Dataset, load_dataset

SPLIT, GROUPED, NEW_BATCH, FOUR_BATCHES = "severson-split", "grouped", "new-batch", "four-batches"


def as_cells(catalogue: pd.DataFrame) -> pd.DataFrame:
    names = {"cycle_life": "life", "charge_policy": "group", "batch": "batch"}
    return catalogue[list(names)].rename(columns=names)


def load_fourth(folder: str | None = None) -> Dataset | None:
    """The fourth batch as a data set of its own, if its files are there."""
    if (found := attia2020.load(folder)) is None:
        return None
    # The reader accepts no files but those with these checksums.
    identity = digest(attia2020.FILES, module_digest(attia2020.__name__))
    return Dataset(found.name, found.catalogue, found.cells, identity)


def split_folds(catalogue: pd.DataFrame) -> list[Fold]:
    parts = severson_split(catalogue)
    return [(parts["train"], parts["primary without b2c1"].append(parts["secondary"]))]


def split(folder: str | None = None) -> Task:
    data = load_dataset(folder)
    folds = split_folds(data.catalogue)
    cells = as_cells(data.catalogue).assign(part=data.catalogue["split"])
    about = "124 LFP cells; Severson's two tests, without b2c1"
    return Task(SPLIT, cells, folds, lfp_early_data([data], cells.index), about)


def grouped(folder: str | None = None) -> Task:
    data = load_dataset(folder)
    cells = as_cells(data.catalogue).drop(columns="batch")
    folds = group_folds(cells["group"], 0, REPEATS)
    about = "124 LFP cells; five folds of whole charging policies, repeated"
    return Task(GROUPED, cells, folds, lfp_early_data([data], cells.index), about, repeats=REPEATS)


def new_batch(folder: str | None = None) -> Task:
    data = load_dataset(folder)
    cells = _in_batches(data.catalogue)
    about = "124 LFP cells; each of three batches held out"
    return Task(NEW_BATCH, cells, batch_folds(cells), lfp_early_data([data], cells.index), about)


def four_batches(folder: str | None = None) -> Task:
    data, fourth = load_dataset(folder), load_fourth(folder)
    cells = _in_batches(pd.concat([data.catalogue, attia2020.load_catalogue()]))
    remedy = f"The fourth batch is not here: run `{FETCH_COMMAND}`."
    absent = EarlyData(cells.index, {}, remedy=remedy, is_public=True)
    early = lfp_early_data([data, fourth], cells.index) if fourth else absent
    about = "169 LFP cells; each of four batches held out"
    return Task(FOUR_BATCHES, cells, batch_folds(cells), early, about, data_sets=(attia2020.NAME,))


def _in_batches(catalogue: pd.DataFrame) -> pd.DataFrame:
    return as_cells(catalogue).assign(part="Batch " + catalogue["batch"].astype(str))


POSITION = 1
TASKS = {SPLIT: split, GROUPED: grouped, NEW_BATCH: new_batch, FOUR_BATCHES: four_batches}
