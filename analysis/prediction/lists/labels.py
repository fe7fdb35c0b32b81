"""Names of batches and protocols, which one person may spell in several ways."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping

from analysis.data.exports.names import listing, printable

_DIFFERENCES = "a full stop or a dash, a space, letter case or Unicode form"


def tidy_labels(kind: str, labels: Mapping[int, str]) -> tuple[list[str], list[str]]:
    """Give each row's label in its commonest spelling, and warn of every guess.

    ``labels`` is by row number. A batch that is split in two would be tested on itself.
    """
    rows: dict[str, int] = {}
    for number, label in labels.items():
        rows.setdefault(label, number)
    spellings: dict[str, list[str]] = {}
    for label, _ in Counter(labels.values()).most_common():
        spellings.setdefault(_key(label), []).append(label)
    # 1.1, 1-1 and 11 may well be two.
    near: dict[str, list[str]] = {}
    for key, (first, *_) in spellings.items():
        near.setdefault(re.sub("[._-]", "", key), []).append(first)
    outcomes = {
        "count as one. If they are not, name them more differently": spellings,
        "count as different ones. If they are one, spell them alike": near,
    }
    warnings = [
        f"The {kind} names {listing([f'{name!r} (row {rows[name]})' for name in names])} differ "
        f"only by {_DIFFERENCES}, and {outcome}."
        for outcome, groups in outcomes.items()
        for names in groups.values()
        if len(names) > 1
    ]
    blank = [number for number, label in labels.items() if not label]
    if 0 < len(blank) < len(labels):
        warnings.append(
            f"No {kind} is given in row{'s' * (len(blank) > 1)} {listing(blank)}, so those count "
            f"as one {kind}."
        )
    return [spellings[_key(label)][0] for label in labels.values()], [*map(printable, warnings)]


def _key(label: str) -> str:
    """The same in any case, spacing or Unicode form. 1.0 is 1, and "No. 1." is "No 1"."""
    folded = unicodedata.normalize("NFKC", label.casefold()).casefold()
    plain = "".join(filter(str.isprintable, folded)).replace(" ", "")
    return re.sub(r"(?<=\d)[.,]0+$|(?<!\d)\.|\.(?!\d)", "", plain) or plain
