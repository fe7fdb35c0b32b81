"""Xiong's own figures, redrawn."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from analysis.data.cell import VOLTAGE_GRID_V, Cell
from analysis.data.cleaning import clean
from analysis.display.style import BLACK, BLUE, LINE_STYLES, MARKERS, VERMILION, new_figure
from analysis.features.curves import REFERENCE_CYCLE, incremental_capacity_ah_per_v
from analysis.papers.xiong2023.settings import EARLY_CYCLE

# The paper's three examples, with lives of 534, 788 and 1054 cycles. Two cells lived 788; in
# b1c19, ΔA lies between the other two's, as the paper describes.
EXAMPLES = ["b1c20", "b1c19", "b1c9"]


def reaches_end_of_life(cells: Mapping[str, Cell], lives: pd.Series) -> bool:
    """Whether the source has the examples' final curves. A record ends just short of the life."""
    return all(cells[name].capacity_curves_ah.index[-1] > 0.99 * lives[name] for name in EXAMPLES)


def discharge_curves(cells: Mapping[str, Cell], lives: pd.Series) -> Figure:
    figure = new_figure(4.8)
    panels = figure.subplots(2, len(EXAMPLES), sharex="row", sharey="row")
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
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


def life_and_area(lives: pd.Series, losses_ah_v: pd.Series) -> Figure:
    """The cells in order of life, with their lives above and their ΔA below."""
    lives = lives.sort_values()
    figure = new_figure(3.9 if len(lives) > 3 else 3, 7.5 if len(lives) > 3 else 4.5)
    above, below = figure.subplots(2, sharex=True)
    above.plot(lives, "o-", color=BLUE, linewidth=0.8)
    below.plot(losses_ah_v[lives.index], "s-", color=VERMILION, linewidth=0.8)
    above.set_ylabel("Life (cycles)")
    below.set(xlabel="Cell", ylabel="Area lost (Ah·V)")
    if len(lives) > 3:
        below.tick_params(axis="x", rotation=90, labelsize=8)
    return figure


def correlation_map(correlations: pd.DataFrame) -> Figure:
    figure = new_figure(3.3)
    axes = figure.subplots()
    mesh = axes.pcolormesh(correlations.columns, correlations.index, correlations, vmin=-1, vmax=0)
    axes.set(xlabel="Later cycle of the area", ylabel="Cells in the sample")
    figure.colorbar(mesh, label="Spearman correlation with life", extend="max")
    return figure


def predictions(predicted: pd.DataFrame, lives: pd.Series) -> Figure:
    observed = lives[predicted.index].sort_values()
    figure = new_figure(3.5)
    axes = figure.subplots()
    axes.fill_between(observed.index, 0.91 * observed, 1.09 * observed, color="#ddd", label="±9%")
    axes.plot(observed, color=BLACK, label="observed life")
    # Side by side, since the methods agree so closely that their markers would hide each other.
    offsets = 0.12 * (np.arange(predicted.shape[1]) - (predicted.shape[1] - 1) / 2)
    for (name, values), marker, offset in zip(predicted.items(), MARKERS, offsets, strict=False):
        axes.plot(np.arange(len(observed)) + offset, values[observed.index], marker, label=name)
    axes.set(xlabel="Test cell, in order of life", ylabel="Life (cycles)")
    figure.legend(loc="outside upper center", ncols=4)
    return figure
