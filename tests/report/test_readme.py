import json

import pandas as pd
import pytest

from analysis import CycleLifeError
from analysis.report import readme
from analysis.report.scorecard import counts_of

CARD = pd.DataFrame(
    [("matches", "", ""), ("matches", "", "yes"), ("differs", "missing data", "")],
    columns=["verdict", "cause", "repeat"],
).assign(paper="xu2023", inputs="partial")


def test_a_repeat_is_not_counted():
    counted = counts_of(CARD).loc["Xu 2023"]
    assert counted[counted > 0].to_dict() == {
        "figures": 2,
        "matches": 1,
        "differs": 1,
        "missing data": 1,
        "partial inputs": 2,
    }


@pytest.mark.parametrize("quick", [False, True])
def test_only_a_full_build_rewrites_the_readme(tmp_path, quick):
    CARD.to_csv(tmp_path / "scorecard.csv")
    (tmp_path / "headlines.csv").write_text(
        "title,claim,published,reproduced,verdict,inputs,remark\nXu 2023,It works.,8%,9%,holds,,\n"
    )
    (tmp_path / "lessons.csv").write_text("page,subject,finding\nxu2023,Xu 2023,It holds.\n")
    provenance = {"chapters": {"index": {"parameters": {"quick": quick}}}}
    (tmp_path / "provenance.json").write_text(json.dumps(provenance))
    (tmp_path / "README.md").write_text(f"Before\n{readme._START}\nStale\n{readme._END}\nAfter\n")
    if quick:
        with pytest.raises(CycleLifeError, match="quick build"):
            readme.update(tmp_path, tmp_path)
    else:
        readme.update(tmp_path, tmp_path)
    text = (tmp_path / "README.md").read_text()
    assert (text[:6], text[-6:]) == ("Before", "After\n")
    assert ("| Xu 2023 | It works. | 8% | 9% | **Holds**. |" in text) != quick
    assert ("1. **Xu 2023.** It holds." in text, "Stale" in text) == (not quick, quick)
    assert (tmp_path / readme.PICTURE).exists() != quick
