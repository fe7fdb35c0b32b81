"""The figures of the chapter on other cells."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from analysis.benchmark.figures import fade, feature_against_life
from analysis.display.style import BLACK, COLOURS, GREY, MARKERS, new_figure
from analysis.transfer.methods import TYPICAL
from analysis.transfer.study import NO_CURVES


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
