"""Figures for the chapter on Severson et al. (2019)."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from analysis.data.cell import VOLTAGE_GRID_V
from analysis.display.diagrams import Box, flow_diagram
from analysis.display.labels import feature_label
from analysis.display.plots import plain_log_ticks, scatter_by_group
from analysis.display.style import (
    BLACK,
    COLOURS,
    GREY,
    LINE_STYLES,
    MARKERS,
    legend_above,
    new_plot,
)
from analysis.papers.severson2019.settings import SHORT_UNDER_CYCLES


def method() -> Figure:
    boxes = {
        "curves": Box(0, 0, "Discharge curves\nof cycles 10 and 100", "data"),
        "difference": Box(1, 0, "Subtract them:\nΔQ(V)"),
        "features": Box(2, 0, "Reduce to a few\nnumbers, and\nstandardise those"),
        "others": Box(3, 0, "Capacity, charge\ntime, temperature\nand resistance", "data"),
        "lives": Box(0, 1, "Lives of the\n41 training cells", "data"),
        "folds": Box(1, 1, "Choose the penalty\nby cross-validation"),
        "net": Box(2, 1, "Fit the elastic net\nto log life"),
        "life": Box(3, 1, "Predicted life\nof a new cell", "result"),
    }
    chains = ["curves difference features net life", "others features", "lives folds net"]
    return flow_diagram(boxes, map(str.split, chains))


def curve_differences(differences_ah: Mapping[str, np.ndarray], lives: pd.Series) -> Figure:
    figure, axes = new_plot(3.0)
    for (cell, difference_ah), style in zip(differences_ah.items(), LINE_STYLES, strict=False):
        axes.plot(VOLTAGE_GRID_V, difference_ah, style, label=f"{cell}, lived {lives[cell]} cycles")
    axes.set(xlabel="Voltage (V)", ylabel="ΔQ(V) (Ah)")
    axes.legend()
    return figure


def capacity_and_life(features: pd.DataFrame, catalogue: pd.DataFrame, last_cycle: int) -> Figure:
    """``features`` are those of ``last_cycle``. Each title is a correlation with log life."""
    shown = {
        "Capacity at cycle 2 (Ah)": features["capacity_cycle_2_ah"],
        f"Capacity at cycle {last_cycle} (Ah)": features["capacity_cycle_100_ah"],
        "Variance of ΔQ(V), log$_{10}$": features["log_var_dq"],
    }
    lives = catalogue["cycle_life"]
    figure, panels = new_plot(3.0, columns=3, sharey=True)
    for axes, (label, values) in zip(panels, shown.items(), strict=True):
        scatter_by_group(axes, values, lives, "batch " + catalogue["batch"].astype(str))
        correlation = f"r = {values.corr(np.log10(lives)):.2f}".replace("-", "−")
        axes.set(xlabel=label, title=correlation, yscale="log")
    panels[0].set_ylabel("Life (cycles)")
    plain_log_ticks(panels[0].yaxis)
    legend_above(panels[0], 3)
    return figure


def errors_by_pair(errors: pd.Series, chosen: tuple[int, int]) -> Figure:
    """``errors`` and ``chosen`` go by the later and the earlier cycle."""
    table = errors.unstack("later")
    figure, axes = new_plot(4.0, 6)
    mesh = axes.pcolormesh(table.columns, table.index, table, cmap="viridis_r", rasterized=True)
    mesh.set_clim(errors.min(), errors.quantile(0.98))
    look: dict = {"markersize": 9, "markerfacecolor": "white", "clip_on": False}
    axes.plot(*chosen, "ko", label=f"cycle {chosen[0]} minus cycle {chosen[1]}", **look)
    axes.set(xlabel="Later cycle", ylabel="Earlier cycle")
    axes.legend(loc="upper left")
    figure.colorbar(mesh, label="Error on the test cells (% of life)", extend="max")
    return figure


def two_groups(log_variance: pd.Series, catalogue: pd.DataFrame, boundary: float) -> Figure:
    """``boundary`` is the log variance at which the classifier changes its answer."""
    figure, axes = new_plot(3.3)
    batches = "batch " + catalogue["batch"].astype(str)
    scatter_by_group(axes, log_variance, catalogue["cycle_life"], batches)
    axes.axhline(SHORT_UNDER_CYCLES, color=GREY, lw=1, label=f"{SHORT_UNDER_CYCLES} cycles")
    axes.axvline(boundary, color=BLACK, lw=1, ls="--", label="classifier's boundary")
    axes.set(xlabel="log$_{10}$ of the variance of $Q_5(V) - Q_4(V)$, in Ah²", yscale="log")
    axes.set_ylabel("Life (cycles)")
    plain_log_ticks(axes.yaxis)
    legend_above(axes, 5)
    return figure


def line_through_cells(feature: pd.Series, predicted: pd.Series, catalogue: pd.DataFrame) -> Figure:
    figure, axes = new_plot(3.3)
    scatter_by_group(axes, feature, catalogue["cycle_life"], catalogue["split"])
    ends = [feature.idxmin(), feature.idxmax()]
    axes.plot(feature[ends], predicted[ends], color=BLACK, linewidth=1, label="fitted line")
    axes.set(xlabel="log$_{10}$ of the variance of ΔQ(V), in Ah²", ylabel="Life (cycles)")
    axes.set_yscale("log")
    plain_log_ticks(axes.yaxis)
    axes.legend()
    return figure


def penalty_path(strengths: np.ndarray, path: np.ndarray, names: pd.Index) -> Figure:
    """``path`` has a row of weights for each strength."""
    figure, axes = new_plot(3.3)
    axes.axhline(0, color=GREY, linewidth=0.8)
    for position, name in enumerate(names):
        style = LINE_STYLES[position % len(LINE_STYLES)]
        axes.semilogx(strengths, path[:, position], style, label=feature_label(name))
    axes.set(xlabel="Strength of the penalty, λ", ylabel="Weight")
    figure.legend(loc="outside right center")
    return figure


def held_out_error(strengths: np.ndarray, held_out: np.ndarray, fitted: np.ndarray) -> Figure:
    """Both errors are mean squares of log life, one for each strength."""
    figure, axes = new_plot(3.0)
    axes.semilogx(strengths, np.sqrt(held_out), label="cells held out of the fit")
    axes.semilogx(strengths, np.sqrt(fitted), "--", label="cells in the fit")
    axes.plot(strengths[held_out.argmin()], np.sqrt(held_out.min()), "kv", label="chosen")
    axes.set(xlabel="Strength of the penalty, λ", ylabel="RMSE of log$_{10}$ life")
    axes.legend()
    return figure


def weights(table: pd.DataFrame) -> Figure:
    figure, axes = new_plot(4.0)
    axes.axvline(0, color=BLACK, linewidth=0.8)
    labels = list(map(feature_label, table.index))
    for position, model in enumerate(table):
        axes.plot(table[model], labels, MARKERS[position], markersize=6, label=model)
    axes.grid(axis="y", alpha=0.3)
    axes.invert_yaxis()
    axes.set_xlabel("Change in log$_{10}$ life for one standard deviation of the feature")
    legend_above(axes, 3)
    return figure


def penalty_sweep(sweep: pd.DataFrame, published: pd.Series) -> Figure:
    columns = ["RMSE train", "RMSE primary without b2c1", "RMSE secondary"]
    figure, panels = new_plot(3.2, columns=3, sharey=True)
    for axes, column in zip(panels, columns, strict=True):
        for position, (l1_ratio, errors) in enumerate(sweep[column].groupby("l1_ratio")):
            axes.semilogx(
                errors.droplevel("l1_ratio"),
                color=COLOURS[position],
                linestyle=LINE_STYLES[position],
                label=f"mix ρ = {l1_ratio:g}",
            )
        axes.axhline(published[column], color=BLACK, linewidth=0.8, label="published")
        axes.set(
            title=column.removeprefix("RMSE ").capitalize(), xlabel="Strength λ", ylim=(0, 350)
        )
    panels[0].set_ylabel("RMSE (cycles)")
    legend_above(panels[0], 5)
    return figure
