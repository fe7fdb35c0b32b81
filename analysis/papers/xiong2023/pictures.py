"""Our own pictures for Xiong's chapter: the method step by step, and the evidence on its misses."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from analysis.data.cell import VOLTAGE_GRID_V
from analysis.display.diagrams import Box, flow_diagram
from analysis.display.style import BLACK, BLUE, GREY, LINE_STYLES, ORANGE, VERMILION, new_figure
from analysis.papers.xiong2023.causes import published_errors
from analysis.papers.xiong2023.experiments import hardest_cell
from analysis.papers.xiong2023.settings import ERROR_LIMIT_PERCENT, LATER, PROPOSED
from analysis.papers.xiong2023.study import Study

_AREA_AND_LIFE = {"xlabel": "Area lost (Ah·V)", "ylabel": "Life (cycles)"}


def method_diagram() -> Figure:
    boxes = {
        "curves": Box(0, 0, "Two discharge\ncurves of each cell", "data"),
        "area": Box(1, 0, "The area\nbetween them"),
        "kernel": Box(2, 0, "A kernel: how alike\nare two cells?"),
        "solve": Box(3, 0, "Solve, with\nequal weights"),
        "weigh": Box(3, 1, "Give large errors\nless weight"),
        "again": Box(2, 1, "Solve again"),
        "life": Box(1, 1, "A curve from\narea to life", "result"),
    }
    return flow_diagram(boxes, zip(boxes, list(boxes)[1:], strict=False))


def area_between(earlier_ah: pd.Series, later_ah: pd.Series) -> Figure:
    """Each curve is named after its cycle."""
    figure = new_figure(3.0, 6)
    axes = figure.subplots()
    axes.plot(earlier_ah, VOLTAGE_GRID_V, color=BLUE, label=f"cycle {earlier_ah.name}")
    axes.plot(later_ah, VOLTAGE_GRID_V, "--", color=VERMILION, label=f"cycle {later_ah.name}")
    axes.fill_betweenx(VOLTAGE_GRID_V, earlier_ah, later_ah, color="#ccc", label="area lost")
    axes.set(xlabel="Charge delivered (Ah)", ylabel="Voltage (V)", ylim=(2.0, 3.4))
    axes.legend(loc="lower left")
    return figure


def fitted_curves(
    areas: pd.Series, lives: np.ndarray, grid: np.ndarray, curves: Mapping[str, np.ndarray]
) -> Figure:
    figure = new_figure(3.2, 6)
    axes = figure.subplots()
    axes.plot(areas, lives, "o", color=GREY, label="training cells")
    for (label, curve), style in zip(curves.items(), LINE_STYLES, strict=False):
        axes.plot(grid, curve, style, label=label)
    axes.set(**_AREA_AND_LIFE)
    axes.legend()
    return figure


def reweighted_curves(
    areas: pd.Series,
    lives: np.ndarray,
    weights: np.ndarray,
    grid: np.ndarray,
    curves: Mapping[str, np.ndarray],
) -> Figure:
    figure = fitted_curves(areas, lives, grid, curves)
    (axes,), lowered = figure.axes, weights < 1
    ring: dict = {"markersize": 12, "fillstyle": "none", "color": BLACK, "label": "weight lowered"}
    axes.plot(areas[lowered], lives[lowered], "o", **ring)
    axes.legend()
    return figure


def search_map(squared_errors: Mapping[tuple[float, float], float]) -> Figure:
    """The keys are pairs of C and γ."""
    table = np.sqrt(pd.Series(squared_errors)).unstack()
    figure = new_figure(2.6, 5.5)
    axes = figure.subplots()
    image = axes.imshow(table, cmap="Blues", aspect="auto", origin="lower", alpha=0.6)
    for (row, column), error in np.ndenumerate(table):
        weight = "bold" if error == table.min(axis=None) else "normal"
        axes.text(column, row, f"{error:.0f}", ha="center", va="center", weight=weight)
    axes.set_xticks(range(table.shape[1]), [f"{gamma:g}" for gamma in table.columns])
    axes.set_yticks(range(len(table)), [f"{penalty:g}" for penalty in table.index])
    axes.set(xlabel="Kernel's narrowness γ", ylabel="Penalty C")
    figure.colorbar(image, label="Held-out RMSE (cycles)")
    return figure


def cells_within_reach(study: Study) -> Figure:
    """The training cells, and the band that a prediction must hit at each test cell."""
    areas, lives = study.indicators["HI100"], study.cells["cycle_life"]
    is_test, hardest = study.cells["split"] == "test", hardest_cell(study).name
    figure = new_figure(3.6, 6.5)
    axes = figure.subplots()
    axes.plot(areas[~is_test], lives[~is_test], "o", color=BLUE, label="training cells")
    bands = lives[is_test] * ERROR_LIMIT_PERCENT / 100
    label = f"test cells, ±{ERROR_LIMIT_PERCENT}%"
    axes.errorbar(areas[is_test], lives[is_test], bands, fmt="s", color=ORANGE, label=label)
    place = (areas[hardest], lives[hardest])
    axes.annotate(hardest, place, (-8, 0), textcoords="offset points", ha="right", va="center")
    axes.set(**_AREA_AND_LIFE)
    axes.legend()
    return figure


def errors_by_split(study: Study) -> Figure:
    figure = new_figure(2.8, 6.5)
    axes = figure.subplots()
    axes.hist(study.random_splits.rmse[PROPOSED], 20, color="#9cc7e0", edgecolor="white")
    ours = study.published_split.rmse[PROPOSED].median()
    axes.axvline(published_errors()["RMSE"][PROPOSED], color=BLACK, label="published")
    axes.axvline(ours, color=VERMILION, linestyle="--", label="ours, on the paper's split")
    axes.set(xlabel="Test RMSE of the WLS-SVM (%)", ylabel="Random splits")
    axes.locator_params(integer=True)
    axes.legend()
    return figure


def settings_sweep(study: Study) -> Figure:
    """For each method on HI100, the two errors of every setting, and the published pair."""
    swept = {row: runs for row, runs in study.evidence.settings.items() if row != LATER}
    figure = new_figure(5.2, 6.5)
    for axes, (row, runs) in zip(figure.subplots(2, 2).flat, swept.items(), strict=True):
        published = published_errors().loc[row]
        limits = (5, max(30, 1.4 * published["RMSE"]))
        axes.plot(limits, limits, color=GREY, linewidth=0.8, label="all errors the same size")
        axes.plot(runs["MAE"], runs["RMSE"], ".", color=BLUE, alpha=0.5, label="one setting")
        axes.plot(*published, "*", color=VERMILION, markersize=12, label="published")
        axes.set(title=row, xlim=limits, ylim=limits)
    figure.supxlabel("Test MAE (%)", fontsize=10)
    figure.supylabel("Test RMSE (%)", fontsize=10)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure
