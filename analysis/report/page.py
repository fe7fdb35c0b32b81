"""What a chapter puts on its page: numbers for the prose, tables, figures and notes."""

import io
from collections.abc import Mapping
from html import escape

import pandas as pd
from IPython.display import HTML, Image, display
from matplotlib.figure import Figure

from analysis.features.dataset import Dataset

_DOTS_PER_INCH = 160
_GLUE_PREFIX = "application/papermill.record/"

_SOURCE_NOTES = {
    "official": "the official batch files, which hold every measurement.",
    "mirror": "public extracts of the real measurements, without T(V), time series or curves "
    "after cycle 150.",
    "bundled": "features computed from the mirror. Tables are the same as with the mirror; "
    "figures of raw measurements are left out.",
}


def show_source(data: Dataset, quick: bool = False, quick_cuts: str = "") -> None:
    """Say where the page's numbers come from and, in a quick run, what was cut."""
    html = f"<b>Data source: {data.source}</b>, {_SOURCE_NOTES[data.source]}"
    if quick and quick_cuts:
        html += f" <b>Quick run:</b> {escape(quick_cuts)}"
    display(HTML(f'<p class="page-note">{html}</p>'))


def show_note(text: str) -> None:
    display(HTML(f'<p class="page-note">{escape(text)}</p>'))


def has_measurements(data: Dataset, subject: str) -> bool:
    """Return whether raw measurements can be drawn; if not, put a note in the figure's place."""
    if not data.cells:
        display(
            HTML(
                f'<p class="page-note">Not shown: {escape(subject)}. It needs the measurements: '
                "run <code>cyclelife fetch</code>, then run this chapter again.</p>"
            )
        )
    return bool(data.cells)


def quote(**values: str | int) -> None:
    """Glue formatted values, for the prose to cite as {glue:text}`name`."""
    for name, value in values.items():
        # The record that myst_nb.glue writes, without the second that importing Sphinx takes.
        display(
            {f"{_GLUE_PREFIX}text/plain": repr(str(value))},
            metadata={"scrapbook": {"name": name, "mime_prefix": _GLUE_PREFIX}},
            raw=True,
        )


def show_figure(figure: Figure, caption: str, alt: str) -> None:
    """Show one figure; a cell may hold only one. ``alt`` says what a sighted reader would see."""
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=_DOTS_PER_INCH, facecolor="white")
    display(Image(picture.getvalue(), alt=alt, width=round(100 * figure.get_figwidth())))
    display(HTML(f'<p class="page-caption">{escape(caption)}</p>'))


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
        is_prose = isinstance(value, str) and not shown.lstrip("+-−")[:1].isdigit()
        shown = shown.replace(" ", "\N{NO-BREAK SPACE}") if len(shown) < 15 else shown
        kind = "words long" if len(shown) > 28 else "words" if is_prose else ""
        return f'<td class="{kind}">{escape(shown)}</td>'

    def label(key: object) -> str:
        return escape(", ".join(map(str, key)) if isinstance(key, tuple) else str(key))

    rows = [
        [f'<th scope="row">{label(key)}</th>', *map(entry, values, table.columns)]
        for key, *values in table.itertuples(name=None)
    ]
    corner = label(tuple(name for name in table.index.names if name))
    show_rows([corner, *map(label, table.columns)], rows, caption)


def show_rows(
    header: list[str], rows: list[list[str]], caption: str, footnote: str = "", kind: str = ""
) -> None:
    """Show a table whose header texts and row cells are HTML already."""
    # A heading is aligned like the entries below it.
    classes = ["words" if "words" in cell or cell.startswith("<th") else "" for cell in rows[0]]
    head = "".join(
        f'<th scope="col" class="{name}">{text}</th>'
        for text, name in zip(header, classes, strict=True)
    )
    body = "".join(f"<tr>{''.join(row)}</tr>" for row in rows)
    display(
        HTML(
            f'<p class="page-caption above">{escape(caption)}</p>'
            f'<div class="page-table {kind}" tabindex="0" role="region" '
            f'aria-label="{escape(caption)}"><table><thead><tr>{head}</tr></thead>'
            f"<tbody>{body}</tbody></table></div>"
            + (f'<p class="page-caption">{escape(footnote)}</p>' if footnote else "")
        )
    )


def attach_csv(file_name: str, table: pd.DataFrame) -> None:
    """Carry a table in the notebook, unseen, for the build to write among its results."""
    text = table.to_csv(index=False, float_format="%.6g", lineterminator="\n")
    display(HTML("<span></span>"), metadata={"cyclelife_files": {file_name: text}})
