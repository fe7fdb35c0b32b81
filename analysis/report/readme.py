"""The README's findings and picture, written from a build.

``python -m analysis.report.readme [OUT]`` does it, from the root of a checkout.
"""

import json
import re
import sys
import textwrap
from pathlib import Path

import pandas as pd

from analysis.errors import CycleLifeError
from analysis.files import atomic_path, write_text
from analysis.report.front_page import TERMS
from analysis.report.scorecard import SUMMARY_ALT, counts_of, summary

PICTURE = "book/_static/scorecard.png"
_START, _END = "<!-- Written by `make readme`. -->", "<!-- End of what it writes. -->"


def _table(headlines: pd.DataFrame) -> str:
    rows = [["Paper", "Its main claim", "Its figure", "Ours", "Does it hold?"], ["---"] * 5]
    for row in headlines.itertuples():
        verdict = f"**{row.verdict.capitalize()}**{' †' * (row.inputs == 'partial')}. {row.remark}"
        rows.append([row.title, row.claim, row.published, row.reproduced, verdict.strip()])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def update(root: Path, results: Path) -> None:
    try:
        provenance = json.loads((results / "provenance.json").read_text(encoding="utf-8"))
        card, headlines, lessons = (
            pd.read_csv(results / f"{name}.csv", keep_default_na=False)
            for name in ("scorecard", "headlines", "lessons")
        )
    except OSError as error:
        raise CycleLifeError(f"Cannot read {error.filename}. Run `make book` first.") from None
    if any(chapter["parameters"].get("quick") for chapter in provenance["chapters"].values()):
        raise CycleLifeError(f"{results} is from a quick build. Build again without --quick.")
    readme = root / "README.md"
    parts = re.split(
        f"{re.escape(_START)}.*{re.escape(_END)}", readme.read_text("utf-8"), flags=re.S
    )
    if len(parts) != 2:
        raise CycleLifeError(f"{readme} lacks the lines {_START} and {_END}. Restore them.")
    points = (
        textwrap.fill(f"{number}. **{row.subject}.** {row.finding}", 100, subsequent_indent="   ")
        for number, row in enumerate(lessons.itertuples(), start=1)
    )
    terms = TERMS + " † We lack an input that the authors used." * any(
        headlines.inputs == "partial"
    )
    blocks = [_table(headlines), textwrap.fill(terms, 100), "\n".join(points)]
    section = "\n\n".join([_START, *blocks, f"![{SUMMARY_ALT}]({PICTURE})", _END])
    with atomic_path(root / PICTURE) as scratch:
        summary(counts_of(card)).savefig(scratch, format="png", dpi=130, facecolor="white")
    write_text(readme, section.join(parts))


if __name__ == "__main__":
    try:
        update(Path(), Path(*sys.argv[1:2] or ["_build"], "results"))
    except CycleLifeError as problem:
        sys.exit(str(problem))
