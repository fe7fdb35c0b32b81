# ---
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

# %% [markdown]
# # cyclelife
#
# A lithium-ion cell can take months to wear out, so it would be useful to know its life after only
# a few days of testing. Several well-known papers predict that life from the first 100 cycles of
# charge and discharge. This book recomputes their tables on the real measurements, looks for the
# cause wherever our number differs, and then compares the methods on equal terms.

# %% tags=["parameters", "remove-cell"]
seed = 0  # Passed to every paper, and to the benchmark.
quick = False  # Passed to every paper, and to the benchmark.

# %% tags=["remove-input"]
from analysis import load_dataset
from analysis.benchmark import four_batches, references, scores, study
from analysis.benchmark.settings import QUICK_REFERENCE_DRAWS, REFERENCE_DRAWS
from analysis.display.page import attach_csv, show_figure, show_source, show_text
from analysis.papers import registry
from analysis.parameters import read_parameters
from analysis.report import scorecard
from analysis.report.findings import findings

read_parameters(globals())
data = load_dataset()
show_source(data, quick, "fewer splits, seeds and epochs. Do not cite these figures.")
comparisons = registry.all_comparisons(data, seed, quick)
draws = QUICK_REFERENCE_DRAWS if quick else REFERENCE_DRAWS
trials = references.trials(four_batches.run(data, None, seed, quick), seed, draws)
found = findings(
    comparisons, scores.summary(study.run(data, seed, quick)), references.mean_scores(trials)
)
attach_csv("findings.csv", found)

# %% [markdown]
# ## Where to start
#
# - **If you are a reader,** open the [scorecard](scorecard.ipynb) to see which published numbers
#   hold, and [the benchmark](benchmark.ipynb) to see which model to trust.
# - **If you are a student,** begin with [the battery](battery.ipynb), which assumes no chemistry.
#   Each paper's chapter then builds its method step by step, and has a lab in which you write it.
#   There is a [course plan](reference/instructors.md) for instructors.
# - **If you test cells,** [predict your own](own_cells.ipynb) from your cycler's files, or fit a
#   model to cells of any chemistry that you have already run to the end.
#
# ## What we found
#
# An error here is the gap between a cell's predicted and its true life, in percent of the true life
# and averaged over cells that the model was not trained on.

# %% tags=["remove-input"]
show_figure(
    scorecard.summary(scorecard.counts(comparisons)),
    "Each number in a paper's tables is one figure. A figure that differs need not be wrong: we "
    "may lack an input, or have had to assume a detail.",
    alt=scorecard.SUMMARY_ALT,
)

# %% tags=["remove-input"]
lines = [f"- **[{row.subject}]({row.page}.ipynb).** {row.finding}" for row in found.itertuples()]
show_text("\n".join(lines))

# %% [markdown]
# ## Run it yourself
#
# Every chapter is a notebook. In a checkout, with [a supported Python](reference/installing.md):
#
# ```bash
# make book    # Computes everything, into _build/html
# make lab     # Opens the chapters and the labs in JupyterLab
# ```
#
# [Rerunning](reference/rerunning.md) shows how to run one chapter with other settings.
