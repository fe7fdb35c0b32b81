"""A comparison on the page: side-by-side tables and tested claims."""

from collections.abc import Iterable, Sequence
from html import escape

import pandas as pd

from analysis.papers.comparison import Claim, Comparison
from analysis.report.page import show_rows

SYMBOLS = {"matches": "✓", "within range": "≈", "differs": "✗"}


def as_printed(value: float, printed: str) -> str:
    """Format a value like the published figure beside it, but with enough digits to compare."""
    decimals = len(printed.partition(".")[2])
    return f"{value:.{decimals if abs(value) >= 20 else min(max(decimals, 1), 3)}f}"


def _badge(text: str, verdict: str) -> str:
    return f'<span class="verdict {verdict.split()[0]}">{SYMBOLS[verdict]} {escape(text)}</span>'


def _entry(figure: pd.Series) -> str:
    ours, low, high = (as_printed(figure[k], figure.printed) for k in ("reproduced", "low", "high"))
    dagger = "†" if figure.inputs == "partial" else ""
    lines = [f"{figure.printed} → <b>{ours}</b>{dagger}"]
    if pd.notna(figure.low):
        lines.append(f"<small>{low} to {high}</small>")
    return f"<td>{'<br>'.join([*lines, _badge(figure.verdict, figure.verdict)])}</td>"


def show_comparison(
    comparison: Comparison, table: int, caption: str, columns: Sequence[str] | None = None
) -> None:
    """Show one of the paper's tables, or some of its columns, with our values and verdicts."""
    figures = comparison.figures[comparison.figures["table"] == table]
    columns = list(columns or figures["column"].unique())
    figures = figures[figures["column"].isin(columns)]
    entries = {(f["row"], f["column"]): _entry(f) for _, f in figures.iterrows()}
    rows = [
        [f'<th scope="row">{escape(row)}</th>']
        + [entries.get((row, column), "<td>–</td>") for column in columns]
        for row in figures["row"].unique()
    ]
    key = "Published → reproduced"
    key += ", with the central 95% of our repeats." if figures["low"].notna().any() else "."
    if (figures["inputs"] == "partial").any():
        key += " † Partial inputs."
    # Notes overlap, so each sentence is given once.
    sentences = (s.rstrip(".") for note in figures["note"] for s in note.split(". ") if s)
    footnote = " ".join([key, *(f"{sentence}." for sentence in dict.fromkeys(sentences))])
    show_rows(["", *map(escape, columns)], rows, caption, footnote, kind="comparison")


def show_claims(claims: Iterable[Claim], caption: str = "The paper's claims, tested.") -> None:
    claims = list(claims)
    rows = []
    for claim in claims:
        tone = {1.0: "matches", 0.0: "differs"}.get(claim.share_held, "within range")
        rows.append(
            [
                f'<td class="words">{escape(claim.statement)}</td>',
                f'<td class="words">{_badge(claim.verdict, tone)}{"†" * bool(claim.lacking)}</td>',
                f'<td class="words">{escape(claim.evidence)}</td>',
            ]
        )
    lacking = " ".join(dict.fromkeys(claim.lacking for claim in claims if claim.lacking))
    footnote = f"† Partial inputs. {lacking}" if lacking else ""
    show_rows(["Claim", "Verdict", "Evidence"], rows, caption, footnote, kind="claims")
