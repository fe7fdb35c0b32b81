"""The three chapters that a beginner reads first."""

import pytest

from analysis.building.chapters import Chapter, sources_folder
from tests.support.chapters import run_chapter

FIRST = ["battery", "cells", "features"]


@pytest.mark.parametrize("name", FIRST)
def test_their_parameters_change_nothing_as_they_say(name):
    assert run_chapter(name, seed=7, quick=True).text == run_chapter(name, quick=False).text


@pytest.mark.parametrize("name", FIRST)
def test_the_first_code_in_view_is_about_batteries(name):
    cells = Chapter(sources_folder() / "book" / f"{name}.py").notebook().cells
    first = next(c for c in cells if c.cell_type == "code" and "jupyter" not in c.metadata)
    assert "seed" not in first.source


def test_the_sources_are_explained_before_the_note_names_one():
    opening = Chapter(sources_folder() / "book/battery.py").notebook().cells[0].source.lower()
    assert all(f"*{source}*" in opening for source in ("official", "mirror", "bundled"))
    assert "T(V)" not in run_chapter("battery").text
