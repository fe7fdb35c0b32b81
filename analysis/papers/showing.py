"""A comparison on the page: headlines, side-by-side tables, claims, causes and settings."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape

import pandas as pd

from analysis.display.page import show_rows, table_html
from analysis.papers.choices import Setting
from analysis.papers.comparison import Claim, Comparison, anchor
from analysis.papers.registry import headlines
from analysis.papers.verdicts import DIFFERS, MATCHES, WITHIN_RANGE
from analysis.papers.wording import (
    claim_verdict,
    gap_text,
    place_in_range,
    sentences_of,
)

SYMBOLS = {MATCHES: "✓", WITHIN_RANGE: "≈", DIFFERS: "✗"}
RANGE_KEY = (
    "Under each ≈ is how far ours lies from the paper's figure, and a dot that places the paper's "
    "figure in our range, from low to high."
)
_LACKING_KEY = "† We lack an input that the authors used."
_RANGE_STEPS = 5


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


def range_mark(figure: pd.Series) -> str:
    """For a figure within range, its gap and a sketch of the range. It needs no style sheet."""
    if figure.verdict != WITHIN_RANGE:
        return ""
    step = min(int(_RANGE_STEPS * place_in_range(figure)), _RANGE_STEPS - 1)
    sketch = f"├{'─' * step}●{'─' * (_RANGE_STEPS - 1 - step)}┤"
    name = _range_words(figure)
    return (
        f' <br><small class="range-mark" style="font-size:85%">{gap_text(figure)} <span role="img" '
        f'aria-label="{name}" title="{name}" style="white-space:nowrap;font-size:80%">{sketch}'
        "</span></small>"
    )


def _range_words(figure: pd.Series) -> str:
    return f"{figure.printed} lies {place_in_range(figure):.0%} of the way up {range_text(figure)}"


def _sentence(phrase: str) -> str:
    return phrase[0].upper() + phrase[1:]


def _words(html: str) -> str:
    return f'<td class="words">{html}</td>'


def _details(figures: pd.DataFrame, caption: str) -> str:
    """Ranges, causes and notes, folded away."""
    sentences, notes = [sentences_of([n]) for n in figures["note"]], sentences_of(figures["note"])
    rows = []
    for (_, figure), own in zip(figures.iterrows(), sentences, strict=True):
        judged = badge(figure.verdict, figure.verdict)
        if figure.verdict == WITHIN_RANGE:
            judged += f": ours is off by {gap_text(figure)}, and {_range_words(figure)}."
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
    listed = "".join(f"<li>{escape(note)}</li>" for note in notes)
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
                f"<b>{as_printed(figure.reproduced, figure.printed)}</b>{range_mark(figure)}"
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
    if (figures["verdict"] == WITHIN_RANGE).any():
        key += f" {RANGE_KEY}"
    if (figures["inputs"] == "partial").any():
        key += f" {_LACKING_KEY}"
    header = ["", "", *map(escape, columns)]
    show_rows(header, rows, caption, key, "comparison", _details(figures, caption))


def _claim_badge(claim: Claim, words: str) -> str:
    tone = {1.0: MATCHES, 0.0: DIFFERS}.get(claim.share_held, WITHIN_RANGE)
    shown = badge(tone, words) if claim.is_tested else f"? {words}"
    return shown + "&nbsp;†" * bool(claim.lacking)


def show_headlines(comparisons: Comparison | Mapping[str, Comparison]) -> None:
    """Each paper's main claim. Several papers, by name, link to their chapters."""
    by_name = (
        {comparisons.paper: comparisons} if isinstance(comparisons, Comparison) else comparisons
    )
    rows, table = [], headlines(by_name).set_index("paper")
    for paper, own in table.iterrows():
        name = escape(own.title)
        name = f'<a href="{paper}.html">{name}</a>' if by_name is comparisons else name
        remark = f" <br><small>{escape(own.remark)}</small>" * bool(own.remark)
        texts = [*map(escape, own[["claim", "published", "reproduced"]])]
        texts.append(_claim_badge(by_name[paper].claims[0], own.verdict) + remark)
        rows.append([f'<th scope="row">{name}</th>', *map(_words, texts)])
    header = ["Paper", "Its main claim", "Its figure", "Ours", "Does it hold?"]
    caption = "What each paper claims" if len(rows) > 1 else "What the paper claims"
    footnote = _LACKING_KEY * bool((table["inputs"] == "partial").any())
    show_rows(header, rows, f"{caption}, and what we find.", footnote, kind="headlines")


def show_causes(comparison: Comparison) -> None:
    """A row for each piece of evidence, so that one which moves many figures is told once."""
    rows = [
        [
            _words(f'<a href="#{anchor(own.section)}">{escape(_sentence(own.subject))}</a>'),
            _words("arithmetic" if own.is_arithmetic else "experiment"),
            f"<td>{len(comparison.without_repeats(own.places))}</td>",
            _words(own.cause if own.places else "–"),
        ]
        for own in comparison.accounts
    ]
    rule = (
        "A miss gets a cause only if one change brings every figure of its method into agreement, "
        "or if arithmetic on the paper's own numbers accounts for it."
    )
    header = ["What we tested", "By", "Misses accounted for", "Cause"]
    show_rows(header, rows, "The evidence on the misses.", rule, "causes")


def show_claims(claims: Iterable[Claim], caption: str = "The paper's claims, tested.") -> None:
    claims = list(claims)
    rows = [
        [
            _words(escape(claim.statement)),
            _words(_claim_badge(claim, claim_verdict(claim))),
            _words(escape(f"{claim.departure} {claim.evidence}".strip())),
        ]
        for claim in claims
    ]
    lacking = " ".join(sentences_of(claim.lacking for claim in claims))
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
