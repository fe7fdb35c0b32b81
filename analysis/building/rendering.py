"""A staged book in, an HTML book out."""

import re
import shutil
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from analysis.building.launcher import Launcher
from analysis.building.queue import say
from analysis.building.staging import FILES, PAGES
from analysis.errors import CycleLifeError
from analysis.files import write_text

# Marks a folder as ours, and holds the digest of what its pages were made from.
_STAMP = ".cyclelife-sources"


def check_replaceable(html: Path) -> None:
    if html.exists() and not (html / _STAMP).exists() and (html.is_file() or any(html.iterdir())):
        raise CycleLifeError(
            f"{html} exists and is not a book that cyclelife built. "
            "Move it, or choose another --out."
        )


def is_current(html: Path, stamp: str) -> bool:
    return (html / "index.html").exists() and (html / _STAMP).read_text("utf-8") == stamp


def mark(html: Path, stamp: str) -> None:
    write_text(html / _STAMP, stamp)


def add_files(staged: Path, html: Path) -> None:
    shutil.copytree(staged / FILES, html, dirs_exist_ok=True)


def write_results(results: Mapping[str, str], html: Path) -> None:
    for name, text in results.items():
        write_text(html.parent / "results" / name, text)
        write_text(html / "results" / name, text)


def render(staged: Path, html: Path, strict: bool = True, launcher: Launcher | None = None) -> None:
    """Replace ``html`` with the rendered book, unless rendering fails."""
    say("pages: rendering")
    arguments = ["build", str(staged / PAGES), "--quiet"]
    arguments += ["--warningiserror", "--keep-going"] if strict else []
    write_text(staged / "arguments", "\n".join(arguments))
    with launcher or Launcher() as starter:
        job = starter.start("analysis.building.pages", staged, {})
        while job.is_running():
            time.sleep(0.05)
    report = re.sub(r"\x1b\[[\d;]*m", "", job.log()).replace(str(staged / PAGES), "book")
    problems = "\n".join(line for line in report.splitlines() if re.search("WARNING|ERROR", line))
    if not job.has_succeeded():
        raise CycleLifeError(
            "The pages did not render cleanly, so the last good book stays. Mend this and build "
            f"again:\n{problems or report[-2000:]}"
        )
    if problems:
        say(problems)
    fresh = staged / PAGES / "_build" / "html"
    add_files(staged, fresh)
    mark(fresh, "")
    put_in_place(fresh, html, staged / "previous")


def put_in_place(fresh: Path, html: Path, previous: Path) -> None:
    with suppress(OSError):
        if html.exists():
            html.rename(previous)
        fresh.rename(html)
        return
    # Windows cannot rename a folder that is open in a terminal or a server, but can write into it.
    try:
        shutil.copytree(fresh, html, dirs_exist_ok=True)
        for path in html.rglob("*"):
            if path.is_file() and not (fresh / path.relative_to(html)).exists():
                path.unlink()
    except OSError as error:
        raise CycleLifeError(
            f"Cannot replace the pages in {html}. Close any program that has them open, check that "
            "you may write there, and build again: the chapters will not be run again."
        ) from error
