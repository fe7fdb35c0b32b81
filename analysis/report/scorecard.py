"""The scorecard's counts, its summary picture, and its list of every figure."""

from collections.abc import Mapping
from html import escape

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from analysis.display.page import show_html, table_html
from analysis.display.style import BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, VERMILION, new_figure
from analysis.papers.comparison import CAUSES, Comparison
from analysis.papers.registry import scorecard, title
from analysis.papers.showing import SYMBOLS, as_printed, badge, range_text, show_comparison
from analysis.papers.verdicts import VERDICTS

SUMMARY_ALT = (
    "Two bar charts with a bar for each paper. One divides its published figures into those that "
    "match, lie within our range and differ. The other divides those that differ by their cause."
)
_VERDICT_LOOKS = ((SKY, ""), (ORANGE, "//"), (VERMILION, "x"))
_CAUSE_LOOKS = ((GREEN, ""), (BLUE, "\\\\"), (PURPLE, "++"), (GREY, "."))


def counts(comparisons: Mapping[str, Comparison]) -> pd.DataFrame:
    return counts_of(scorecard(comparisons))


def counts_of(card: pd.DataFrame) -> pd.DataFrame:
    """Each paper's figures by verdict, and its misses by cause. Repeats are left out."""
    rows = {
        title(paper): {
            "figures": len(own),
            **own["verdict"].value_counts().reindex(VERDICTS, fill_value=0),
            **own["cause"].value_counts().reindex(CAUSES, fill_value=0),
            "partial inputs": (own["inputs"] == "partial").sum(),
        }
        for paper, own in card[card["repeat"] != "yes"].groupby("paper", sort=False)
    }
    return pd.DataFrame(rows).T


def summary(table: pd.DataFrame) -> Figure:
    figure = new_figure(1.75 + 0.33 * len(table))
    verdicts, causes = figure.subplots(1, 2, sharey=True)
    named = {verdict: f"{symbol} {verdict}" for verdict, symbol in SYMBOLS.items()}
    _stacked_bars(verdicts, table[list(VERDICTS)].rename(columns=named), _VERDICT_LOOKS)
    _stacked_bars(causes, table[list(CAUSES)], _CAUSE_LOOKS)
    verdicts.set_xlabel("Published figures")
    causes.set_xlabel("Figures that differ, by cause")
    verdicts.invert_yaxis()
    return figure


def _stacked_bars(axes: Axes, table: pd.DataFrame, looks: tuple[tuple[str, str], ...]) -> None:
    left = pd.Series(0, table.index)
    for (label, widths), (colour, hatch) in zip(table.items(), looks, strict=True):
        look: dict = {"color": colour, "hatch": hatch, "edgecolor": "white"}
        bars = axes.barh(table.index, widths, 0.72, left, label=label, **look)
        box = {"facecolor": "white", "edgecolor": "none", "boxstyle": "round,pad=0.1"}
        for text in axes.bar_label(bars, label_type="center", fontsize=8.5, bbox=box):
            text.set_visible(text.get_text() != "0")
        left += widths
    axes.set_xlim(0, 1.04 * max(left.max(), 1))
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.tick_params(axis="y", length=0)  # Beside a narrow bar, a tick reads as a minus sign.
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0.2, labelspacing=0.3)


def _figure_row(figure: pd.Series) -> list[str]:
    facets = {"paper": title(figure.paper), "verdict": figure.verdict, "cause": figure.cause}
    data = " ".join(f'data-{key}="{escape(value)}"' for key, value in facets.items())
    place = f"{title(figure.paper)}, Table {figure.table}" + " (a repeat)" * bool(figure["repeat"])
    name = escape(f"{figure['row']}: {figure['column']}") + "&nbsp;†" * (figure.inputs == "partial")
    judged = badge(figure.verdict, figure.verdict) + " (on the edge)" * figure.edge
    if figure.cause:
        judged += f'<br><a href="{escape(figure.evidence)}">{figure.cause}</a>'
    spread = f"<br><small>{range_text(figure)}</small>" if pd.notna(figure.low) else ""
    return [
        f'<th scope="row" {data}>{name}<br><small>{escape(place)}</small></th>',
        f"<td>{figure.printed}</td>",
        f"<td><b>{as_printed(figure.reproduced, figure.printed)}</b>{spread}</td>",
        f'<td class="words">{judged}</td>',
    ]


def show_figure_list(comparisons: Mapping[str, Comparison]) -> None:
    """One row for each figure. On the web page, scorecard.js puts filters above them."""
    figures = pd.concat(comparison.figures for comparison in comparisons.values())
    rows = [_figure_row(figure) for _, figure in figures.iterrows()]
    header = ["Figure", "Paper", "Ours", "Verdict and cause"]
    html = table_html(header, rows, "Every published figure", "figure-list")
    show_html(html, f"A list of {len(rows)} figures; see results/scorecard.csv.")


def show_every_figure(comparison: Comparison) -> None:
    """All of a paper's tables, as the released scorecard chapter shows them."""
    for table, figures in comparison.figures.groupby("table"):
        columns = list(figures["column"].unique())
        for start in range(0, len(columns), 4):
            caption = f"{title(comparison.paper)}, Table {table}{', continued' * bool(start)}."
            show_comparison(comparison, table, caption, columns[start : start + 4])
