"""One cell against the training cells, in four plots."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from analysis.data.cell import Cell
from analysis.display.plots import plain_log_ticks
from analysis.display.style import BLUE, VERMILION, new_figure
from analysis.features.ageing import CAPACITY, PLATEAU, SPREAD, fitted_changes
from analysis.features.curves import REFERENCE_CYCLE
from analysis.features.layout import Layout
from analysis.prediction.description import life_label
from analysis.prediction.inputs import Reading
from analysis.prediction.predict import Prediction, Predictor

FIGURE_ALT = (
    "Four plots of one cell against the training cells in grey: its discharge curves, their "
    "change over voltage, the course of that change over the cycles, and its predicted life."
)
_GREY: dict = {"color": "#bbbbbb", "linewidth": 0.6, "zorder": 1}
_CURVE_POINTS = 125


class Stroke(NamedTuple):
    """A line of the cell's own, as rows of x and y in one of the plots. A lone point is a dot."""

    plot: int
    points: np.ndarray
    colour: str = VERMILION
    is_dashed: bool = False


def against_training(
    cell: Cell, prediction: Prediction, predictor: Predictor | None = None
) -> Figure:
    """``predictor`` is the one that made the prediction; by default, the built-in model."""
    predictor = predictor or Predictor()
    strokes = strokes_of(predictor.read(cell), prediction, predictor.layout)
    figure = backdrop(predictor, strokes)
    for plot, points, colour, is_dashed in strokes:
        style = "o" if len(points) == 1 else "--" if is_dashed else "-"
        figure.axes[plot].plot(*points.T, style, color=colour)
    return figure


def cycles_drawn(reading: Reading, layout: Layout) -> tuple[int, int]:
    """The early and the late discharge, numbered as in ``reading.curves_ah``."""
    cycles = reading.curves_ah.index
    return cycles[np.abs(cycles - REFERENCE_CYCLE * layout.every_cycle).argmin()], cycles[-1]


def strokes_of(reading: Reading, prediction: Prediction, layout: Layout) -> list[Stroke]:
    curves_ah = reading.curves_ah
    kept = np.linspace(0, curves_ah.shape[1] - 1, _CURVE_POINTS).astype(int)
    early, late = (
        np.column_stack([curves_ah.loc[cycle], curves_ah.columns])[kept]
        for cycle in cycles_drawn(reading, layout)
    )
    [change], [course] = _changes(pd.DataFrame([reading.features]), layout)
    spread_percent = 100 * 10 ** reading.features[SPREAD]
    lives = (prediction.low, prediction.cycle_life, prediction.high)
    interval = np.array([(spread_percent, life) for life in lives])
    return [
        Stroke(0, early, BLUE, is_dashed=True),
        Stroke(0, late),
        Stroke(1, change),
        Stroke(2, course),
        Stroke(3, interval),
        Stroke(3, interval[1:2]),
    ]


def backdrop(predictor: Predictor, strokes: Sequence[Stroke]) -> Figure:
    """The training cells alone, on axes that have room for the strokes."""
    model, training = predictor.model, predictor.model.ensemble.training
    figure = new_figure(5.8)
    # Fixed margins spare a layout pass, which would double the time of drawing.
    figure.set_layout_engine("none")
    margins = {"left": 0.1, "right": 0.98, "bottom": 0.085, "top": 0.95}
    plots = figure.subplots(2, 2, gridspec_kw=margins | {"wspace": 0.3, "hspace": 0.42})
    (shape, change), (course, life) = plots
    _draw_shapes(shape, training, predictor.layout)

    changes, courses = _changes(training, predictor.layout)
    change.add_collection(LineCollection(list(changes), **_GREY))
    course.add_collection(LineCollection(list(courses), **_GREY))
    change.set(xlabel="Voltage (V)", ylabel="ΔQ (% of capacity)")
    change.set_title(f"Change from cycle {courses[0, 0, 0]:.0f} to {courses[0, -1, 0]:.0f}")
    course.set(xlabel="Cycle", ylabel="Mean ΔQ (% of capacity)", title="Its fitted trend")

    life.set(xscale="log", yscale="log", title="Predicted life and its 90% interval")
    life.plot(100 * 10 ** training[SPREAD], model.cells["life"], ".", **_GREY)
    life.set(xlabel="Spread of ΔQ(V) (% of capacity)", ylabel=life_label(model).capitalize())
    for stroke in strokes:
        figure.axes[stroke.plot].update_datalim(stroke.points)
    for axes in figure.axes:
        axes.autoscale_view()
        axes.set_autoscale_on(False)
    label_log_axis(life.xaxis)
    label_log_axis(life.yaxis)
    return figure


def label_log_axis(axis: Axis) -> None:
    """Ticks at 1, 2 and 5 would be too few over a narrow range, and too many over a wide one."""
    low, high = axis.get_view_interval()
    if high < 300 * low:
        plain_log_ticks(axis)
    if high < 5 * low:
        axis.set_major_locator(MaxNLocator(4))


def _draw_shapes(axes: Axes, training: pd.DataFrame, layout: Layout) -> None:
    axes.plot([], [], "--", color=BLUE, label="early")
    axes.plot([], [], color=VERMILION, label="late")
    axes.plot(0.4 * training[CAPACITY], training[PLATEAU], ".", **_GREY)
    ends = (training[CAPACITY], np.full(len(training), layout.low_v))
    axes.plot(*ends, ".", label="training cells: plateau, end", **_GREY)
    axes.set(xlabel="Charge delivered (Ah)", ylabel="Voltage (V)", title="Discharge curves")
    axes.legend(loc="lower left")


def _changes(table: pd.DataFrame, layout: Layout) -> tuple[np.ndarray, np.ndarray]:
    """Each cell's ΔQ in percent, as a line over the voltage and as one over the cycles."""
    cycles, shares = fitted_changes(table, layout)
    voltages_v = table[PLATEAU].to_numpy()[:, None] + np.array(layout.bands_mv)[:, 0] / 1000
    means = 100 * shares.mean(axis=2)
    return (
        np.stack([voltages_v, 100 * shares[:, -1]], axis=2),
        np.stack([np.broadcast_to(cycles, means.shape), means], axis=2),
    )
