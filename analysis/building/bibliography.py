"""The bibliography's page, as plain Markdown, so that its links work outside the built book too.

``python -m analysis.building.bibliography`` writes it from ``references.bib``.
"""

from functools import cache
from pathlib import Path

from pybtex.database import Entry, parse_string
from pybtex.richtext import Text

from analysis.files import write_text

PAGE = "reference/bibliography"


def entries_in(book: Path) -> dict[str, Entry]:
    path = book / "references.bib"
    return _parsed(path.read_text(encoding="utf-8")) if path.is_file() else {}


@cache  # Every page asks.
def _parsed(text: str) -> dict[str, Entry]:
    return dict(parse_string(text, "bibtex").entries)


def plain(latex: str) -> str:
    return str(Text.from_latex(latex))


def _line(key: str, entry: Entry) -> str:
    fields = {name: plain(value) for name, value in entry.fields.items()}
    names = [plain(" ".join(p.prelast_names + p.last_names)) for p in entry.persons["author"]]
    authors = f"{names[0]} et al." if len(names) > 3 or "others" in names else ", ".join(names)
    venue = fields.get("journal") or fields.get("booktitle") or fields.get("publisher")
    place = [venue and f"*{venue}*", *map(fields.get, ("volume", "pages", "note"))]
    address = f"https://doi.org/{fields['doi']}" if "doi" in fields else fields.get("url")
    parts = [fields["title"], ", ".join(filter(None, place)), address and f"<{address}>"]
    work = ". ".join(filter(None, parts))
    return f'- <a id="{key}"></a>**{authors} ({fields["year"]}).** {work}.'


def page_of(book: Path) -> str:
    lines = "\n".join(_line(key, entry) for key, entry in sorted(entries_in(book).items()))
    return f"# Bibliography\n\n<!-- Written from references.bib. -->\n\n{lines}\n"


if __name__ == "__main__":
    write_text(Path("book", f"{PAGE}.md"), page_of(Path("book")))
