"""The figures of the benchmark's two chapters, and of a comparison."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from analysis.benchmark import blind
from analysis.benchmark.comparison import Benchmark
from analysis.benchmark.goals import GOALS
from analysis.benchmark.references import ALL_BATCHES
from analysis.benchmark.standings import FIRST, TIED
from analysis.data.sets.registry import CellSet
from analysis.data.sets.stroebl2024 import END_OF_LIFE_SHARE
from analysis.display.plots import plain_log_ticks, scatter_by_group
from analysis.display.standalone import figure_labels
from analysis.display.style import (
    BLACK,
    BLUE,
    COLOURS,
    GREY,
    MARKERS,
    ORANGE,
    VERMILION,
    legend_above,
    new_figure,
    new_plot,
)

_PANELS_IN_A_ROW = 4
# An axis ends at this many times its best error, so that one wild method does not crush the rest.
_AXIS_REACH = 3
_SCORE_LABELS = {
    "error": "Error (%)",
    "coverage": "Coverage (%)",
    "width": "Interval width (% of life)",
}


def errors_by_task(found: Benchmark) -> Figure:
    """A panel for each task, with the user's method or ours in another colour."""
    return error_panels(found.scores, list(found.table().index), found.highlighted)


def error_panels(scores: pd.DataFrame, methods: list[str], highlighted: list[str]) -> Figure:
    tasks = dict(list(scores.groupby("task", sort=False)))
    columns = min(len(tasks), _PANELS_IN_A_ROW)
    rows = -(-len(tasks) // columns)
    figure = new_figure(rows * (0.19 * len(methods) + 0.6) + 0.3)
    panels = figure.subplots(rows, columns, squeeze=False).ravel()
    for axes, title, scores in zip(panels, figure_labels(tasks), tasks.values(), strict=False):
        end = _AXIS_REACH * scores["error_percent"].min() or 1
        for row in scores.itertuples():
            height, is_own = methods.index(row.method), row.method in highlighted
            colour = VERMILION if is_own else BLUE
            marker = ">" if row.error_percent > end else "D" if is_own else "o"
            fill = colour if row.standing in (FIRST, TIED) else "white"
            look = {"color": colour, "mfc": fill, "clip_on": False, "zorder": 3}
            axes.plot([row.error_low, row.error_high], [height] * 2, color=colour, linewidth=1)
            axes.plot(min(row.error_percent, end), height, marker, **look)
            if is_own:
                axes.axhspan(height - 0.5, height + 0.5, color=colour, alpha=0.12, linewidth=0)
        axes.set(title=title, xlim=(0, end), ylim=(len(methods) - 0.5, -0.5))
        axes.grid(axis="x", alpha=0.25)
        # Lines, since so many ticks would take most of the time of a comparison's figure.
        axes.hlines(range(len(methods)), 0, end, color=GREY, alpha=0.12, linewidth=0.8)
        axes.set_yticks([])
    for axes in panels[::columns]:
        axes.set_yticks(range(len(methods)), figure_labels(methods, 32), fontsize=8.5)
        for label, method in zip(axes.get_yticklabels(), methods, strict=True):
            if method in highlighted:
                label.set(color=VERMILION, fontweight="bold")
    for axes in panels[len(tasks) :]:
        axes.remove()
    figure.supxlabel("Mean absolute error (% of life)", fontsize=10)
    return figure


def lives_by_batch(spread: pd.Series, cells: pd.DataFrame) -> Figure:
    """``spread`` is in log10, and a share of the capacity. One line is fitted to all the cells."""
    figure, axes = new_plot(3.8)
    percent, lives = 100 * 10**spread, cells["cycle_life"]
    scatter_by_group(axes, percent, lives, "Batch " + cells["batch"].astype(str))
    line = np.polyval(np.polyfit(spread, np.log(lives), 1), spread.sort_values())
    axes.plot(percent.sort_values(), np.exp(line), color=GREY, linewidth=0.8)
    axes.set(xscale="log", yscale="log", ylabel="Life (cycles)")
    axes.set_xlabel("Standard deviation of ΔQ(V) (% of the capacity)")
    plain_log_ticks(axes.xaxis)
    plain_log_ticks(axes.yaxis)
    axes.legend()
    return figure


def correction(life: pd.Series, predicted: pd.Series, known: pd.Index, factor: float) -> Figure:
    """One batch's errors against life, before and after every prediction is scaled."""
    figure, life = new_figure(3.2), life[predicted.index]
    panels = figure.subplots(1, 2, sharex=True, sharey=True)
    cases = {"As predicted": predicted, "Corrected": factor * predicted}
    for axes, (title, values) in zip(panels, cases.items(), strict=True):
        errors = 100 * (values / life - 1)
        axes.axhline(0, color=GREY, linewidth=0.8)
        axes.plot(life.drop(known), errors.drop(known), "o", alpha=0.7, mew=0, label="Other cells")
        axes.plot(life[known], errors[known], "D", color=VERMILION, ms=6, label="References")
        axes.set(title=title, xlabel="Observed life (cycles)")
    panels[0].set_ylabel("Prediction too high by (%)")
    legend_above(panels[0], 2)
    return figure


def blind_test(predicted: pd.DataFrame) -> Figure:
    """Draw the result of ``blind.predictions``."""
    figure, life = new_figure(3.6), predicted["life"]
    panels = figure.subplots(1, 2, sharex=True, sharey=True)
    panels[0].vlines(life, predicted["low"], predicted["high"], color=BLUE, alpha=0.3, lw=1)
    for axes, name in zip(panels, (blind.RELEASED, blind.ATTIA), strict=True):
        axes.plot(life, predicted[name], "o", mew=0)
        axes.axline((life.min(), life.min()), slope=1, color=GREY, linewidth=0.8)
        axes.set(title=name, xlabel="Observed life (cycles)")
    panels[0].set_ylabel("Predicted life (cycles)")
    return figure


def by_references(means: pd.DataFrame) -> Figure:
    """A panel for each score in ``references.mean_scores``, with a star at each of its goals."""
    figure = new_figure(3.3)
    panels = dict(zip(_SCORE_LABELS, figure.subplots(1, 3, sharex=True), strict=True))
    for score, axes in panels.items():
        batches = means[score].drop(columns=ALL_BATCHES)
        for (name, values), colour, marker in zip(batches.items(), COLOURS, MARKERS, strict=False):
            axes.plot(values, color=colour, marker=marker, ms=3.5, linewidth=0.9, label=name)
        axes.plot(means[score, ALL_BATCHES], color=BLACK, linewidth=2, label=ALL_BATCHES)
        goals = np.array([(goal.references, goal.limit) for goal in GOALS if goal.score == score])
        axes.plot(*goals.T, "*", color=BLACK, mfc="white", ms=11, label="Goal")
        axes.set(ylabel=_SCORE_LABELS[score], xticks=means.index)
    figure.supxlabel("Number of reference cells", fontsize=10)
    legend_above(panels["error"], 6)
    return figure


def design_scores(designs: pd.DataFrame) -> Figure:
    figure, axes = new_plot(3.0)
    axes.plot(designs["new_batch"], "o", label="No references")
    axes.plot(designs["five_references"], "s", label="Five references")
    axes.set(xlabel="Design, in the order tried", ylabel="Error on a held-out batch (%)")
    axes.set_ylim(bottom=0)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(alpha=0.25)
    axes.legend()
    return figure


def fade(nca: CellSet) -> Figure:
    figure, axes = new_plot()
    looks: dict[bool, dict] = {
        False: {"color": BLUE, "label": "Reached 95%", "alpha": 0.45},
        True: {"color": ORANGE, "label": "Censored: the test ended first", "ls": "--"},
    }
    lines = {}
    for name, is_censored in nca.catalogue["life_ah"].isna().items():
        summary = nca.cells[name].summary
        share = 100 * summary["discharge_capacity_ah"] / summary["discharge_capacity_ah"].iloc[0]
        (lines[is_censored],) = axes.plot(
            summary["throughput_ah"], share, lw=0.9, **looks[is_censored]
        )
    axes.axhline(100 * END_OF_LIFE_SHARE, color=BLACK, lw=0.8)
    axes.set(xlabel="Charge throughput (Ah)", ylabel="Capacity (% of the first)")
    axes.legend(handles=list(lines.values()), loc="lower right")
    return figure


def feature_against_life(panels: Mapping[str, tuple[pd.Series, pd.Series, str]]) -> Figure:
    """Each panel has the variance feature, the lives and their unit."""
    figure = new_figure(3.0)
    row = figure.subplots(1, len(panels), squeeze=False)[0]
    for axes, (title, (feature, life, unit)) in zip(row, panels.items(), strict=True):
        axes.plot(feature[life.index], life, "o", alpha=0.6, mew=0)
        axes.set(title=title, ylabel=f"Life ({unit})", yscale="log")
        plain_log_ticks(axes.yaxis)
    figure.supxlabel("log₁₀ of the variance of ΔQ(V), in Ah²", fontsize=10)
    return figure
