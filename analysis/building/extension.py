"""The Sphinx extension that ``_config.yml`` names.

``cyclelife build`` runs Jupyter Book on a staged book. When Jupyter Book is run on the sources
instead, this takes the same steps first, and then points it at the staged book.
"""

import shutil
import sys
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config

from analysis import settings
from analysis.building import hosted, processes, rendering, staging
from analysis.building.links import Citations, Downloads, Equations
from analysis.building.search import replace_search
from analysis.errors import CycleLifeError

# These do not say so, but they keep nothing of a page as it is read.
_SAFE_IN_FORKS = {"sphinx-mathjax-offline", "sphinx_jupyterbook_latex", "sphinx_multitoc_numbering"}


def setup(app: Sphinx) -> dict[str, Any]:
    for transform in (Citations, Equations, Downloads):
        app.add_transform(transform)
    # Before any other extension looks for its files.
    app.connect("config-inited", _configure, priority=100)
    return {"parallel_read_safe": True, "parallel_write_safe": True}


def _configure(app: Sphinx, config: Config) -> None:
    if (app.srcdir / "book").is_dir():
        try:
            _execute_and_stage(app, config)
        except CycleLifeError as error:
            sys.exit(f"cyclelife: {error}")  # Sphinx would wrap it in a traceback.
    _load_static_files(app.srcdir / "_static", config)
    replace_search(app)
    _use_the_cores(app)
    theme = config.html_theme_options
    # The sidebar has a search box, so the header needs none.
    theme["navbar_persistent"] = []
    if url := staging.staged_repository_url(app.srcdir.parent):
        theme |= {"repository_url": url, "repository_branch": hosted.BRANCH, "path_to_docs": ""}
    else:
        theme |= {"repository_url": "", "launch_buttons": {}}


def _execute_and_stage(app: Sphinx, config: Config) -> None:
    from analysis.building.book import execute_chapters
    from analysis.building.environment import Options
    from analysis.building.launcher import Launcher

    sources, output = Path(app.srcdir), Path(app.outdir)
    is_html = output.name == "html"
    if is_html:
        rendering.check_replaceable(output)
    with Launcher() as launcher:
        executed, results = execute_chapters(Options(output.parent), False, sources, launcher)
    staged = output.parent / ".staged"
    shutil.rmtree(staged, ignore_errors=True)
    staging.stage(sources, executed, staged)
    stamp = staging.stamp_of(sources, executed)
    app.srcdir = app.confdir = type(app.srcdir)(staged / staging.PAGES)
    if not is_html:
        return
    # Sphinx writes in place, so these pages are out of date until it has finished.
    rendering.mark(output, "")

    def finish(app: Sphinx, error: Exception | None) -> None:
        if error is None:
            rendering.add_files(staged, output)
            rendering.write_results(results, output)
            # `cyclelife build` accepts no warning, so it must not take these pages on trust.
            rendering.mark(output, "" if app._warncount else stamp)

    app.connect("build-finished", finish, priority=900)


def _use_the_cores(app: Sphinx) -> None:
    """Sphinx can read and write the pages in forks, but Jupyter Book has no flag for that."""
    for name in _SAFE_IN_FORKS.intersection(app.extensions):
        app.extensions[name].parallel_read_safe = True
    is_safe = all(e.parallel_read_safe and e.parallel_write_safe for e in app.extensions.values())
    if is_safe and processes.CAN_FORK and settings.jobs() > 1:
        # It counts the process that only hands out the pages. There are too few for more forks.
        app.parallel = 1 + min(settings.jobs(), 3)


def _load_static_files(folder: Path, config: Config) -> None:
    """Jupyter Book loads these in no set order, and looks for them before they are staged."""
    if folder.is_dir():
        config.html_static_path = list(dict.fromkeys([*config.html_static_path, folder.name]))
        for setting, pattern in {"html_css_files": "*.css", "html_js_files": "*.js"}.items():
            found = sorted(path.relative_to(folder).as_posix() for path in folder.rglob(pattern))
            config[setting] = [*(name for name in config[setting] if name not in found), *found]
