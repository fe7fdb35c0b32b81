"""Which file ``cyclelife run NAME`` means."""

from pathlib import Path

from analysis.building.chapters import Chapter, code_cells, list_chapters
from analysis.building.labs import list_labs
from analysis.building.queue import say
from analysis.errors import CycleLifeError

_SUFFIXES = (".py", ".ipynb")


def find_notebook(sources: Path, name: str) -> Chapter:
    """A chapter's bare name is that chapter. Otherwise a file comes before the book's own."""
    book, has_suffix = sources / "book", name.lower().endswith(_SUFFIXES)
    paths = [Path(name)] if has_suffix else [Path(name + suffix) for suffix in _SUFFIXES]
    if Path(name).name == name and _is_file(book / f"{name}.py"):
        paths.insert(0, book / f"{name}.py")
    if found := [path for path in paths if _is_file(path)]:
        if not found[-1].samefile(found[0]):
            say(f"Running {found[0]}. To run {found[-1]} instead, give its whole name.")
        if not any(cell.source.strip() for cell in code_cells(Chapter(found[0]).notebook())):
            raise CycleLifeError(f"{found[0]} holds no code to run. Check that it was saved.")
        return Chapter(found[0])
    if _is_file(Path(name)):
        raise CycleLifeError(f"{name} is neither a notebook nor a script. Name an .ipynb or a .py.")

    scripts = [*(chapter.script for chapter in list_chapters(sources)), *list_labs(sources)]
    ours = {script.relative_to(book).with_suffix("").as_posix(): script for script in scripts}
    key = paths[0].with_suffix("").as_posix().removeprefix("book/")
    # A lab's notebook is a student's work, for which the solutions are no substitute.
    if key not in ours or (key.startswith("labs/") and paths[0].suffix != ".py"):
        raise CycleLifeError(
            f"There is no chapter or file {name!r}. Choose from: {', '.join(ours)}; "
            "or give the path of your own notebook."
        )
    if has_suffix:
        say(f"There is no file {name} here, so the book's own {key} is run.")
    return Chapter(ours[key])


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError as error:
        raise CycleLifeError(f"{path} cannot be read: {error.strerror}. Check its name.") from None
