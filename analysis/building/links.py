"""Plain Markdown made into citations, numbered equations and links to files."""

import posixpath
import re
from typing import Any
from urllib.parse import unquote

from docutils import nodes
from sphinx import addnodes
from sphinx.transforms import SphinxTransform
from sphinx.util import logging
from sphinx.util.osutil import relative_uri

from analysis.building.bibliography import PAGE as BIBLIOGRAPHY
from analysis.building.bibliography import entries_in, plain
from analysis.building.staging import FILES

_LOGGER = logging.getLogger(__name__)
_TAG = re.compile(r"\\tag\s*\{\s*(\w+)\s*\}")
_NUMBER = re.compile(r"\((\d+[a-z]?)\)")
_MENTION = re.compile(
    # An equation that belongs to someone, as in "the paper's equation (3)", is not ours.
    r"(?P<foreign>(?:['’]s|s['’]|\btheir|\bits)\s+)?"
    r"\bequations?\s+\(\d+[a-z]?\)(?:(?:,|,?\s+(?:and|or|to)|\s*–)\s*\(\d+[a-z]?\))*",
    re.IGNORECASE,
)


def _comparable(address: str) -> str:
    """A DOI or a URL, without the differences that leave it the same."""
    return re.sub(r"^https?://((dx\.)?doi\.org/)?", "", unquote(address).lower()).rstrip("/")


class _Transform(SphinxTransform):
    # Before quotes are curled and links resolved.
    default_priority = 200

    def relink(self, link: nodes.Element, address: str, **attributes: Any) -> None:
        """Point a link at an address that is given from the book's root."""
        path, mark, anchor = address.partition("#")
        uri = relative_uri(f"{self.env.docname}.html", path) + mark + anchor
        words = link.children if type(link) is nodes.reference else link[0].children
        link.replace_self(nodes.reference("", "", *words, refuri=uri, internal=True, **attributes))


class Citations(_Transform):
    """A link to an entry's DOI, its URL or its key leads to the bibliography."""

    def apply(self, **kwargs: Any) -> None:
        if BIBLIOGRAPHY not in self.env.found_docs or self.env.docname == BIBLIOGRAPHY:
            return
        entries = entries_in(self.env.srcdir)
        keys = {
            _comparable(entry.fields[field]): key
            for key, entry in entries.items()
            for field in ("doi", "url")
            if field in entry.fields
        }
        cited = [
            (link, keys.get(_comparable(link.get("refuri", ""))))
            for link in self.document.findall(nodes.reference)
        ] + [
            (link, link.get("reftargetid"))
            for link in self.document.findall(addnodes.pending_xref)
            if link["reftarget"] == BIBLIOGRAPHY
        ]
        for link, key in cited:
            if key and key in entries:
                title = plain(entries[key].fields["title"])
                self.relink(link, f"{BIBLIOGRAPHY}.html#{key}", reftitle=title)
            elif key:
                _LOGGER.warning(f"references.bib has no entry {key!r}", location=link)
                self.relink(link, f"{BIBLIOGRAPHY}.html")


class Downloads(_Transform):
    """A link to a result, or to a lab's notebook, leads to the file beside the pages."""

    def apply(self, **kwargs: Any) -> None:
        folder = posixpath.dirname(self.env.docname)
        for link in list(self.document.findall(nodes.Element)):
            if not isinstance(link, addnodes.pending_xref | addnodes.download_reference):
                continue
            path = posixpath.normpath(posixpath.join(folder, link["reftarget"]))
            if path.startswith("results/"):
                self.relink(link, path)
            elif path.startswith("labs/"):
                notebook = f"{path.removesuffix('.ipynb')}.ipynb"
                if (self.env.srcdir.parent / FILES / notebook).is_file():
                    self.relink(link, notebook, classes=["lab"])


class Equations(_Transform):
    r"""``\tag{1}`` numbers an equation, and the words "equation (1)" link to it."""

    def apply(self, **kwargs: Any) -> None:
        self._numbers: set[str] = set()
        for equation in list(self.document.findall(nodes.math_block)):
            self._number(equation)
        for parent in list(self.document.findall(nodes.TextElement)):
            if isinstance(parent, nodes.paragraph | nodes.emphasis | nodes.strong):
                self._link_mentions(parent)

    def _number(self, equation: nodes.math_block) -> None:
        numbers = _TAG.findall(equation.astext())
        if len(numbers) > 1 or self._numbers.intersection(numbers):
            _LOGGER.warning("give each equation one number, and its own", location=equation)
        elif numbers:
            self._numbers.add(numbers[0])
            # Sphinx sets the number itself, since LaTeX forbids a tag in several lines.
            latex = _TAG.sub("", equation.astext()).strip()
            equation[:] = [nodes.Text(re.sub(r"\n\s*\n", "\n", latex))]
            equation["number"] = numbers[0]
            equation["ids"].append(f"equation-{numbers[0]}")

    def _link_mentions(self, parent: nodes.Element) -> None:
        children: list[nodes.Node] = []
        for child in parent.children:
            # Each line of the source is a text of its own, and a mention may span two.
            if children and isinstance(child, nodes.Text) and isinstance(children[-1], nodes.Text):
                children[-1] = nodes.Text(str(children[-1]) + str(child))
            else:
                children.append(child)
        parent[:] = [
            part
            for child in children
            for part in (self._linked(child, parent) if isinstance(child, nodes.Text) else [child])
        ]

    def _linked(self, text: str, parent: nodes.Element) -> list[nodes.Node]:
        parts: list[nodes.Node] = []
        done = 0
        for mention in (found for found in _MENTION.finditer(text) if not found["foreign"]):
            for number in _NUMBER.finditer(text, *mention.span()):
                if number[1] not in self._numbers:
                    _LOGGER.warning(f"this page has no equation {number[0]}", location=parent)
                    continue
                link = nodes.reference("", number[0], refid=f"equation-{number[1]}", internal=True)
                parts += [nodes.Text(text[done : number.start()]), link]
                done = number.end()
        return [*parts, nodes.Text(text[done:])]
