"""Tables that people type: one row a cycle, and lists of cells."""

import pandas as pd
import pytest

from analysis import CycleLifeError, read_cell
from analysis.cli import main
from analysis.data.exports.tables.small import open_small_table
from tests.support.cycler import CURRENT, CYCLE, DATE, DISCHARGE, TIME, Cycler

CAPACITIES_AH = {1: 1.07, 100: 1.052, 500: 0.998, 1200: 0.871}
HEADER = "Cycle,Discharge Capacity (Ah)\n"


def capacities(cell):
    return cell.summary["discharge_capacity_ah"].to_dict()


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "1,1.07\n100,1.052\n500,0.998\n1200,0.871\n",
        HEADER + "1200,-0.871\n500,-0.998\n100,-1.052\n0,-1.07\n",
        HEADER + "1,1.07\n1,1.07\n50,\n100,1.052\n200,n/a\n500,0.998\n1200,0.871\nMean,0.99\n",
        'Cell 7\n\ncycles,Capacity/mAh\n1,"1,070"\n100,"1,052"\n500,998\n"1,200",871\n',
        "Zyklus;Kapazität [mAh]\n1;1.070\n100;1.052\n500;998\n1.200;871\n",
        "EFC;Q discharge\n;Ah\n0,6;1,07\n100,2;1,052\n499,9;0,998\n1200;0,871\n",
        "Cycle No.\tCapacity\n1\t1070\n100\t1052\n500\t998\n1200\t871\n",
    ],
)
def test_a_table_of_check_ups(read, text):
    cell = read(text)
    assert capacities(cell) == pytest.approx(CAPACITIES_AH)
    assert cell.capacity_curves_ah.empty


def test_thousands_in_the_cycles_show_those_in_the_capacities(read):
    cell = read("Cycle;Capacity (mAh);Charge Capacity (mAh)\n900;4.657;4.660\n1.000;4.600;4.603\n")
    assert capacities(cell) == pytest.approx({900: 4.657, 1000: 4.6})
    assert cell.summary["charge_capacity_ah"].tolist() == pytest.approx([4.66, 4.603])


@pytest.mark.parametrize("first_heading", ["Cell", "Operator"])
def test_a_row_of_totals_is_no_cycle(read, first_heading):
    rows = "".join(f"A7,{cycle},{capacity_ah}\n" for cycle, capacity_ah in CAPACITIES_AH.items())
    cell = read(f"{first_heading},{HEADER}{rows}Total,1801,3.991\n")
    assert capacities(cell) == pytest.approx(CAPACITIES_AH)
    assert "totals" in cell.warnings[0]


@pytest.mark.parametrize("first", [0, 1])
def test_cycles_that_start_again_twice_are_counted_on(read, first):
    cell = read(HEADER + "".join(f"{first + n % 3},{1.07 - n / 1000}\n" for n in range(9)))
    assert cell.summary.index.tolist() == list(range(1, 10))


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y %H:%M", "%d.%m.%y", None])
def test_its_dates(read, tmp_path, form):
    dates = pd.to_datetime(["2025-01-03", "2025-01-11", "2025-02-09", "2025-04-02"])
    table = pd.DataFrame({"Date": dates, "Cycle": list(CAPACITIES_AH), "Capacity (Ah)": 1.0})
    table.to_excel(tmp_path / "cell.xlsx", index=False)
    cell = read(table, date_format=form) if form else read_cell(tmp_path / "cell.xlsx")
    assert cell.dates.tolist() == dates.tolist()
    assert cell.up_to(100).dates.index.tolist() == [1, 100]


def test_dates_that_read_both_ways_are_not_used(read):
    cell = read("Cycle,Capacity (Ah),Date\n1,1,01/02/2025\n90,0.9,01/03/2025\n")
    assert cell.dates is None
    assert "day or the month" in cell.warnings[0]


def test_an_export_has_the_date_at_which_each_discharge_ended(read):
    table = Cycler().cycles(3).table()
    ends, cell = table[table[CURRENT] < 0].groupby(CYCLE).last(), read(table)
    assert (cell.dates - ends[DATE]).abs().max() <= pd.Timedelta(seconds=1)
    assert cell.elapsed_h.tolist() == pytest.approx((ends[TIME] / 3600).tolist())


def test_arbins_statistics_with_running_totals(read):
    cycler = Cycler().cycles(4)
    cell = read(cycler.table(resets=None).groupby(CYCLE).last().reset_index())
    assert capacities(cell) == pytest.approx(cycler.true_ah)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HEADER + "1,1.07\n2,1.05\n3,1.03\n1,1.08\n2,1.06\n", "more than one cell"),
        (HEADER + "1,1.07\n1,1.08\n2,1.05\n2,1.06\n", "more than one cell"),
        ("Cell,Cycle,Capacity (Ah)\nA,1,1.07\nB,2,1.06\n", "names A, B"),
        ("Cycle,Capacity 1 (Ah),Capacity (Ah)\n1,1.07,1.06\n", "more than one cell"),
        (HEADER + "1,1.07\n2,1,05\n3,1.03\n", "2 headings but rows of 3"),
        ("Cycle,SOH (%)\n1,100\n2,99\n", "no column of discharge capacity"),
        (HEADER + "1,1.07\n2,1.06\n3,1050\n", "thousandfold at cycle 3"),
    ],
)
def test_what_is_refused(read, text, cause):
    with pytest.raises(CycleLifeError, match=cause):
        read(text)


def test_inspect_shows_it_and_predict_refuses_it(tmp_path, capsys):
    path, report = tmp_path / "cell.csv", tmp_path / "cell.html"
    Cycler().cycles(120).table().groupby(CYCLE)[DISCHARGE].max().to_csv(path)
    assert main(["inspect", str(path), "--report", str(report)]) == 0
    assert f"discharge_capacity={DISCHARGE}" in capsys.readouterr().out
    assert f"<td>discharge_capacity</td><td>{DISCHARGE}</td><td>Ah</td>" in report.read_text(
        "utf-8"
    )
    assert main(["predict", str(path)]) == 1
    assert "time-series file is needed" in "".join(capsys.readouterr())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16", "utf-32", "utf-32-be", None])
@pytest.mark.parametrize("separator", ",;\t")
def test_a_list_keeps_its_line_numbers_and_ragged_rows(tmp_path, encoding, separator):
    rows = [["My cells"], [], ["path", "life"], ["é.csv", 1048], [], ["b.csv", 1, 852]]
    if encoding:
        text = "\r\n".join(separator.join(map(str, row)) for row in rows)
        (tmp_path / "list.xlsx").write_bytes(text.encode(encoding))
    else:
        pd.DataFrame([[*row, None, None, None][:3] for row in rows]).to_excel(
            tmp_path / "list.xlsx", index=False, header=False
        )
    table = open_small_table(tmp_path / "list.xlsx", lambda fields: "life" in fields)
    found = [(line, [field for field in fields if field]) for line, fields in table.rows]
    assert found == [(4, ["é.csv", "1048"]), (6, ["b.csv", "1", "852"])]
    assert open_small_table(tmp_path / "list.xlsx", lambda fields: "batch" in fields) is None
