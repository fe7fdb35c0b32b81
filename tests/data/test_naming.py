import random
from pathlib import Path

import pytest

from analysis.data.naming import distinct_names, shortened


@pytest.mark.parametrize(
    ("paths", "names"),
    [
        ("a/x.csv b/y.csv", ["x", "y"]),
        ("a/export.csv b/export.csv c.csv", ["a/export", "b/export", "c"]),
        ("lab/a/raw/x.csv lab/b/raw/x.xlsx", ["a/raw/x", "b/raw/x"]),
        ("x.csv x.xlsx", ["x.csv", "x.xlsx"]),
        ("x.csv ./x.csv", ["x (1)", "x (2)"]),
        ("é.csv e\u0301.csv", ["é.csv (1)", "e\u0301.csv (2)"]),
    ],
)
def test_a_name_takes_as_much_of_its_path_as_it_needs(paths, names):
    assert distinct_names([*map(Path, paths.split())]) == names


def test_a_long_name_keeps_the_part_that_differs():
    names = [f"Formation study of autumn, lot {lot}, from the second supplier" for lot in "AB"]
    first, second = shortened(names, 24)
    assert ("lot A" in first, "lot B" in second, len(first)) == (True, True, 24)


def test_shortening_never_joins_two_names_nor_parts_one():
    draw = random.Random(0)
    for _ in range(300):
        names = ["".join(draw.choices("aaaaaaaab", k=draw.randint(15, 30))) for _ in range(8)] * 2
        labels = shortened(names, 12)
        assert len(set(labels)) == len(set(names)) == len(set(zip(labels, names, strict=True)))
