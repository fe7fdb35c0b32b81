"""Stroebl's NCA cells, as they were known at their second check-up."""

import sys

from analysis.benchmark.cell_inputs import early_data_of
from analysis.benchmark.task import REPEATS, Task, required
from analysis.data.sets import stroebl2024
from analysis.data.sets.registry import CellSet
from analysis.evaluation.splits import group_folds

NAME = "nca"


def task_of(nca: CellSet) -> Task:
    cells = nca.catalogue[["life_ah", "twins"]].set_axis(["life", "group"], axis="columns")
    known = {name: stroebl2024.first_check_ups(cell) for name, cell in nca.cells.items()}
    return Task(
        NAME,
        cells,
        group_folds(cells["group"], 0, REPEATS),
        early_data_of(known, last_cycle=sys.maxsize),
        "132 NCA cells, of which 106 finished; five folds of whole twins, repeated",
        unit="Ah",
        repeats=REPEATS,
        data_sets=(nca.name,),
    )


POSITION = 2
TASKS = {NAME: lambda folder: task_of(required(stroebl2024, stroebl2024.load(folder)))}
