"""``cyclelife inspect --report``."""

import json

import pytest

from analysis.cli import main
from analysis.data.exports.reader import read_export
from analysis.report.export_figures import trace_figure
from tests.support.cycler import CURRENT, CYCLE, DATE, STEP_TIME, TIME, VOLTAGE, Cycler

CYCLER = Cycler().cycles(1, rate=0.1).cycles(9)


@pytest.fixture
def export(tmp_path):
    table = CYCLER.table()
    table.loc[(table[CYCLE] == 5) & (table[CURRENT] < 0), VOLTAGE] = 0
    columns = {"<b>I</b>/mA": 1000 * table[CURRENT], TIME: 1000 * table[TIME]}
    table[[DATE, CYCLE, VOLTAGE]].assign(**columns).to_csv(tmp_path / "a&b.csv", index=False)
    return tmp_path / "a&b.csv"


def test_the_page_shows_what_was_taken_and_what_was_left_out(export, tmp_path, capsys):
    report, absent = tmp_path / "page.html", tmp_path / "absent.csv"
    options = ["--json", "--column", "current=<b>I</b>/mA", "--report", str(report)]
    assert main(["inspect", str(export), str(absent), *options]) == 1
    assert json.loads(capsys.readouterr().out)["cells"][0]["cycles"] == 10
    page = report.read_text(encoding="utf-8")
    for words in (
        "<h2>a&amp;b</h2>",
        "<td>time</td><td>Test_Time(s)</td><td>ms</td>",
        "<td>current</td><td>&lt;b&gt;I&lt;/b&gt;/mA</td><td>mA</td>",
        "<td>1</td><td>1.1</td><td>0.11</td><td>2.05</td><td>Left out: the discharge current",
        "in cycle 5: the capacity is kept",
        "Not read: Cannot read",
    ):
        assert words in page
    assert page.count('src="data:image/png') == 3


def test_each_number_stands_over_its_discharge(export):
    reading = read_export(export, columns={"current": "<b>I</b>/mA"})
    [top] = trace_figure(reading, list(reading.discharges)).axes[0].child_axes
    table = CYCLER.table()
    hours = table[table[CURRENT] < 0].groupby(CYCLE)[TIME].agg(["min", "max"]).mean(axis=1) / 3600
    numbers = [int(label.get_text()) for label in top.get_xticklabels()]
    assert len(numbers) > 3
    assert top.get_xticks() == pytest.approx(hours[numbers].to_numpy())


def test_the_report_cannot_replace_an_export(export, capsys):
    before = export.read_bytes()
    assert main(["inspect", "--report", str(export), str(export)]) != 0
    assert "must end in .html" in capsys.readouterr().err
    assert export.read_bytes() == before


def test_the_time_is_shown_with_the_column_that_gave_it(tmp_path):
    Cycler().cycles(2).table().assign(**{TIME: None}).to_csv(tmp_path / "cell.csv", index=False)
    assert read_export(tmp_path / "cell.csv").columns["cell.csv"]["time"].heading == STEP_TIME
