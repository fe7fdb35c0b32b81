"""What a chapter puts on its page: sentences with results, tables, figures and notes."""

import io
import re
import zlib
from base64 import b64encode
from collections.abc import Mapping
from html import escape, unescape
from inspect import cleandoc

import pandas as pd
from IPython.display import display
from matplotlib import rc_context
from matplotlib.figure import Figure

from analysis.features.dataset import Dataset

_DOTS_PER_INCH = 150
_HANGING = r'<span style="display:inline-block;width:0;font-size:85%">\g<0></span>'

_SOURCE_NOTES = {
    "official": "the official batch files, which hold every measurement.",
    "mirror": "public extracts of the real measurements. They lack the temperature during each "
    "discharge, the second-by-second readings, and the curves after cycle 150.",
    "bundled": "numbers that we computed from the real measurements and put in the package. The "
    "papers' tables are the same as with the measurements, but figures of them are left out.",
}


def show_text(markdown: str) -> None:
    """Show sentences that have results in them. Indentation common to all lines is dropped."""
    text = cleandoc(markdown)
    display({"text/markdown": text, "text/plain": text}, raw=True)


def show_html(html: str, plain: str) -> None:
    """``plain`` is what a terminal shows instead, as with papermill's ``--log-output``."""
    display({"text/html": html, "text/plain": plain}, raw=True)


def show_source(
    data: Dataset,
    quick: bool = False,
    quick_cuts: str = "",
    changed: Mapping[str, object] | None = None,
) -> None:
    """Say where the numbers come from, what a quick run cut, and which parameters were changed."""
    parts = [(f"Data source: {data.source}", f", {_SOURCE_NOTES[data.source]}")]
    if quick and quick_cuts:
        parts.append(("Quick run:", f" {quick_cuts}"))
    if changed:
        settings = ", ".join(f"{name} = {value!r}" for name, value in changed.items())
        reason = f" You set {settings}, so this run's verdicts do not judge the paper."
        parts.append(("This is no longer the paper's protocol.", reason))
    html = " ".join(f"<b>{escape(head, False)}</b>{escape(rest, False)}" for head, rest in parts)
    show_html(f'<p class="page-note">{html}</p>', " ".join(map("".join, parts)))


def show_note(text: str) -> None:
    show_html(f'<p class="page-note">{escape(text)}</p>', text)


def has_measurements(data: Dataset, subject: str) -> bool:
    """Return whether raw measurements can be drawn; if not, put a note in the figure's place."""
    if not data.cells:
        note = "Not shown: {}. It needs the measurements: run {}, then run this chapter again."
        html = note.format(escape(subject), "<code>cyclelife fetch</code>")
        show_html(f'<p class="page-note">{html}</p>', note.format(subject, "cyclelife fetch"))
    return bool(data.cells)


def show_figure(figure: Figure, caption: str, alt: str) -> None:
    """Show one figure; a cell may hold only one. ``alt`` says what a sighted reader would see."""
    picture, drawing = io.BytesIO(), io.BytesIO()
    figure.savefig(picture, format="png", dpi=_DOTS_PER_INCH, facecolor="white")
    layout = figure.get_layout_engine()
    # It is laid out now. With any engine, even "none", saving would draw it twice.
    figure.set_layout_engine(None)
    with rc_context({"svg.hashsalt": "cyclelife"}):
        figure.savefig(drawing, format="svg", dpi=200, facecolor="white", metadata={"Date": None})
    figure.set_layout_engine(layout)
    display(
        {"image/png": b64encode(picture.getvalue()).decode(), "text/plain": f"[Figure: {alt}]"},
        metadata={"image/png": {"alt": alt, "width": round(100 * figure.get_figwidth())}},
        raw=True,
    )
    display(
        {
            "text/html": f'<p class="page-caption"><em>{escape(caption)}</em></p>',
            "text/plain": caption,
        },
        # The build offers it for download.
        metadata={"cyclelife_svg": b64encode(zlib.compress(drawing.getvalue(), 3)).decode()},
        raw=True,
    )


def show_table(
    table: pd.DataFrame, caption: str, formats: str | Mapping[str, str] = "{:.3g}"
) -> None:
    """Show a table. ``formats`` applies to floats: one format, or one for each column."""

    def text(value: object, column: str) -> str:
        if not isinstance(value, float):
            return str(value)
        pattern = formats if isinstance(formats, str) else formats.get(column, "{:.3g}")
        return "–" if pd.isna(value) else pattern.format(value)

    def entry(value: object, column: str) -> str:
        shown = text(value, column)
        is_prose = isinstance(value, str) and not re.match(r"[-+−]*\d|–$", shown)
        shown = shown.replace(" ", "\N{NO-BREAK SPACE}") if len(shown) < 15 else shown
        kind = "words long" if len(shown) > 28 else "words" if is_prose else ""
        # A star hangs in the margin, so that the digits stay in line.
        html = re.sub(r"\s\*$", _HANGING, escape(shown)) if not kind else escape(shown)
        return f'<td class="{kind}">{html}</td>'

    def label(key: object) -> str:
        return escape(", ".join(map(str, key)) if isinstance(key, tuple) else str(key))

    rows = [
        [f'<th scope="row">{label(key)}</th>', *map(entry, values, table.columns)]
        for key, *values in table.itertuples(name=None)
    ]
    corner = label(tuple(name for name in table.index.names if name))
    show_rows([corner, *map(label, table.columns)], rows, caption)


def table_html(header: list[str], rows: list[list[str]], label: str, kind: str = "") -> str:
    """A table that scrolls in its own box. Header texts and row cells are HTML already."""
    # A heading is aligned like the entries below it.
    first = rows[0] if rows else [""] * len(header)
    classes = ["words" if 'class="words' in c or c.startswith("<th") else "" for c in first]
    head = "".join(
        f'<th scope="col" class="{name}">{text}</th>'
        for text, name in zip(header, classes, strict=True)
    )
    body = "".join(f"<tr>{''.join(row)}</tr>" for row in rows)
    # Notebooks right-align every entry, and know nothing of our style sheet.
    table = re.sub(
        r'<(td class="words[^"]*"|th scope="row"|th scope="col" class="words")',
        r'\g<0> style="text-align:left"',
        f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>",
    )
    return (
        f'<div class="page-table {kind}" tabindex="0" role="region" '
        f'aria-label="{escape(label)}">{table}</div>'
    )


def show_rows(
    header: list[str],
    rows: list[list[str]],
    caption: str,
    footnote: str = "",
    kind: str = "",
    details: str = "",
) -> None:
    """Show a table under its caption. ``details`` is HTML that follows the footnote."""
    html = (
        f'<div class="page-captioned"><p class="page-caption above"><b>{escape(caption)}</b></p>'
        + table_html(header, rows, caption, kind)
        + (f'<p class="page-caption"><em>{escape(footnote)}</em></p>' if footnote else "")
        + "</div>"
    )
    lines = (unescape(re.sub("<[^>]*>", "", " | ".join(row))) for row in [header, *rows])
    show_html(html + details, "\n".join([caption, *lines, footnote]))


def attach_csv(file_name: str, table: pd.DataFrame) -> None:
    """Carry a table in the notebook, unseen, for the build to write among its results."""
    text = table.to_csv(index=False, float_format="%.6g", lineterminator="\n")
    display(
        {"text/html": "<span></span>"}, metadata={"cyclelife_files": {file_name: text}}, raw=True
    )
