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
# # Scorecard
#
# **Which published numbers hold?** Of {glue:text}`figures` figures in five papers,
# {glue:text}`matches` match ours, {glue:text}`within` lie within the range that chance gives, and
# {glue:text}`differs` differ.

# %% tags=["parameters"]
seed = 0  # Passed to every paper.
quick = False  # Passed to every paper.

# %% tags=["hide-input"]
from analysis import load_dataset
from analysis.papers import registry
from analysis.report import scorecard as figures
from analysis.report.page import attach_csv, quote, show_figure, show_source, show_table
from analysis.report.verdicts import show_claims

data = load_dataset()
show_source(
    data, quick, "every paper ran fewer splits, seeds or epochs. Do not cite these verdicts."
)
comparisons = registry.all_comparisons(data, seed, quick)
counts = figures.counts(comparisons)
show_figure(figures.summary(counts), "Every published figure, by verdict.", alt=figures.SUMMARY_ALT)
show_table(counts, "The same in numbers.")

# %% [markdown]
# ## How to read a verdict
#
# The rule was fixed before the results.
#
# ✓ matches
# : Ours is within 5% of the published figure, or within its printed rounding. For R² the margin is
#   0.02, and for coverage 2 points.
#
# ≈ within range
# : It does not match, but the published figure lies in the central 95% of our repeats over what the
#   paper leaves to chance: its split, folds or seed. Ours is the median of those repeats.
#
# ✗ differs
# : Neither. Ours may be better or worse, and the cause may be an assumption of ours. Each chapter
#   looks into why.
#
# † partial inputs
# : The [data source](reference/sources.md) lacks something that the paper used.
#
# ## The claims

# %% tags=["hide-input"]
for paper, comparison in comparisons.items():
    show_claims(comparison.claims, f"{registry.title(paper)}.")

# %% [markdown]
# ## Every figure
#
# A build also writes these to `results/scorecard.csv`, and the claims to `results/claims.csv`.

# %% tags=["hide-input"]
for comparison in comparisons.values():
    figures.show_every_figure(comparison)

# %% tags=["remove-cell"]
attach_csv("scorecard.csv", registry.scorecard(comparisons))
attach_csv("claims.csv", registry.claims_table(comparisons))
totals = counts.sum()
quote(
    figures=int(totals["figures"]),
    matches=int(totals["matches"]),
    within=int(totals["within range"]),
    differs=int(totals["differs"]),
)
