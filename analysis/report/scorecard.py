"""The scorecard's counts, its summary picture, and its list of every figure."""

from collections.abc import Mapping
from html import escape

import pandas as pd
from matplotlib.figure import Figure

from analysis.display.page import show_html, table_html
from analysis.display.style import new_plot
from analysis.papers.comparison import CAUSES, Comparison
from analysis.papers.registry import scorecard, title
from analysis.papers.showing import as_printed, badge, range_mark, range_text
from analysis.papers.verdicts import VERDICTS

SUMMARY_ALT = (
    "A bar for each paper, divided into the published figures that match ours, those that lie "
    "within our range, and those that differ."
)
# From dark to light, so that they stay apart in greyscale: each bar's colour, and its number's.
_SHADES = (("#14476b", "white"), ("#7fb0d3", "black"), ("#ece6dc", "black"))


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
    """Each paper's verdicts, as shares of its figures."""
    figure, axes = new_plot(0.6 + 0.36 * len(table), 6.2)
    shares = table[list(VERDICTS)].div(table["figures"], axis="index")
    starts = shares.cumsum(axis="columns") - shares
    for verdict, (colour, ink) in zip(VERDICTS, _SHADES, strict=True):
        look: dict = {"color": colour, "edgecolor": "white", "label": verdict.capitalize()}
        bars = axes.barh(table.index, shares[verdict], 0.74, starts[verdict], **look)
        numbers = [str(count or "") for count in table[verdict]]
        axes.bar_label(bars, numbers, label_type="center", color=ink)
    axes.set(xlim=(0, 1), xticks=[], ymargin=0.02, frame_on=False)
    axes.invert_yaxis()
    axes.tick_params(length=0, pad=6)
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, fontsize=10, borderpad=0)
    return figure


def _figure_row(figure: pd.Series) -> list[str]:
    facets = {"paper": title(figure.paper), **figure[["verdict", "cause", "repeat"]]}
    data = " ".join(f'data-{key}="{escape(value)}"' for key, value in facets.items())
    place = f"{title(figure.paper)}, Table {figure.table}" + " (a repeat)" * bool(figure["repeat"])
    name = escape(f"{figure['row']}: {figure['column']}") + "&nbsp;†" * (figure.inputs == "partial")
    judged = badge(figure.verdict, figure.verdict) + " (on the edge)" * figure.edge
    judged += range_mark(figure)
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
