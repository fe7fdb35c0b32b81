"""The page that ``cyclelife predict --report`` writes, and its figure."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from analysis.data.cell import Cell
from analysis.display.plots import plain_log_ticks
from analysis.display.standalone import bullets, image, text, write_page
from analysis.display.style import BLUE, VERMILION, new_figure
from analysis.features.ageing import CAPACITY, PLATEAU, fitted_changes
from analysis.features.curves import REFERENCE_CYCLE
from analysis.features.trends import SPREAD
from analysis.prediction.inputs import Reading
from analysis.prediction.model import LifeModel
from analysis.prediction.predict import Prediction, Predictor

# A cell's name, its measurements, and its prediction or the reason why it has none.
Entry = tuple[str, Cell | None, Prediction | str]

FIGURE_ALT = (
    "Four plots of one cell against the training cells in grey: its discharge curves, their "
    "change over voltage, the course of that change over the cycles, and its predicted life."
)
_GREY: dict = {"color": "#bbbbbb", "linewidth": 0.6, "zorder": 1}


def life_label(model: LifeModel) -> str:
    return "life" if model.end_of_life_ah is None else "life (cycles)"


def label_log_axis(axis: Axis) -> None:
    """Over a narrow range, the ticks at 1, 2 and 5 would be too few."""
    plain_log_ticks(axis)
    low, high = axis.get_view_interval()
    if high < 5 * low:
        axis.set_major_locator(MaxNLocator(4))


def against_training(
    cell: Cell, prediction: Prediction, predictor: Predictor | None = None
) -> Figure:
    """``predictor`` is the one that made the prediction; by default, the built-in model."""
    predictor = predictor or Predictor()
    model, layout, reading = predictor.model, predictor.layout, predictor.read(cell)
    training, own = model.ensemble.training, pd.DataFrame([reading.features])
    figure = new_figure(5.8)
    (shape, change), (course, life) = figure.subplots(2, 2)
    _draw_curves(shape, reading, training, REFERENCE_CYCLE if layout.every_cycle else 0)

    offsets_v = np.array(layout.bands_mv)[:, 0] / 1000
    for table, style in ((training, _GREY), (own, {"color": VERMILION})):
        cycles, shares = fitted_changes(table, layout)
        voltages_v = table[PLATEAU].to_numpy() + offsets_v[:, None]
        change.plot(voltages_v, 100 * shares[:, -1].T, **style)
        course.plot(cycles, 100 * shares.mean(axis=2).T, **style)
    change.set(xlabel="Voltage (V)", ylabel="ΔQ (% of capacity)")
    change.set_title(f"Change from cycle {cycles[0]:.0f} to {cycles[-1]:.0f}")
    course.set(xlabel="Cycle", ylabel="Mean ΔQ (% of capacity)", title="Its fitted trend")

    life.plot(100 * 10 ** training[SPREAD], model.cells["life"], ".", **_GREY)
    spread_percent = 100 * 10 ** reading.features[SPREAD]
    life.plot([spread_percent] * 2, [prediction.low, prediction.high], "_-", color=VERMILION)
    life.plot(spread_percent, prediction.cycle_life, "o", color=VERMILION)
    life.set(xscale="log", yscale="log", title="Predicted life and its 90% interval")
    life.set(xlabel="Spread of ΔQ(V) (% of capacity)", ylabel=life_label(model).capitalize())
    label_log_axis(life.xaxis)
    label_log_axis(life.yaxis)
    return figure


def _draw_curves(axes: Axes, reading: Reading, training: pd.DataFrame, early_cycle: int) -> None:
    curves_ah, voltages_v = reading.curves_ah, reading.curves_ah.columns
    early = curves_ah.index[np.abs(curves_ah.index - early_cycle).argmin()]
    for cycle, colour, line in ((early, BLUE, "--"), (curves_ah.index[-1], VERMILION, "-")):
        label = f"cycle {cycle + reading.shift}"
        axes.plot(curves_ah.loc[cycle], voltages_v, color=colour, linestyle=line, label=label)
    axes.plot(0.4 * training[CAPACITY], training[PLATEAU], ".", **_GREY)
    ends = (training[CAPACITY], np.full(len(training), voltages_v[-1]))
    axes.plot(*ends, ".", label="training cells: plateau, end", **_GREY)
    axes.set(xlabel="Charge delivered (Ah)", ylabel="Voltage (V)", title="Discharge curves")
    axes.legend(loc="lower left")


def write_report(path: Path, entries: Sequence[Entry], predictor: Predictor | None = None) -> None:
    predictor = predictor or Predictor()
    model, rows, sections = predictor.model, [], []
    for number, (name, cell, result) in enumerate(entries):
        if isinstance(result, str) or cell is None:
            facts = '<td colspan="3" class="problem">No prediction</td>'
            body = f'<p class="problem">{text(result)}</p>'
        else:
            verdict = "<td>yes</td>" if result.in_domain else '<td class="problem">no</td>'
            facts = f"<td>{result.cycle_life}</td><td>{result.low} to {result.high}</td>{verdict}"
            body = _section(cell, result, predictor)
        rows.append(f'<tr><td><a href="#cell-{number}">{text(name)}</a></td>{facts}</tr>')
        sections.append(f'<h2 id="cell-{number}">{text(name)}</h2>{body}')
    meaning = "counted as the training cells' was"
    if model.end_of_life_ah is not None:
        meaning = f"the number of cycles to {model.end_of_life_ah:g} Ah"
    write_page(
        path,
        "Predicted cycle life",
        f"<p>Life is {meaning}, and is predicted by cyclelife from the discharges up to cycle "
        f"{predictor.layout.last_cycle}. The {len(model.cells)} training cells, in grey, are "
        f"{text(model.source or 'those that the model was fitted to')}.</p>"
        f"<table><tr><th>Cell</th><th>{life_label(model).capitalize()}</th><th>90% interval</th>"
        f"<th>In domain</th></tr>{''.join(rows)}</table>{''.join(sections)}",
    )


def _section(cell: Cell, result: Prediction, predictor: Predictor) -> str:
    doubt = '<p class="problem">Unlike the training cells: do not rely on these numbers.</p>'
    return (
        f"<p>Predicted {life_label(predictor.model)}: {result.cycle_life}, with a 90% interval of "
        f"{result.low} to {result.high}.</p>"
        + ("" if result.in_domain else doubt)
        + bullets(result.warnings)
        + image(against_training(cell, result, predictor), FIGURE_ALT)
    )
