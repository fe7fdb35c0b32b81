from analysis.papers.wording import listed


def in_words(rows: list[str]) -> str:
    return listed(row.replace(", ", " on ") for row in rows)
