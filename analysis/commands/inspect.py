"""Show what is read from cycler exports: the cycles, their capacities and any assumptions."""

import argparse
import sys
from typing import TYPE_CHECKING, Any

from analysis.commands.outputs import add_report_argument, check_report, say_ready
from analysis.commands.reading import add_reading_arguments, print_cells, readings
from analysis.data.exports.names import printable
from analysis.errors import CycleLifeError

if TYPE_CHECKING:
    from analysis.data.cell import Cell
    from analysis.data.exports.reader import Reading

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
    add_report_argument(parser, " that shows how each export was understood")


def run(arguments: argparse.Namespace) -> int:
    if report := arguments.report:
        check_report(report, arguments.paths)
        from analysis.report.export_report import section, write_report

    entries, sections = [], []
    for name, reading in readings(arguments):
        if isinstance(reading, CycleLifeError):
            entries.append({"name": name, "error": str(reading)})
            print(f"cyclelife: {reading}", file=sys.stderr)
        else:
            entries.append(_entry(reading.cell))
            if not arguments.json:
                print(_describe(reading))
        if report:  # Drawn at once, so that no cell's rows are kept.
            sections.append(section(name, reading))
    if arguments.json:
        print_cells(arguments.paths, entries)
    if report:
        write_report(report, sections)
        say_ready("report", report)
    return int(any("error" in entry for entry in entries))


def _entry(cell: "Cell") -> dict[str, Any]:
    capacities_ah = cell.summary["discharge_capacity_ah"]
    return {
        "name": cell.name,
        "cycles": len(capacities_ah),
        "discharge_capacity_ah": [float(f"{capacity:.7g}") for capacity in capacities_ah],
        "warnings": list(cell.warnings),
    }


def _describe(reading: "Reading") -> str:
    cell = reading.cell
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
    if cell.dates is not None:
        facts["dates"] = f"{cell.dates.min():%Y-%m-%d} to {cell.dates.max():%Y-%m-%d}"
    used = (f"{q}={c.heading}" for taken in reading.columns.values() for q, c in taken.items())
    facts["columns"] = printable(", ".join(dict.fromkeys(used)))
    lines = [f"  {label:<20}{fact}" for label, fact in facts.items()]
    lines += [f"  warning: {warning}" for warning in cell.warnings]
    return "\n".join([printable(cell.name), *lines])
