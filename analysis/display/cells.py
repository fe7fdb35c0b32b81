"""Figures of the cells themselves, which several chapters draw."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from analysis.data.catalogue import END_OF_LIFE_CAPACITY_AH, SPLITS
from analysis.data.cell import VOLTAGE_GRID_V, Cell
from analysis.data.cleaning import clean
from analysis.display.plots import plain_log_ticks, scatter_by_group
from analysis.display.style import BLACK, BLUE, SPLIT_STYLES, VERMILION, legend_above, new_plot
from analysis.features.curves import PREDICTION_CYCLE, REFERENCE_CYCLE, delta_q_ah

_SPLIT_NAMES = {"train": "Training", "primary": "Primary test", "secondary": "Secondary test"}


def capacities_ah(cell: Cell) -> pd.Series:
    """The whole life's discharge capacities, cleaned."""
    # Mending the other fields and the curves would take most of the time.
    bare = Cell(
        cell.name, cell.summary[["discharge_capacity_ah"]], cell.capacity_curves_ah.iloc[:1]
    )
    return clean(bare, cell.summary.index[-1]).summary["discharge_capacity_ah"]


def _colour_by_life(figure: Figure, beside: Axes, lives: pd.Series) -> ScalarMappable:
    colours = ScalarMappable(LogNorm(lives.min(), lives.max()))
    plain_log_ticks(figure.colorbar(colours, ax=beside, label="Life (cycles)").ax.yaxis)
    return colours


def fade_curves(cells: Mapping[str, Cell], lives: pd.Series) -> Figure:
    figure, (whole, early) = new_plot(3.4, columns=2, width_ratios=(3, 2))
    colours = _colour_by_life(figure, early, lives)
    for name, life in lives.items():
        fade_ah = capacities_ah(cells[name])
        whole.plot(fade_ah.loc[:life], color=colours.to_rgba(life), linewidth=0.6)
        early.plot(fade_ah.loc[:PREDICTION_CYCLE], color=colours.to_rgba(life), linewidth=0.6)
    whole.axhline(END_OF_LIFE_CAPACITY_AH, color=BLACK, linestyle="--", linewidth=0.8)
    whole.set(
        title="Whole life", xlabel="Cycle", ylabel="Discharge capacity (Ah)", ylim=(0.86, 1.11)
    )
    early.set(title="What a prediction sees", xlabel="Cycle", ylim=(1.02, 1.11))
    return figure


def split_distributions(catalogue: pd.DataFrame, initial_capacities_ah: pd.Series) -> Figure:
    quantities = {
        "Life (cycles)": catalogue["cycle_life"],
        "Capacity in cycle 2 (Ah)": initial_capacities_ah,
    }
    figure, panels = new_plot(4.0, rows=2, columns=len(SPLITS), sharex="row", sharey="row")
    for row, (label, values) in zip(panels, quantities.items(), strict=True):
        edges = np.histogram_bin_edges(values, 16)
        for axes, split in zip(row, SPLITS, strict=True):
            own = values[catalogue["split"] == split]
            axes.hist(own, edges, color=SPLIT_STYLES[split]["color"], edgecolor="white")
            axes.set(title=_SPLIT_NAMES[split], xlabel=label)
        row[0].set_ylabel("Cells")
    return figure


def faults(cells: Mapping[str, Cell]) -> Figure:
    """For three fields, the cell with the largest repair, before and after cleaning."""
    cleaned = [clean(cell, PREDICTION_CYCLE) for cell in cells.values()]
    labels = {
        "discharge_capacity_ah": "Discharge capacity (Ah)",
        "internal_resistance_ohm": "Resistance (Ω)",
        "charge_time_min": "Charge time (min)",
    }
    figure, panels = new_plot(2.8, columns=len(labels))
    for axes, (field, label) in zip(panels, labels.items(), strict=True):
        repairs = [(r, cell) for cell in cleaned for r in cell.repairs if r.field == field]
        _, cell = max(repairs, key=lambda pair: abs(pair[0].measured - pair[0].replacement))
        measured = cells[cell.name].summary.loc[2:PREDICTION_CYCLE, field]
        axes.plot(measured, "x", color=VERMILION, markersize=3.5, label="as measured")
        axes.plot(cell.summary[field], color=BLUE, label="cleaned")
        axes.set(title=cell.name, xlabel="Cycle", ylabel=label)
    legend_above(panels[0], 2)
    return figure


def curve_changes(cells: Mapping[str, Cell], lives: pd.Series, example: str) -> Figure:
    figure, (one, everyone) = new_plot(3.5, columns=2, sharey=True)
    curves_ah = cells[example].capacity_curves_ah
    one.plot(curves_ah.loc[REFERENCE_CYCLE], VOLTAGE_GRID_V, "--", color=BLUE, label="cycle 10")
    one.plot(curves_ah.loc[PREDICTION_CYCLE], VOLTAGE_GRID_V, color=VERMILION, label="cycle 100")
    one.set(title=f"One cell, {example}", xlabel="Charge delivered (Ah)", ylabel="Voltage (V)")
    one.legend()
    colours = _colour_by_life(figure, everyone, lives)
    for name, life in lives.items():
        change_ah = delta_q_ah(clean(cells[name], PREDICTION_CYCLE))
        everyone.plot(change_ah, VOLTAGE_GRID_V, color=colours.to_rgba(life), linewidth=0.6)
    everyone.set(title="Every cell", xlabel="ΔQ (Ah)", xlim=(-0.15, 0.02))
    return figure


def variance_law(table: pd.DataFrame, band: pd.DataFrame) -> Figure:
    """``band`` is a statsmodels summary frame of log10 life, indexed by log10 variance."""
    figure, axes = new_plot(3.8)
    variances, lives = 10**band.index, 10**band
    for bounds, shade, label in (("obs", "#e6e6e6", "a new cell"), ("mean", "#aaa", "the line")):
        low, high = lives[f"{bounds}_ci_lower"], lives[f"{bounds}_ci_upper"]
        axes.fill_between(variances, low, high, color=shade, label=f"95% for {label}")
    axes.plot(variances, lives["mean"], color=BLACK, linewidth=0.8)
    scatter_by_group(axes, 10 ** table["log_var_dq"], table["cycle_life"], table["split"])
    axes.set(xscale="log", yscale="log", xlabel="Variance of ΔQ(V) (Ah²)", ylabel="Life (cycles)")
    plain_log_ticks(axes.yaxis)
    axes.legend()
    return figure
