"""One chapter run through papermill, and reused until its code, data or parameters change."""

import json
import time
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from analysis import settings
from analysis.building.chapters import Chapter, code_cells, collapse_cells, tags_of
from analysis.building.launcher import Launcher
from analysis.caching.fingerprints import digest
from analysis.errors import CycleLifeError
from analysis.files import write_text
from analysis.teaching.folding import OPEN_ANSWERS

FORMAT_VERSION = 1
_EXECUTE = "analysis.building.kernel:execute"


def _own_code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in code_cells(notebook) if "injected-parameters" not in tags_of(cell)]


def _cells_key(saved: Mapping[str, Any]) -> str:
    return digest(json.dumps(saved["cells"], sort_keys=True))


@dataclass(eq=False)
class Run:
    """A chapter with its parameters. ``inputs_digest`` covers the package and the data.

    ``waits_for`` names the chapters whose fits it reads from the cache.
    """

    chapter: Chapter
    parameters: dict[str, Any]
    inputs_digest: str
    target: Path
    waits_for: Collection[str] = ()

    def _key_of(self, content: object) -> str:
        return digest(FORMAT_VERSION, content, self.parameters, self.inputs_digest)

    def _code_key(self) -> str:
        cells = _own_code_cells(self.chapter.notebook())
        return self._key_of([(cell.source, "parameters" in tags_of(cell)) for cell in cells])

    def reuse(self) -> bool:
        """If ``target`` holds this very run, give it today's prose and return True."""
        try:
            saved = json.loads(self.target.read_bytes())
            record = saved["metadata"]["cyclelife"]
            if record["cells_key"] != _cells_key(saved):  # It was edited or damaged since.
                return False
            # Parsing and validating the notebooks would take most of an unchanged build.
            if record.get("script_key") == self._key_of(self.chapter.text):
                return True
            if record["key"] != self._code_key():
                return False
            executed = nbformat.read(self.target, as_version=4)
        except (OSError, ValueError, LookupError, TypeError, nbformat.ValidationError):
            return False
        self._save(executed, executed.metadata.cyclelife.seconds)
        return True

    def start(self, launcher: Launcher) -> None:
        self._folder = folder = launcher.new_folder()
        write_text(folder / "in.ipynb", json.dumps(self.chapter.notebook()))
        # As in Jupyter, a notebook can import the modules beside it. They hide no installed one.
        beside = f"import sys; sys.path.append({str(self.chapter.script.absolute().parent)!a})"
        write_text(folder / "ipython/profile_default/startup/beside.py", beside)
        private = {
            "IPYTHONDIR": str(folder / "ipython"),
            OPEN_ANSWERS: "1",
            settings.PROGRESS_FILE: str(folder / "progress"),
            settings.CORES_FILE: str(folder / "cores"),
        }
        self._cores = 0
        self.job = launcher.start(_EXECUTE, private, folder=str(folder), parameters=self.parameters)
        self._started = time.monotonic()

    def allow(self, cores: int) -> None:
        """Tell the chapter how many cores its fits may use from now on."""
        if cores != self._cores:
            self._cores = cores
            (self._folder / "cores").write_text(str(cores), encoding="utf-8")

    def progress(self) -> str:
        path = self._folder / "progress"
        return path.read_text(encoding="utf-8", errors="replace") if path.exists() else ""

    def finish(self) -> float:
        """Save the executed notebook and return its duration, or say which cell failed."""
        if not self.job.has_succeeded():
            raise CycleLifeError(self._failure())
        seconds = round(time.monotonic() - self._started, 1)
        self._save(nbformat.read(self._folder / "out.ipynb", as_version=4), seconds)
        self._failed_copy().unlink(missing_ok=True)
        return seconds

    def _save(self, executed: NotebookNode, seconds: float) -> None:
        notebook = self.chapter.notebook()
        for cell, done in zip(_own_code_cells(notebook), _own_code_cells(executed), strict=True):
            cell.outputs, cell.execution_count = done.outputs, done.execution_count
        for injected in (cell for cell in executed.cells if "injected-parameters" in tags_of(cell)):
            position = next(i for i, c in enumerate(notebook.cells) if "parameters" in tags_of(c))
            # It is shown or hidden as the parameters cell is.
            tags = [tag for tag in tags_of(notebook.cells[position]) if tag != "parameters"]
            injected.id, injected.metadata = "injected", {"tags": ["injected-parameters", *tags]}
            notebook.cells.insert(position + 1, injected)
        collapse_cells(notebook)
        defaults = {name: parameter.default for name, parameter in self.chapter.parameters.items()}
        notebook.metadata.language_info = executed.metadata.language_info
        notebook.metadata.cyclelife = {
            "version": FORMAT_VERSION,
            "key": self._code_key(),
            "script_key": self._key_of(self.chapter.text),
            "seconds": seconds,
            "parameters": {**defaults, **self.parameters},
        }
        notebook.metadata.cyclelife["cells_key"] = _cells_key(json.loads(nbformat.writes(notebook)))
        write_text(self.target, nbformat.writes(notebook))

    def _failed_copy(self) -> Path:
        return self.target.with_suffix(".failed.ipynb")

    def _failure(self) -> str:
        output = self._folder / "out.ipynb"
        cells = _own_code_cells(nbformat.read(output, as_version=4)) if output.exists() else []
        for number, cell in enumerate(cells, start=1):
            for error in (item for item in cell.outputs if item.output_type == "error"):
                if error.traceback == [error.evalue]:  # A CycleLifeError, which says it all.
                    return f"{self.chapter.name}: {error.evalue}"
                write_text(self._failed_copy(), output.read_text(encoding="utf-8"))
                before, found, _ = self.chapter.text.partition(cell.source)
                has_lines = found and self.chapter.script.suffix == ".py"
                line = f", line {len(before.splitlines()) + 1}" if has_lines else ""
                return (
                    f"The notebook {self.chapter.name} failed in code cell {number} "
                    f"({self.chapter.script}{line}), which starts `{cell.source.splitlines()[0]}`."
                    f"\n{error.ename}: {error.evalue}\n"
                    f"The full error is in {self._failed_copy()}. Mend it and run again."
                )
        log = self.job.log()
        return (
            f"The notebook {self.chapter.name} stopped without an error in any cell: "
            f"{log.splitlines()[-1] if log else 'no message'}. "
            "If memory ran out, try again with --jobs 1."
        )
