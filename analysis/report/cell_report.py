"""The page that ``cyclelife predict --report`` writes.

Drawing a figure takes ten times as long as a prediction. So the training cells are drawn once, and
each cell's few lines are laid over that picture as SVG.
"""

from pathlib import Path
from typing import NamedTuple

from matplotlib.figure import Figure

from analysis.display.standalone import bullets, image_address, text, write_page
from analysis.prediction.description import life_label
from analysis.prediction.doubts import is_unreliable, shared_warnings
from analysis.prediction.inputs import Reading
from analysis.prediction.predict import Prediction, Predictor
from analysis.report.cell_figure import FIGURE_ALT, Stroke, backdrop, cycles_drawn, strokes_of

_LINE_WIDTH_PX, _DOT_RADIUS_PX = 2, 4


class _Drawn(NamedTuple):
    prediction: Prediction
    strokes: list[Stroke]
    caption: str


class CellReport:
    """Collects the cells one at a time, and keeps none of their measurements."""

    def __init__(self, predictor: Predictor) -> None:
        self._predictor, self._is_unreliable = predictor, is_unreliable(predictor.model)
        # Each cell's name, and its drawing or the reason why it has no prediction.
        self._cells: list[tuple[str, _Drawn | str]] = []

    def add(self, prediction: Prediction, reading: Reading) -> None:
        layout = self._predictor.layout
        early, late = (cycle + reading.shift for cycle in cycles_drawn(reading, layout))
        caption = f"The early discharge is that of cycle {early}, and the late of cycle {late}."
        drawn = _Drawn(prediction, strokes_of(reading, prediction, layout), caption)
        self._cells.append((prediction.name, drawn))

    def add_failure(self, name: str, reason: str) -> None:
        self._cells.append((name, reason))

    def write(self, path: Path) -> None:
        model = self._predictor.model
        drawn = [cell for _, cell in self._cells if isinstance(cell, _Drawn)]
        shared = shared_warnings([d.prediction.warnings for d in drawn], self._predictor.doubts)
        # A cell of another kind must not squeeze the plots of all the others.
        strokes: dict[bool, list[Stroke]] = {}
        for cell in drawn:
            strokes.setdefault(cell.prediction.in_domain, []).extend(cell.strokes)
        backdrops = {kind: backdrop(self._predictor, own) for kind, own in strokes.items()}
        rows, sections = [], []
        for number, (name, entry) in enumerate(self._cells):
            if isinstance(entry, str):
                facts = '<td colspan="4" class="problem">No prediction</td>'
                body = f'<p class="problem">{text(entry)}</p>'
            else:
                own = [each for each in entry.prediction.warnings if each not in shared]
                facts = self._facts(entry.prediction, len(own))
                body = self._verdict(entry.prediction) + bullets(own)
                body += _overlay(entry, backdrops[entry.prediction.in_domain])
            rows.append(f'<tr><td><a href="#cell-{number}">{text(name)}</a></td>{facts}</tr>')
            sections.append(f'<h2 id="cell-{number}">{text(name)}</h2>{body}')
        parts = [
            '<p class="problem">Do not rely on these predictions. The warnings below say why.</p>'
            * self._is_unreliable,
            self._introduction(),
            f"<p>For every cell:</p>{bullets(shared)}" * bool(shared),
            f"<table><tr><th>Cell</th><th>{life_label(model).capitalize()}</th>",
            "<th>90% interval</th><th>In domain</th><th>Own warnings</th></tr>",
            f"{''.join(rows)}</table>",
            *(_definition(kind, figure) for kind, figure in backdrops.items()),
        ]
        write_page(path, "Predicted cycle life", "".join(parts + sections))

    def _introduction(self) -> str:
        model, meaning = self._predictor.model, "counted as the training cells' was"
        if model.end_of_life_ah is not None:
            meaning = f"the number of cycles to {model.end_of_life_ah:g} Ah"
        return (
            f"<p>Life is {meaning}, and is predicted by cyclelife from the discharges up to cycle "
            f"{self._predictor.layout.last_cycle}. The {len(model.cells)} training cells, in grey, "
            f"are {text(model.source or 'those that the model was fitted to')}. In "
            f"cross-validation the model erred by {model.error_percent:.0f}% on average. A cell is "
            "in domain if it is enough like the training cells. ΔQ is the change, from the early "
            "discharge to the late, in the charge delivered down to each voltage.</p>"
        )

    def _facts(self, result: Prediction, warning_count: int) -> str:
        verdict = "<td>yes</td>"
        if not result.in_domain:
            verdict = '<td class="problem">no</td>'
        elif self._is_unreliable:
            verdict = '<td class="problem">yes, but do not rely on the model</td>'
        return (
            f"<td>{result.cycle_life}</td><td>{result.low} to {result.high}</td>{verdict}"
            f"<td>{warning_count or ''}</td>"
        )

    def _verdict(self, result: Prediction) -> str:
        model, doubt = self._predictor.model, ""
        if not result.in_domain:
            doubt = "Out of domain: do not rely on the prediction."
        elif self._is_unreliable:
            doubt = "Do not rely on the model: see the top of this page."
        return (
            f"<p>{life_label(model).capitalize()}: {result.cycle_life}, with a 90% interval of "
            f'{result.low} to {result.high}. <span class="problem">{doubt}</span></p>'
        )


def _definition(in_domain: bool, figure: Figure) -> str:
    width, height = figure.bbox.size
    return (
        '<svg width="0" height="0" aria-hidden="true"><defs>'
        f'<image id="backdrop-{in_domain:d}" width="{width:g}" height="{height:g}" '
        f'href="{image_address(figure)}"/></defs></svg>'
    )


def _overlay(cell: _Drawn, figure: Figure) -> str:
    (width, height), shapes = figure.bbox.size, []
    for plot, points, colour, is_dashed in cell.strokes:
        pixels = figure.axes[plot].transData.transform(points) * [1, -1] + [0, height]
        if len(pixels) == 1:
            [(x, y)] = pixels
            shapes.append(
                f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{_DOT_RADIUS_PX}" fill="{colour}"/>'
            )
        else:
            line = " ".join(f"{x:.1f},{y:.1f}" for x, y in pixels.tolist())
            dashes = ' stroke-dasharray="8 3"' * is_dashed
            shapes.append(f'<polyline points="{line}" stroke="{colour}"{dashes}/>')
    return (
        f'<figure><svg role="img" aria-label="{FIGURE_ALT}" viewBox="0 0 {width:g} {height:g}" '
        f'fill="none" stroke-width="{_LINE_WIDTH_PX}">'
        f'<use href="#backdrop-{cell.prediction.in_domain:d}"/>{"".join(shapes)}</svg>'
        f"<figcaption>{cell.caption}</figcaption></figure>"
    )
