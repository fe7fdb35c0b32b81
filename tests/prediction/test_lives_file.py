import pandas as pd
import pytest

from analysis import CycleLifeError
from analysis.prediction.lives_file import read_lives


@pytest.fixture
def read(tmp_path):
    (tmp_path / "in").mkdir()
    for name in ("a.csv", "in/é.csv", "c.csv"):
        (tmp_path / name).touch()

    def read(text, encoding="utf-8"):
        (tmp_path / "LIVES.csv").write_bytes(text.encode(encoding))
        return read_lives(tmp_path / "LIVES.csv")

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "path,cycle_life\na.csv,850\nin/é.csv,1200",
        "Path;Cycle life\r\na.csv;850,0\r\nin\\é.csv;1.200,0\r\n;\r\n",
        'Our cells\n\ncycle_life,note,path\n850 cycles,, a.csv \n\n"1,200",x,"in/é.csv"\n',
        "sep=\t\nfile\tLife (cycles)\n# finished\na.csv\t8.5e2\nin/é.csv\t1 200\n",
    ],
)
def test_a_typed_list_is_read_as_it_was_meant(read, text, encoding):
    rows = read(text, encoding).rows
    assert [(row.path.name, row.life) for row in rows] == [("a.csv", 850), ("é.csv", 1200)]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("absent.csv,900", "absent.csv does not exist"),
        ("in/../a.csv,900", "repeats the cell of row 2"),
        ("a.csv,", "repeats the cell of row 2"),
        (",900", "no path"),
        ('"c.csv,900\nin/é.csv,800', "a quote is opened"),
        ("c.csv,1,200", "more values than there are headings"),
        *((f"c.csv,{life}", "no positive number") for life in ("0", "-5", "inf", "long", "9OO")),
    ],
)
def test_a_fault_is_named_with_its_row(read, row, message):
    with pytest.raises(CycleLifeError, match=f"LIVES.csv, row 4: .*{message}"):
        read(f"path,cycle_life\na.csv,850\n\n{row}\n")


def test_an_ambiguous_number_is_not_guessed(read):
    with pytest.raises(CycleLifeError, match=r"may be 1\.2 or 1200"):
        read("path;cycle_life\na.csv;1.200\n")


@pytest.mark.parametrize("life", ["", "n/a", ">1k", "still running"])
def test_a_cell_with_no_life_yet_is_left_out_with_a_warning(read, life):
    lives = read(f"path,cycle_life\na.csv,850\nc.csv,{life}\n")
    [warning] = lives.warnings
    assert len(lives.rows) == 1
    assert "c.csv (row 3)" in warning
    assert "biases the model towards short lives" in warning


@pytest.mark.parametrize(
    "life", [">1200", "1200+", "≥ 1200 cycles", '">1,200"', "1.2e3 +", "at least 1200"]
)
def test_a_running_cell_has_a_lower_bound(read, life):
    lives = read(f"path,cycle_life\na.csv,+850\nc.csv,{life}\n")
    assert [(row.life, row.running) for row in lives.rows] == [(850, False), (1200, True)]
    assert lives.warnings == []


@pytest.mark.parametrize("life", ["1.048E+03", "1,048E+03", "1.048e3"])
def test_a_number_with_an_exponent_has_no_thousands(read, life):
    assert read(f"path;cycle_life\na.csv;{life}\n").rows[0].life == 1048


@pytest.mark.parametrize("last", ["batch", "notes", ""])
@pytest.mark.parametrize("other", ["", "c.csv,950,\n", "c.csv,950,101\n", "c.csv,2,104\n"])
@pytest.mark.parametrize("life", ["1,852", ">1,852", "1,852+", "1,052.5"])
def test_a_life_that_a_comma_cut_in_two_is_refused(read, last, other, life):
    with pytest.raises(CycleLifeError, match=r"row 2: .* one number that the comma has cut"):
        read(f"path,cycle_life,{last}\na.csv,{life}\n{other}")


@pytest.mark.parametrize("lives", [(850, 920), (12, 30), (12, 130)])
def test_a_batch_may_have_three_digits(read, lives):
    rows = read("path,cycle_life,batch\na.csv,{},101\nc.csv,{},101".format(*lives)).rows
    assert [(row.life, row.batch) for row in rows] == [(life, "101") for life in lives]


@pytest.mark.parametrize(
    "heading", ["Batch ID", "batch_name", "lot", "Lot No.", "Batch/Lot", "Supplier lot"]
)
def test_the_usual_headings_are_read_and_the_others_named(read, heading):
    lives = read(f",path,cycle_life,Operator,{heading},Test condition\n0,a.csv,850,Kim,x,4C\n")
    assert (lives.rows[0].batch, lives.rows[0].protocol) == ("x", "4C")
    assert lives.warnings == ["Columns of LIVES.csv that were not used: number 1, 'Operator'."]


@pytest.mark.parametrize(
    ("first", "second", "is_one"),
    [
        ("Lot 1", "lot1", True),
        ("Lot 1", "Lot. 1.", True),
        ("é", "e\u0301", True),
        ("Ａ", "A", True),
        ("1", "1.0", True),
        ("1.1", "11", False),
        ("A-1", "A_1", False),
    ],
)
def test_batch_names_that_hardly_differ_get_a_warning(read, first, second, is_one):
    lives = read(f"path,cycle_life,batch\na.csv,1,{first}\nc.csv,2,{second}\nin/é.csv,3,Lot 2")
    assert [row.batch for row in lives.rows] == [first, first if is_one else second, "Lot 2"]
    [warning] = lives.warnings
    assert f"'{first}' (row 2), '{second}' (row 3) differ only" in warning


@pytest.mark.parametrize("unseen", ["\u200b", "\0"])
def test_an_invisible_letter_does_not_split_a_batch(read, unseen):
    lives = read(f"path,cycle_life,batch\na.csv,850,spring\nc.csv,900,spring{unseen}\n")
    assert [row.batch for row in lives.rows] == ["spring"] * 2


def test_a_status_column_is_not_taken_to_mark_lower_bounds(read):
    [warning] = read("path,cycle_life,Status\na.csv,850,running\n").warnings
    assert "'Status'" in warning
    assert ">900" in warning


def test_a_study_needs_only_paths_and_keeps_one_that_is_missing(tmp_path):
    (tmp_path / "study.csv").write_text("path\na/export.csv\nb/export.csv\n")
    rows = read_lives(tmp_path / "study.csv", needs_lives=False).rows
    assert [(row.name, row.life) for row in rows] == [("a/export", None), ("b/export", None)]


@pytest.mark.parametrize("row", [",,(name)", "(file),(cycles),", "```", "-----,-----,-----"])
def test_a_row_that_names_no_cell_is_not_taken_for_one_still_running(read, row):
    lives = read(f"path,cycle_life,batch\n{row}\na.csv,850,x\n")
    assert (len(lives.rows), lives.warnings) == (1, [])


def test_a_list_may_be_a_workbook(read, tmp_path):
    rows = {"File": ["a.csv", "c.csv", "in/e\u0301.csv"], "Life": [1.048, 2, ">3"], "Lot": "x\ny"}
    pd.DataFrame(rows).to_excel(tmp_path / "lives.xlsx", index=False, startrow=2)
    found = [
        (r.number, r.life, r.running, r.batch) for r in read_lives(tmp_path / "lives.xlsx").rows
    ]
    assert found == [(4, 1.048, False, "x y"), (5, 2, False, "x y"), (6, 3, True, "x y")]
