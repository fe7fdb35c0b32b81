import pandas as pd

from analysis.display.spreadsheet import write_csv


def test_text_cannot_run_and_numbers_stay_numbers(tmp_path):
    names = ["=1+1", " @x", "a;-b", "\tc", "a-b", None]
    table = pd.DataFrame({"+name": names, "bias": -1.5, "life": pd.array([9] * 5 + [None])})
    write_csv(tmp_path / "table.csv", table)
    assert (tmp_path / "table.csv").read_text("ascii").splitlines() == [
        "'+name,bias,life",
        *(f"{name},-1.5,9" for name in ("'=1+1", "' @x", "a;'-b", r"\tc", "a-b")),
        ",-1.5,",
    ]


def test_other_scripts_are_marked_as_utf8_for_excel(tmp_path):
    write_csv(tmp_path / "table.csv", pd.DataFrame({"name": ["電池"]}))
    assert (tmp_path / "table.csv").read_bytes() == "name\n電池\n".encode("utf-8-sig")
