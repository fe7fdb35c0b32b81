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
# # Scorecard
#
# **Which published numbers hold?** We call each number in a paper's tables a *figure*. We ran each
# method as its authors ran it, and judged every figure by one rule.

# %% tags=["parameters", "remove-cell"]
seed = 0  # Passed to every paper.
quick = False  # Passed to every paper.

# %% tags=["hide-input"]
# Run every paper, or fetch its results if its chapter has run. From nothing it takes some minutes.
from analysis import load_dataset
from analysis.display import attach_csv, show_figure, show_source, show_table, show_text
from analysis.papers import how_far_within_range, registry, show_claims, tally
from analysis.report import scorecard
from analysis.teaching import start_notebook

start_notebook(globals())
data = load_dataset()
show_source(data, quick, "fewer splits, seeds or epochs. Do not cite these verdicts.")
comparisons = registry.all_comparisons(data, seed, quick)
card, counts = registry.scorecard(comparisons), scorecard.counts(comparisons)
attach_csv("scorecard.csv", card)
attach_csv("claims.csv", registry.claims_table(comparisons))

show_text(f"""
    The book covers {len(comparisons)} papers. {tally(*comparisons.values())} These counts leave out
    {(card["repeat"] == "yes").sum()} figures that a paper prints a second time.
""")
show_figure(scorecard.summary(counts), "The verdicts of each paper.", alt=scorecard.SUMMARY_ALT)

# %% tags=["remove-input"]
by_paper = counts.T.rename(index=str.capitalize).assign(All=lambda table: table.sum(axis="columns"))
show_table(by_paper, "The same in numbers. The four causes add up to the figures that differ.")

# %% [markdown]
# ## How to read a verdict
#
# A paper leaves some things to chance, such as which cells it tests on or how a network starts. We
# repeat its protocol over those, report the median, and give the range that would hold 95% of fresh
# runs.
#
# - **✓ Matches.** Ours is within 5% of the published figure, or within its printed rounding. For R²
#   the margin is 0.02, and for the coverage of an interval it is 2 points.
# - **≈ Within range.** It does not match, but the published figure lies in our range, *and* within
#   a factor of 1.5 of ours. Luck alone could then explain the gap.
# - **✗ Differs.** Neither holds. Ours may be better or worse.
# - **† Partial inputs.** For this figure the authors used something that our
#   [data source](reference/sources.md) lacks.
#
# One rule gives a figure that differs its cause. Either an experiment changes one thing, and that
# alone brings *every* figure of the method into agreement, or arithmetic on the paper's own numbers
# accounts for it. A cause shows how a figure could have come about, not what the authors did.
#
# - **Unstated choice.** The paper omits a setting, and another value of it gives the figures.
# - **Missing data.** We lack an input, and an experiment on that input gives the figures.
# - **Inconsistent in the paper.** The paper's statements, figures or code disagree with each other,
#   so no one run can follow them all.
# - **Unexplained.** No experiment passed the rule, so the fault may well be ours. The link leads to
#   what we tried.
#
# With 39 repeats or more, the range comes from their order alone and assumes no distribution. With
# fewer, or where a figure is a mean of several runs, it is Student's prediction interval, which is
# exact for normal errors and holds slightly under 95% for skewed ones.

# %% tags=["remove-input"]
on_edge = sum(comparison.distinct["edge"].sum() for comparison in comparisons.values())
show_text(f"""
    {how_far_within_range(*comparisons.values())}

    Processors round differently, and a long fit can carry that into a figure's last digits. A
    verdict so close to a limit that this could change it is marked **on the edge**. This run has
    {on_edge} of those, so the counts on your machine may differ slightly.
""")

# %% [markdown]
# ## Every figure
#
# Under each of our figures is its range, and each cause links to its experiment. Under “within
# range” is how far ours lies from the paper's figure, with a dot that places the paper's figure in
# our range, from low to high.
#
# A build writes the results as tables that you can download: [every figure](results/scorecard.csv),
# [the claims](results/claims.csv), [each paper's main claim](results/headlines.csv) and
# the benchmark's [summary](results/benchmark.csv) and [scores](results/scores.csv), with
# [the versions and checksums](results/provenance.json) behind them.

# %% tags=["hide-input"]
scorecard.show_figure_list(comparisons)

# %% [markdown]
# ## The claims
#
# A paper's conclusion can stand although its figures differ, and the reverse. So we also test each
# paper's headline claims, in every repeat.

# %% tags=["hide-input"]
for paper, comparison in comparisons.items():
    show_text(f"**[{registry.title(paper)}]({paper}.ipynb).** {comparison.finding}")
    show_claims(comparison.claims, f"The claims of {registry.title(paper)}.")
