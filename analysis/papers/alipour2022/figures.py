"""Alipour's method step by step, the paper's figures redrawn, and those of our experiments."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from analysis.display.diagrams import Box, flow_diagram
from analysis.display.labels import feature_label
from analysis.display.plots import plain_log_ticks
from analysis.display.style import (
    BLACK,
    BLUE,
    DIVERGING_MAP,
    GREY,
    LINE_STYLES,
    ORANGE,
    VERMILION,
    legend_above,
    new_plot,
)
from analysis.papers.alipour2022.fits import Fit, Trials
from analysis.papers.alipour2022.settings import FINAL_MODELS
from analysis.papers.comparison import Comparison


def method() -> Figure:
    boxes = {
        "features": Box(0, 1, "Features of the\nfirst 100 cycles", "data"),
        "line": Box(1, 0, "LSVR: a line\nin five features"),
        "residuals": Box(1, 1, "Residuals: what the line\nmissed in training"),
        "process": Box(1, 2, "Gaussian process: how\nwere similar cells missed?"),
        "life": Box(2, 1, "Predicted life:\nline plus correction", "result"),
    }
    chains = ["features line residuals process", "features process", "line life", "process life"]
    return flow_diagram(boxes, map(str.split, chains))


def line_and_residuals(lives: pd.Series, predicted: pd.Series, train: pd.Index) -> Figure:
    """Both series are in cycles. The stems are the training cells' residuals."""
    figure, (left, right) = new_plot(3.2, columns=2)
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
    figure, (left, right) = new_plot(3.2, columns=2)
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
    figure, panels = new_plot(3.2, columns=len(fits), sharey=True)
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
    figure, axes = new_plot(2.4)
    axes.plot(100 * noises, [surprise(np.log([signal, level, length])) for level in noises])
    axes.plot(100 * noise, surprise(np.log(best)), "o", color=VERMILION, label="Chosen")
    axes.set(xlabel="Noise (% of the residuals' variance)", ylabel="Surprise")
    axes.legend()
    return figure


def correlation_map(features: pd.DataFrame, kept: Sequence[str]) -> Figure:
    correlations = features.corr().to_numpy()
    labels = [feature_label(name) + " ✗" * (name not in kept) for name in features]
    figure, axes = new_plot(6.6)
    lower = np.where(np.tri(len(labels), k=-1, dtype=bool), correlations, np.nan)
    image = axes.imshow(lower, cmap=DIVERGING_MAP, vmin=-1, vmax=1)
    axes.set_xticks(range(len(labels)), labels, rotation=90, fontsize=8)
    axes.set_yticks(range(len(labels)), labels, fontsize=8)
    figure.colorbar(image, label="Pearson correlation", shrink=0.6)
    return figure


def relevances(fits: Sequence[Fit]) -> Figure:
    inverse = 1 / pd.DataFrame([fit.length_scales for fit in fits]).rename(columns=feature_label)
    shares = 100 * inverse.div(inverse.sum(axis="columns"), axis="index")
    shares = shares[shares.quantile([0.5, 0.9]).T.round(1).sort_values([0.5, 0.9]).index]
    figure, axes = new_plot(4.0)
    axes.hlines(shares.columns, *shares.quantile([0.1, 0.9]).to_numpy(), color=GREY)
    axes.plot(shares.median(), shares.columns, "o", color=BLUE)
    axes.set_xlabel("Share of the summed inverse length scales (%)")
    axes.tick_params(axis="y", labelsize=8.5)
    return figure


def noise_sweep(errors: pd.DataFrame, comparison: Comparison) -> Figure:
    """Model A's errors against its fixed noise, with the published ones as level lines."""
    figure, axes = new_plot(3.2)
    for column, cells, colour, marker, dashes in (
        ("MAPE test", "test", ORANGE, "s", "--"),
        ("MAPE train", "training", BLUE, "o", ":"),
    ):
        style: dict = {"color": colour, "marker": marker, "label": f"Ours, {cells} cells"}
        axes.plot(100 * errors.index, errors[column], **style)
        published = comparison.figure(2, "Exponential", column).published
        axes.axhline(published, color=colour, linestyle=dashes, label=f"Paper, {cells} cells")
    axes.set(xscale="log", xlabel="Noise (% of the residuals' variance)", ylabel="MAPE (%)")
    plain_log_ticks(axes.xaxis)
    legend_above(axes, 4)
    return figure


def shared_luck(trials: Trials, hardest: Sequence[int], comparison: Comparison) -> Figure:
    """Each hybrid's test RMSE against the LSVR's, split by split, and the paper's."""
    errors = trials.by_model("RMSE test")
    is_hard = errors.index.isin(hardest)
    paper = {
        name: comparison.figure(4, f"{name}, with added features", "RMSE test").published
        for name in FINAL_MODELS
    }
    figure, panels = new_plot(3.4, columns=2, sharex=True, sharey=True)
    for axes, name in zip(panels, ("Hybrid A", "Hybrid B"), strict=True):
        points = errors[["LSVR", FINAL_MODELS[name]]].to_numpy()
        axes.plot(*points[~is_hard].T, "o", color=GREY, mfc="none", label="Our other splits")
        axes.plot(*points[is_hard].T, "s", color=BLUE, label="Our hardest splits")
        axes.plot(paper["LSVR"], paper[name], "*", color=VERMILION, ms=14, label="The paper")
        axes.set(title=name, xlabel="LSVR's test RMSE (cycles)")
    panels[0].set_ylabel("Hybrid's test RMSE (cycles)")
    legend_above(panels[0], 3)
    return figure
