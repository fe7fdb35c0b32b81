"""A comparison on the page: side-by-side tables, tested claims and settings."""

from collections.abc import Iterable, Sequence
from html import escape

import pandas as pd

from analysis.display.page import show_rows, table_html
from analysis.papers.choices import Setting
from analysis.papers.comparison import (
    INCONSISTENT,
    MISSING_DATA,
    UNEXPLAINED,
    UNSTATED_CHOICE,
    Claim,
    Comparison,
    anchor,
)
from analysis.papers.verdicts import DIFFERS, MATCHES, WITHIN_RANGE

SYMBOLS = {MATCHES: "✓", WITHIN_RANGE: "≈", DIFFERS: "✗"}
_VERDICT_WORDS = {
    MATCHES: ("matches ours", "match ours"),
    WITHIN_RANGE: ("lies within the range of chance", "lie within the range of chance"),
    DIFFERS: ("differs", "differ"),
}
_CAUSE_WORDS = {
    UNSTATED_CHOICE: "from a choice that the paper leaves unstated",
    MISSING_DATA: "from data that we lack",
    INCONSISTENT: "from an inconsistency in the paper",
    UNEXPLAINED: "that we cannot explain",
}


def as_printed(value: float, printed: str) -> str:
    """Format a value like the published figure beside it, but with enough digits to compare."""
    decimals = len(printed.partition(".")[2])
    return f"{value:.{decimals if abs(value) >= 20 else min(max(decimals, 1), 3)}f}"


def badge(verdict: str, text: str = "") -> str:
    """The verdict's symbol, followed by ``text``; alone, it is named for a screen reader."""
    name = "" if text else f' role="img" aria-label="{verdict}" title="{verdict}"'
    shown = f"{SYMBOLS[verdict]} {escape(text)}".strip()
    return f'<span class="verdict {verdict.split()[0]}"{name}>{shown}</span>'


def range_text(figure: pd.Series) -> str:
    if pd.isna(figure.low):
        return "–"
    return f"{as_printed(figure.low, figure.printed)} to {as_printed(figure.high, figure.printed)}"


def _words(html: str) -> str:
    return f'<td class="words">{html}</td>'


def _details(figures: pd.DataFrame, caption: str) -> str:
    """Ranges, causes and notes, folded away."""
    # Notes overlap, so each sentence is given once, and the figures refer to it by number.
    sentences = [[s.rstrip(".") for s in note.split(". ") if s] for note in figures["note"]]
    notes = list(dict.fromkeys(sentence for own in sentences for sentence in own))
    rows = []
    for (_, figure), own in zip(figures.iterrows(), sentences, strict=True):
        judged = badge(figure.verdict, figure.verdict)
        if figure.cause:
            link = f'<a href="#{anchor(figure.section)}">{escape(figure.section)}</a>'
            judged += f": {figure.cause}. See {link}."
        if figure["repeat"]:
            judged += " (a repeat)"
        rows.append(
            [
                f'<th scope="row">{escape(figure["row"])}, {escape(figure["column"])}</th>',
                f"<td>{range_text(figure)}</td>",
                _words(judged),
                f"<td>{', '.join(str(notes.index(sentence) + 1) for sentence in own)}</td>",
            ]
        )
    header = ["Figure", "95% of fresh runs", "Verdict and cause", "Notes"]
    listed = "".join(f"<li>{escape(note)}.</li>" for note in notes)
    return (
        '<details class="page-details"><summary>Ranges, causes and notes</summary>'
        f"{table_html(header, rows, f'Details. {caption}')}<ol>{listed}</ol></details>"
    )


def show_comparison(
    comparison: Comparison, table: int, caption: str, columns: Sequence[str] | None = None
) -> None:
    """Show one of the paper's tables, or some of its columns, with ours under each figure."""
    figures = comparison.figures[comparison.figures["table"] == table]
    columns = list(columns or figures["column"].unique())
    figures = figures[figures["column"].isin(columns)]
    rows = []
    for row, own in figures.groupby("row", sort=False):
        theirs, ours = dict.fromkeys(columns, "–"), dict.fromkeys(columns, "–")
        for _, figure in own.iterrows():
            theirs[figure["column"]] = figure.printed
            ours[figure["column"]] = (
                f"{badge(figure.verdict)}&nbsp;"
                f"<b>{as_printed(figure.reproduced, figure.printed)}</b>"
            )
        # One dagger serves a row; the notes say which of its figures lack what.
        name = escape(row) + "&nbsp;†" * bool((own["inputs"] == "partial").any())
        rows += [
            [f'<th scope="row">{name}</th>', '<td class="side">paper</td>']
            + [f"<td>{text}</td>" for text in theirs.values()],
            ["<td></td>", '<td class="side">ours</td>']
            + [f"<td>{text}</td>" for text in ours.values()],
        ]
    key = ", ".join(f"{symbol} {verdict}" for verdict, symbol in SYMBOLS.items()) + "."
    if (figures["inputs"] == "partial").any():
        key += " † We lack an input that the authors used."
    header = ["", "", *map(escape, columns)]
    show_rows(header, rows, caption, key, "comparison", _details(figures, caption))


def show_claims(claims: Iterable[Claim], caption: str = "The paper's claims, tested.") -> None:
    claims = list(claims)
    rows = []
    for claim in claims:
        tone = {1.0: MATCHES, 0.0: DIFFERS}.get(claim.share_held, WITHIN_RANGE)
        verdict = claim.verdict
        if claim.repeat_count > 1 and claim.share_held == 0:
            verdict = f"fails in all {claim.repeat_count} {claim.repeats}"
        judged = badge(tone, verdict) if claim.testable else f"? {verdict}"
        rows.append(
            [
                _words(escape(claim.statement)),
                _words(judged + "&nbsp;†" * bool(claim.lacking)),
                _words(escape(claim.evidence)),
            ]
        )
    lacking = " ".join(dict.fromkeys(claim.lacking for claim in claims if claim.lacking))
    counted = any(claim.repeat_count > 1 for claim in claims)
    footnote = (
        "Where the method involves chance, we ran it again with new random choices, and counted "
        "the runs in which the claim was true. " * counted + f"† {lacking}" * bool(lacking)
    )
    show_rows(["Claim", "Verdict", "Evidence"], rows, caption, footnote.strip(), kind="claims")


def show_settings(settings: Iterable[Setting]) -> None:
    settings = list(settings)
    rows = [
        [
            f'<th scope="row">{escape(setting.name)}</th>',
            _words(escape(setting.value)),
            _words(setting.source + "&nbsp;*" * setting.after_the_fact),
        ]
        for setting in settings
    ]
    late = any(setting.after_the_fact for setting in settings)
    footnote = "* This reading was found after the fact, with the published figures in view." * late
    caption = "Our settings, and where each comes from."
    show_rows(["Setting", "Value", "From"], rows, caption, footnote, kind="settings")


def tally(*comparisons: Comparison) -> str:
    """The verdicts of one paper or several, and the causes of the misses, in plain sentences."""
    figures = pd.concat(comparison.distinct for comparison in comparisons)
    verdicts, causes = figures["verdict"].value_counts(), figures["cause"].value_counts()
    outcomes = [
        f"{verdicts[verdict]} {words[int(verdicts[verdict] > 1)]}"
        for verdict, words in _VERDICT_WORDS.items()
        if verdict in verdicts
    ]
    reasons = [
        f"{causes[cause]} {words}" for cause, words in _CAUSE_WORDS.items() if cause in causes
    ]
    whose = "its" if len(comparisons) == 1 else "their"
    text = f"Of {whose} {len(figures)} published figures, {_listed(outcomes)}."
    return f"{text} Among the misses, we count {_listed(reasons)}." if reasons else text


def _listed(parts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))
