"""Read Neware's .nda and .ndax files, through NewareNDA."""

import re
import zipfile
from pathlib import Path

import pandas as pd
from NewareNDA import NewareNDA, NewareNDAx

from analysis.data.exports.limits import Budget
from analysis.data.exports.tables.columns import Choices
from analysis.data.exports.tables.header import Table, table_of_frame

_HEADINGS = {"Time": "Time(s)", "Voltage": "Voltage(V)"}
# The library holds every record in memory before it can count them, so count by size first.
_NDA_HEADER_BYTES, _NDA_FIXED_HEADER_VERSION = 1024, 130
_NDA_RECORD_BYTES = (52, 56, 88)
_NDAX_RECORD_BYTES = (8, 94)


def read_nda(path: Path, choices: Choices, budget: Budget) -> list[Table]:
    body_bytes = path.stat().st_size - _NDA_HEADER_BYTES
    budget.check_rows(body_bytes // max(_NDA_RECORD_BYTES))
    records = NewareNDA.read_nda(str(path), software_cycle_number=True)
    # A whole file ends after a record or in a long footer. The library skips a broken record.
    cut = any(0 < body_bytes - len(records) * size < size for size in _NDA_RECORD_BYTES)
    if cut and NewareNDA.read_nda_metadata(path)["nda_version"] == _NDA_FIXED_HEADER_VERSION:
        raise EOFError("it ends in the middle of a record")
    return [_table(path, records, choices, budget)]


def read_ndax(path: Path, choices: Choices, budget: Budget) -> list[Table]:
    with zipfile.ZipFile(path) as archive:
        # Where times and steps have files of their own, a record is only a voltage and a current.
        size = min if "data_runInfo.ndc" in archive.namelist() else max
        budget.check_rows(archive.getinfo("data.ndc").file_size // size(_NDAX_RECORD_BYTES))
    # As in Neware's own exports, each charge after a discharge starts a cycle.
    records = NewareNDAx.read_ndax(str(path), software_cycle_number=True)
    return [_table(path, records, choices, budget)]


def _table(path: Path, records: pd.DataFrame, choices: Choices, budget: Budget) -> Table:
    budget.take_rows(len(records))
    # V1, t1 and so on are auxiliary channels, of which only the thermocouples are wanted.
    others = [name for name in records if re.fullmatch(r"[VtH?]-?\d+", name)]
    return table_of_frame(
        str(path), records.drop(columns=others).rename(columns=_HEADINGS), choices
    )
