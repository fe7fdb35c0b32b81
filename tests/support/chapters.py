"""Run a real chapter or lab in this process, and read what it shows."""

import os
import sys
from contextlib import contextmanager
from typing import NamedTuple

import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from traitlets.config import Config

from analysis import settings
from analysis.building.chapters import Chapter, sources_folder, tags_of
from analysis.display import page


class Ran(NamedTuple):
    # All that the code cells showed, with single spaces. A table's row reads "name | 1.0 | 2.0".
    text: str
    variables: dict


@contextmanager
def fresh_shell():
    """IPython without a kernel, which would import every library again."""
    main = sys.modules["__main__"]
    shell = InteractiveShell.instance(config=Config({"HistoryManager": {"enabled": False}}))
    try:
        yield shell
    finally:
        InteractiveShell.clear_instance()
        shell.cleanup()
        sys.modules["__main__"] = main


def run_cell(shell, source):
    """Return the text that the cell shows, or raise its error."""
    with capture_output(stderr=False) as shown:
        outcome = shell.run_cell(source, store_history=True)
    outcome.raise_error()
    return " ".join([shown.stdout, *(o.data.get("text/plain", "") for o in shown.outputs)])


def run_chapter(name, data_folder=None, **parameters):
    """Run ``book/NAME.py``, quickly unless told otherwise, on the bundled features or a folder.

    A figure is made but not drawn, and its caption and alt text stand in its place.
    """
    chapter = Chapter(sources_folder() / "book" / f"{name}.py")
    if "quick" in chapter.parameters:
        parameters = {"quick": True} | parameters
    injected = "# Parameters\n" + "".join(f"{k} = {v!r}\n" for k, v in parameters.items())
    texts = []
    with pytest.MonkeyPatch.context() as patch, fresh_shell() as shell:
        patch.setenv(settings.SOURCE, "mirror" if data_folder else "bundled")
        if data_folder:
            patch.setenv(settings.DATA, str(data_folder))
        if fits := os.environ.get("CYCLELIFE_TEST_FITS"):
            patch.setenv(settings.FITS, fits)
        patch.setattr(page, "show_figure", _describe_figure)
        for cell in (cell for cell in chapter.notebook().cells if cell.cell_type == "code"):
            texts.append(run_cell(shell, cell.source))
            if "parameters" in tags_of(cell):
                run_cell(shell, injected)
        return Ran(" ".join(" ".join(texts).split()), dict(shell.user_ns))


def _describe_figure(figure, *texts, **named_texts):
    page.show_note(" ".join(map(str, [*texts, *named_texts.values()])))
