"""A comparison in sentences."""

from collections import Counter
from collections.abc import Iterable

import pandas as pd

from analysis.papers.comparison import (
    INCONSISTENT,
    MISSING_DATA,
    UNEXPLAINED,
    UNSTATED_CHOICE,
    Account,
    Claim,
    Comparison,
)
from analysis.papers.verdicts import DIFFERS, MATCHES, WITHIN_RANGE

_VERDICT_WORDS = {
    MATCHES: ("matches ours", "match ours"),
    WITHIN_RANGE: ("lies within the range of chance", "lie within the range of chance"),
    DIFFERS: ("differs", "differ"),
}
_CAUSE_WORDS = {
    UNSTATED_CHOICE: ("one unstated choice", "{} unstated choices"),
    MISSING_DATA: ("one input that we lack", "{} inputs that we lack"),
    INCONSISTENT: ("one inconsistency in the paper", "{} inconsistencies in the papers"),
}
_MOST_NAMED = 4


def listed(parts: Iterable[str]) -> str:
    *others, last = parts
    return f"{', '.join(others)} and {last}" if others else last


def claim_verdict(claim: Claim) -> str:
    never_held = claim.repeat_count > 1 and claim.share_held == 0
    return f"fails in all {claim.repeat_count} {claim.repeats}" if never_held else claim.verdict


def headline_verdict(claim: Claim) -> str:
    """The repeats are counted only if they disagree."""
    return {1.0: "holds", 0.0: "fails"}.get(claim.share_held, claim.verdict)


def sentences_of(notes: Iterable[str]) -> list[str]:
    """Notes overlap, so give each of their sentences once."""
    return list(dict.fromkeys(f"{s.rstrip('.')}." for note in notes for s in note.split(". ") if s))


def gap_text(figure: pd.Series) -> str:
    """How far ours lies from the published figure, in the terms of that figure's tolerance."""
    gap = figure.reproduced - figure.published
    texts = {"r2": f"{gap:+.2f}", "coverage": f"{gap:+.1f} points"}
    return (texts.get(figure.kind) or f"{gap / abs(figure.published):+.0%}").replace("-", "−")


def place_in_range(figure: pd.Series) -> float:
    """Where the published figure lies: 0 at the low end of our range, and 1 at the high end."""
    return float((figure.published - figure.low) / (figure.high - figure.low))


def how_far_within_range(*comparisons: Comparison) -> str:
    """How little "within range" can mean, in this run."""
    figures = pd.concat(comparison.distinct for comparison in comparisons)
    own = figures[figures["verdict"] == WITHIN_RANGE]
    if own.empty:
        return "No figure is only within range."
    size = own["published"].abs()
    gaps, widths = (own["reproduced"] - own["published"]).abs() / size, own["high"] - own["low"]
    return (
        f"“Within range” is a weak verdict. Where we give it, ours is off by a median of "
        f"{gaps.median():.0%} and by up to {gaps.max():.0%}, and the median range spans "
        f"{(widths / size).median():.0%} of the published figure."
    )


def tally(*comparisons: Comparison) -> str:
    """The verdicts of one paper or several, and the findings behind the misses."""
    figures = pd.concat(comparison.distinct for comparison in comparisons)
    verdicts, causes = figures["verdict"].value_counts(), figures["cause"].value_counts()
    outcomes = [
        f"{verdicts[verdict]} {words[int(verdicts[verdict] > 1)]}"
        for verdict, words in _VERDICT_WORDS.items()
        if verdict in verdicts
    ]
    findings = Counter(a.cause for own in comparisons for a in own.accounts if a.places)
    reasons = [
        f"{causes[cause]} from {words[findings[cause] > 1].format(findings[cause])}"
        for cause, words in _CAUSE_WORDS.items()
        if cause in causes
    ]
    if UNEXPLAINED in causes:
        reasons.append(f"{causes[UNEXPLAINED]} that we cannot explain")
    whose, papers = ("the paper's", "paper") if len(comparisons) == 1 else ("their", "papers")
    text = f"Of {whose} {len(figures)} published figures, {listed(outcomes)}."
    misses = f" Among the misses, we count {listed(reasons)}." if reasons else ""
    if reasons and all(own.headline and own.claims[0].departure for own in comparisons):
        misses = " This run departs from the paper's protocol, so its misses are not the paper's."
    return text + misses.replace("in the papers", f"in the {papers}")


def outcome(comparison: Comparison, section: str) -> str:
    """What the rule for causes made of the evidence under one heading, in Markdown."""
    accounts = [account for account in comparison.accounts if account.section == section]
    if not accounts:
        raise KeyError(f"{comparison.paper} has no evidence under the heading {section!r}.")
    tried = {place for account in accounts for place in account.tried}
    missed = [place for place in comparison.misses() if place in tried]
    if not missed:
        return f"{_attempt(accounts)} None of the figures that this bears on differs."
    sentences = [f"{_attempt([own])} {_finding(comparison, own)}" for own in accounts if own.places]
    if fruitless := [account for account in accounts if not account.places]:
        has_causes = any(comparison.figure(*place).cause != UNEXPLAINED for place in missed)
        is_moot = all(account.cause == UNEXPLAINED for account in fruitless)
        sentences += [
            _attempt(fruitless),
            "A parameter had already changed that, so it can give no cause."
            if is_moot
            else f"That accounts for no {'further ' * has_causes}miss.",
        ]
    return " ".join([*sentences, left_unexplained(comparison, section)]).strip()


def left_unexplained(comparison: Comparison, section: str) -> str:
    """The unexplained misses that point to this heading, so that each is told once."""
    figures = comparison.distinct
    left = figures[(figures["section"] == section) & (figures["cause"] == UNEXPLAINED)]
    if left.empty:
        return ""
    if len(left) > _MOST_NAMED:
        return f"In {_rows(left['row'])}, {len(left)} misses stay **unexplained**."
    gaps = (f"{own.row}, {own.column} (ours {gap_text(own)})" for own in left.itertuples())
    return f"What stays **unexplained**: {'; '.join(gaps)}."


def _attempt(accounts: list[Account]) -> str:
    sentences = [
        f"We tested this reading of the paper's own numbers: {account.subject}."
        for account in accounts
        if account.is_arithmetic
    ]
    if changes := [account.subject for account in accounts if not account.is_arithmetic]:
        alone = "one at a time" if len(changes) > 1 else "and nothing else"
        sentences.append(f"We changed {listed(changes)}, {alone}.")
    return " ".join(sentences)


def _finding(comparison: Comparison, account: Account) -> str:
    if account.is_arithmetic:
        rows = _rows(row for row, runs in account.agreeing.items() if runs)
        shown = f"The published figures of {rows} obey it to their last digit, and ours do not."
    else:
        methods = account.figures.set_index(["table", "row", "column"])["method"]
        rows = _rows(methods.loc[list(account.places)])
        shown = f"That can bring every figure into agreement, for {rows}."
    count = len(comparison.without_repeats(account.places)) or len(account.places)
    return (
        f"{shown} This one finding accounts for {count} miss{'es' * (count > 1)}, with the cause "
        f"**{account.cause}**. It does not prove what the authors did."
    )


def _rows(names: Iterable[str]) -> str:
    rows = list(dict.fromkeys(names))
    if len(rows) > _MOST_NAMED:
        return "several rows"
    return f"the row{'s' * (len(rows) > 1)} {listed(f'“{row}”' for row in rows)}"
