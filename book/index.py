# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # cyclelife
#
# A lithium-ion cell can take months to wear out. Five papers predict its life from the first 100
# cycles. This book recomputes their tables on the real measurements, explains where and why ours
# differ, and then compares the methods on equal terms.

# %% tags=["parameters", "remove-cell"]
seed = 0  # Passed to every paper, and to the benchmark.
quick = False  # Passed to every paper, and to the benchmark.

# %% tags=["remove-input"]
from analysis import load_dataset
from analysis.benchmark import scores, study
from analysis.benchmark.methods import DUMMY, OURS
from analysis.benchmark.protocols import GROUPED, NEW_BATCH
from analysis.papers import registry
from analysis.report import scorecard as figures
from analysis.report.page import quote, show_figure, show_source

data = load_dataset()
show_source(data, quick, "fewer splits, seeds and epochs. Do not cite these figures.")
comparisons = registry.all_comparisons(data, seed, quick)

# %% [markdown]
# ## The findings
#
# 1. [Severson 2019](severson2019.ipynb), the baseline: {glue:text}`severson` figures match ours.
# 2. [Alipour 2022](alipour2022.ipynb) reports errors under 10% for every kernel. That
#    {glue:text}`alipour`.
# 3. [Zhang 2023](zhang2023.ipynb) finds boosting the best of seven models. That {glue:text}`zhang`.
# 4. [Xiong 2023](xiong2023.ipynb) reports every error under 9%. That {glue:text}`xiong`.
# 5. [Xu 2023](xu2023.ipynb) finds its hybrid network best on both tests. With Severson's
#    baseline cleaned, that {glue:text}`xu`.

# %% tags=["remove-input"]
show_figure(
    figures.summary(figures.counts(comparisons)),
    "Every published figure, by verdict. A figure can differ because we lack an input or had to "
    "assume a detail.",
    alt=figures.SUMMARY_ALT,
)

# %% [markdown]
# The [scorecard](scorecard.ipynb) lists them all. [On equal terms](benchmark.ipynb), the best of
# the published methods errs by {glue:text}`published_grouped` when batches are mixed, and the best
# on a new batch by {glue:text}`published_new`. Our own model, which we designed on these same
# cells, gives {glue:text}`ours_grouped` and {glue:text}`ours_new`. You can
# [run it on your own cells](own_cells.ipynb).
#
# ## Rerun it
#
# In a checkout, with Python 3.11 or newer:
#
# ```bash
# make book                                    # Everything, into _build/html
# .venv/bin/cyclelife run xiong2023 -p seed 1  # One chapter, with another seed
# ```
#
# See [rerunning](reference/rerunning.md) for more, or the [course plan](reference/instructors.md).
# If you are new to the subject, start with [the cells](cells.ipynb).

# %% tags=["remove-cell"]
summary = scores.summary(study.run(data, seed, quick))
published, baseline = summary.drop([DUMMY, OURS]), comparisons["severson2019"]
quote(
    **{paper[:-4]: c.claims[0].verdict for paper, c in comparisons.items() if c is not baseline},
    severson=f"{baseline.count('matches')} of its {len(baseline.figures)}",
    published_grouped=f"{published[GROUPED].min():.1f}%",
    published_new=f"{published[NEW_BATCH].min():.1f}%",
    ours_grouped=f"{summary.loc[OURS, GROUPED]:.1f}%",
    ours_new=f"{summary.loc[OURS, NEW_BATCH]:.1f}%",
)
