"""The page that ``cyclelife forecast --report`` writes: decisions, the study, the cells."""

from pathlib import Path

from matplotlib.figure import Figure

from analysis import __version__
from analysis.display.standalone import bullets, image, table, text, write_page
from analysis.forecasting import figures
from analysis.forecasting.backtest import by_third
from analysis.forecasting.results import Forecast
from analysis.report import forecast_text as words

MOST_DRAWN_CELLS = 48


def write_report(path: Path, result: Forecast) -> None:
    sections = [f"<p>{text(words.overview(result))}</p>"]
    if result.cells:
        sections += [part(result) for part in (_decisions, _study, _protocols, _cells, _trust)]
    if result.errors:
        failures = bullets(f"{name}: {error}" for name, error in result.errors.items())
        sections.append(f'<h2 class="problem">Cells that could not be forecast</h2>{failures}')
    sections.append(f"<p><small>Written by cyclelife {__version__}.</small></p>")
    write_page(path, "Forecast of a study's cells", "".join(sections))


def _decisions(result: Forecast) -> str:
    items = (f"<li><b>{text(head)}</b> {text(rest)}</li>" for head, rest in words.decisions(result))
    if result.basis in result.warnings:
        trust = f'<p class="problem">{text(result.basis)}</p>'
    elif result.error_percent is not None:
        trust = (
            "<p>Tried on this study's finished cells, such forecasts missed the life by "
            f"{result.error_percent:.1f}% on average.</p>"
        )
    else:
        trust = ""
    return f"<h2>Decisions</h2><ul>{''.join(items)}</ul>{trust}"


def _study(result: Forecast) -> str:
    return "<h2>The whole study</h2>" + _figure(
        figures.whole_study(result),
        "Each row is a cell. Its mark is its life, and the line through a forecast holds the true "
        "life nine times in ten.",
    )


def _protocols(result: Forecast) -> str:
    if not result.protocols:
        return ""
    best = f" of the best {figures.MOST_PROTOCOLS} protocols" * (
        len(result.protocols) > figures.MOST_PROTOCOLS
    )
    curves = _figure(
        figures.survival_curves(result),
        f"Survival curves{best}: the share of cells alive at each cycle. A tick is a cell "
        "that is still running.",
    )
    return f"<h2>Protocols, best first</h2>{_table(words.protocol_rows(result))}{curves}"


def _cells(result: Forecast) -> str:
    running = [cell for cell in result.cells if not cell.finished]
    drawn = running[:MOST_DRAWN_CELLS]
    html = f"<h2>The cells</h2>{_table(words.cell_rows(result))}"
    if not drawn:
        return html
    which = "The running cells" if drawn == running else f"The first {len(drawn)} running cells"
    return html + _figure(
        figures.fade_curves(result, drawn),
        f"{which}: the measured capacity (solid), its forecast (dashed) with a 90% band, the knee "
        "at which the fade quickens (diamond), and the end of life (grey)."
        + " The dotted line is the target."
        * bool(result.target),
    )


def _trust(result: Forecast) -> str:
    # A basis that is a warning already stands under the decisions.
    sentences = [result.basis] * (result.basis not in result.warnings)
    sentences.append(words.backtest_sentence(result))
    html = f"<h2>How far to trust this</h2><p>{text(' '.join(sentences))}</p>"
    if not result.backtest.empty:
        rows = [
            [third, f"{error:.1f}%", f"{held:.0f}%", count]
            for third, error, held, count in by_third(result.backtest).itertuples()
        ]
        html += table(["Share of life run", "Mean error", "Intervals that held", "Forecasts"], rows)
    warnings = words.study_warnings(result)
    return html + (f"<h2>Warnings</h2>{bullets(warnings)}" if warnings else "")


def _table(rows: list[list[str]]) -> str:
    """It scrolls on a narrow screen, where its numbers would otherwise break."""
    return f'<div class="wide" tabindex="0">{table(rows[0], rows[1:])}</div>'


def _figure(figure: Figure, caption: str) -> str:
    return f"<figure>{image(figure, caption)}<figcaption>{text(caption)}</figcaption></figure>"
