"""Xu's method step by step, the paper's figures redrawn, and those of our experiments."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from analysis.data.catalogue import END_OF_LIFE_CAPACITY_AH
from analysis.data.cell import Cell
from analysis.display.cells import capacities_ah
from analysis.display.diagrams import Box, flow_diagram
from analysis.display.labels import feature_label
from analysis.display.style import (
    BLACK,
    COLOURS,
    GREY,
    LINE_STYLES,
    MARKERS,
    VERMILION,
    legend_above,
    new_plot,
)
from analysis.features.per_cycle import CHANNELS, CYCLES
from analysis.papers.xu2023.fits.hybrid import FULL
from analysis.papers.xu2023.fits.networks import MENDED, RECORDED, RECURRENT


def method() -> Figure:
    boxes = {
        "local": Box(0, 0, "Local features:\nstatistics of each\ncycle's curves", "data"),
        "filters": Box(1, 0, "Convolve and pool,\nthree times"),
        "head": Box(2, 0, "16 linear units"),
        "domain": Box(0, 1, "Domain features:\neight handmade\nnumbers", "data"),
        "sigmoid": Box(1, 1, "16 sigmoid units"),
        "linear": Box(2, 1, "16 linear units"),
        "joined": Box(3, 0.5, "One unit on all 32\ngives log life"),
        "life": Box(3, 1.5, "Predicted life:\nthe mean over\nten snapshots", "result"),
    }
    chains = ["local filters head joined life", "domain sigmoid linear joined"]
    return flow_diagram(boxes, map(str.split, chains))


def scaled_inputs(
    sequences: np.ndarray, scalars: pd.DataFrame, lives: pd.Series, names: Sequence[str]
) -> Figure:
    """``sequences`` has the shape (cells, cycles, channels), in the order of ``lives``."""
    figure, (left, right) = new_plot(3.2, columns=2, width_ratios=[3, 2])
    for name, style, marker in zip(names, LINE_STYLES, MARKERS, strict=False):
        channel = sequences[lives.index.get_loc(name), :, CHANNELS.index("qv_mean")]
        left.plot(CYCLES, channel, style, label=f"{name}, lived {lives[name]} cycles")
        right.plot(scalars.loc[name], scalars.columns.map(feature_label), marker)
    left.set(title="One local channel", xlabel="Cycle", ylabel="Mean of Q(V), scaled")
    right.set(title="The domain features", xlabel="Scaled value")
    right.tick_params(axis="y", labelsize=8.5)
    right.invert_yaxis()
    legend_above(left, 3)
    return figure


def shrinking_sequence(stages: Sequence[np.ndarray]) -> Figure:
    """Each stage is one cell's sequence, of the shape (steps, channels)."""
    figure, panels = new_plot(2.7, columns=len(stages), width_ratios=[8, 5, 3, 1.6])
    for position, (axes, stage) in enumerate(zip(panels, stages, strict=True)):
        steps, channels = stage.shape
        axes.imshow(stage.T, aspect="auto", extent=(0.5, steps + 0.5, channels + 0.5, 0.5))
        axes.set(title=f"Round {position}" if position else "Input", xlabel="Step")
        axes.set(xticks=sorted({1, steps}), yticks=[1, channels])
        axes.set_ylabel("Filter" if position else "Channel", labelpad=-8)
    return figure


def training_run(rates: np.ndarray, losses: Sequence[float], restarts: int) -> Figure:
    """``rates`` are those of one fall, and ``losses`` those of every epoch."""
    figure, (top, bottom) = new_plot(3.6, rows=2, sharex=True, height_ratios=[2, 3])
    ends = len(rates) * np.arange(1, restarts + 1) - 1
    for axes, values in ((top, np.tile(rates, restarts)), (bottom, np.sqrt(losses))):
        axes.plot(values, linewidth=1)
        axes.plot(ends, values[ends], "D", color=VERMILION, label="a snapshot is saved")
    top.set_ylabel("Learning rate")
    bottom.set(xlabel="Epoch", ylabel="Training RMSE\nin log$_{10}$ of life", yscale="log")
    figure.legend(*top.get_legend_handles_labels(), loc="outside upper right")
    return figure


def snapshots_and_mean(kept: pd.DataFrame, mean: pd.Series, lives: pd.Series) -> Figure:
    """``kept`` has a column of predicted lives for each of two snapshots."""
    figure, axes = new_plot(3.2)
    axes.axhline(0, color=GREY, linewidth=0.8)
    for (name, predicted), marker, colour in zip(kept.items(), "^v", COLOURS, strict=False):
        axes.plot(lives, 100 * (predicted / lives - 1), marker, color=colour, label=name)
    axes.plot(lives, 100 * (mean / lives - 1), "_", color=BLACK, markersize=9, label="their mean")
    axes.set(xlabel="Observed life (cycles)", ylabel="Error (% of life)")
    legend_above(axes, 3)
    return figure


def learning_rates() -> Figure:
    # Imported late, so that the chapter's fits can start before JAX has loaded.
    from analysis.models.networks.hybrid import cosine_rates

    rates = np.tile(cosine_rates(FULL.cycle_epochs), FULL.cycles)
    kept = FULL.cycle_epochs * np.arange(FULL.cycles // 2 + 1, FULL.cycles + 1) - 1
    figure, axes = new_plot(2.3)
    axes.plot(rates, linewidth=1)
    axes.plot(kept, rates[kept], "D", color=VERMILION, label="a snapshot that is kept")
    axes.set(xlabel="Epoch", ylabel="Learning rate")
    figure.legend(loc="outside upper right")
    return figure


def single_cells(
    cells: Mapping[str, Cell], predicted: pd.DataFrame, names: Sequence[str]
) -> Figure:
    figure, panels = new_plot(3.3, columns=len(names), sharey=True)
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
    legend_above(panels[0], 6)
    return figure


def ablation(errors: Mapping[str, pd.DataFrame]) -> Figure:
    """``errors`` has a row for each seed."""
    metrics = {"RMSE": "RMSE (cycles)", "MAPE": "MAPE (%)"}
    figure, panels = new_plot(3.0, columns=2)
    for axes, (metric, label) in zip(panels, metrics.items(), strict=True):
        for position, (name, table) in enumerate(errors.items()):
            values = table[[f"{metric} primary", f"{metric} secondary"]]
            places = np.arange(2) + 0.27 * (position - 1)
            look = {"hatch": ("", "//", "..")[position], "edgecolor": "white", "label": name}
            axes.bar(places, values.mean(), 0.27, yerr=values.std(), **look)
        axes.set_xticks([0, 1], ["Primary test", "Secondary test"])
        axes.set_ylabel(label)
    legend_above(panels[0], 3)
    return figure


def learning_curves(curves: Mapping[tuple[str, str], np.ndarray]) -> Figure:
    figure, panels = new_plot(2.9, columns=len(RECURRENT), sharey=True)
    for axes, name in zip(panels, RECURRENT, strict=True):
        for given, style in ((MENDED, "-"), (RECORDED, "--")):
            axes.plot(100 * curves[name, given], style, label=given)
        axes.axhline(100, color=GREY, linestyle=":", label="predicting the mean")
        axes.set(title=name, xlabel="Epoch")
    panels[0].set(ylabel="Held-out RMSE (% of the mean's)", ylim=(0, None))
    legend_above(panels[0], 3)
    return figure
