"""The diagram of the method, and a picture of each step of building it."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from analysis.display.diagrams import Box, flow_diagram
from analysis.display.plots import plain_log_ticks
from analysis.display.style import BLACK, BLUE, GREY, LINE_STYLES, VERMILION, new_figure


def method() -> Figure:
    boxes = {
        "features": Box(0, 1, "Features of the\nfirst 100 cycles", "data"),
        "line": Box(1, 0, "LSVR: a line\nin five features"),
        "residuals": Box(1, 1, "Residuals: what the line\nmissed in training"),
        "process": Box(1, 2, "Gaussian process: how\nwere similar cells missed?"),
        "life": Box(2, 1, "Predicted life:\nline plus correction", "result"),
    }
    arrows = [("features", "line"), ("line", "residuals"), ("residuals", "process")]
    arrows += [("features", "process"), ("line", "life"), ("process", "life")]
    return flow_diagram(boxes, arrows)


def line_and_residuals(lives: pd.Series, predicted: pd.Series, train: pd.Index) -> Figure:
    """Both series are in cycles. The stems are the training cells' residuals."""
    figure = new_figure(3.2)
    left, right = figure.subplots(1, 2)
    ends = [predicted[train].min(), predicted[train].max()]
    left.plot(ends, ends, color=BLACK, linewidth=1)
    left.vlines(predicted[train], predicted[train], lives[train], color=GREY, linewidth=0.6)
    left.plot(predicted[train], lives[train], "o", markersize=3)
    left.set(xscale="log", yscale="log", title="Training cells")
    left.set(xlabel="The line's prediction (cycles)", ylabel="Observed life (cycles)")
    plain_log_ticks(left.xaxis)
    plain_log_ticks(left.yaxis)
    right.hist(lives - predicted, bins=20, edgecolor="white")
    right.set(title="All cells", xlabel="Observed minus predicted life (cycles)", ylabel="Cells")
    return figure


def kernel(similarity: Callable[..., np.ndarray], inputs: np.ndarray) -> Figure:
    """``similarity(left, right, length)`` against distance, and between the rows of ``inputs``."""
    figure = new_figure(3.2)
    left, right = figure.subplots(1, 2)
    distances = np.linspace(0, 5, 100)[:, None]
    for length, dashes in zip((3, 1, 0.3), LINE_STYLES, strict=False):
        values = similarity(distances, np.zeros((1, 1)), length)
        left.plot(distances, values, linestyle=dashes, label=f"Length scale {length:g}")
    left.set(xlabel="Distance (standard deviations)", ylabel="Similarity")
    left.legend()
    ordered = inputs[np.argsort(inputs[:, 0], kind="stable")]
    image = right.imshow(similarity(ordered, ordered, 1), vmin=0, vmax=1)
    right.set(xlabel="Training cell", ylabel="Training cell")
    figure.colorbar(image, label="Similarity at length scale 1")
    return figure


def posteriors(
    feature: pd.Series,
    residuals: np.ndarray,
    grid: np.ndarray,
    fits: Mapping[str, tuple[np.ndarray, np.ndarray]],
) -> Figure:
    """A panel for each posterior's mean and deviation on ``grid``, with the cells that it spans."""
    figure = new_figure(3.2)
    panels = figure.subplots(1, len(fits), sharey=True)
    for axes, (title, (mean, deviation)) in zip(panels, fits.items(), strict=True):
        band = (mean - 2 * deviation, mean + 2 * deviation)
        axes.fill_between(grid, *band, color=VERMILION, alpha=0.15, linewidth=0)
        axes.plot(grid, mean, color=VERMILION, linewidth=1.2)
        axes.plot(feature, residuals, "o", color=BLUE, markersize=3)
        axes.set(title=title, xlim=grid[[0, -1]])
    panels[0].set_ylabel("Residual (standard deviations)")
    figure.supxlabel(f"{feature.name} (standard deviations)", fontsize=10)
    return figure


def likelihood(surprise: Callable[[np.ndarray], float], best: np.ndarray) -> Figure:
    """``surprise`` takes the logarithms of the signal, the noise and the length."""
    signal, noise, length = best
    noises = np.linspace(0.4, 2, 33) * noise
    figure = new_figure(2.4)
    axes = figure.subplots()
    axes.plot(100 * noises, [surprise(np.log([signal, level, length])) for level in noises])
    axes.plot(100 * noise, surprise(np.log(best)), "o", color=VERMILION, label="Chosen")
    axes.set(xlabel="Noise (% of the residuals' variance)", ylabel="Surprise")
    axes.legend()
    return figure
