"""Figures and tables for the benchmark chapter."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from analysis.benchmark import blind, scores
from analysis.benchmark.four_batches import FourBatches
from analysis.benchmark.goals import GOALS
from analysis.benchmark.methods import DUMMY, OURS
from analysis.benchmark.protocols import NEW_BATCH
from analysis.benchmark.references import ALL_BATCHES
from analysis.display.plots import plain_log_ticks, scatter_by_group
from analysis.display.style import BLACK, BLUE, COLOURS, GREY, MARKERS, VERMILION, new_figure

_AXIS_END_PERCENT = 40
_SCORE_LABELS = {
    "error": "Error (%)",
    "coverage": "Coverage (%)",
    "width": "Interval width (% of life)",
}


def lives_by_batch(spread: pd.Series, cells: pd.DataFrame) -> Figure:
    """``spread`` is in log10, and a share of the capacity. One line is fitted to all the cells."""
    figure, percent, lives = new_figure(3.8), 100 * 10**spread, cells["cycle_life"]
    axes = figure.subplots()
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
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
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


def errors_by_batch(study: FourBatches) -> pd.DataFrame:
    """Each method's error on each batch. One that cannot run says so, and ours comes last."""
    errors = scores.summary(study.rows).rename(columns={NEW_BATCH: ALL_BATCHES}).astype(object)
    for method in study.absent:
        errors.loc[method] = ["cannot run", *[np.nan] * (errors.shape[1] - 1)]
    return errors.loc[[*errors.index.drop(OURS), OURS]].rename_axis(None)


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
    legend = panels["error"].get_legend_handles_labels()
    figure.legend(*legend, loc="outside upper center", ncols=6)
    return figure


def design_scores(designs: pd.DataFrame) -> Figure:
    figure = new_figure(3.0)
    axes = figure.subplots()
    axes.plot(designs["new_batch"], "o", label="No references")
    axes.plot(designs["five_references"], "s", label="Five references")
    axes.set(xlabel="Design, in the order tried", ylabel="Error on a held-out batch (%)")
    axes.set_ylim(bottom=0)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(alpha=0.25)
    axes.legend()
    return figure


def error_intervals(errors: pd.DataFrame) -> Figure:
    """``errors`` is indexed by protocol and method. The dummy would be far off the scale."""
    errors = errors.drop(DUMMY, level=1)
    protocols = errors.index.unique(0)
    figure = new_figure(3.4)
    panels = figure.subplots(1, len(protocols), sharex=True, sharey=True)
    for axes, protocol in zip(panels, protocols, strict=True):
        for method, (mean, low, high) in errors.loc[protocol].iterrows():
            colour, marker = (VERMILION, "D") if method == OURS else (BLUE, "o")
            axes.plot([low, high], [method] * 2, color=colour)
            marker = ">" if mean > _AXIS_END_PERCENT else marker
            axes.plot(min(mean, _AXIS_END_PERCENT), method, marker, color=colour, clip_on=False)
        axes.set(title=protocol, xlabel="Mean error (%)")
        axes.grid(alpha=0.25)
    panels[0].set_xlim(0, _AXIS_END_PERCENT)
    panels[0].invert_yaxis()
    return figure


def with_intervals(table: pd.DataFrame, column: str, sign: str = "") -> pd.DataFrame:
    """Write each value with its bounds: methods in rows, protocols in columns."""
    text = table.apply(
        lambda row: f"{row[column]:{sign}.1f} ({row['low']:.1f} to {row['high']:.1f})", axis=1
    )
    if "p (Holm)" in table:
        text += table["p (Holm)"].map(lambda p: " *" if p < 0.05 else "")
    return text.unstack(level=0, sort=False)
