"""``cyclelife predict --report`` on 100 exports of 100 cycles, beside plain ``predict``.

The exports are made up, and short, which favours the baseline. An argument sets their rows a cycle.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.timing import report, timed
from tests.support.cells import export_of, made_up_cell

CELLS, DIFFERENT_CELLS = 100, 10


def run_predict(*arguments: object) -> None:
    code = "import sys; from analysis.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", code, "predict", *map(str, arguments)]
    subprocess.run(command, check=True, capture_output=True)


def main() -> None:
    rows = int(sys.argv[1]) if len(sys.argv) > 1 else 100
    # One in ten is too large for the model, so that the page needs both of its backdrops.
    capacities_ah = [2.5] + [1.06] * (DIFFERENT_CELLS - 1)
    texts = [
        export_of(made_up_cell(sag_v=sag_v, capacity_ah=ah), rows).round(6).to_csv(index=False)
        for sag_v, ah in zip(np.linspace(0.01, 0.03, DIFFERENT_CELLS), capacities_ah, strict=True)
    ]
    with tempfile.TemporaryDirectory() as folder:
        paths, page = [Path(folder, f"{n}.csv") for n in range(CELLS)], Path(folder, "report.html")
        for number, path in enumerate(paths):
            path.write_text(texts[number % DIFFERENT_CELLS])
        plain_s, _ = timed(lambda: run_predict(*paths))
        ours_s, _ = timed(lambda: run_predict(*paths, "--report", page))
        remark = f"The page has {page.stat().st_size / 1e6:.1f} MB."
    report(f"A report on {CELLS} cells", ours_s, plain_s, remark)


if __name__ == "__main__":
    main()
