from analysis.papers.comparison import Comparison
from analysis.papers.registry import title
from analysis.papers.showing import show_comparison


def show_every_figure(comparison: Comparison) -> None:
    """All of a paper's tables, as the released scorecard chapter shows them."""
    for table, figures in comparison.figures.groupby("table"):
        columns = list(figures["column"].unique())
        for start in range(0, len(columns), 4):
            caption = f"{title(comparison.paper)}, Table {table}{', continued' * bool(start)}."
            show_comparison(comparison, table, caption, columns[start : start + 4])
