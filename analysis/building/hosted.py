"""The notebooks that Colab and Binder open, where the repository's address is known.

Colab opens only a notebook that GitHub holds, and the sources are scripts. So a build writes these
to ``launch/``, and the workflow publishes that folder as a branch.
"""

import os
import re
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import nbformat
import yaml
from nbformat import NotebookNode

from analysis.building.chapters import list_chapters, mark_if_unrun
from analysis.building.labs import blank_lab, list_labs

BRANCH = "notebooks"

# Only the owner and the name are taken, never a user or a password before them.
_ON_GITHUB = re.compile(
    r"(?:(?:https?|ssh|git)://(?:[^/]*@)?github\.com(?::\d+)?/|[\w.-]+@github\.com:)"
    r"([\w-]+/[\w.-]+?)(?:\.git)?/?",
    re.ASCII | re.IGNORECASE,
)
_INSTALL = """# Install the book's package, unless it is here already. That takes a minute or two.
from importlib.util import find_spec

if find_spec("analysis") is None:
    %pip install --quiet "{requirement}"
# To draw the raw curves too, download the measurements (140 MB):
# !cyclelife fetch"""


class Repository(NamedTuple):
    url: str
    # Empty for the newest. Only a workflow knows that its commit has been pushed.
    commit: str = ""

    @property
    def requirement(self) -> str:
        return f"cyclelife @ git+{self.url}" + (f"@{self.commit}" if self.commit else "")


def find_repository(sources: Path) -> Repository | None:
    """Ask ``_config.yml``, then a checkout's workflow, then its remote. It must be on GitHub."""
    try:
        address = yaml.safe_load((sources / "_config.yml").read_bytes())["repository"]["url"]
    except (OSError, yaml.YAMLError, KeyError, TypeError):
        address = None
    commit = ""
    # An installed copy may be built in the workflow of some other project.
    if not address and sources.name != "_sources" and (name := os.environ.get("GITHUB_REPOSITORY")):
        address = f"{os.environ.get('GITHUB_SERVER_URL', 'https://github.com')}/{name}"
        commit = os.environ.get("GITHUB_SHA", "")
    found = _ON_GITHUB.fullmatch(str(address or _remote(sources)))
    if not found:
        return None
    return Repository(f"https://github.com/{found[1]}", commit if commit.isalnum() else "")


def _remote(sources: Path) -> str:
    if not (sources / ".git").exists():  # Git would answer for any repository around it.
        return ""
    command = ["git", "-C", str(sources), "config", "--get", "remote.origin.url"]
    try:
        return subprocess.run(command, capture_output=True).stdout.decode(errors="replace").strip()
    except OSError:
        return ""


def launch_files(sources: Path, repository: Repository) -> dict[str, str]:
    """The text of each file of the branch, by its path."""
    notebooks = {f"{chapter.name}.ipynb": chapter.notebook() for chapter in list_chapters(sources)}
    for notebook in notebooks.values():
        mark_if_unrun(notebook)
    notebooks |= {f"labs/{lab.stem}.ipynb": blank_lab(lab) for lab in list_labs(sources)}
    files = {path: _installing(notebook, repository) for path, notebook in notebooks.items()}
    for page in (sources / "book").glob("reference/*.md"):
        files[f"reference/{page.name}"] = page.read_text(encoding="utf-8")
    # Binder builds its environment from these two.
    files["requirements.txt"] = f"{repository.requirement}\n"
    files["runtime.txt"] = "python-{}.{}\n".format(*sys.version_info)
    return files


def _installing(notebook: NotebookNode, repository: Repository) -> str:
    cell = nbformat.v4.new_code_cell(_INSTALL.format(requirement=repository.requirement))
    cell.id = "install"
    is_titled = bool(notebook.cells) and notebook.cells[0].cell_type == "markdown"
    notebook.cells.insert(int(is_titled), cell)
    return nbformat.writes(notebook)
