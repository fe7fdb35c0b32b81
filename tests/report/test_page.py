import pandas as pd

from analysis.report import page


def test_text_in_a_table_stays_text(monkeypatch):
    shown = []
    monkeypatch.setattr(page, "display", lambda html: shown.append(html.data))
    table = pd.DataFrame({"<i>": ["<b>"], "life": [1234.56]}, index=["<u>"])
    page.show_table(table, "<s>", {"life": "{:.0f}"})
    assert not any(tag in shown[0] for tag in ("<i>", "<b>", "<u>", "<s>"))
    assert ">1235<" in shown[0]
