"""Figures, and one folded table, for the chapter on Zhang et al. (2023)."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from analysis.data.catalogue import EARLY_FAILURE
from analysis.display.diagrams import Box, flow_diagram
from analysis.display.page import table_html
from analysis.display.plots import marked_lines
from analysis.display.style import BLACK, BLUE, GREY, ORANGE, SKY, VERMILION, legend_above, new_plot
from analysis.papers.comparison import Comparison
from analysis.papers.zhang2023.fits import LEVEL, Fit, Trials
from analysis.papers.zhang2023.tables import improvements

_VARIANCE, _LIFE = "Variance of ΔQ(V) (Ah²)", "Life (cycles)"


def method() -> Figure:
    boxes = {
        "cells": Box(0, 0, "First 100 cycles\nof 124 cells", "data"),
        "features": Box(0, 1, "33 features, or 6;\n99 cells to train,\n25 to test"),
        "points": Box(1, 0.4, "Seven models\nof the mean life"),
        "ranges": Box(1, 1.6, "Three models\nof a 95% interval"),
        "error": Box(2, 0.4, "Leave one out:\ntune by\nsquared error"),
        "score": Box(2, 1.6, "Leave one out:\ntune by interval\nscore or likelihood"),
        "point": Box(3, 0.4, "Best point model\non the test cells", "result"),
        "range": Box(3, 1.6, "Best range model\non the test cells", "result"),
    }
    paths = ("cells features points error point", "features ranges score range")
    return flow_diagram(boxes, map(str.split, paths))


def weighted_cells(variance: pd.Series, lives: pd.Series, weights: np.ndarray, cell: str) -> Figure:
    """``lives`` and ``weights`` are the training cells'. A dot's area is its weight."""
    figure, axes = new_plot(3.0)
    own, counts = variance[lives.index], weights > 0
    axes.plot(own[~counts], lives[~counts], "x", color=GREY, ms=3.5, label="No weight")
    look: dict = {"color": BLUE, "edgecolor": "white", "alpha": 0.75, "label": "Has weight"}
    axes.scatter(own[counts], lives[counts], 8 + 1200 * weights[counts], **look)
    axes.axvline(variance[cell], color=VERMILION, ls="--", lw=1, label=f"Test cell {cell}")
    axes.set(xlabel=_VARIANCE, ylabel=_LIFE, xscale="log")
    axes.legend(labelspacing=1)
    return figure


def cumulative_weight(
    lives: np.ndarray, weights: np.ndarray, bounds: tuple[float, float], observed: float
) -> Figure:
    figure, axes = new_plot(3.0)
    order = np.argsort(lives)
    axes.axvspan(*bounds, color=SKY, alpha=0.25, lw=0, label="95% interval")
    axes.step(lives[order], 100 * weights[order].cumsum(), where="post", label="Summed weight")
    axes.axvline(observed, color=VERMILION, ls="--", lw=1, label="Observed life")
    axes.set(xlabel=_LIFE, ylabel="Weight up to this life (%)", yticks=[2.5, 25, 50, 75, 97.5])
    axes.grid(axis="y", linestyle=":")
    axes.legend(loc="center right")
    return figure


def score_parts(observed: np.ndarray, widths: np.ndarray, penalties: np.ndarray) -> Figure:
    figure, axes = new_plot(3.0)
    order = np.argsort(observed, kind="stable")
    places = np.arange(len(order))
    axes.bar(places, widths[order], color=SKY, label="Width")
    look: dict = {"color": ORANGE, "hatch": "//", "label": "Penalty for a miss"}
    axes.bar(places, penalties[order], bottom=widths[order], **look)
    axes.set_xticks(places, [f"{life:.0f}" for life in observed[order]], rotation=90)
    axes.set(xlabel="Life of each test cell (cycles)", ylabel="Interval score (cycles)")
    legend_above(axes, 2)
    return figure


def with_and_without_logarithm(variance: pd.Series, lives: pd.Series) -> Figure:
    figure, panels = new_plot(3.0, columns=2, sharey=True)
    inputs = {"Variance of ΔQ(V) (0.001 Ah²)": 1000 * variance}
    inputs["Its logarithm (variance in Ah²)"] = np.log10(variance)
    for axes, (label, values) in zip(panels, inputs.items(), strict=True):
        ends = np.array([values.min(), values.max()])
        axes.plot(values, lives, "o", alpha=0.7, mew=0)
        axes.plot(ends, np.polyval(np.polyfit(values, lives, 1), ends), color=VERMILION)
        axes.axhline(0, color=GREY, linewidth=0.8)
        place, pointer = (values[EARLY_FAILURE], lives[EARLY_FAILURE]), {"arrowstyle": "-"}
        axes.annotate(EARLY_FAILURE, place, (place[0], 700), ha="center", arrowprops=pointer)
        axes.set(xlabel=label, xmargin=0.08)
    panels[0].set_ylabel(_LIFE)
    return figure


def errors_by_split(six: Trials, comparison: Comparison) -> Figure:
    """Each model's RMSE on each split of the six features, beside Table 4."""
    figure, axes = new_plot(3.4)
    errors = six.scores["RMSE"]
    places = np.arange(errors.shape[1])
    x = places + np.linspace(-0.25, 0.25, len(errors))[:, None]
    tested = np.array([EARLY_FAILURE in fit.predicted.index for fit in six.fits])
    for chosen, marker, colour, label in (
        (tested, "^", ORANGE, f"A split that tests {EARLY_FAILURE}"),
        (~tested, "o", BLUE, "Any other split"),
    ):
        points = x[chosen].ravel(), errors[chosen].to_numpy().ravel()
        axes.plot(*points, marker, color=colour, alpha=0.75, mew=0, label=label)
    published = [comparison.figure(4, model, "RMSE")["published"] for model in errors]
    axes.hlines(published, places - 0.35, places + 0.35, BLACK, label="Published mean of five")
    axes.set(xticks=places, xticklabels=errors.columns, ylabel="RMSE (cycles)", ylim=(0, None))
    legend_above(axes, 3)
    return figure


def cell_intervals(fit: Fit, lives: pd.Series) -> Figure:
    observed = lives[fit.predicted.index].sort_values()
    ranks = np.arange(1, len(observed) + 1)
    models = [model for model, level in fit.bounds if level == LEVEL]
    figure, panels = new_plot(3.4, columns=len(models), sharey=True)
    for axes, model in zip(panels, models, strict=True):
        low, high = fit.bounds[model, LEVEL].loc[observed.index].to_numpy().T
        inside = observed.between(low, high).to_numpy()
        axes.vlines(ranks, low, high, color=SKY, linewidth=3, label="95% interval")
        axes.plot(ranks[inside], observed[inside], ".", color=BLACK, label="observed, inside")
        axes.plot(
            ranks[~inside], observed[~inside], "X", color=VERMILION, label="observed, outside"
        )
        axes.set(title=model, xlabel="Test cell, by life")
    panels[0].set_ylabel(_LIFE)
    legend_above(panels[0], 3)
    return figure


def calibration(coverage_percent: pd.DataFrame) -> Figure:
    by_percent = coverage_percent.set_axis(100 * coverage_percent.index)
    figure = marked_lines(by_percent, "Promised coverage (%)", "Test cells inside (%)")
    figure.axes[0].axline((50, 50), slope=1, color=GREY, linestyle="--", linewidth=0.8)
    return figure


def folded_improvements(comparison: Comparison) -> tuple[str, str]:
    """All four tables' improvements, as HTML that opens on a click and as plain text."""
    key = "Each entry is published → ours, in percent, and positive is better."
    html, plain = "", [key]
    for number, reference in {2: "GBRT", 3: "QRF", 4: "the full set", 5: "the full set"}.items():
        caption = f"Table {number}: improvement on {reference}, in percent."
        table = improvements(comparison, number)
        rows = [
            [f'<th scope="row">{model}</th>', *(f"<td>{entry}</td>" for entry in entries)]
            for model, *entries in table.itertuples()
        ]
        html += f"<p><b>{caption}</b></p>{table_html(['', *table.columns], rows, caption)}"
        plain += [caption, table.to_string()]
    summary = "<summary>The improvements, for Tables 2 to 5</summary>"
    folded = f'<details class="page-details">{summary}{html}</details>'
    return f'<p class="page-caption"><em>{key}</em></p>{folded}', "\n".join(plain)
