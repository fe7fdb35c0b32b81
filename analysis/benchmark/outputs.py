"""The files of one comparison: scores, predictions, a table, a figure, a report and provenance."""

import base64
import io
import json
from pathlib import Path
from typing import Any

import matplotlib as mpl
import pandas as pd

from analysis.benchmark import latex, tables
from analysis.benchmark.comparison import Benchmark
from analysis.benchmark.figures import errors_by_task
from analysis.benchmark.provenance import provenance
from analysis.display import standalone
from analysis.display.spreadsheet import write_csv
from analysis.display.standalone import bullets, text
from analysis.files import write_text

NAMES = (
    "scores.csv",
    "predictions.csv",
    "scores.tex",
    "scores.svg",
    "report.html",
    "provenance.json",
)


def write_all(found: Benchmark, folder: Path, method_file: Path | None) -> list[Path]:
    """All is worked out before the first file is replaced."""
    facts, drawing, table = provenance(found, method_file), _svg(found), latex.table(found)
    body = _report(found, drawing, facts)
    scores, predictions, tex, svg, report, record = paths = [folder / name for name in NAMES]
    write_csv(scores, found.scores, "%.8g")
    write_csv(predictions, found.predictions, "%.10g")
    write_text(tex, table)
    write_text(svg, drawing)
    standalone.write_page(report, "A comparison of life predictions", body)
    write_text(record, json.dumps(facts, indent=1) + "\n")
    return paths


def _svg(found: Benchmark) -> str:
    drawing = io.StringIO()
    # Text stays text, and the same scores give the same bytes.
    with mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "cyclelife"}):
        errors_by_task(found).savefig(drawing, format="svg", metadata={"Date": None})
    return drawing.getvalue()


def _table(table: pd.DataFrame) -> str:
    html = standalone.table([table.index.name, *table], table.itertuples(name=None))
    return f'<div style="overflow-x:auto;white-space:nowrap" tabindex="0">{html}</div>'


def _report(found: Benchmark, drawing: str, facts: dict[str, Any]) -> str:
    parts = []
    for name in found.highlighted:
        parts += [f"<h2>{text(name)}</h2>", bullets(tables.standing_in_words(found, name))]
    parts += [bullets(f"{task} was skipped. {why}" for task, why in found.skipped_tasks.items())]
    address = f"data:image/svg+xml;base64,{base64.b64encode(drawing.encode()).decode()}"
    parts += [
        "<h2>Every method</h2><p>The mean absolute error, in % of a cell's life, with no method "
        f"told a batch. {text(tables.KEY)} The model “cyclelife” was designed with the built-in "
        "tasks in view, which flatters it there, and a method that you tune on them is flattered "
        "likewise.</p>",
        _table(tables.starred(found)),
        f'<figure><img src="{address}" alt="A dot plot of every method\'s error on each task.">'
        "<figcaption>Each bar is a 95% interval. A filled mark is first or tied for first, and an "
        "arrow lies beyond the axis.</figcaption></figure>",
    ]
    if "error_percent_with_batches" in found.scores:
        parts += [
            "<h2>With the training cells' batches</h2><p>A method whose fit takes groups was given "
            "them. Any other was given lives with each batch's level divided out.</p>",
            _table(tables.starred(found, with_batches=True)),
        ]
    tasks = (
        f"{name}, version {task.version}: {task.about}. Lives are in {task.unit}."
        for name, task in found.tasks.items()
    )
    methods = (f"{name} ({m.origin}). {m.about}" for name, m in found.methods.items())
    notes = {
        f"{o.method.name} on {o.task.name}{'' if o.columns else ' was skipped'}: {o.note}"
        for o in found.outcomes
        if o.note
    }
    parts += [
        f"<h2>The tasks</h2>{bullets(tasks)}<h2>The methods</h2>{bullets(methods)}",
        f"<details><summary>Inputs that were lacking</summary>{bullets(sorted(notes))}</details>",
        f"<h2>To cite this run</h2>{bullets(_citation(found, facts))}",
    ]
    return "".join(parts)


def _citation(found: Benchmark, facts: dict[str, Any]) -> list[str]:
    lines = ["cyclelife {version}, with the digest {digest}.".format(**facts["cyclelife"])]
    if facts["method_file"]:
        lines.append("{name} has the SHA-256 {sha256}.".format(**facts["method_file"]))
    if any(task.early.is_public for task in found.tasks.values()):
        lines.append("124 LFP cells: Severson et al. (2019), doi:10.1038/s41560-019-0356-8.")
    credit = "{cells}: {measured_by}, doi:{doi}, {licence}."
    lines += [credit.format(**each) for each in facts["data_sets"].values()]
    if found.scores["shipped"].any():
        lines.append(
            "The other methods' predictions were shipped with the package, and made from the "
            f"mirror. This run's source is “{facts['source']}”, and --refit fits them all on that."
        )
    return [*lines, "provenance.json has every other version and hash."]
