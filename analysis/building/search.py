"""The book's search index: the text of each section, for ``_static/search.js`` to look through.

Sphinx's own index drops numbers and symbols, cannot rank by how much a page says of a term, and
shows no excerpt in a book that is opened from disk.
"""

import json
import re
from html import unescape
from pathlib import Path

from sphinx.application import Sphinx

from analysis.files import write_text

# Sphinx's search, which the theme asks for on every page.
_UNUSED_SCRIPTS = ("searchindex.js", "_static/searchtools.js", "_static/language_data.js")
_LISTINGS = re.compile(r"<pre>.*?</pre>|<table.*?</table>", re.DOTALL)
_NO_CONTENT = re.compile(
    r'<summary.*?</summary>|<a class="headerlink".*?</a>|<span class="figure-tools">.*?</p>',
    re.DOTALL,
)


def _words(html: str) -> str:
    spaced = re.sub(r"</(p|td|th|li|div)>|<br>", " ", html)
    text = unescape(re.sub("<[^>]*>", "", spaced))
    return " ".join(re.sub(r"\\[][()]", "", re.sub(r"\\Delta\s*", "Δ", text)).split())


def sections_of(body: str) -> list[dict[str, str]]:
    sections = []
    for part in _NO_CONTENT.sub("", body).split("<section ")[1:]:
        found = re.search(r'id="([^"]*)".*?<h\d>(.*?)</h\d>(.*)', part, re.DOTALL)
        assert found, "Sphinx gives each section an id and a heading"
        anchor, heading, rest = found.groups()
        listings = " ".join(_LISTINGS.findall(rest))
        parts = {"heading": heading, "text": _LISTINGS.sub("", rest), "listings": listings}
        sections.append({"anchor": anchor} | {name: _words(html) for name, html in parts.items()})
    return sections


def _write_index(app: Sphinx, error: Exception | None) -> None:
    """From the finished pages, which several processes have written."""
    if error or app.builder.name != "html":
        return
    pages = {}
    for name in sorted(app.env.found_docs):
        page = Path(app.outdir, f"{name}.html").read_text(encoding="utf-8")
        pages[name] = sections_of(page.partition("<article")[2].partition("</article>")[0])
    content = json.dumps(pages, ensure_ascii=False, separators=(",", ":"))
    write_text(Path(app.outdir, "sections.js"), f"showSearchResults({content});\n")
    for name in _UNUSED_SCRIPTS:
        write_text(Path(app.outdir, name), "")


def replace_search(app: Sphinx) -> None:
    app.config.templates_path = [*app.config.templates_path, str(Path(__file__).parent)]
    app.config.html_additional_pages = {"search": "search_page.html"}
    app.connect("builder-inited", lambda _: setattr(app.builder, "search", False))
    app.connect("build-finished", _write_index)
