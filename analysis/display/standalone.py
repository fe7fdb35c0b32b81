"""A page that needs no other file, as the commands' reports are."""

import base64
import io
import re
from collections.abc import Iterable
from html import escape
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font

from analysis.data.exports.names import printable
from analysis.data.naming import shortened
from analysis.files import write_text

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 54rem; margin: 2rem auto; padding: 0 1rem;
  overflow-wrap: anywhere; }
table { border-collapse: collapse; width: 100%; margin: 1rem 0; }
th, td { border-bottom: 1px solid #ccc; padding: .3rem .5rem; text-align: left; }
@media (max-width: 30rem) { table { display: block; overflow-x: auto; font-size: 13px; }
  th, td { padding: .3rem .2rem; } td:first-child { min-width: 6rem; } }
th { overflow-wrap: normal; } td + td { overflow-wrap: break-word; }
.wide { overflow-x: auto; white-space: nowrap; font-size: 14px; } .wide th { white-space: normal; }
figure { margin: 0; break-inside: avoid; } figcaption { color: #555; font-size: 14px; }
img { max-width: 100%; } .problem { color: #a33a00; font-weight: 600; }
"""


def text(value: object) -> str:
    return escape(printable(str(value)))


def bullets(items: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{text(item)}</li>' for item in items)}</ul>"


def table(header: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    head = "".join(f'<th scope="col">{text(name)}</th>' for name in header)
    body = ("".join(f"<td>{text(value)}</td>" for value in row) for row in rows)
    return f"<table><tr>{head}</tr>{''.join(f'<tr>{row}</tr>' for row in body)}</table>"


def image(figure: Figure, alt: str) -> str:
    return f'<img alt="{text(alt)}" src="{image_address(figure)}">'


def image_address(figure: Figure) -> str:
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=120)
    return f"data:image/png;base64,{base64.b64encode(picture.getvalue()).decode()}"


def figure_labels(names: Iterable[object], width: int = 28) -> list[str]:
    """Users' names as a legend or an axis can show them: short, literal, and still distinct.

    A name whose letters the font lacks would be a row of boxes, so it gets its place instead. List
    the names in the same order in a table on the page.
    """
    letters = get_font(findfont(FontProperties())).get_charmap()
    return [
        # A dollar sign would start a formula, and a leading underscore hides a legend's entry.
        re.sub("^_", " _", label.replace("$", r"\$"))
        if all(ord(letter) in letters for letter in label)
        else f"no. {place} in the table"
        for place, label in enumerate(shortened((printable(str(n)) for n in names), width), 1)
    ]


def write_page(path: Path, title: str, body: str) -> None:
    write_text(
        path,
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        '<meta name="cyclelife-report-version" content="1">'
        f"<title>{title}</title><style>{_STYLE}</style><h1>{title}</h1>{body}</html>\n",
    )
