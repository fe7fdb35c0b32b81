"""The paper's data figures redrawn, and the figures of our experiments."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from analysis.display.labels import feature_label
from analysis.display.plots import plain_log_ticks
from analysis.display.style import BLUE, DIVERGING_MAP, GREY, ORANGE, VERMILION, new_figure
from analysis.papers.alipour2022.fits import Fit
from analysis.papers.alipour2022.settings import FINAL_MODELS
from analysis.papers.alipour2022.trials import Trials
from analysis.papers.comparison import Comparison


def correlation_map(features: pd.DataFrame, kept: Sequence[str]) -> Figure:
    correlations = features.corr().to_numpy()
    labels = [feature_label(name) + " ✗" * (name not in kept) for name in features]
    figure = new_figure(6.6)
    axes = figure.subplots()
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
    figure = new_figure(4.0)
    axes = figure.subplots()
    axes.hlines(shares.columns, *shares.quantile([0.1, 0.9]).to_numpy(), color=GREY)
    axes.plot(shares.median(), shares.columns, "o", color=BLUE)
    axes.set_xlabel("Share of the summed inverse length scales (%)")
    axes.tick_params(axis="y", labelsize=8.5)
    return figure


def noise_sweep(errors: pd.DataFrame, comparison: Comparison) -> Figure:
    """Model A's errors against its fixed noise, with the published ones as level lines."""
    figure = new_figure(3.2)
    axes = figure.subplots()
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
    figure.legend(loc="outside upper center", ncols=4)
    return figure


def shared_luck(trials: Trials, hardest: Sequence[int], comparison: Comparison) -> Figure:
    """Each hybrid's test RMSE against the LSVR's, split by split, and the paper's."""
    errors = trials.by_model("RMSE test")
    is_hard = errors.index.isin(hardest)
    paper = {
        name: comparison.figure(4, f"{name}, with added features", "RMSE test").published
        for name in FINAL_MODELS
    }
    figure = new_figure(3.4)
    panels = figure.subplots(1, 2, sharex=True, sharey=True)
    for axes, name in zip(panels, ("Hybrid A", "Hybrid B"), strict=True):
        points = errors[["LSVR", FINAL_MODELS[name]]].to_numpy()
        axes.plot(*points[~is_hard].T, "o", color=GREY, mfc="none", label="Our other splits")
        axes.plot(*points[is_hard].T, "s", color=BLUE, label="Our hardest fifth")
        axes.plot(paper["LSVR"], paper[name], "*", color=VERMILION, ms=14, label="The paper")
        axes.set(title=name, xlabel="LSVR's test RMSE (cycles)")
    panels[0].set_ylabel("Hybrid's test RMSE (cycles)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure
