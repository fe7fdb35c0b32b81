"""Reading an export of 100 thousand and of 1 million rows, beside pandas only parsing it."""

import tempfile
from pathlib import Path

from benchmarks.timing import in_fresh_process, report
from tests.support.cells import export_of, made_up_cell

ROWS_PER_CYCLE = 1000
_ROWS_OUTSIDE_DISCHARGE = 34


def main() -> None:
    for rows in (10_000, 100_000, 1_000_000):
        cell = made_up_cell(rows // ROWS_PER_CYCLE)
        with tempfile.TemporaryDirectory() as folder:
            path = str(Path(folder, "cell.csv"))
            export_of(cell, ROWS_PER_CYCLE - _ROWS_OUTSIDE_DISCHARGE).to_csv(path, index=False)
            ours_s, ours_mb = in_fresh_process(
                "from analysis import read_cell", f"read_cell({path!r})"
            )
            plain_s, plain_mb = in_fresh_process("import pandas", f"pandas.read_csv({path!r})")
        report(f"{rows:,} rows", ours_s, plain_s, f"Peak {ours_mb:.0f} MB against {plain_mb:.0f}.")


if __name__ == "__main__":
    main()
