"""Xiong's weighted support vector machine, as an entry in the benchmark."""

from typing import Any

from analysis.evaluation.early_data import EarlyData
from analysis.evaluation.method import PUBLISHED, Method, Reader
from analysis.features.areas import AREA_LOSS, AREA_LOSSES
from analysis.features.curves import PREDICTION_CYCLE
from analysis.features.table import per_cycle_name
from analysis.papers.xiong2023.fits import make_method


def _inputs(early: EarlyData) -> Any:
    if not early.datasets:
        # The lost area is this mean times the width of the window.
        return early.named(["mean_loss_ah"])
    column = per_cycle_name(AREA_LOSS, PREDICTION_CYCLE)
    return early.from_datasets(lambda data: data.table(AREA_LOSSES)[[column]])


def methods(seed: int) -> list[Method]:
    about = "A robust kernel fit to the area that the curve has lost"
    return [
        Method("Xiong WLS-SVM", Reader(_inputs), make_method("WLS-SVM", seed), PUBLISHED, about)
    ]
