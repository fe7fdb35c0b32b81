"""Read a Parquet file, through DuckDB."""

import base64
import glob
import io
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd
from arro3.core import DataType
from arro3.io import read_ipc_stream

from analysis.data.exports.limits import Budget
from analysis.data.exports.tables import thresholds as th
from analysis.data.exports.tables.columns import Choices
from analysis.data.exports.tables.header import Table, header_of_names

_SETTINGS: dict = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "memory_limit": "1GB",
    "temp_directory": "",
    "threads": 1,
}
_NUMBERS = ("INT", "FLOAT", "DOUBLE", "DECIMAL")


def read_parquet(path: Path, choices: Choices, budget: Budget) -> list[Table]:
    name = [glob.escape(str(path.absolute()))]  # DuckDB takes a name as a pattern.
    source = "read_parquet(?, hive_partitioning = false)"
    with duckdb.connect(config=_SETTINGS) as database:
        database.execute("SET enable_progress_bar = false")
        [(rows,)] = database.execute(f"SELECT count(*) FROM {source}", name).fetchall()
        budget.take_rows(rows)
        sizes = "SELECT sum(total_uncompressed_size) FROM parquet_metadata(?)"
        budget.take_unpacked(database.execute(sizes, name).fetchall()[0][0] or 0)
        schema = database.execute(f"DESCRIBE SELECT * FROM {source}", name).fetchall()
        header = header_of_names(str(path), [column[0] for column in schema], choices, rows)
        wanted = ", ".join(
            f'{_expression(column.position, schema[column.position][1])} AS "{quantity}"'
            for quantity, column in header.columns.items()
        )
        values = database.execute(f"SELECT {wanted} FROM {source} LIMIT {rows}", name).df()
        stored = "SELECT value FROM parquet_kv_metadata(?) WHERE key = 'ARROW:schema'"
        arrow = database.execute(stored, name).fetchone()
    units = _duration_units(base64.b64decode(arrow[0])) if arrow else {}
    # A type that has its own unit overrules the heading's.
    for quantity, column in header.columns.items():
        kind = schema[column.position][1]
        if kind.startswith("TIMESTAMP"):
            column.unit = "s"
        elif unit := "s" if kind.startswith(("INTERVAL", "TIME")) else units.get(column.heading):
            values[quantity] = pd.to_timedelta(values[quantity], unit)
    return [Table(str(path), header, values)]


def _duration_units(message: bytes) -> dict[str, Any]:
    """Parquet has no durations, so pandas and Polars store counts, and the unit in Arrow's schema.

    DuckDB does not read that schema.
    """
    schema = read_ipc_stream(io.BytesIO(message)).schema
    return {
        name: kind.time_unit
        for name, kind in zip(schema.names, schema.types, strict=True)
        if DataType.is_duration(kind)
    }


def _expression(position: int, kind: str) -> str:
    """Columns go by number, so that no text from the file enters the query."""
    column = f"#{position + 1}"
    if kind.endswith(("]", ")")) and not kind.startswith("DECIMAL"):
        return "NULL::DOUBLE"  # Lists and records.
    if kind.startswith(("TIME", "INTERVAL")):
        return f"epoch({column})"
    if any(number in kind for number in _NUMBERS):
        return f"{column}::DOUBLE"
    return f"left({column}::VARCHAR, {th.LONGEST_TEXT})"
