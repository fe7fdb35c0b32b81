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
# Can a lithium-ion cell's life be told from its first 100 cycles of charge and discharge, months
# before it wears out? Several well-known papers say so. This book reruns them on the real
# measurements, and compares their methods on equal terms.

# %% tags=["parameters", "remove-cell"]
seed = 0  # Seeds the random choices of every paper.
quick = False  # Run every paper with fewer splits, seeds and epochs.

# %% tags=["remove-input"]
# Run every paper, or fetch its results if its chapter has run. From nothing it takes some minutes.
from analysis import compare_methods, load_dataset
from analysis.display import attach_csv, show_figure, show_source, show_text
from analysis.papers import registry, show_headlines
from analysis.report import front_page, scorecard
from analysis.teaching import start_notebook

start_notebook(globals())
data = load_dataset()
comparisons = registry.all_comparisons(data, seed, quick)
found = compare_methods(tasks=front_page.TASKS, refit=False if quick else "fast")
lessons = front_page.lessons(comparisons, found)

show_source(data, quick, "fewer splits, seeds and epochs. Do not cite these figures.")
show_headlines(comparisons)
show_text(front_page.TERMS)
attach_csv("headlines.csv", registry.headlines(comparisons))
attach_csv("lessons.csv", lessons)
attach_csv("findings.csv", front_page.findings(comparisons))

# %% [markdown]
# ## Three things to remember

# %% tags=["remove-input"]
lines = [f"1. **[{r.subject}]({r.page}.ipynb).** {r.finding}" for r in lessons.itertuples()]
show_text("\n".join(lines))
reused = "every method" if quick else "the slowest methods and any whose data is absent"
link = "[predictions that come with the package](benchmark.ipynb#every-method-on-every-task)"
show_text(f"For {reused}, the first two points use {link}.")

# %% tags=["remove-input"]
show_figure(
    scorecard.summary(scorecard.counts(comparisons)),
    "The numbers in each paper's tables. One that differs need not be wrong: we may lack an input, "
    "or have had to assume a detail.",
    alt=scorecard.SUMMARY_ALT,
)

# %% [markdown]
# ## Where to start
#
# - **If you are a reader,** open the [scorecard](scorecard.ipynb) to see which published numbers
#   hold, and [the benchmark](benchmark.ipynb) to see which model to trust.
# - **If you are a student,** begin with [the battery](battery.ipynb), which assumes no chemistry.
#   Each paper's chapter then builds its method step by step, and has a lab in which you write it.
#   There is a [course plan](reference/instructors.md) for instructors.
# - **If you test cells,** [predict their lives](own_cells.ipynb) from your cycler's files, or
#   [forecast those that are still running](running_cells.ipynb) and see which tests can stop.
# - **If you have a new method,** [score it](reference/comparing.md) against all the others with one
#   command.
#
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
