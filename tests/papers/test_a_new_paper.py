"""A paper costs one folder, one chapter and one line of the table of contents."""

import os
import shutil
import subprocess
import sys
from importlib import import_module
from pkgutil import iter_modules

import pandas as pd
import pytest

from analysis.building.chapters import sources_folder
from analysis.papers import registry
from analysis.papers.comparison import Comparison
from analysis.report.front_page import findings

PUBLISHED = "table,row,column,published,kind\n1,Mean,Life,800,other\n1,Longest,Life,900,other\n"
PACKAGE = """
from analysis.papers.comparison import Claim, Reproduced, compare
from types import SimpleNamespace

def reproduce(data, seed=0, quick=False):
    life = data.catalogue["cycle_life"]
    lives = {"Mean": life.mean(), "Longest": life.max()}
    results = {row: Reproduced({"Life": value}) for row, value in lives.items()}
    claims = [Claim("Cells die.", True, "All did.")]
    return SimpleNamespace(comparison=compare("van_rees2024", results, claims, "Cells age."))
"""
CHAPTER = "# %% [markdown]\n# # Van Rees 2024\n#\n# ## Why they differ\n#\n# We do not know.\n"


def test_a_toy_paper_reaches_the_scorecard(tmp_path):
    root, sources = tmp_path / "checkout", sources_folder()
    # The real papers would only make this slow, so the copy has the toy alone.
    skipped = shutil.ignore_patterns("__pycache__", *registry.paper_names())
    shutil.copytree(sources / "analysis", root / "analysis", ignore=skipped)
    (root / "book/reference").mkdir(parents=True)
    shutil.copy(sources / "book/scorecard.py", root / "book")
    (root / "book/reference/sources.md").write_text("# Sources\n")
    shutil.copy(sources / "_config.yml", root)
    contents = "format: jb-book\nroot: scorecard\nchapters:\n  - file: reference/sources\n"

    folder = root / "analysis/papers/van_rees2024"
    folder.mkdir()
    (folder / "published.csv").write_text(PUBLISHED)
    (folder / "__init__.py").write_text(PACKAGE)
    (root / "book/van_rees2024.py").write_text(CHAPTER)
    (root / "_toc.yml").write_text(contents + "  - file: van_rees2024\n")

    command = "from analysis.cli import main; raise SystemExit(main(['build', '--offline']))"
    environment = os.environ | {"PYTHONPATH": str(root)}
    subprocess.run([sys.executable, "-c", command], cwd=tmp_path, env=environment, check=True)
    card = pd.read_csv(tmp_path / "_build/results/scorecard.csv", keep_default_na=False)
    assert card[["paper", "verdict", "evidence"]].to_numpy().tolist() == [
        ["van_rees2024", "matches", ""],
        ["van_rees2024", "differs", "van_rees2024.html#why-they-differ"],
    ]
    assert "Van Rees 2024" in (tmp_path / "_build/html/scorecard.html").read_text(encoding="utf-8")


PARTS = {
    "settings": "PARAMETERS settings_of",
    "fits": "",
    "study": "Study reproduce",
    "experiments": "",
    "causes": "evidence",
    "claims": "tested headline finding",
    "tables": "",
    "figures": "method",
    "methods": "methods",
    "lab": "",
}


@pytest.mark.parametrize("paper", registry.paper_names())
def test_every_paper_has_the_same_parts(paper):
    package = import_module(f"analysis.papers.{paper}")
    assert {module.name for module in iter_modules(package.__path__)} == set(PARTS)
    for part, names in PARTS.items():
        assert set(names.split()) <= set(vars(import_module(f"{package.__name__}.{part}")))


def test_papers_by_one_author_each_keep_their_line_on_the_front_page():
    figures = pd.DataFrame({"verdict": ["matches"], "cause": "", "repeat": ""})
    papers = {name: Comparison(name, figures, (), name) for name in ("zhang2023", "zhang2024")}
    found = findings(papers).set_index("subject")["finding"]
    assert found[["Zhang 2023", "Zhang 2024"]].tolist() == list(papers)
    assert found["All the papers"] == "Of their 2 published figures, 2 match ours."


@pytest.mark.parametrize(
    ("name", "title"), [("xu2023", "Xu 2023"), ("van_rees2024b", "Van Rees 2024b")]
)
def test_titles(name, title):
    assert registry.title(name) == title
