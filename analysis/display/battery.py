"""Figures for the first chapter: how a cell works, and how it ages."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from analysis.data.catalogue import END_OF_LIFE_CAPACITY_AH
from analysis.data.cell import Cell
from analysis.display.cells import capacities_ah
from analysis.display.style import (
    BLACK,
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    VERMILION,
    legend_above,
    new_plot,
)
from analysis.features.curves import PREDICTION_CYCLE, REFERENCE_CYCLE, delta_q_ah

_PAIR_LOOKS: tuple[dict, ...] = ({"color": VERMILION}, {"color": BLUE, "linestyle": "--"})
_LITHIUM: dict = {"marker": "o", "linestyle": "", "color": ORANGE, "markeredgecolor": BLACK}


def _arrow(axes: Axes, text: str, tip: tuple, tail: tuple, **look: Any) -> None:
    line = {"arrowstyle": "-|>", "color": BLACK, "linewidth": 0.9}
    axes.annotate(text, tip, tail, arrowprops=line, **{"va": "center", "ha": "center", **look})


def cell_diagram() -> Figure:
    """A cell in cross-section, part of the way through a discharge."""
    figure, axes = new_plot(3.4)
    axes.set(xlim=(0, 10), ylim=(-1.0, 4.3))
    axes.set_axis_off()
    axes.add_patch(Rectangle((1, 0), 8, 2.8, facecolor="#e3f1fa", edgecolor=GREY))
    axes.add_patch(Rectangle((1, 0), 2.4, 2.8, facecolor="#e8e8e8", edgecolor=GREY))
    axes.add_patch(Rectangle((6.6, 0), 2.4, 2.8, facecolor="#e0f4ee", edgecolor=GREEN))
    shelves = np.linspace(0.2, 2.6, 5)
    axes.hlines(shelves, 1.1, 3.3, color=GREY, linewidth=2)
    axes.vlines(np.linspace(6.8, 8.8, 5), 0.1, 2.7, color=GREEN, linewidth=2)
    axes.vlines(5, 0, 2.8, color=BLACK, linestyle=":", linewidth=1.5)
    rows = shelves[:-1] + 0.3
    for columns in ([1.4, 1.9, 2.4], [8.05, 8.55]):
        axes.plot(*np.meshgrid(columns, rows), markersize=9, **_LITHIUM)
    for x, y in ((3.8, 0.5), (5.3, 1.1), (4.0, 1.7)):
        axes.plot(x, y, markersize=9, **_LITHIUM)
        _arrow(axes, "", (x + 0.8, y), (x + 0.15, y))
    axes.text(5, 2.35, "Lithium ions", ha="center", backgroundcolor="#e3f1fa")
    axes.plot([2.2, 2.2, 7.8, 7.8], [2.8, 3.6, 3.6, 2.8], color=BLACK, linewidth=1.2)
    device = {"boxstyle": "round,pad=0.5", "facecolor": "white"}
    axes.text(5, 3.6, "The device", ha="center", va="center", bbox=device)
    for x in (2.6, 6.0):
        _arrow(axes, "Electrons", (x + 1.5, 3.9), (x + 0.4, 3.9))
    names = {
        2.2: "Negative electrode\n(graphite)",
        5: "Electrolyte\nand separator",
        7.8: "Positive electrode\n(lithium iron phosphate)",
    }
    for x, name in names.items():
        axes.text(x, -0.15, name, ha="center", va="top")
    return figure


def cycle_plan(steps: pd.DataFrame) -> Figure:
    """``steps`` has a row for each step, with its ``current_a`` and its ``minutes``."""
    figure, axes = new_plot(2.9)
    middles_min = steps["minutes"].cumsum() - steps["minutes"] / 2
    colours = np.where(steps["current_a"] > 0, BLUE, ORANGE)
    bars = axes.bar(middles_min, steps["current_a"], steps["minutes"], color=colours, ec="white")
    axes.bar_label(bars, [name.replace(" at ", "\nat ") for name in steps.index], padding=3)
    axes.axhline(0, color=BLACK, linewidth=0.8)
    axes.set(xlabel="Time (minutes)", ylabel="Current into the cell (A)")
    axes.use_sticky_edges = False
    axes.margins(0.06, 0.25)
    return figure


def discharge_curve(curve_ah: pd.Series) -> Figure:
    """``curve_ah`` is indexed by voltage."""
    figure, axes = new_plot(3.2)
    axes.plot(curve_ah, curve_ah.index, color=BLUE)
    for text, share, offset in (
        ("Full: the voltage drops quickly", 0.01, (0.3, 0.1)),
        ("The plateau", 0.5, (0, -0.35)),
        ("Nearly empty: the voltage collapses", 0.985, (-0.35, -0.15)),
    ):
        voltage_v = (curve_ah - share * curve_ah.max()).abs().idxmin()
        tip = (curve_ah[voltage_v], voltage_v)
        _arrow(axes, text, tip, tuple(np.add(tip, offset)))
    axes.set(xlabel="Charge delivered (Ah)", ylabel="Voltage (V)")
    return figure


def two_lives(cells: Mapping[str, Cell], lives: pd.Series) -> Figure:
    figure, axes = new_plot(3.2)
    axes.axvspan(0, PREDICTION_CYCLE, color="#e6e6e6", label=f"The first {PREDICTION_CYCLE} cycles")
    for (name, life), look in zip(lives.items(), _PAIR_LOOKS, strict=True):
        axes.plot(capacities_ah(cells[name]).loc[:life], label=f"{name}: {life} cycles", **look)
    axes.axhline(END_OF_LIFE_CAPACITY_AH, color=BLACK, linestyle=":", label="End of life")
    axes.set(xlabel="Cycle", ylabel="Capacity (Ah)", xlim=(0, None))
    legend_above(axes, 4)
    return figure


def spare_graphite_diagram() -> Figure:
    """A sketch, not to scale, of why losing graphite costs no capacity at first."""
    figure, axes = new_plot(2.5)
    lithium = 0.7
    stages = {
        "New\nAll the lithium fits": 1.0,
        "Early in life\nIt still fits: no capacity is lost": 0.82,
        "Late in life\nIt no longer fits: capacity falls": 0.52,
    }
    working = np.array(list(stages.values()))
    stored = np.minimum(working, lithium)
    parts: list[tuple[str, np.ndarray, np.ndarray, dict]] = [
        ("Graphite filled by a charge", 0 * stored, stored, {"color": ORANGE}),
        ("Spare graphite", stored, working - stored, {"color": "white"}),
        ("Graphite out of use", working, 1 - working, {"color": "#ccc", "hatch": "//"}),
    ]
    for label, left, width, look in parts:
        axes.barh(list(stages), width, 0.6, left, label=label, edgecolor=GREY, **look)
    axes.axvline(lithium, color=BLACK, linestyle="--")
    axes.invert_yaxis()
    axes.set_xticks([lithium], ["Room that the cell's lithium needs"])
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    legend_above(axes, 3)
    return figure


def early_changes(cells: Mapping[str, Cell], lives: pd.Series) -> Figure:
    """The first cell's curves at cycles 10 and 100, and ΔQ(V) for both cells."""
    figure, (curves, changes) = new_plot(3.4, columns=2, sharey=True)
    curves_ah = cells[lives.index[0]].capacity_curves_ah
    voltages_v = curves_ah.columns
    earlier_ah, later_ah = curves_ah.loc[REFERENCE_CYCLE], curves_ah.loc[PREDICTION_CYCLE]
    curves.plot(earlier_ah, voltages_v, ":", color=BLACK, label=f"Cycle {REFERENCE_CYCLE}")
    curves.plot(later_ah, voltages_v, color=VERMILION, label=f"Cycle {PREDICTION_CYCLE}")
    curves.fill_betweenx(voltages_v, earlier_ah, later_ah, color=VERMILION, alpha=0.2, lw=0)
    curves.set(title=f"Two discharges of {lives.index[0]}", ylabel="Voltage (V)")
    curves.set(xlabel="Charge delivered (Ah)", xlim=(0.5, 1.1))
    curves.legend(loc="lower left")
    for (name, life), look in zip(lives.items(), _PAIR_LOOKS, strict=True):
        label = f"{name}: {life} cycles"
        changes.plot(1000 * delta_q_ah(cells[name]), voltages_v, label=label, **look)
    changes.axvline(0, color=GREY, linewidth=0.8)
    changes.set(title="The gap between the two", xlabel="ΔQ (mAh)")
    changes.legend(loc="lower left")
    return figure
