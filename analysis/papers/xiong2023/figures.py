"""Xiong's figures redrawn, the method step by step, and the evidence on its misses."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from analysis.data.cell import VOLTAGE_GRID_V, Cell
from analysis.data.cleaning import clean
from analysis.display.diagrams import Box, flow_diagram
from analysis.display.style import (
    BLACK,
    BLUE,
    GREY,
    LINE_STYLES,
    MARKERS,
    ORANGE,
    VERMILION,
    legend_above,
    new_plot,
)
from analysis.features.curves import REFERENCE_CYCLE, incremental_capacity_ah_per_v
from analysis.papers.xiong2023.fits import published_errors
from analysis.papers.xiong2023.settings import EARLY_CYCLE, ERROR_LIMIT_PERCENT, LATER, PROPOSED
from analysis.papers.xiong2023.study import Study
from analysis.papers.xiong2023.tables import hardest_cell

# The paper's three examples, with lives of 534, 788 and 1054 cycles. Two cells lived 788; in
# b1c19, ΔA lies between the other two's, as the paper describes.
EXAMPLES = ["b1c20", "b1c19", "b1c9"]


def reaches_end_of_life(cells: Mapping[str, Cell], lives: pd.Series) -> bool:
    """Whether the source has the examples' final curves. A record ends just short of the life."""
    return all(cells[name].capacity_curves_ah.index[-1] > 0.99 * lives[name] for name in EXAMPLES)


def discharge_curves(cells: Mapping[str, Cell], lives: pd.Series) -> Figure:
    figure, panels = new_plot(4.8, rows=2, columns=len(EXAMPLES), sharex="row", sharey="row")
    for (above, below), name in zip(panels.T, EXAMPLES, strict=True):
        early_ah = clean(cells[name], EARLY_CYCLE).capacity_curves_ah
        curves_ah = {f"cycle {n}": early_ah.loc[n] for n in (REFERENCE_CYCLE, EARLY_CYCLE)}
        # Not cleaned: beside the early curves, one at the end of life would pass for a fault.
        last_ah = cells[name].capacity_curves_ah.iloc[-1]
        is_final = reaches_end_of_life(cells, lives)
        curves_ah["end of life" if is_final else f"cycle {last_ah.name}"] = last_ah
        for (label, curve), style in zip(curves_ah.items(), LINE_STYLES, strict=False):
            curve_ah = curve.to_numpy()
            above.plot(curve_ah, VOLTAGE_GRID_V, style, linewidth=1, label=label)
            below.plot(VOLTAGE_GRID_V, incremental_capacity_ah_per_v(curve_ah), style, linewidth=1)
        above.set(title=f"{name}: {lives[name]} cycles", xlabel="Charge (Ah)", ylim=(2.4, 3.35))
        below.set(xlabel="Voltage (V)", xlim=(2.7, 3.3))
    panels[0, 0].set_ylabel("Voltage (V)")
    panels[1, 0].set_ylabel("dQ/dV (Ah/V)")
    legend_above(panels[0, 0], 3)
    return figure


def life_and_area(lives: pd.Series, losses_ah_v: pd.Series) -> Figure:
    """The cells in order of life, with their lives above and their ΔA below."""
    lives = lives.sort_values()
    size_in = (3.9, 7.5) if len(lives) > 3 else (3, 4.5)
    figure, (above, below) = new_plot(*size_in, rows=2, sharex=True)
    above.plot(lives, "o-", color=BLUE, linewidth=0.8)
    below.plot(losses_ah_v[lives.index], "s-", color=VERMILION, linewidth=0.8)
    above.set_ylabel("Life (cycles)")
    below.set(xlabel="Cell", ylabel="Area lost (Ah·V)")
    if len(lives) > 3:
        below.tick_params(axis="x", rotation=90, labelsize=8)
    return figure


def correlation_map(correlations: pd.DataFrame) -> Figure:
    figure, axes = new_plot(3.3)
    mesh = axes.pcolormesh(correlations.columns, correlations.index, correlations, vmin=-1, vmax=0)
    axes.set(xlabel="Later cycle of the area", ylabel="Cells in the sample")
    figure.colorbar(mesh, label="Spearman correlation with life", extend="max")
    return figure


def predictions(predicted: pd.DataFrame, lives: pd.Series) -> Figure:
    observed = lives[predicted.index].sort_values()
    figure, axes = new_plot(3.5)
    axes.fill_between(observed.index, 0.91 * observed, 1.09 * observed, color="#ddd", label="±9%")
    axes.plot(observed, color=BLACK, label="observed life")
    # Side by side, since the methods agree so closely that their markers would hide each other.
    offsets = 0.12 * (np.arange(predicted.shape[1]) - (predicted.shape[1] - 1) / 2)
    for (name, values), marker, offset in zip(predicted.items(), MARKERS, offsets, strict=False):
        axes.plot(np.arange(len(observed)) + offset, values[observed.index], marker, label=name)
    axes.set(xlabel="Test cell, in order of life", ylabel="Life (cycles)")
    legend_above(axes, 4 if predicted.shape[1] > 2 else 2)
    return figure


_AREA_AND_LIFE = {"xlabel": "Area lost (Ah·V)", "ylabel": "Life (cycles)"}


def method() -> Figure:
    boxes = {
        "curves": Box(0, 0, "Two discharge\ncurves of each cell", "data"),
        "area": Box(1, 0, "The area\nbetween them"),
        "kernel": Box(2, 0, "A kernel: how alike\nare two cells?"),
        "solve": Box(3, 0, "Solve, with\nequal weights"),
        "weigh": Box(3, 1, "Give large errors\nless weight"),
        "again": Box(2, 1, "Solve again"),
        "life": Box(1, 1, "A curve from\narea to life", "result"),
    }
    return flow_diagram(boxes, [list(boxes)])


def area_between(earlier_ah: pd.Series, later_ah: pd.Series) -> Figure:
    """Each curve is named after its cycle."""
    figure, axes = new_plot(3.0, 6)
    axes.plot(earlier_ah, VOLTAGE_GRID_V, color=BLUE, label=f"cycle {earlier_ah.name}")
    axes.plot(later_ah, VOLTAGE_GRID_V, "--", color=VERMILION, label=f"cycle {later_ah.name}")
    axes.fill_betweenx(VOLTAGE_GRID_V, earlier_ah, later_ah, color="#ccc", label="area lost")
    axes.set(xlabel="Charge delivered (Ah)", ylabel="Voltage (V)", ylim=(2.0, 3.4))
    axes.legend(loc="lower left")
    return figure


def fitted_curves(
    areas: pd.Series, lives: np.ndarray, grid: np.ndarray, curves: Mapping[str, np.ndarray]
) -> Figure:
    figure, axes = new_plot(3.2, 6)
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
    figure, axes = new_plot(2.6, 5.5)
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
    figure, axes = new_plot(3.6, 6.5)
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
    figure, axes = new_plot(2.8, 6.5)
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
    figure, panels = new_plot(5.2, 6.5, rows=2, columns=2)
    for axes, (row, runs) in zip(panels.flat, swept.items(), strict=True):
        published = published_errors().loc[row]
        limits = (5, max(30, 1.4 * published["RMSE"]))
        axes.plot(limits, limits, color=GREY, linewidth=0.8, label="all errors the same size")
        axes.plot(runs["MAE"], runs["RMSE"], ".", color=BLUE, alpha=0.5, label="one setting")
        axes.plot(*published, "*", color=VERMILION, markersize=12, label="published")
        axes.set(title=study.labels.get(row, row), xlim=limits, ylim=limits)
    figure.supxlabel("Test MAE (%)", fontsize=10)
    figure.supylabel("Test RMSE (%)", fontsize=10)
    legend_above(axes, 3)
    return figure
