"""An export's trace with its cycles marked, and its capacity by cycle."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from analysis.data.cycling import Cycling
from analysis.data.exports.reader import Reading
from analysis.display.style import BLACK, BLUE, GREY, ORANGE, SKY, VERMILION, new_plot

CLOSE_UP_CYCLES = 4
_MOST_SHADED, _DIGITS_ACROSS, _DRAWN_STRETCHES = 150, 50, 2000
_WIDTH_IN = 6.5


def trace_figure(reading: Reading, cycles: list[int], stop: int | None = None) -> Figure:
    """Draw the rows before ``stop``, with the discharges of ``cycles`` shaded and numbered."""
    rows = reading.rows.iloc[:stop]
    hours = (rows["time"].to_numpy() - rows["time"].iloc[0]) / 3600
    factor, prefix = _scale(rows["current"].abs().max())
    figure, (voltage, current) = new_plot(3.8, _WIDTH_IN, rows=2, sharex=True, height_ratios=[3, 2])
    _draw_extremes(voltage, hours, rows["voltage"].mask(rows["blind"]).to_numpy(), BLUE)
    _draw_extremes(current, hours, factor * rows["current"].to_numpy(), BLACK)
    voltage.set_ylabel("Voltage (V)")
    current.set(xlabel="Time (h)", ylabel=f"Current ({prefix}A)")

    spans = np.array([reading.discharges[cycle][:2] for cycle in cycles])
    starts_h, ends_h = hours[spans[:, 0]], hours[spans[:, 1] - 1]
    for axes in (voltage, current) if len(cycles) <= _MOST_SHADED else ():
        bars = list(zip(starts_h, ends_h - starts_h, strict=True))
        axes.broken_barh(bars, (0, 1), transform=axes.get_xaxis_transform(), color=SKY, alpha=0.3)
    middles_h = (starts_h + ends_h) / 2
    numbered = [0]
    for position, middle_h in enumerate(middles_h):
        room_h = hours[-1] * (len(str(cycles[position])) + 1) / _DIGITS_ACROSS
        if middle_h - middles_h[numbered[-1]] > room_h:
            numbered.append(position)
    top = voltage.secondary_xaxis("top")
    top.set_xticks(middles_h[numbered], [str(cycles[position]) for position in numbered])
    top.set_xlabel("Cycle")
    return figure


def capacity_figure(reading: Reading, cycling: Cycling) -> Figure:
    capacities_ah = reading.cell.summary["discharge_capacity_ah"]
    factor, prefix = _scale(capacities_ah.max())
    whole = capacities_ah.index.isin(reading.cell.capacity_curves_ah.index) | reading.rows.empty
    left_out = capacities_ah.index.isin(list(cycling.left_out))
    kinds = [
        (whole & ~left_out, "as listed" if reading.rows.empty else "whole discharge", "o", BLUE),
        (left_out, "formation or check-up", "s", ORANGE),
        (~whole, "no curve", "x", VERMILION),
    ]
    figure, axes = new_plot(3, _WIDTH_IN)
    for chosen, label, marker, colour in (kind for kind in kinds if kind[0].any()):
        axes.plot(factor * capacities_ah[chosen], marker, color=colour, label=label)
    for number, change in enumerate(cycling.changes):
        label = "" if number else "change of protocol"
        axes.axvline(change.cycle - 0.5, color=GREY, linestyle="--", label=label)
    axes.set(xlabel="Cycle", ylabel=f"Discharge capacity ({prefix}Ah)")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.ticklabel_format(axis="y", useOffset=False)
    figure.legend(loc="outside upper center", ncols=4)
    return figure


def _scale(largest: float) -> tuple[float, str]:
    return (1, "") if largest >= 0.1 else (1e3, "m") if largest >= 1e-4 else (1e6, "µ")


def _draw_extremes(axes: Axes, hours: np.ndarray, values: np.ndarray, colour: str) -> None:
    """Of a long trace draw each stretch's least and greatest value, so that no spike is lost."""
    if len(values) > 2 * _DRAWN_STRETCHES:
        starts = np.unique(np.searchsorted(hours, np.linspace(0, hours[-1], _DRAWN_STRETCHES)))
        lasts = np.r_[starts[1:], len(values)] - 1
        extremes = np.array([np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)])
        in_order = np.where(values[lasts] < values[starts], extremes[::-1], extremes)
        hours, values = np.ravel([hours[starts], hours[lasts]], "F"), in_order.ravel("F")
    axes.plot(hours, values, color=colour, linewidth=0.8)
