"""Each format gives the same cell, within the limits, and damage gets one clear message."""

import bz2
import gzip
import lzma
import struct
import subprocess
import sys

import duckdb
import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

from analysis import CycleLifeError, read_cell
from analysis.data.exports import limits
from analysis.data.exports.tables import thresholds
from tests.support.cycler import (
    CHARGE,
    CURRENT,
    CYCLE,
    DATE,
    DISCHARGE,
    STATE,
    STEP,
    TIME,
    VOLTAGE,
    Cycler,
    assert_true_capacities,
)

CYCLER = Cycler(rows_per_step=60).cycles(3)
TABLE = CYCLER.table()
TEXT = TABLE.to_csv(index=False)


def write_parquet(path, table=TABLE):
    duckdb.from_df(table.astype({STATE: object})).write_parquet(str(path))


def write_xls(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("record")
    for row, values in enumerate([TABLE.columns, *TABLE.astype({DATE: str}).to_numpy()]):
        for column, value in enumerate(values):
            sheet.write(row, column, value)
    book.save(path)


def write_nda(path):
    """Version 130, as BTS 9.1 writes it: currents in mA, and charge in mAs since the step began."""
    rows = CYCLER.table(STEP)
    states = rows[STATE].map({"Charge": 1, "Discharge": 2, "Rest": 4})
    content = b"NEWARE".ljust(14, b"\0") + bytes([130]).ljust(1010, b"\0")
    for number, row in rows.iterrows():
        seconds, fraction = divmod(row[TIME], 1)
        content += struct.pack(
            "<BBBB4xIIIffffI4xII",
            *(0x55, 7, row[STEP], states[number], number + 1, int(seconds), int(1e9 * fraction)),
            *(1000 * row[CURRENT], row[VOLTAGE], 3.6e6 * (row[CHARGE] - row[DISCHARGE]), 0),
            *(row[CYCLE] - 1, 1_700_000_000 + int(seconds), 0),
        )
    path.write_bytes(content)


WRITERS = {
    "cell.csv.gz": lambda path: path.write_bytes(gzip.compress(TEXT.encode())),
    "cell.txt.bz2": lambda path: path.write_bytes(bz2.compress(TEXT.encode("utf-16"))),
    "cell.csv.xz": lambda path: path.write_bytes(lzma.compress(TEXT.encode())),
    "cell.xlsx": lambda path: TABLE.to_excel(path, index=False),
    "cell.xls": write_xls,
    "cell.parquet": write_parquet,
    "cell.nda": write_nda,
}


@pytest.fixture(scope="module", params=WRITERS)
def export(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("export") / request.param
    WRITERS[request.param](path)
    return path


def test_each_format_gives_the_true_capacities(export):
    cell = read_cell(export)
    assert_true_capacities(cell, CYCLER)
    assert not cell.warnings


@pytest.mark.parametrize("name", ["cell.csv", "cell.res", "cell.ndax"])
def test_the_content_decides_the_format(export, tmp_path, name):
    (tmp_path / name).write_bytes(export.read_bytes())
    assert_true_capacities(read_cell(tmp_path / name), CYCLER)


@pytest.mark.parametrize("share", [0.01, 0.503, 0.95])
def test_a_truncated_file_gets_one_message(export, tmp_path, capfd, share):
    content = export.read_bytes()
    (tmp_path / export.name).write_bytes(content[: int(share * len(content))])
    with pytest.raises(CycleLifeError, match=rf"{export.name} is .*(damaged|incomplete)"):
        read_cell(tmp_path / export.name)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("suffix", [".nda", ".ndax", ".res", ".xls", ".xlsx", ".parquet", ".gz"])
@pytest.mark.parametrize("content", [bytes(range(256)) * 20, b"<html>Sign in</html>"], ids=len)
def test_a_mislabelled_file_gets_one_message(tmp_path, suffix, content):
    (tmp_path / f"cell{suffix}").write_bytes(content)
    with pytest.raises(CycleLifeError, match=rf"cell\{suffix} is named .*mislabelled"):
        read_cell(tmp_path / f"cell{suffix}")


def test_the_limit_on_rows_holds_in_each_format(export, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 100)
    with pytest.raises(CycleLifeError, match="holds more than 100 rows"):
        read_cell(export)


@pytest.mark.parametrize("name", [name for name in WRITERS if name[-4:] not in (".xls", ".nda")])
def test_the_limit_on_bytes_holds_for_what_a_file_unpacks_to(tmp_path, monkeypatch, name):
    WRITERS[name](tmp_path / name)
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 5000)
    with pytest.raises(CycleLifeError, match="more than 5,000 bytes when unpacked"):
        read_cell(tmp_path / name)


def test_the_files_of_a_folder_share_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", len(TABLE) - 10)
    for number, part in TABLE.groupby(CYCLE):
        part.to_csv(tmp_path / f"{number}.csv.gz", index=False)
    with pytest.raises(CycleLifeError, match=f"more than {len(TABLE) - 10} rows"):
        read_cell(tmp_path)


@pytest.mark.parametrize("content", [b"BIO-LOGIC MODULAR FILE\x1a" + bytes(99), bytes(99)], ids=len)
def test_biologics_binary_file_is_refused_with_the_remedy(tmp_path, content):
    (tmp_path / "cell.mpr").write_bytes(content)
    with pytest.raises(CycleLifeError, match=r"\.mpt.*Export as Text"):
        read_cell(tmp_path / "cell.mpr")


def test_a_sound_neware_file_of_another_version_is_not_called_damaged(tmp_path):
    write_nda(tmp_path / "cell.nda")
    content = bytearray((tmp_path / "cell.nda").read_bytes())
    content[14] = 23
    (tmp_path / "cell.nda").write_bytes(content)
    with pytest.raises(CycleLifeError, match=r"version that cannot be read yet .*23.*CSV"):
        read_cell(tmp_path / "cell.nda")


def test_a_header_that_comes_too_late_names_the_limit(read):
    with pytest.raises(CycleLifeError, match="within the first 1,000 rows"):
        read("Setting,value\n" * 1000 + TEXT)


# What pyarrow stores for one column, "Time (h)", of durations. Only the end differs by unit.
ARROW_SCHEMA = (
    "/////3gAAAAQAAAAAAAKAAwABgAFAAgACgAAAAABBAAMAAAACAAIAAAABAAIAAAABAAAAAEAAAAUAAAAEAAUAAgABgAH"
    "AAwAAAAQABAAAAAAAAESEAAAACAAAAAEAAAAAAAAAAgAAABUaW1lIChoKQAA"
)


@pytest.mark.parametrize(
    ("stored", "ending"),
    [
        ("(t * 1e3)::BIGINT", "AAAEAAQABAAAAAAAAAA="),
        ("(t * 1e6)::BIGINT", "BgAIAAYABgAAAAAAAgA="),
        ("(t * 1e9)::BIGINT", "BgAIAAYABgAAAAAAAwA="),
        ("to_seconds(t)", ""),
        ("TIMESTAMP '2025-03-14' + to_seconds(t)", ""),
    ],
)
def test_a_parquet_duration_has_its_own_unit(tmp_path, stored, ending):
    rows = duckdb.from_df(TABLE[[TIME, CURRENT, VOLTAGE]].rename(columns={TIME: "t"}))
    query = rows.select(f'{stored} AS "Time (h)", * EXCLUDE t')
    query.to_view("export")
    schema = f"(KV_METADATA {{'ARROW:schema': '{ARROW_SCHEMA}{ending}'}})" if ending else ""
    duckdb.execute(f"COPY export TO '{tmp_path / 'cell.parquet'}' {schema}")
    assert_true_capacities(read_cell(tmp_path / "cell.parquet"), CYCLER)


@pytest.mark.parametrize("epoch", [CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900])
def test_a_workbooks_durations_of_over_a_day(tmp_path, epoch):
    cycler, book = Cycler(rows_per_step=60).cycles(2, rate=0.05), openpyxl.Workbook()
    book.epoch = epoch
    book.active.append(["Test Time", CURRENT, VOLTAGE])
    for time_s, *signals in cycler.table()[[TIME, CURRENT, VOLTAGE]].to_numpy().tolist():
        book.active.append([time_s / 86400, *signals])
    for cell in book.active["A"][1:]:
        cell.number_format = "h:mm:ss"
    book.save(tmp_path / "cell.xlsx")
    cell = read_cell(tmp_path / "cell.xlsx")
    assert cell.elapsed_h.iloc[-1] == pytest.approx(80, rel=0.01)
    assert_true_capacities(cell, cycler)


def test_text_imports_no_binary_reader(tmp_path):
    (tmp_path / "cell.csv").write_text(TEXT)
    code = "import sys, analysis; analysis.read_cell(sys.argv[1]); print(*sys.modules)"
    modules = subprocess.check_output(
        [sys.executable, "-c", code, tmp_path / "cell.csv"], text=True
    )
    assert not {"NewareNDA", "access_parser", "duckdb", "openpyxl", "xlrd"} & set(modules.split())


@pytest.mark.parametrize(
    "how",
    [{}, {"sep": ";", "decimal": ","}, {"sep": "\t"}, {"quoting": 1}, {"quoting": 2}],
    ids=str,
)
@pytest.mark.parametrize(("title", "ending"), [("", "\n"), ("[Data]\r\n", ",,\r\n")])
def test_each_line_in_quotes(read, how, title, ending):
    lines = TABLE.to_csv(index=False, **how).replace('"', '""').splitlines()
    assert_true_capacities(read(title + "".join(f'"{line}"{ending}' for line in lines)), CYCLER)


@pytest.mark.parametrize("decimal", [".", ","])
@pytest.mark.parametrize("rest_rows", [0, 30])
def test_gamrys_tables(read, decimal, rest_rows):
    opening = "EXPLAIN\nTAG\tPWR800_CYCLE\nDATE\tLABEL\t3/14/2025\tDate\nCAPACITY\tQUANT\t1.1\tAh\n"
    if rest_rows:
        opening += f"OCVCURVE\tTABLE\t{rest_rows}\n\tPt\tT\tVf\tVm\tAch\n\t#\ts\tV vs. Ref.\tV\tV\n"
        opening += "".join(f"\t{i}\t{i}\t3\t3\t0\n" for i in range(rest_rows))
    opening += "CURVE\tTABLE\n\tPt\tT\tVf\tIm\tVu\tSig\tAch\tIERange\tOver\tTemp\n"
    opening += "\t#\ts\tV vs. Ref.\tA\tV\tV\tV\t#\tbits\tdeg C\n"
    rows = TABLE[[TIME, VOLTAGE, CURRENT]].assign(u=0, s=0.5, a=0, r=11, o="...........", t=25.5)
    lines = rows.to_csv(sep="\t", header=False, decimal=decimal).splitlines()
    cell = read(opening + "".join(f"\t{line}\n" for line in lines), "cell.DTA")
    assert_true_capacities(cell, CYCLER)
    assert cell.summary["mean_temperature_c"].tolist() == pytest.approx([25.5] * 3)


@pytest.mark.parametrize(
    ("unit", "times"),
    [
        ("Seconds", TABLE[TIME]),
        ("Decimal Hours", TABLE[TIME] / 3600),
        ("Minutes", TABLE[TIME] / 60),
        ("Hours in hh:mm:ss.xxx", pd.to_datetime(TABLE[TIME], unit="s").dt.strftime("%H:%M:%S.%f")),
    ],
    ids=["seconds", "hours", "minutes", "clock"],
)
def test_pecs_headings(read, unit, times):
    columns = {"Test": 187, "Cell": 1, "Rack": "SBT0550", "Shelf": "001", "Position": 1}
    columns |= {"Cell ID": "", "Step": TABLE[STEP], "Cycle": TABLE[CYCLE]}
    columns |= {f"Total Time ({unit})": times, f"Load On Time ({unit})": 0}
    columns |= {"Real Time": TABLE[DATE].dt.strftime("%m/%d/%Y %H:%M:%S")}
    columns |= {"Voltage (mV)": 1000 * TABLE[VOLTAGE], "Current (mA)": 1000 * TABLE[CURRENT]}
    for heading, counter in (("Charge", CHARGE), ("Discharge", DISCHARGE)):
        columns[f"{heading} Capacity (mAh)"] = 1000 * TABLE[counter]
        columns[f"{heading} Capacity (mWh)"] = 3200 * TABLE[counter]
    columns |= {f"Open Circuit Voltage {n} (V)": 0 for n in (1, 2)}
    columns |= {"Ambient temperature (°C)": 25, "Cell surface temperature (°C)": 28}
    opening = "Request Year:,2025\nTest:,187\nStart Time:,03/14/2025 08:00:00\n#RESULTS CHECK\n"
    opening += "ReqYear,Test,CellNr,Type,Value,Reason,\n2025,187,1,1,3272,3,\n#END RESULTS CHECK\n"
    cell = read(opening + pd.DataFrame(columns).to_csv(index=False))
    assert_true_capacities(cell, CYCLER)
    temperatures_c = cell.summary.loc[1, ["mean_temperature_c", "chamber_temperature_c"]]
    assert temperatures_c.tolist() == pytest.approx([28, 25])


@pytest.mark.parametrize(("heading", "per_ah"), [("dq/mA.h", 1000), ("dQ/C", 3600), ("dQ/A.h", 1)])
@pytest.mark.parametrize("decimal", [".", ","])
@pytest.mark.parametrize("logs_start", [True, False])
def test_biologics_charge_gives_the_current(read, heading, per_ah, decimal, logs_start):
    cycler = Cycler(logs_start=logs_start)
    for _ in range(3):
        cycler.run(1, 0.95).hold(1, 1).run(2, 0).rest().next_cycle()
    table = cycler.table(None)
    charge = per_ah * (table[CHARGE] - table[DISCHARGE])
    columns = {"mode": 1, "time/s": table[TIME], "Ewe/V": table[VOLTAGE]}
    columns[heading] = charge.diff().fillna(charge[0])
    rows = pd.DataFrame(columns).to_csv(index=False, sep="\t", decimal=decimal)
    cell = read(f"EC-Lab ASCII FILE\nNb header lines : 4\n\n{rows}", "cell.mpt")
    assert_true_capacities(cell, cycler, "has no current")
    assert cell.summary["discharge_current_a"].tolist() == pytest.approx([2.2] * 3)


def clock_of(seconds):
    return [f"{s // 3600:.0f}:{s % 3600 // 60:02.0f}:{s % 60:06.3f}" for s in seconds]


@pytest.mark.parametrize(
    "table",
    [
        TABLE,
        TABLE.assign(**{TIME: clock_of(TABLE[TIME])}),
        TABLE.assign(**{TIME: 1000 * TABLE[TIME]}),
        TABLE.assign(**{TIME: np.nan}),
        TABLE.drop(columns=TIME)[::-1],
        Cycler().cycles(2).table().pipe(lambda t: pd.concat([t, t.assign(**{VOLTAGE: 3})])),
    ],
    ids=["plain", "h:mm:ss", "wrong unit", "no time", "backwards", "two cells"],
)
def test_a_long_file_is_read_in_chunks_as_a_short_one_is_whole(read, monkeypatch, table):
    def outcome():
        try:
            cell = read(table)
        except CycleLifeError as refusal:
            return str(refusal)
        return cell.summary.round(6).to_dict(), cell.warnings

    whole = outcome()
    monkeypatch.setattr(thresholds, "BLOCK_BYTES", 9000)
    assert outcome() == whole


def test_a_long_compressed_file_outgrows_the_room_that_its_size_suggests(tmp_path, monkeypatch):
    monkeypatch.setattr(thresholds, "BLOCK_BYTES", 3000)
    (tmp_path / "cell.csv.xz").write_bytes(lzma.compress(TEXT.encode()))
    assert_true_capacities(read_cell(tmp_path / "cell.csv.xz"), CYCLER)


@pytest.mark.parametrize("first_padded_line", [0, limits.HEADER_SEARCH_ROWS + 50])
def test_blanks_after_the_commas_change_nothing_wherever_they_begin(tmp_path, first_padded_line):
    cycler = Cycler(rows_per_step=300).cycles(4)
    lines = cycler.table().to_csv(index=False).splitlines(keepends=True)
    assert len(lines) > 2 * first_padded_line
    lines[first_padded_line:] = [line.replace(",", ", ") for line in lines[first_padded_line:]]
    (tmp_path / "cell.csv").write_text("".join(lines))
    assert_true_capacities(read_cell(tmp_path / "cell.csv"), cycler)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_late_blank_before_a_quoted_comma_shifts_no_column(tmp_path, encoding):
    cycler = Cycler(rows_per_step=300).cycles(4)
    header, *rows = cycler.table().to_csv(index=False).splitlines()
    late = limits.HEADER_SEARCH_ROWS + 50
    lines = [f"Row,Remark,{header}"]
    lines += [f'{n},{" " * (n > late)}"fine,steady",{row}' for n, row in enumerate(rows)]
    (tmp_path / "cell.csv").write_text("\n".join(lines), encoding)
    assert_true_capacities(read_cell(tmp_path / "cell.csv"), cycler)
