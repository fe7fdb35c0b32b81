"""A book of a few cells, with the real book's configuration."""

import shutil

from analysis.building.bibliography import page_of
from analysis.building.chapters import sources_folder

HEADER = """# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

"""

PAGE = r"""# %% [markdown]
# # A page
#
# By [Doe (2020)](https://doi.org/10.5555/TOY.1), [Roe](https://example.org/roe) and
# [Poe](reference/bibliography.md#poe2001), not [another](https://example.org/other).
# Try [the lab](labs/index.ipynb). The code `[x](https://example.org/roe)` is no link.
#
# $$
# \begin{aligned} a &= b \\ c &= d \end{aligned}
# \tag{1}
# $$
#
# Some prose, and then
# $$e = f \tag{2}$$
#
# The paper's equation (7) is our equation
# (1).

# %% tags=["parameters"]
seed = 0  # A seed.
quick = False  # Less.

# %% tags=["hide-input"]
from IPython.display import Markdown, display

# %% tags=["remove-input"]
display(Markdown(
    f"The answer is **{40 + seed}**, so $x^2$ follows from equations (1) and (2), as "
    "[Doe](https://doi.org/10.5555/toy.1) says.\n\n- One\n- [Two](reference/bibliography.md)"
))

# %% [markdown]
# **1. An exercise.** Add them.

# %% tags=["solution"]
print("the sum is", 1 + 2)

# %% tags=["solution", "remove-input"]
display(Markdown("That means $y$ is small."))

# %% [markdown]
# The end.
"""

LAB = """# %%
def double(x):
    # BEGIN SOLUTION
    return 2 * x
    # END SOLUTION
"""

REFERENCES = """
@misc{doe2020, author = {Doe, J.}, title = {A {Toy}}, year = {2020}, doi = {10.5555/toy.1}}
@misc{roe2010, author = {Roe, J.}, title = {Second}, year = {2010}, url = {https://example.org/roe}}
@misc{poe2001, author = {Poe, J.}, title = {Third}, year = {2001}}
"""


def write_toy_book(folder, page=PAGE):
    for name in ("_config.yml", "book/_static/notebook.css"):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(sources_folder() / name, folder / name)
    (folder / "book/labs").mkdir()
    (folder / "book/labs/index.py").write_text(LAB)
    (folder / "book/index.py").write_text(HEADER + page)
    (folder / "book/references.bib").write_text(REFERENCES)
    (folder / "book/reference").mkdir()
    (folder / "book/reference/bibliography.md").write_text(page_of(folder / "book"))
    toc = "format: jb-book\nroot: index\nchapters:\n  - file: reference/bibliography\n"
    (folder / "_toc.yml").write_text(toc)
    return folder
