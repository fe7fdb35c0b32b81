"""Figures for the chapter on Xu et al. (2023)."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from analysis.data.catalogue import END_OF_LIFE_CAPACITY_AH
from analysis.data.cell import Cell
from analysis.display.cells import capacities_ah
from analysis.display.style import BLACK, COLOURS, GREY, MARKERS, VERMILION, new_figure
from analysis.papers.xu2023.experiments import MENDED, RECORDED
from analysis.papers.xu2023.fits import FULL, RECURRENT


def learning_rates() -> Figure:
    # Imported late, so that the chapter's fits can start before JAX has loaded.
    from analysis.models.networks.hybrid import cosine_rates

    rates = np.tile(cosine_rates(FULL.cycle_epochs), FULL.cycles)
    kept = FULL.cycle_epochs * np.arange(FULL.cycles // 2 + 1, FULL.cycles + 1) - 1
    figure = new_figure(2.3)
    axes = figure.subplots()
    axes.plot(rates, linewidth=1)
    axes.plot(kept, rates[kept], "D", color=VERMILION, label="a snapshot that is kept")
    axes.set(xlabel="Epoch", ylabel="Learning rate")
    figure.legend(loc="outside upper right")
    return figure


def single_cells(
    cells: Mapping[str, Cell], predicted: pd.DataFrame, names: Sequence[str]
) -> Figure:
    figure = new_figure(3.3)
    panels = figure.subplots(1, len(names), sharey=True)
    for axes, name in zip(panels, names, strict=True):
        axes.axhline(END_OF_LIFE_CAPACITY_AH, color=GREY, linewidth=0.8)
        axes.plot(capacities_ah(cells[name]), color=BLACK, label="measured")
        for position, (method, life) in enumerate(predicted.loc[name].items()):
            # Staggered, so that methods that agree do not hide each other.
            height_ah = END_OF_LIFE_CAPACITY_AH + 0.012 * position
            axes.plot([life] * 2, [END_OF_LIFE_CAPACITY_AH, height_ah], color=COLOURS[position])
            axes.plot(life, height_ah, MARKERS[position], color=COLOURS[position], label=method)
        axes.set(title=name, xlabel="Cycle")
    panels[0].set_ylabel("Discharge capacity (Ah)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=6)
    return figure


def ablation(errors: Mapping[str, pd.DataFrame]) -> Figure:
    """``errors`` has a row for each seed."""
    figure = new_figure(3.0)
    metrics = {"RMSE": "RMSE (cycles)", "MAPE": "MAPE (%)"}
    panels = figure.subplots(1, 2)
    for axes, (metric, label) in zip(panels, metrics.items(), strict=True):
        for position, (name, table) in enumerate(errors.items()):
            values = table[[f"{metric} primary", f"{metric} secondary"]]
            places = np.arange(2) + 0.27 * (position - 1)
            look = {"hatch": ("", "//", "..")[position], "edgecolor": "white", "label": name}
            axes.bar(places, values.mean(), 0.27, yerr=values.std(), **look)
        axes.set_xticks([0, 1], ["Primary test", "Secondary test"])
        axes.set_ylabel(label)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


def learning_curves(curves: Mapping[tuple[str, str], np.ndarray]) -> Figure:
    figure = new_figure(2.9)
    panels = figure.subplots(1, len(RECURRENT), sharey=True)
    for axes, name in zip(panels, RECURRENT, strict=True):
        for given, style in ((MENDED, "-"), (RECORDED, "--")):
            axes.plot(100 * curves[name, given], style, label=given)
        axes.axhline(100, color=GREY, linestyle=":", label="predicting the mean")
        axes.set(title=name, xlabel="Epoch")
    panels[0].set(ylabel="Held-out RMSE (% of the mean's)", ylim=(0, None))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure
