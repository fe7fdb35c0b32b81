import pytest

from tests.support.chapters import run_chapter


def test_the_benchmark_follows_its_parameters_with_no_data():
    ran = run_chapter("benchmark", held_out_batch=2, reference_draws=10)
    assert "On the 43 cells of batch 2" in ran.text
    assert "the mean of 10 draws" in ran.text
    assert "Left out: the task “formation”" in ran.text
    assert list(ran.variables["tables"].results_file(ran.variables["found"])) == [
        *("method", "Severson's split", "Grouped folds", "New batch"),
        *(f"Batch {n}" for n in (1, 2, 3)),
        *("RMSE primary", "RMSE secondary", "Four batches"),
        *(f"Batch {n} of four" for n in (1, 2, 3, 4)),
    ]


@pytest.mark.parametrize("has_data", [False, True])
def test_the_other_cells_chapter_says_what_it_lacks(request, has_data):
    text = run_chapter("transfer", request.getfixturevalue("all_data") if has_data else None).text
    assert text.count("Left out") == (0 if has_data else 3)
    assert ("The answer" in text) == has_data
