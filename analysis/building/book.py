"""Scripts to book: jupytext reads the chapters, papermill runs them, Jupyter Book renders them."""

import uuid
from collections.abc import Mapping
from pathlib import Path

from analysis import settings
from analysis.building import rendering
from analysis.building.chapters import Chapter, list_chapters, sources_folder
from analysis.building.environment import Options, prepared
from analysis.building.execution import Run
from analysis.building.launcher import CHAPTER_LIBRARIES, Launcher
from analysis.building.named import find_notebook
from analysis.building.queue import execute
from analysis.building.results import collect_results
from analysis.caching.fingerprints import digest, files_digest, package_digest
from analysis.data.sets import registry as sets
from analysis.features.dataset import Dataset
from analysis.papers.registry import paper_names

# The chapters whose fits each one reads from the cache. Side by side, both would compute them.
_WAITS_FOR = {
    "index": [*paper_names(), "benchmark"],
    "scorecard": paper_names(),
    "explorer": ["benchmark"],
    "transfer": ["benchmark"],
}
_LONGEST = "benchmark"


def build_book(options: Options, quick: bool = False, sources: Path | None = None) -> Path:
    """Build the book and its results, and return its front page. A failure changes neither."""
    sources = sources or sources_folder()
    html = options.out / "html"
    rendering.check_replaceable(html)
    with Launcher() as launcher:
        executed, results = execute_chapters(options, quick, sources, launcher)
        rendering.update_pages(sources, executed, html, launcher, options.jobs or settings.jobs())
    rendering.write_results(results, html)
    return html / "index.html"


def execute_chapters(
    options: Options, quick: bool, sources: Path, launcher: Launcher
) -> tuple[dict[Chapter, Path], dict[str, str]]:
    """Bring each chapter's executed notebook up to date. Return those, and the result files."""
    executed = {
        chapter: options.out / "notebooks" / f"{chapter.name}.ipynb"
        for chapter in list_chapters(sources)
    }
    # In a first build, it imports the libraries while the data is read.
    if not any(path.exists() for path in executed.values()):
        launcher.preload(CHAPTER_LIBRARIES)
    with prepared(options) as data:
        parameters, inputs = {"quick": True} if quick else {}, _inputs_digest(data, sources)
        runs = [
            Run(chapter, parameters, inputs, target, _WAITS_FOR.get(chapter.name, ()))
            for chapter, target in reversed(executed.items())
        ]
        # The longest goes first. Later chapters take longer, and the short ones can fill the gaps.
        execute(sorted(runs, key=lambda run: run.chapter.name != _LONGEST), launcher)
        return executed, collect_results(data, executed)


def run_chapter(
    name: str, parameters: Mapping[str, str], options: Options, sources: Path | None = None
) -> Path:
    """Execute a chapter, a lab or a user's file, apart from the book, and return the notebook."""
    book = (sources := sources or sources_folder()).resolve() / "book"
    chapter = find_notebook(sources, name)
    script = chapter.script.resolve()
    is_ours = script.suffix == ".py" and script.parent in (book, book / "labs")
    values = {key: chapter.parse_parameter(key, text) for key, text in parameters.items()}
    folder = options.out / "runs" / ("labs" if script.parent == book / "labs" else "")
    target = folder / f"{chapter.name}.ipynb"
    if target.resolve() == script:
        target = folder / f"{chapter.name}.rerun.ipynb"
    with Launcher() as launcher:
        if not target.exists():
            launcher.preload(CHAPTER_LIBRARIES)
        with prepared(options) as data:
            # A user's code or a text parameter may read files whose changes we cannot see.
            has_text = any(isinstance(value, str) for value in values.values())
            inputs = _inputs_digest(data, sources) if is_ours and not has_text else uuid.uuid4().hex
            execute([Run(chapter, values, inputs, target)], launcher)
    return target


def _inputs_digest(data: Dataset, sources: Path) -> str:
    """All that a chapter can read, which includes any module that lies beside it."""
    chapters = {chapter.script for chapter in list_chapters(sources)}
    beside = files_digest(set(sources.glob("book/*.py")) - chapters)
    return digest(package_digest(), beside, data.cache_identity, sets.files_present())
