"""The page that ``cyclelife inspect --report`` writes: how each export was understood."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from analysis.data.cycling import Cycling, change_in_words, review_cycling
from analysis.data.exports.names import listing
from analysis.data.exports.reader import Reading
from analysis.data.exports.tables.columns import Column
from analysis.data.exports.tables.vocabulary import unit_in_words
from analysis.display.standalone import bullets, image, table, text, write_page
from analysis.errors import CycleLifeError
from analysis.report.export_figures import CLOSE_UP_CYCLES, capacity_figure, trace_figure


def write_report(path: Path, sections: Sequence[str]) -> None:
    write_page(
        path,
        "How the exports were read",
        "<p>If a column or a unit is wrong, name the right one with "
        f"<code>--column QUANTITY:UNIT=HEADING</code>.</p>{''.join(sections)}",
    )


def section(name: str, reading: Reading | CycleLifeError) -> str:
    title = f"<h2>{text(name)}</h2>"
    if isinstance(reading, CycleLifeError):
        return f'{title}<p class="problem">Not read: {text(reading)}</p>'
    cycling, cycles = review_cycling(reading.cell), list(reading.cell.summary.index)
    notes = [
        *reading.cell.warnings,
        *(f"The {change_in_words(change)}." for change in cycling.changes),
        *(f"{warning} This applies only to a prediction or a fit." for warning in cycling.warnings),
    ]
    holder = "The table lists" if reading.rows.empty else f"{len(reading.rows):,} rows hold"
    return (
        f"{title}<p>{holder} {len(cycles):,} "
        f"cycle{'s' * (len(cycles) > 1)} with a discharge.</p>"
        "<h3>What was assumed or left out</h3>"
        + (bullets(notes) if notes else "<p>Nothing.</p>")
        + f"<h3>Columns and units</h3>{_columns(reading.columns)}"
        + ("" if reading.rows.empty else f"<h3>The trace</h3>{_traces(reading, cycles)}")
        + "<h3>Capacity by cycle</h3>"
        + image(capacity_figure(reading, cycling), "Discharge capacity against cycle number.")
        + "<details><summary>Every cycle, as a table</summary>"
        + f"{_cycle_table(reading, cycling)}</details>"
    )


def _columns(columns: dict[str, dict[str, Column]]) -> str:
    """Files with the same columns share one table."""
    sources: dict[str, list[str]] = {}
    for source, taken in columns.items():
        rows = ([q, column.heading, unit_in_words(q, column.unit)] for q, column in taken.items())
        sources.setdefault(table(["Quantity", "Heading", "Read in"], rows), []).append(source)
    return "".join(f"<p>From {text(listing(names))}:</p>{html}" for html, names in sources.items())


def _traces(reading: Reading, cycles: list[int]) -> str:
    page = "<p>Discharge has a negative current. It is shaded, except in a very long test.</p>"
    page += image(trace_figure(reading, cycles), "Voltage and current through the whole test.")
    if len(cycles) > 2 * CLOSE_UP_CYCLES:
        stop = reading.discharges[cycles[CLOSE_UP_CYCLES]].start
        close_up = trace_figure(reading, cycles[:CLOSE_UP_CYCLES], stop)
        page += f"<p>The first {CLOSE_UP_CYCLES} discharges, closer:</p>"
        page += image(close_up, "Voltage and current through the first cycles.")
    return page


def _cycle_table(reading: Reading, cycling: Cycling) -> str:
    fields = {
        "discharge_capacity_ah": "Capacity (Ah)",
        "discharge_current_a": "Current (A)",
        "discharge_end_voltage_v": "End (V)",
    }
    fields = {field: words for field, words in fields.items() if field in reading.cell.summary}
    summary = reading.cell.summary[list(fields)]
    with_curve = summary.index if reading.rows.empty else reading.cell.capacity_curves_ah.index
    remarks = dict.fromkeys(summary.index.difference(with_curve), "No curve")
    remarks |= {cycle: f"Left out: {why}" for cycle, why in cycling.left_out.items()}
    return table(
        ["Cycle", *fields.values(), "Remark"],
        (
            [cycle, *("" if pd.isna(v) else f"{v:.5g}" for v in values), remarks.get(cycle, "")]
            for cycle, *values in summary.itertuples()
        ),
    )
