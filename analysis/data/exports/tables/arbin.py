"""Read Arbin's .res files, which are Access databases, through access-parser."""

from pathlib import Path

import pandas as pd
from access_parser import AccessParser

from analysis.data.exports.limits import Budget
from analysis.data.exports.tables import thresholds as th
from analysis.data.exports.tables.columns import Choices
from analysis.data.exports.tables.header import NotAnExportError, Table, table_of_frame

_SERIES = "Channel_Normal_Table"
_KEYS = ["Test_ID", "Data_Point"]
_TEMPERATURE_TYPE = 1
_HEADINGS = {
    "Test_Time": "Test_Time(s)",
    "Step_Time": "Step_Time(s)",
    "Current": "Current(A)",
    "Voltage": "Voltage(V)",
    "Charge_Capacity": "Charge_Capacity(Ah)",
    "Discharge_Capacity": "Discharge_Capacity(Ah)",
}


def read_res(path: Path, choices: Choices, budget: Budget) -> list[Table]:
    database = AccessParser(str(path))
    if path.stat().st_size % database.page_size:
        raise EOFError("it ends in the middle of a page")
    if _SERIES not in database.catalog:
        raise NotAnExportError(
            f"{path} is an Access database, but not Arbin's: it has no {_SERIES}. "
            "Export the test as CSV."
        )
    records = _records(database, _SERIES, budget)
    budget.take_rows(len(records))
    if len(records):
        records = records.sort_values(_KEYS)
        readings = _records(database, "Auxiliary_Table", budget)
        if len(readings):
            readings = readings[readings["Data_Type"] == _TEMPERATURE_TYPE]
            for index, sensor in readings.drop_duplicates([*_KEYS, "Auxiliary_Index"]).groupby(
                "Auxiliary_Index"
            ):
                sensor = sensor[[*_KEYS, "X"]].rename(columns={"X": f"Aux_Temperature_{index}(C)"})
                records = records.merge(sensor, how="left", on=_KEYS)
    return [table_of_frame(str(path), records.rename(columns=_HEADINGS), choices)]


def _records(database: AccessParser, name: str, budget: Budget) -> pd.DataFrame:
    if name not in database.catalog:
        return pd.DataFrame()
    if (table := database.get_table(name)) is None:
        raise EOFError(f"{name} is missing")
    declared = table.table_header.number_of_rows
    budget.check_rows(declared if name == _SERIES else 0)
    # A table with no rows comes as an empty string for each column.
    records = pd.DataFrame({heading: list(values) for heading, values in table.parse().items()})
    # Access leaves its count a few rows out if it is stopped while it writes.
    if len(records) < th.WHOLE_TABLE_SHARE * declared:
        raise EOFError(f"it has {len(records):,} of its {declared:,} rows")
    return records
