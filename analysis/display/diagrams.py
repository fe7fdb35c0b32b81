"""Boxes and arrows, for the diagram of a method."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch

from analysis.display.style import BLACK, BLUE, GREEN, GREY, PAGE_WIDTH_IN, new_figure

# Outlines differ as well as colours, so that the kinds can be told apart in greyscale.
_LOOKS: dict[str, dict] = {
    "data": {"facecolor": "#f2f2f2", "edgecolor": GREY, "linestyle": "--"},
    "step": {"facecolor": "#e3f1fa", "edgecolor": BLUE},
    "result": {"facecolor": "#e0f4ee", "edgecolor": GREEN, "linewidth": 2.2},
}
_ROW_HEIGHT_IN = 1.1
_BOX_WIDTH, _BOX_HEIGHT = 0.8, 0.7


class Box(NamedTuple):
    """A box on a grid, whose rows count downwards. ``kind`` is data, step or result.

    Break ``text`` yourself: up to three lines, of about 20 letters when there are four columns.
    """

    column: float
    row: float
    text: str
    kind: str = "step"


def flow_diagram(boxes: Mapping[str, Box], arrows: Iterable[Sequence[str]]) -> Figure:
    """Draw the boxes, and arrows along each path of their keys, such as ``("a", "b", "c")``."""
    columns = max(box.column for box in boxes.values()) + 1
    rows = max(box.row for box in boxes.values()) + 1
    figure = new_figure(_ROW_HEIGHT_IN * rows)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(-0.5, columns - 0.5), ylim=(rows - 0.5, -0.5))
    figure.set_layout_engine("none")
    axes.set_axis_off()
    patches = {}
    for key, box in boxes.items():
        patches[key] = FancyBboxPatch(
            (box.column - _BOX_WIDTH / 2, box.row - _BOX_HEIGHT / 2),
            _BOX_WIDTH,
            _BOX_HEIGHT,
            boxstyle="round,pad=0,rounding_size=0.04",
            mutation_aspect=PAGE_WIDTH_IN / columns / _ROW_HEIGHT_IN,
            **_LOOKS[box.kind],
        )
        axes.add_patch(patches[key])
        axes.text(box.column, box.row, box.text, ha="center", va="center", fontsize=9.5)
    for start, end in (step for path in arrows for step in pairwise(path)):
        ends = {"patchA": patches[start], "patchB": patches[end]}
        look: dict = {"arrowstyle": "-|>", "mutation_scale": 12, "color": BLACK, **ends}
        axes.add_patch(FancyArrowPatch(boxes[start][:2], boxes[end][:2], **look))
    return figure
