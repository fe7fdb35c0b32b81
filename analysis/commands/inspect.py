"""Show what is read from cycler exports: the cycles, their capacities and any assumptions."""

import argparse
import json
import sys
from typing import TYPE_CHECKING, Any

from analysis.commands.reading import add_reading_arguments, print_text, read_each
from analysis.data.exports.names import printable
from analysis.errors import CycleLifeError

if TYPE_CHECKING:
    from analysis.data.cell import Cell

# Summary field: label, factor, unit.
_MEDIANS = {
    "discharge_current_a": ("discharge current", 1, "A"),
    "discharge_start_voltage_v": ("start voltage", 1, "V"),
    "discharge_end_voltage_v": ("end voltage", 1, "V"),
    "charge_time_min": ("charge time to 80%", 1, "min"),
    "mean_temperature_c": ("temperature", 1, "degC"),
    "internal_resistance_ohm": ("resistance", 1000, "mOhm"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    entries = []
    for name, cell in read_each(arguments):
        if isinstance(cell, CycleLifeError):
            entries.append({"name": name, "error": str(cell)})
            print(f"cyclelife: {cell}", file=sys.stderr)
        else:
            entries.append(_entry(cell))
            if not arguments.json:
                print_text(_describe(cell))
    if arguments.json:
        print(json.dumps({"cells": entries}, indent=2, allow_nan=False))
    return int(any("error" in entry for entry in entries))


def _entry(cell: "Cell") -> dict[str, Any]:
    capacities_ah = cell.summary["discharge_capacity_ah"]
    return {
        "name": cell.name,
        "cycles": len(capacities_ah),
        "discharge_capacity_ah": [float(f"{capacity:.7g}") for capacity in capacities_ah],
        "warnings": list(cell.warnings),
    }


def _describe(cell: "Cell") -> str:
    summary = cell.summary
    capacities_ah = summary["discharge_capacity_ah"]
    facts = {
        "cycles": f"{len(summary)}, numbered {summary.index[0]} to {summary.index[-1]}",
        "discharge capacity": f"first {capacities_ah.iloc[0]:.5g} Ah, "
        f"median {capacities_ah.median():.5g} Ah, last {capacities_ah.iloc[-1]:.5g} Ah",
    }
    for field, (label, factor, unit) in _MEDIANS.items():
        if field in summary:
            facts[label] = f"median {summary[field].median() * factor:.4g} {unit}"
    lines = [f"  {label:<20}{fact}" for label, fact in facts.items()]
    lines += [f"  warning: {warning}" for warning in cell.warnings]
    return "\n".join([printable(cell.name), *lines])
