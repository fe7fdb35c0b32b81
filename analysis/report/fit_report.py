"""The page that ``cyclelife fit --report`` writes, and its figures."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from analysis.display.standalone import bullets, figure_labels, image, table, text, write_page
from analysis.display.style import BLUE, COLOURS, GREY, MARKERS, new_plot
from analysis.evaluation.metrics import errors_percent
from analysis.prediction.description import facts, folds_text, life_label
from analysis.prediction.doubts import is_unreliable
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
    figure, (scatter, histogram) = new_plot(4.3, columns=2)
    cells, lives = model.finished, model.cells[["life", "held_out"]].to_numpy()
    limits = np.array([0.9 * lives.min(), 1.1 * lives.max()])
    band = model.calibration.bounds(limits).T
    scatter.fill_betweenx(limits, *band, color="#eeeeee", label="90% interval")
    scatter.plot(limits, limits, color=GREY, linewidth=0.8)
    if 1 < model.batch_count <= len(MARKERS):
        batches = {name: own[~own["running"]] for name, own in model.cells.groupby("batch")}
        labels = figure_labels(batch or _NO_BATCH for batch in batches)
        for own, label, colour, marker in zip(
            batches.values(), labels, COLOURS, MARKERS, strict=False
        ):
            scatter.plot("life", "held_out", marker, color=colour, label=f"batch {label}", data=own)
    else:
        scatter.plot(cells["life"], cells["held_out"], "o", color=BLUE, alpha=0.8)
    if len(running := model.cells[model.cells["running"]]):
        style: dict = {"color": GREY, "fillstyle": "none", "label": "still running: lives longer"}
        scatter.plot(running["life"], running["held_out"], ">", **style)
    scatter.set(xscale="log", yscale="log", xlim=limits, ylim=limits)
    scatter.set(xlabel=f"Observed {life_label(model)}", ylabel=f"Predicted {life_label(model)}")
    scatter.set_title("Predicted against observed life")
    label_log_axis(scatter.xaxis)
    label_log_axis(scatter.yaxis)
    figure.legend(*scatter.get_legend_handles_labels(), loc="outside lower center", ncols=2)

    own, plain = _errors_percent(cells)
    bins = np.histogram_bin_edges([*own, *plain], 20).tolist()
    histogram.hist(own, bins, color=BLUE, edgecolor="white", label="the model")
    histogram.hist(plain, bins, histtype="step", color="black", label="the mean life")
    histogram.set(xlabel="Error (% of the observed life)", ylabel="Cells", title="Errors")
    histogram.yaxis.set_major_locator(MaxNLocator(integer=True))
    histogram.legend()
    return figure


def reliance_bars(model: LifeModel) -> Figure:
    moved = reliance_percent(model)[::-1]
    figure, axes = new_plot(0.8 + 0.22 * len(moved))
    axes.barh(moved.index, moved, color=BLUE)
    axes.set(xlabel="Mean change in the predicted life (%)", ymargin=0.02)
    return figure


def write_report(path: Path, model: LifeModel, warnings: Sequence[str]) -> None:
    summary = "".join(
        f'<tr><th scope="row">{text(name)}</th><td>{text(value)}</td></tr>'
        for name, value in facts(model).items()
    )
    parts = [
        '<p class="problem">Do not rely on this model. The warnings below say why.</p>'
        * is_unreliable(model),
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


def _errors_percent(cells: pd.DataFrame) -> list[np.ndarray]:
    """Those of the model, and those of the mean life."""
    return [errors_percent(cells["life"], cells[column]) for column in ("held_out", "baseline")]


def _by_batch(cells: pd.DataFrame) -> str:
    rows = []
    for batch, listed in cells.groupby("batch"):
        own, scores = listed[~listed["running"]], ["", "", ""]
        if len(own):
            errors, plain = _errors_percent(own)
            scores = [f"{np.abs(each).mean():.1f}%" for each in (errors, plain)]
            scores.insert(1, f"{errors.mean():+.1f}%")
        rows.append((batch or _NO_BATCH, len(own), *scores))
    return table(("Batch", "Finished cells", "Error", "Bias", "Error of the mean life"), rows)


def _by_cell(model: LifeModel) -> str:
    cells = model.cells.assign(error=_errors_percent(model.cells)[0])
    cells = cells.sort_values(["running", "error"], key=abs, ascending=[True, False])
    labels = [label for label in ("batch", "protocol") if cells[label].nunique() > 1]
    rows = (
        (
            name,
            *cell[labels],
            f"{'>' * cell['running']}{cell['life']:g}",
            model.rounded(cell["held_out"]),
            "" if cell["running"] else f"{cell['error']:+.1f}%",
        )
        for name, cell in cells.iterrows()
    )
    return table(
        ("Cell", *map(str.title, labels), "Observed life", "Predicted life", "Error"), rows
    )
