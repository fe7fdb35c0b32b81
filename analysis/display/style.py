"""One look for every figure, readable with any colour vision and in greyscale."""

from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Okabe and Ito's palette. Series also differ in marker or line style, never in colour alone.
BLUE, ORANGE, GREEN, VERMILION = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, BLACK, GREY = "#CC79A7", "#56B4E9", "#000000", "#777777"
COLOURS = (BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY, BLACK, GREY)
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")
LINE_STYLES = ("-", "--", ":", "-.")
SEQUENTIAL_MAP = "viridis"
DIVERGING_MAP = "RdBu_r"

SPLIT_STYLES = {
    "train": {"color": BLUE, "marker": "o"},
    "primary": {"color": ORANGE, "marker": "s"},
    "secondary": {"color": GREEN, "marker": "^"},
}
PAGE_WIDTH_IN = 7.5


def use_book_style() -> None:
    mpl.rcParams.update(
        {
            "axes.prop_cycle": cycler(color=COLOURS),
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.titlesize": 10.5,
            "axes.axisbelow": True,
            "font.size": 10,
            "image.cmap": SEQUENTIAL_MAP,
            "legend.frameon": False,
            "legend.fontsize": 9,
            "lines.markersize": 4.5,
        }
    )


def new_figure(height_in: float = 3.4, width_in: float = PAGE_WIDTH_IN) -> Figure:
    """An empty figure, outside pyplot so that it appears only when it is shown with a caption."""
    use_book_style()
    return Figure(figsize=(width_in, height_in), layout="constrained")


def new_plot(
    height_in: float = 3.4,
    width_in: float = PAGE_WIDTH_IN,
    *,
    rows: int = 1,
    columns: int = 1,
    **grid: Any,
) -> tuple[Figure, Any]:
    """A new figure and its axes, as ``plt.subplots`` gives them."""
    figure = new_figure(height_in, width_in)
    return figure, figure.subplots(rows, columns, **grid)


def legend_above(axes: Axes, columns: int, **look: Any) -> None:
    """Put the legend of ``axes`` above the whole figure, where it serves every panel."""
    entries = axes.get_legend_handles_labels()
    axes.figure.legend(*entries, loc="outside upper center", ncols=columns, **look)
