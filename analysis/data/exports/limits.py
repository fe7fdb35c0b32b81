"""How much the reader accepts for one cell."""

from analysis.errors import CycleLifeError

MAX_BYTES = 2_000_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
MAX_ROWS = 10_000_000
MAX_FILES = 5_000
HEADER_SEARCH_ROWS = 1_000


def enforce(source: str, amount: int, limit: int, unit: str) -> None:
    if amount > limit:
        raise CycleLifeError(
            f"{source} is too large: it holds {amount:,} {unit}, and the limit for one cell is "
            f"{limit:,}. Export fewer cycles; a prediction needs only the first 100."
        )
