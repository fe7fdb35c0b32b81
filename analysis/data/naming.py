"""Names that stay apart: those of cells whose files share one, and long ones that must be cut."""

import os
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from analysis.data.exports.names import cell_name, printable


def distinct_names(paths: Sequence[Path]) -> list[str]:
    """Each cell's name, safe to print, with as much of its path as tells it from the others.

    ``a/export.csv`` and ``b/export.csv`` are ``a/export`` and ``b/export``.
    """
    names = [cell_name(path) for path in paths]
    # abspath, since resolving a link would give a name that the user never typed.
    parts = [Path(os.path.abspath(path)).parts for path in paths]  # noqa: PTH100
    for places in _alike(names):
        own = {parts[place] for place in places}
        # Files of one folder differ only in their endings.
        needs_ending = len({each[:-1] for each in own}) < len(own)
        ends = [(*parts[p][:-1], parts[p][-1] if needs_ending else names[p]) for p in places]
        depth = 1
        while len({end[-depth:] for end in ends}) < len(own):
            depth += 1
        for place, end in zip(places, ends, strict=True):
            names[place] = Path(*end[-depth:]).as_posix()
    return numbered_if_alike(map(printable, names))


def numbered_if_alike(names: Iterable[str]) -> list[str]:
    """Number the names that look the same, in their order."""
    names = list(names)
    taken = set(map(_look, names))
    for places in _alike(names):
        number = 0
        for place in places:
            while _look(numbered := f"{names[place]} ({(number := number + 1)})") in taken:
                continue
            names[place] = numbered
    return names


def shortened(names: Iterable[str], width: int) -> list[str]:
    """Cut long names to ``width``, and keep in each a part that differs from the others."""
    names = list(names)
    labels = [_cut(name, width) for name in names]
    for places in _alike(labels):
        for place in places:
            if others := {names[other] for other in places} - {names[place]}:
                starts = (os.path.commonprefix([names[place], each]) for each in others)  # noqa: RUF071
                shared = max(map(len, starts))
                start = max(shared - width // 4, 0)
                labels[place] = _cut("…" * bool(start) + names[place][start:], width)
    # Where that is not enough, a long label is better than a wrong one.
    counts = Counter(label for label, _ in set(zip(labels, names, strict=True)))
    return [name if counts[label] > 1 else label for label, name in zip(labels, names, strict=True)]


def _cut(name: str, width: int) -> str:
    half = (width - 1) // 2
    return name if len(name) <= width else f"{name[: width - 1 - half]}…{name[-half:]}"


def _look(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).split())


def _alike(names: Sequence[str]) -> list[list[int]]:
    places: dict[str, list[int]] = {}
    for place, name in enumerate(names):
        places.setdefault(_look(name), []).append(place)
    return [each for each in places.values() if len(each) > 1]
