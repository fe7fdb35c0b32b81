import subprocess

import pytest

from analysis.building.chapters import sources_folder
from analysis.building.hosted import BRANCH, Repository, find_repository

OURS = Repository("https://github.com/an-owner/a.book")


@pytest.fixture(autouse=True)
def _no_workflow(monkeypatch):
    for name in ("GITHUB_REPOSITORY", "GITHUB_SERVER_URL", "GITHUB_SHA"):
        monkeypatch.delenv(name, raising=False)


def checkout(folder, remote):
    subprocess.run(["git", "init", "--quiet", folder], check=True)
    subprocess.run(["git", "-C", folder, "remote", "add", "origin", remote], check=True)
    return folder


@pytest.mark.parametrize(
    ("remote", "expected"),
    [
        ("https://github.com/an-owner/a.book", OURS),
        ("https://a-user:a-password@github.com/an-owner/a.book.git", OURS),
        ("git@github.com:an-owner/a.book.git", OURS),
        ("ssh://git@github.com:22/an-owner/a.book.git/", OURS),
        ("/home/me/github.com/an-owner/a.book", None),
        ("file:///github.com/an-owner/a.book", None),
        ("../a.book", None),
        ("https://example.org/an-owner/a.book", None),
    ],
)
def test_a_remote_gives_only_a_public_address(tmp_path, remote, expected):
    assert find_repository(checkout(tmp_path, remote)) == expected


def test_a_repository_around_the_book_is_not_the_books(tmp_path):
    (checkout(tmp_path, OURS.url) / "inside").mkdir()
    assert find_repository(tmp_path / "inside") is None


def test_the_configuration_comes_before_the_workflow(tmp_path, monkeypatch):
    monkeypatch.setenv("GITHUB_REPOSITORY", "another/one")
    assert find_repository(tmp_path).url == "https://github.com/another/one"
    assert find_repository(tmp_path / "_sources") is None
    (tmp_path / "_config.yml").write_text(f"repository: {{url: {OURS.url}}}")
    assert find_repository(tmp_path) == OURS


def test_the_workflow_publishes_the_branch_that_the_buttons_open():
    workflow = (sources_folder() / ".github/workflows/book.yml").read_text(encoding="utf-8")
    assert f"HEAD:refs/heads/{BRANCH}\n" in workflow
