"""The cell explorer: what explorer.js draws on the web page, and the still figure behind it."""

import json
from html import escape
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from analysis.benchmark.comparison import compare_methods
from analysis.benchmark.tasks.lfp import GROUPED
from analysis.data.catalogue import END_OF_LIFE_CAPACITY_AH, load_catalogue
from analysis.data.cell import VOLTAGE_GRID_V, Cell
from analysis.data.cleaning import clean
from analysis.display.page import show_html
from analysis.display.plots import plain_log_ticks, scatter_by_group
from analysis.display.style import BLACK, new_figure
from analysis.evaluation.method import OURS, PUBLISHED
from analysis.features.curves import PREDICTION_CYCLE, REFERENCE_CYCLE
from analysis.features.dataset import Dataset
from analysis.parameters import Choice

PARAMETERS = {"cell": Choice("b2c0", tuple(load_catalogue().index))}

# Enough points for a small plot, and few enough for a light page.
_VOLTAGE_ROWS = np.linspace(0, len(VOLTAGE_GRID_V) - 1, 76).round().astype(int)
_FADE_POINTS = 50


def _curves(cell: Cell) -> dict[str, list[float]]:
    curves_ah = clean(cell, PREDICTION_CYCLE).capacity_curves_ah.iloc[:, _VOLTAGE_ROWS]
    early, late = curves_ah.loc[REFERENCE_CYCLE], curves_ah.loc[PREDICTION_CYCLE]
    capacity_ah = cell.summary["discharge_capacity_ah"].dropna()
    # A running median passes over single faulty readings.
    fade = capacity_ah[capacity_ah > 0].rolling(5, center=True, min_periods=1).median()
    fade = fade.iloc[np.linspace(0, len(fade) - 1, _FADE_POINTS).round().astype(int)]
    return {
        "early_ah": early.round(3).tolist(),
        "late_ah": late.round(3).tolist(),
        "change_mah": (1000 * (late - early)).round(1).tolist(),
        "cycles": fade.index.tolist(),
        "capacity_ah": fade.round(3).tolist(),
    }


def held_out_predictions(quick: bool = False) -> pd.DataFrame:
    """A row for each cell, and a column for each method that is no mere baseline."""
    found = compare_methods(tasks=GROUPED, refit=False if quick else "fast")
    rows = found.predictions.query("repeat == 0")
    table = rows.pivot_table("predicted", "cell", "method", sort=False)
    return table.filter(found.named(PUBLISHED) + found.named(OURS))


def describe_cells(data: Dataset, predictions: pd.DataFrame) -> dict[str, dict[str, Any]]:
    """``predictions`` has a row for each cell and a column for each method."""
    feature = data.features()["log_var_dq"]
    cells = {
        name: {
            "batch": int(facts["batch"]),
            "policy": facts["charge_policy"],
            "life": int(facts["cycle_life"]),
            "feature": round(feature[name], 3),
            "predictions": predictions.loc[name].dropna().round().to_dict(),
            **(_curves(data.cells[name]) if data.cells else {}),
        }
        for name, facts in data.catalogue.iterrows()
    }
    return {name: cell | {"description": _in_words(name, cell)} for name, cell in cells.items()}


def _in_words(name: str, cell: dict[str, Any]) -> str:
    text = f"{name}, of batch {cell['batch']}, was charged at {cell['policy']} and lived "
    text += f"{cell['life']} cycles."
    if "cycles" in cell and (last := cell["cycles"][-1]) < 0.95 * cell["life"]:
        text += f" Its capacity stops at cycle {last}, where the public extract of its test ends."
    return text


def show_explorer(cells: dict[str, dict[str, Any]], first: str) -> None:
    """Carry the cells in the page, unseen until a script replaces this cell's figure with them."""
    voltages_v = VOLTAGE_GRID_V[_VOLTAGE_ROWS].round(3).tolist()
    shared = {"first": first, "voltages_v": voltages_v, "end_of_life_ah": END_OF_LIFE_CAPACITY_AH}
    content = json.dumps({"cells": cells, **shared}, separators=(",", ":"))
    quoted = escape(content, quote=False).replace("'", "&#39;")
    show_html(f"<div class=\"cell-explorer\" data-content='{quoted}'></div>", "")


def still_figure(cells: dict[str, dict[str, Any]], name: str) -> Figure:
    """The explorer with one cell chosen."""
    table, cell = pd.DataFrame.from_dict(cells, orient="index"), cells[name]
    has_curves = "change_mah" in cell
    figure = new_figure(6.8 if has_curves else 3.6)
    top, *bottom = figure.subfigures(1 + has_curves, squeeze=False).ravel()
    scatter, guesses = top.subplots(1, 2, width_ratios=(3, 2))
    scatter_by_group(
        scatter, table["feature"], table["life"], "batch " + table["batch"].astype(str)
    )
    scatter.plot(cell["feature"], cell["life"], "ko", mfc="none", ms=13, label=name)
    scatter.set(xlabel="log$_{10}$ variance of ΔQ(V)", ylabel="Life (cycles)", yscale="log")
    plain_log_ticks(scatter.yaxis)
    scatter.legend()
    guesses.plot(list(cell["predictions"].values()), list(cell["predictions"]), "o")
    guesses.axvline(cell["life"], color=BLACK, linewidth=0.8)
    guesses.set(xlabel="Predicted life (cycles)", title=f"{name} lived {cell['life']} cycles")
    guesses.invert_yaxis()
    for row in bottom:
        curves, change, fade = row.subplots(1, 3)
        voltages_v = VOLTAGE_GRID_V[_VOLTAGE_ROWS]
        curves.plot(cell["early_ah"], voltages_v, label=f"cycle {REFERENCE_CYCLE}")
        curves.plot(cell["late_ah"], voltages_v, "--", label=f"cycle {PREDICTION_CYCLE}")
        curves.set(xlabel="Charge delivered (Ah)", ylabel="Voltage (V)")
        curves.legend()
        change.plot(voltages_v, cell["change_mah"])
        change.set(xlabel="Voltage (V)", ylabel="ΔQ(V) (mAh)")
        fade.plot(cell["cycles"], cell["capacity_ah"])
        fade.axhline(END_OF_LIFE_CAPACITY_AH, color=BLACK, linestyle=":", linewidth=0.8)
        fade.plot(cell["life"], END_OF_LIFE_CAPACITY_AH, "ko", mfc="none", label="end of life")
        fade.legend(loc="center left")
        fade.set(xlabel="Cycle", ylabel="Capacity (Ah)")
    return figure
