"""How much the reader accepts for one cell."""

from dataclasses import dataclass

from analysis.errors import CycleLifeError

MAX_BYTES = 2_000_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
MAX_ROWS = 10_000_000
MAX_FILES = 5_000
MAX_COLUMNS = 1_000
HEADER_SEARCH_ROWS = 1_000
# For a list of cells.
MAX_LIST_BYTES = 5_000_000
MAX_LIST_ROWS = 100_000


def enforce(source: str, amount: int, limit: int, unit: str) -> None:
    """``amount`` may be only how far a count has got, so the message does not give it."""
    if amount > limit:
        raise CycleLifeError(
            f"{source} is too large: it holds more than {limit:,} {unit}, the limit for one cell. "
            "Export fewer cycles; a prediction needs only the first 100."
        )


@dataclass
class Budget:
    """What the files of one cell have used so far. A format checks it before it takes memory."""

    source: str
    rows: int = 0
    unpacked_bytes: int = 0

    def check_rows(self, more: int) -> None:
        enforce(self.source, self.rows + more, MAX_ROWS, "rows")

    def take_rows(self, count: int) -> None:
        self.check_rows(count)
        self.rows += count

    def take_unpacked(self, size_bytes: int) -> None:
        self.unpacked_bytes += size_bytes
        limit = min(MAX_BYTES, MAX_UNPACKED_BYTES)
        enforce(self.source, self.unpacked_bytes, limit, "bytes when unpacked")
