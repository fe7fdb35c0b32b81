"""The three official MATLAB 7.3 batch files."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from analysis.data.catalogue import BATCH_DATES, CONTINUED_AS, STOPPED_EARLY, load_catalogue
from analysis.data.cell import VOLTAGE_GRID_V, Cell, curve_table
from analysis.data.remote import RemoteFile
from analysis.errors import CycleLifeError

FETCH_COMMAND = "cyclelife fetch --official"
# Xiong 2023 follows Q(V) in batch 1 to cycle 260, the benchmark follows every cell to 150, and
# nothing uses a temperature after 100.
LAST_CURVE_CYCLE = {1: 260, 2: 150, 3: 150}
LAST_TEMPERATURE_CYCLE = 100
# Xiong's Figure 1 also draws these cells' last discharges, so their curves end with that one.
WITH_FINAL_CURVE = ("b1c20", "b1c19", "b1c9")

_URL = "https://data.matr.io/1/api/v1/file/{}/download"
_RECORDS = {1: 46, 2: 48, 3: 46}
_SUMMARY_FIELDS = {
    "IR": "internal_resistance_ohm",
    "QCharge": "charge_capacity_ah",
    "QDischarge": "discharge_capacity_ah",
    "Tavg": "mean_temperature_c",
    "Tmin": "min_temperature_c",
    "Tmax": "max_temperature_c",
    "chargetime": "charge_time_min",
}
# The sizes and checksums are as third parties report them; the publisher gives none.
_DOWNLOADS = {
    1: (
        "5c86c0b5fa2ede00015ddf66",
        3025320241,
        "9d928ab978f0e3c70b31cb833a749fedd35094d01af76475d69b40aa3497f5ba",
    ),
    2: (
        "5c86bf13fa2ede00015ddd82",
        2007331155,
        "63ab200d09ecb237fee5ef3a5c5db76e3212e3206a0bd92f769e1427fed338b8",
    ),
    3: (
        "5c86bd64fa2ede00015ddbb2",
        3236690412,
        "62c30e413b63e6144720e016deed3661fac8468641794a5807b123fe84717998",
    ),
}


def file_name(batch: int) -> str:
    return f"{BATCH_DATES[batch]}_batchdata_updated_struct_errorcorrect.mat"


def remote_files() -> tuple[RemoteFile, ...]:
    return tuple(
        RemoteFile(file_name(batch), _URL.format(key), size_bytes, sha256)
        for batch, (key, size_bytes, sha256) in _DOWNLOADS.items()
    )


def read_cells(folder: Path) -> Iterator[Cell]:
    """Yield the 124 cells, and the five of batch 1 that were stopped early, as measured."""
    from tqdm import tqdm  # Here, since `predict` imports this module and must start quickly.

    names = [*load_catalogue().index, *STOPPED_EARLY]
    for name in tqdm(names, "Reading the official files", leave=False, disable=None):
        cell = _read_record(folder, name, with_curves=True)
        if name in CONTINUED_AS:
            rest = _read_record(folder, CONTINUED_AS[name], with_curves=False).summary
            summary = pd.concat([cell.summary, rest.set_axis(rest.index + len(cell.summary))])
            cell = Cell(name, summary, cell.capacity_curves_ah, cell.temperature_curves_c)
        yield cell


def _read_record(folder: Path, name: str, with_curves: bool) -> Cell:
    try:
        import h5py
    except ImportError:
        raise CycleLifeError(
            f"Reading the official files in {folder} needs h5py, which is not installed with "
            "Python 3.15. Run `pip install h5py`, or set CYCLELIFE_SOURCE=mirror."
        ) from None

    batch, position = map(int, name[1:].split("c"))
    path = folder / file_name(batch)
    try:
        # Opened for each record, because HDF5 holds on to what it has seen until the file closes.
        with h5py.File(path, "r") as file:
            _check_batch(file, batch)
            return _parse(file, name, position, LAST_CURVE_CYCLE[batch] if with_curves else 0)
    except (OSError, KeyError, ValueError, IndexError, TypeError, RuntimeError) as error:
        if "truncated file" in str(error):
            fault = "is truncated"
        elif isinstance(error, PermissionError):
            fault = "cannot be opened: permission denied"
        elif "file signature not found" in str(error):
            fault = "is not a MATLAB 7.3 file"
        else:
            fault = f"is damaged, or is not the batch of {BATCH_DATES[batch]} ({error})"
        raise CycleLifeError(
            f'{path} {fault}. Move it away and run `{FETCH_COMMAND} --data "{folder}"`.'
        ) from None


def _check_batch(file: Any, batch: int) -> None:
    """Batches 1 and 3 both hold 46 records, so the date must tell them apart."""
    date = "".join(map(chr, file["batch_date"][()].ravel().astype(int)))
    if date != BATCH_DATES[batch] and date in BATCH_DATES.values():
        raise ValueError(f"it is dated {date}")
    if (records := file["batch/summary"].size) != _RECORDS[batch]:
        raise ValueError(f"it holds {records} records instead of {_RECORDS[batch]}")


def _parse(file: Any, name: str, position: int, last_cycle: int) -> Cell:
    def member(key: str) -> Any:
        return file[file["batch"][key][()].ravel()[position]]

    def vectors(key: str, up_to_cycle: int) -> dict[int, np.ndarray]:
        references = member("cycles")[key][()].ravel()[:up_to_cycle]
        arrays = {cycle: _vector(file, ref) for cycle, ref in enumerate(references, start=1)}
        return {cycle: array for cycle, array in arrays.items() if array is not None}

    def final(key: str) -> dict[int, np.ndarray]:
        """The last cycle that holds a whole curve: a test may stop part of the way through one."""
        references = member("cycles")[key][()].ravel()
        for cycle in range(len(references), last_cycle, -1):
            array = _vector(file, references[cycle - 1])
            if array is not None and array.size == VOLTAGE_GRID_V.size and np.isfinite(array).all():
                return {cycle: array}
        return {}

    def curves(key: str, up_to_cycle: int, with_final: bool = False) -> pd.DataFrame:
        rows = vectors(key, up_to_cycle) | (final(key) if with_final else {})
        values = np.reshape(list(rows.values()), (len(rows), len(VOLTAGE_GRID_V)))
        return curve_table(values, np.array(list(rows)))

    stored = member("summary")
    summary = pd.DataFrame(
        {field: stored[key][()].ravel() for key, field in _SUMMARY_FIELDS.items()}
    )
    summary.index = pd.RangeIndex(1, len(summary) + 1, name="cycle")
    last_warm_cycle = min(last_cycle, LAST_TEMPERATURE_CYCLE)
    times_min = vectors("t", last_warm_cycle)
    summary["temperature_integral_c_min"] = pd.Series(
        {
            cycle: np.trapezoid(temperatures_c, times_min[cycle])
            for cycle, temperatures_c in vectors("T", last_warm_cycle).items()
        },
        dtype=float,
    )
    curves_ah = curves("Qdlin", last_cycle, with_final=name in WITH_FINAL_CURVE)
    return Cell(name, summary, curves_ah, curves("Tdlin", last_warm_cycle))


def _vector(file: Any, reference: Any) -> np.ndarray | None:
    """Read through h5py's low-level interface: its wrappers cost more than these reads."""
    from h5py import h5a, h5r, h5s

    stored = h5r.dereference(reference, file.id)
    values = np.empty(stored.shape)
    if values.size <= 2 and h5a.exists(stored, b"MATLAB_empty"):
        return None
    stored.read(h5s.ALL, h5s.ALL, values)
    return values.ravel()
