"""A staged book in, an HTML book out."""

import re
import shutil
import tempfile
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from analysis import settings
from analysis.building.chapters import Chapter
from analysis.building.launcher import Launcher
from analysis.building.queue import say
from analysis.building.staging import FILES, PAGES, stage, stamp_of
from analysis.errors import CycleLifeError
from analysis.files import write_text

# Marks a folder as ours, and holds the digest of what its pages were made from.
_STAMP = ".cyclelife-sources"
_JUPYTER_BOOK = "jupyter_book.cli.main:main"
_LIBRARIES = "jupyter_book.cli.main jupyter_book.sphinx myst_nb.sphinx_ext sphinx_book_theme"


def check_replaceable(html: Path) -> None:
    if html.exists() and not (html / _STAMP).exists() and (html.is_file() or any(html.iterdir())):
        raise CycleLifeError(
            f"{html} exists and is not a book that cyclelife built. "
            "Move it, or choose another --out."
        )


def mark(html: Path, stamp: str) -> None:
    write_text(html / _STAMP, stamp)


def add_files(staged: Path, html: Path) -> None:
    shutil.copytree(staged / FILES, html, dirs_exist_ok=True)


def write_results(results: Mapping[str, str], html: Path) -> None:
    for name, text in results.items():
        write_text(html.parent / "results" / name, text)
        write_text(html / "results" / name, text)


def update_pages(
    sources: Path, executed: Mapping[Chapter, Path], html: Path, launcher: Launcher, jobs: int
) -> None:
    """Replace ``html`` with the rendered book, unless it is current or rendering fails."""
    stamp = stamp_of(sources, executed)
    if (html / "index.html").exists() and (html / _STAMP).read_text("utf-8") == stamp:
        say("pages: unchanged")
        return
    launcher.preload(_LIBRARIES)
    # Inside the output folder, so that the finished book can be renamed into place.
    with tempfile.TemporaryDirectory(prefix=".staging-", dir=html.parent) as scratch:
        staged = Path(scratch).absolute()
        stage(sources, executed, staged)
        _render(staged / PAGES, launcher, jobs)
        fresh = staged / PAGES / "_build" / "html"
        add_files(staged, fresh)
        mark(fresh, "")
        put_in_place(fresh, html, staged / "previous")
    mark(html, stamp)


def _render(pages: Path, launcher: Launcher, jobs: int) -> None:
    say("pages: rendering")
    arguments = ["build", str(pages), "--quiet", "--warningiserror", "--keep-going"]
    job = launcher.start(
        _JUPYTER_BOOK, {settings.JOBS: str(jobs)}, args=arguments, standalone_mode=False
    )
    while job.is_running():
        time.sleep(0.05)
    report = re.sub(r"\x1b\[[\d;]*m", "", job.log()).replace(str(pages), "book")
    problems = "\n".join(line for line in report.splitlines() if re.search("WARNING|ERROR", line))
    if not job.has_succeeded():
        raise CycleLifeError(
            "The pages did not render cleanly, so the last good book stays. Mend this and build "
            f"again:\n{problems or report[-2000:]}"
        )
    if problems:
        say(problems)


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
