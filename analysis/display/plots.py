"""Plots that several chapters draw."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, StrMethodFormatter

from analysis.display.style import COLOURS, GREY, MARKERS, SPLIT_STYLES, legend_above, new_plot


def plain_log_ticks(axis: Axis) -> None:
    """Label a logarithmic axis 200, 500, 1000 and so on."""
    axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axis.set_minor_formatter(NullFormatter())


def scatter_by_group(axes: Axes, x: pd.Series, y: pd.Series, groups: pd.Series) -> None:
    """Give each group its own colour and marker. All three series are indexed by cell."""
    names = [name for name in SPLIT_STYLES if name in set(groups)]
    names += sorted(set(groups) - set(names))
    for position, name in enumerate(names):
        cells = y.index.intersection(groups.index[groups == name])
        style: dict = SPLIT_STYLES.get(name) or {
            "color": COLOURS[position],
            "marker": MARKERS[position],
        }
        if len(cells):
            axes.plot(x[cells], y[cells], ls="", alpha=0.8, mew=0, label=str(name), **style)


def predicted_against_observed(
    observed: pd.Series, predictions: Mapping[str, pd.Series], groups: pd.Series, columns: int = 3
) -> Figure:
    """One panel for each model, on shared logarithmic axes. All series are indexed by cell."""
    columns = min(columns, len(predictions))
    rows = -(-len(predictions) // columns)
    height_in = (min(7.2 / columns, 3.6) + 0.45) * rows + 0.25
    figure, grid = new_plot(height_in, rows=rows, columns=columns, sharex=True, sharey=True)
    panels = np.ravel(grid)
    lives = np.concatenate([observed, *predictions.values()])
    limits = (0.85 * lives[lives > 0].min(), 1.15 * lives.max())
    for axes, (title, predicted) in zip(panels, predictions.items(), strict=False):
        axes.plot(limits, limits, color=GREY, linewidth=0.8)
        scatter_by_group(axes, observed, predicted, groups)
        axes.set(title=title, xscale="log", yscale="log", xlim=limits, ylim=limits, box_aspect=1)
        plain_log_ticks(axes.xaxis)
        plain_log_ticks(axes.yaxis)
        axes.tick_params(labelbottom=True, labelsize=8.5)
    for axes in panels[len(predictions) :]:
        axes.remove()
    figure.supxlabel("Observed life (cycles)", fontsize=10)
    figure.supylabel("Predicted life (cycles)", fontsize=10)
    legend_above(panels[0], 4)
    return figure


def histogram(values: pd.Series, label: str) -> Figure:
    figure, axes = new_plot(2.6)
    axes.hist(values, bins=20, edgecolor="white")
    axes.set(xlabel=label, ylabel="Cells")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    return figure


def correlation_bars(correlations: pd.Series, threshold: float, label: str) -> Figure:
    """Magnitudes in order, with the threshold that a feature must pass."""
    strengths = correlations.abs().sort_values()
    figure, axes = new_plot(0.8 + 0.19 * len(strengths))
    axes.barh(strengths.index, strengths, color=np.where(strengths > threshold, COLOURS[0], "#bbb"))
    axes.axvline(threshold, color="black", linestyle="--", linewidth=0.8)
    axes.set(xlabel=label, ymargin=0.01)
    axes.tick_params(axis="y", labelsize=8.5)
    return figure


def marked_lines(table: pd.DataFrame, x_label: str, y_label: str) -> Figure:
    """One line for each column, against the index."""
    figure, axes = new_plot(3.6)
    for (name, values), marker in zip(table.items(), MARKERS, strict=False):
        axes.plot(values, marker=marker, linewidth=1.2, label=name)
    axes.set(xlabel=x_label, ylabel=y_label)
    legend_above(axes, min(table.shape[1], 3))
    return figure
