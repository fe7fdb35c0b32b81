"""The figures of the chapter on other cells."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from analysis.data.sets.registry import CellSet
from analysis.data.sets.stroebl2024 import END_OF_LIFE_SHARE
from analysis.display.plots import plain_log_ticks
from analysis.display.style import BLACK, BLUE, COLOURS, GREY, MARKERS, ORANGE, new_figure
from analysis.transfer.methods import TYPICAL
from analysis.transfer.study import NO_CURVES


def fade(nca: CellSet) -> Figure:
    figure = new_figure()
    axes = figure.subplots()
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


def errors(
    panels: Mapping[str, pd.DataFrame], published: Mapping[str, float] | None = None
) -> Figure:
    """One panel for each table of ``scores.summary``."""
    first = next(iter(panels.values()))
    methods, kinds = list(first.index.unique(1)), list(first.index.unique(0))
    figure = new_figure(0.33 * len(methods) + 1.3)
    row = figure.subplots(1, len(panels), sharex=True, sharey=True, squeeze=False)[0]
    for axes, (title, scored) in zip(row, panels.items(), strict=True):
        for place, kind in enumerate(kinds):
            part = scored.loc[kind]
            heights = [methods.index(name) + (0, -0.15, 0.15)[place] for name in part.index]
            colour = (GREY, *COLOURS)[place]
            look = {"fmt": MARKERS[place], "color": colour, "lw": 1, "label": kind}
            axes.errorbar(part["error"], heights, xerr=part["high"] - part["error"], **look)
        axes.axvline(scored.loc[(NO_CURVES, TYPICAL), "error"], color=GREY, lw=0.8, ls=":")
        if published:
            axes.axvline(published[title], color=BLACK, lw=1, ls="--", label="Published by Li")
        axes.set(title=title, xlabel="Mean absolute error (% of life)")
    row[0].set_xlim(left=0)
    row[0].set_yticks(range(len(methods)), methods)
    row[0].set_ylim(len(methods) - 0.5, -0.5)
    figure.legend(*row[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return figure
