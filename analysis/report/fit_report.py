"""The page that ``cyclelife fit --report`` writes, and its figures."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from analysis.display.standalone import bullets, figure_labels, image, table, text, write_page
from analysis.display.style import BLUE, COLOURS, GREY, MARKERS, new_figure
from analysis.prediction.description import facts, folds_text, life_label
from analysis.prediction.model import LifeModel
from analysis.prediction.reliance import reliance_percent
from analysis.report.cell_figure import label_log_axis

ERRORS_ALT = (
    "Two plots. The first has each cell's held-out prediction against its observed life, with the "
    "diagonal and the 90% interval around it. The second is a histogram of the model's errors, "
    "over an outline of the errors of predicting the mean life."
)
RELIANCE_ALT = "Bars that show how far the predictions move when each measurement is swapped."
_NO_BATCH = "(none)"


def held_out_errors(model: LifeModel) -> Figure:
    cells, figure = model.cells, new_figure(3.9)
    scatter, histogram = figure.subplots(1, 2)
    lives = cells[["life", "held_out"]].to_numpy()
    limits = np.array([0.9 * lives.min(), 1.1 * lives.max()])
    band = model.calibration.bounds(limits).T
    scatter.fill_betweenx(limits, *band, color="#eeeeee", label="90% interval")
    scatter.plot(limits, limits, color=GREY, linewidth=0.8)
    if 1 < model.batch_count <= len(MARKERS):
        batches = dict(list(cells.groupby("batch")))
        labels = figure_labels(batch or _NO_BATCH for batch in batches)
        for own, label, *style in zip(batches.values(), labels, COLOURS, MARKERS, strict=False):
            scatter.plot(
                "life", "held_out", style[1], color=style[0], label=f"batch {label}", data=own
            )
    else:
        scatter.plot(cells["life"], cells["held_out"], "o", color=BLUE, alpha=0.8)
    scatter.set(xscale="log", yscale="log", xlim=limits, ylim=limits)
    scatter.set(xlabel=f"Observed {life_label(model)}", ylabel=f"Predicted {life_label(model)}")
    scatter.set_title("Predicted against observed life")
    label_log_axis(scatter.xaxis)
    label_log_axis(scatter.yaxis)
    scatter.legend(loc="upper left", fontsize=8)

    own, plain = _errors_percent(cells, "held_out"), _errors_percent(cells, "baseline")
    bins = np.histogram_bin_edges([*own, *plain], 20).tolist()
    histogram.hist(own, bins, color=BLUE, edgecolor="white", label="the model")
    histogram.hist(plain, bins, histtype="step", color="black", label="the mean life")
    histogram.set(xlabel="Error (% of the observed life)", ylabel="Cells", title="Errors")
    histogram.yaxis.set_major_locator(MaxNLocator(integer=True))
    histogram.legend()
    return figure


def reliance_bars(model: LifeModel) -> Figure:
    moved = reliance_percent(model)[::-1]
    figure = new_figure(0.8 + 0.22 * len(moved))
    axes = figure.subplots()
    axes.barh(moved.index, moved, color=BLUE)
    axes.set(xlabel="Mean change in the predicted life (%)", ymargin=0.02)
    return figure


def write_report(path: Path, model: LifeModel, warnings: Sequence[str]) -> None:
    summary = "".join(
        f'<tr><th scope="row">{text(name)}</th><td>{text(value)}</td></tr>'
        for name, value in facts(model).items()
    )
    parts = [
        f"<p>Fitted by cyclelife to {text(model.source)}.</p><table>{summary}</table>",
        f"<h2>Warnings</h2>{bullets(warnings)}" * bool(warnings),
        "<h2>Predicted against observed life</h2><p>Each cell was predicted by a model that was "
        f"fitted without it, {folds_text(model)}. A useful model errs clearly less than "
        "predicting the mean life does.</p>",
        image(held_out_errors(model), ERRORS_ALT),
        _by_batch(model.cells) * (model.batch_count > 1),
        "<h2>What the model relies on</h2><p>Each bar shows how far the predictions move when "
        "the cells swap one measurement. A change near a voltage is how the charge delivered by "
        "that voltage moves from the early discharge to the late. Neighbouring voltages say much "
        "the same, so a short bar does not mean that a measurement is useless.</p>",
        image(reliance_bars(model), RELIANCE_ALT),
        "<h2>Each cell, largest error first</h2>",
        _by_cell(model),
    ]
    write_page(path, "A life model of your cells", "".join(parts))


def _errors_percent(cells: pd.DataFrame, column: str) -> np.ndarray:
    return 100 * (cells[column] / cells["life"] - 1).to_numpy()


def _by_batch(cells: pd.DataFrame) -> str:
    rows = []
    for batch, own in cells.groupby("batch"):
        errors, plain = _errors_percent(own, "held_out"), _errors_percent(own, "baseline")
        means = f"{np.abs(errors).mean():.1f}%", f"{errors.mean():+.1f}%"
        rows.append((batch or _NO_BATCH, len(own), *means, f"{np.abs(plain).mean():.1f}%"))
    return table(("Batch", "Cells", "Error", "Bias", "Error of the mean life"), rows)


def _by_cell(model: LifeModel) -> str:
    cells = model.cells.assign(error=_errors_percent(model.cells, "held_out"))
    cells = cells.sort_values("error", key=abs, ascending=False)
    rows = (
        (name, f"{life:g}", model.rounded(held_out), f"{error:+.1f}%")
        for name, life, held_out, error in cells[["life", "held_out", "error"]].itertuples()
    )
    return table(("Cell", "Observed life", "Predicted life", "Error"), rows)
