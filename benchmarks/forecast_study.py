"""Forecasting studies of 40 and 400 tables and of 40 exports, beside only reading their cells."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.timing import in_fresh_process, report
from tests.support.cycler import Cycler
from tests.support.fades import study_of

EXPORT_CYCLES = 400


def write_tables(folder: Path, count: int) -> None:
    for cell in study_of(count, 800, shape="knee", noise=0.0005)[0]:
        capacities = cell.summary["discharge_capacity_ah"].rename("Discharge Capacity (Ah)")
        capacities.rename_axis("Cycle").to_csv(folder / f"{cell.name}.csv", float_format="%.6f")


def write_exports(folder: Path, count: int) -> None:
    """Four exports, each linked under several names, since writing them takes longest."""
    for place, fade in enumerate(np.linspace(3.5e-4, 6.5e-4, 4)):
        table = Cycler(2.0, rows_per_step=100).cycles(EXPORT_CYCLES, fade=fade).table()
        table.to_csv(first := folder / f"{place}.csv", index=False, float_format="%.6f")
        for copy in range(1, count // 4):
            (folder / f"{place}_{copy}.csv").hardlink_to(first)


def main() -> None:
    studies = (
        ("tables", write_tables, 40),
        ("tables", write_tables, 400),
        ("exports", write_exports, 40),
    )
    for kind, write, count in studies:
        with tempfile.TemporaryDirectory() as folder:
            write(Path(folder), count)
            # The package loads its parts on first use, so both times include the imports.
            imports = "import analysis, pathlib"
            ours_s, peak_mb = in_fresh_process(imports, f"analysis.forecast({folder!r}, '80%')")
            reading = f"[analysis.read_cell(p).name for p in pathlib.Path({folder!r}).iterdir()]"
            reading_s, _ = in_fresh_process(imports, reading)
        remark = f"{ours_s / reading_s:.1f} times as long as reading. Peak {peak_mb:.0f} MB."
        report(f"{count} {kind}, with imports", ours_s, reading_s, remark)


if __name__ == "__main__":
    main()
