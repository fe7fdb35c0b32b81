"""Pictures of a forecast, for the report and the chapter."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from analysis.display.standalone import figure_labels
from analysis.display.style import (
    BLACK,
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    LINE_STYLES,
    MARKERS,
    ORANGE,
    VERMILION,
    new_figure,
    new_plot,
)
from analysis.forecasting import results
from analysis.forecasting.backtest import errors_percent
from analysis.forecasting.protocols import share_alive
from analysis.forecasting.results import CellForecast, Forecast

MOST_NAMED_CELLS = 80
MOST_PROTOCOLS = 12
FEWEST_FOR_A_POINT = 4
_KINDS = {
    None: ("Forecast", BLUE, "o"),
    results.KEEP_RUNNING: ("Keep running", ORANGE, "o"),
    results.STOP_PASSED: ("Stop: passes", GREEN, "^"),
    results.STOP_WILL_PASS: ("Stop: passes", GREEN, "^"),
    results.STOP_WILL_FAIL: ("Stop: fails", VERMILION, "v"),
}


def whole_study(result: Forecast) -> Figure:
    """A line for each cell: the cycles run, and then the life or its forecast."""
    cells = sorted(result.cells, key=lambda cell: cell.cycle_life or np.inf)
    figure, axes = new_plot(1.4 + 0.15 * min(len(cells), MOST_NAMED_CELLS))
    runs = [min(cell.cycle_life or np.inf, cell.cycles_run) for cell in cells]
    width = min(5, 400 / len(cells))
    axes.hlines(range(len(cells)), 0, runs, color="#c8c8c8", linewidth=width, label="Cycles run")
    groups: dict[tuple[str, str, str], list[int]] = {}
    for place, cell in enumerate(cells):
        if cell.cycle_life:
            kind = ("Finished", BLACK, "s") if cell.finished else _KINDS[cell.decision]
            groups.setdefault(kind, []).append(place)
    for (label, colour, marker), places in groups.items():
        lives, lows, highs = np.array(
            [(cells[p].cycle_life, cells[p].low, cells[p].high) for p in places]
        ).T
        axes.hlines(places, lows, highs, color=colour, linewidth=1.3)
        axes.plot(lives, places, marker, color=colour, label=label)
    if result.target:
        axes.axvline(result.target, color=BLACK, linestyle="--", linewidth=1, label="Target")
    if len(cells) <= MOST_NAMED_CELLS:
        labels = _labels(result, 28)
        axes.set_yticks(range(len(cells)), [labels[cell] for cell in cells], fontsize=8)
    else:
        axes.set_ylabel("Cells, in order of life")
    axes.set(xlabel="Cycle", xlim=(0, _last_cycle(cells, result.target)), ylim=(-1, len(cells)))
    figure.legend(loc="outside upper center", ncols=6, columnspacing=1, handletextpad=0.4)
    return figure


def fade_curves(result: Forecast, cells: Sequence[CellForecast]) -> Figure:
    """A panel for each cell: what was measured, and the curve to come with its band."""
    across = min(len(cells), 4)
    down = -(-len(cells) // across)
    figure = new_figure(0.5 + 1.45 * down if down > 1 else 2.6)
    # A fixed layout, since a constrained one takes seconds with so many panels.
    figure.set_layout_engine("none")
    height = figure.get_figheight()
    margins = {"left": 0.09, "right": 0.98, "bottom": 0.5 / height, "top": 1 - 0.25 / height}
    panels = figure.subplots(
        down, across, squeeze=False, gridspec_kw=margins | {"hspace": 0.5, "wspace": 0.3}
    ).ravel()
    labels = _labels(result, 22)
    for axes, cell in zip(panels, cells, strict=False):
        _draw_fade(axes, cell, result.target)
        axes.set_title(labels[cell], fontsize=9, y=1)
    for axes in panels[len(cells) :]:
        axes.remove()
    figure.supxlabel("Cycle", fontsize=10, y=0.05 / height)
    figure.supylabel("Capacity (Ah)", fontsize=10, x=0.005)
    return figure


def _draw_fade(axes: Axes, cell: CellForecast, target: int | None) -> None:
    cycles, capacities_ah = cell.fade.readings()
    axes.plot(cycles, capacities_ah, ".-" if len(cycles) < 40 else "-", color=BLACK, linewidth=1)
    if (curve := cell.fade_curve) is not None:
        axes.fill_between(
            curve.index, curve["low_ah"], curve["high_ah"], color=BLUE, alpha=0.2, linewidth=0
        )
        ahead = curve.loc[: (cell.cycle_life or 0) + 1, "capacity_ah"]
        axes.plot(ahead, "--", color=BLUE, linewidth=1.2)
        cycles, capacities_ah = np.r_[cycles, ahead.index], np.r_[capacities_ah, ahead]
    if cell.knee_cycle:
        axes.plot(
            cell.knee_cycle, np.interp(cell.knee_cycle, cycles, capacities_ah), "D", color=ORANGE
        )
    axes.axhline(cell.fade.limit_ah, color=GREY, linewidth=0.8)
    if target:
        axes.axvline(target, color=GREY, linestyle=":", linewidth=1)
    axes.set_xlim(0, _last_cycle([cell], target))
    axes.tick_params(labelsize=8)
    axes.xaxis.set_major_locator(MaxNLocator(3))
    axes.yaxis.set_major_locator(MaxNLocator(3))


def survival_curves(result: Forecast) -> Figure:
    """The share of each protocol's cells that is alive: as measured, and with the forecasts."""
    protocols = result.protocols[:MOST_PROTOCOLS]
    figure, (measured, forecast) = new_plot(3.6, columns=2, sharex=True, sharey=True)
    labels = figure_labels(protocol.name for protocol in protocols)
    for place, (protocol, label) in enumerate(zip(protocols, labels, strict=True)):
        cells = [cell for cell in result.cells if cell.protocol == protocol.name]
        style = {"color": COLOURS[place % len(COLOURS)], "linestyle": LINE_STYLES[place % 3]}
        _draw_survival(measured, cells, [c.finished for c in cells], label=label, **style)
        _draw_survival(forecast, cells, [bool(c.cycle_life) for c in cells], **style)
    measured.set(title="Measured so far", xlabel="Cycle", ylabel="Cells alive (%)", ylim=(-3, 103))
    forecast.set(title="With the forecast lives", xlabel="Cycle")
    figure.legend(loc="outside lower center", ncols=4 if max(map(len, labels)) < 18 else 2)
    return figure


def _draw_survival(
    axes: Axes, cells: Sequence[CellForecast], ended: list[bool], **style: Any
) -> None:
    """A cell that has not ``ended`` gets a tick at its last cycle."""
    pairs = zip(cells, ended, strict=True)
    cycles = np.array([c.cycle_life if is_over else c.cycles_run for c, is_over in pairs], float)
    steps, ticks = np.r_[0, np.unique(cycles[ended]), cycles.max()], cycles[np.invert(ended)]
    axes.step(steps, 100 * share_alive(cycles, ended, steps), where="post", **style)
    alive = 100 * share_alive(cycles, ended, ticks)
    axes.plot(ticks, alive, "|", color=style["color"], markersize=8)


def _labels(result: Forecast, width: int) -> dict[CellForecast, str]:
    labels = figure_labels((cell.name for cell in result.cells), width)
    return dict(zip(result.cells, labels, strict=True))


def _last_cycle(cells: Sequence[CellForecast], target: int | None) -> float:
    """One very wide interval, or a far target, must not squeeze all else."""
    longest = max(cell.cycle_life or cell.cycles_run for cell in cells)
    wanted = max(target or 0, *(cell.high or cell.cycles_run for cell in cells))
    return 1.04 * min(wanted, 1.6 * longest)


def error_by_stage(trials: dict[str, pd.DataFrame]) -> Figure:
    """The mean error in each fifth of life, for several tables of trials."""
    figure, axes = new_plot()
    for (label, table), marker, line in zip(trials.items(), MARKERS, LINE_STYLES * 2, strict=False):
        percent_run = 100 * table["cycles_run"] / table["life"]
        fifth = (percent_run // 20).clip(upper=4)
        groups = pd.DataFrame({"run": percent_run, "error": errors_percent(table)}).groupby(fifth)
        means = groups.mean()[groups.size() >= FEWEST_FOR_A_POINT]
        axes.plot(means["run"], means["error"], marker=marker, linestyle=line, label=label)
    axes.set(
        xlabel="Share of its life that the cell has run (%)", ylabel="Mean error of the life (%)"
    )
    axes.set(xlim=(0, 100), ylim=(0, None))
    axes.legend()
    return figure
