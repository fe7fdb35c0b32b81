from types import SimpleNamespace

import pandas as pd
import pytest

from analysis.papers.comparison import Comparison
from analysis.report import front_page


@pytest.mark.parametrize("standing", ["tied", "behind"])
def test_the_lessons_credit_only_published_methods_and_call_a_tie(standing):
    methods = [
        ("Predict the mean", "baseline", 30, "behind"),
        ("A paper", "published", 12, standing),
        ("Ours", "ours", 11, "tied"),
        ("A student", "user", 10, "tied"),
    ]
    rows = [(task, *method) for task in front_page.TASKS for method in methods]
    scores = pd.DataFrame(rows, columns=["task", "method", "origin", "error_percent", "standing"])
    figures = pd.DataFrame(
        {"verdict": ["matches", "differs", "differs"], "repeat": ["", "", "yes"]}
    )
    papers = {"a2020": Comparison("a2020", figures, ())}
    seen, new, counted = front_page.lessons(papers, SimpleNamespace(scores=scores))["finding"]
    assert "published method errs by 12% on cells" in seen
    assert "mean life errs by 30%" in seen
    assert ("a tie" in new) == (standing == "tied")
    assert "Of the 2 numbers in the papers' tables, 1 match ours, 0 more" in counted
