"""A table for the terminal."""

from collections.abc import Container, Sequence


def aligned(rows: Sequence[Sequence[str]], words: Container[str]) -> list[str]:
    """A line for each row. Columns whose heading is among ``words`` go left, and numbers right."""
    columns = []
    for column in zip(*rows, strict=True):
        pad, width = str.ljust if column[0] in words else str.rjust, max(map(len, column))
        columns.append([pad(text, width) for text in column])
    return ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]
