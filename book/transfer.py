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
# # Do the methods carry over to other cells?
#
# **Every paper so far used one kind of cell. Do their methods work on others?** We train each
# method afresh on three sets with other chemistries, which none of the papers saw.
#
# In this chapter you will learn to keep near-copies out of a test, to handle cells whose life is
# not yet known, and to tell whether a method fails for its model or for its features.

# %% tags=["parameters"]
seed = 0  # Seeds the three rivals that this page adds. It does not move the main table.
quick = False  # Read the built-in methods' shipped predictions, and do not fit them again.

# %% tags=["hide-input"]
# Score every method on the three tasks whose cells are not LFP.
import numpy as np
import pandas as pd

from analysis import Method, compare_methods, load_dataset
from analysis.benchmark import figures, standings, tables
from analysis.data.sets import cui2024, left_out_note, li2024, stroebl2024
from analysis.display import show_figure, show_note, show_source, show_table, show_text
from analysis.evaluation import mape_percent
from analysis.models import make_log_elastic_net
from analysis.prediction import scored_designs
from analysis.teaching import start_notebook

start_notebook(globals())
data, nca, nmc = load_dataset(), stroebl2024.load(), li2024.load()
has_formation = cui2024.load_catalogue() is not None
show_source(data, quick, "every method's predictions are the shipped ones.")
for is_here, module, cells in (
    (nca, stroebl2024, "NCA cells"),
    (nmc, li2024, "NMC cells"),
    (has_formation, cui2024, "cells at formation"),
):
    if not is_here:
        show_note(left_out_note(module.NAME, f"every result on the {cells}"))

TYPICAL, LINE, found = "Predict the typical life", "Severson variance", None
NET, refit = "Elastic net on all features", False if quick else "fast"
if nca or nmc or has_formation:
    found = compare_methods(tasks=["nca", "nmc", "formation"], refit=refit)
    errors, (OURS,) = found.table(), found.named("ours")
    published = errors.filter(found.named("published"), axis="index")


# %% tags=["remove-input"]
def papers_range(task):
    return f"{published[task].min():.0f}% to {published[task].max():.0f}%"


if found:
    kinds = {"nca": "NCA cells", "nmc": "NMC cells", "formation": "cells that have not aged yet"}
    ranges = (
        f"{papers_range(task)} on the {kinds[task]}, where a guess errs by {guess:.0f}%"
        for task, guess in errors.loc[TYPICAL].items()
    )
    show_text(f"""
        **The answer.** The published methods that can run err by {"; ".join(ranges)}. So they carry
        over only in part. Our own model, which we designed with these cells in view, is
        {tables.record_in_words(found, OURS)}.
    """)

# %% [markdown]
# ## Three other sets of cells
#
# A cell is named for its positive electrode. The papers' cells are LFP, lithium iron phosphate,
# whose voltage stays nearly flat through a discharge. NCA (nickel, cobalt and aluminium oxide) and
# NMC (nickel, manganese and cobalt oxide) have a sloping voltage, and hold more energy.
#
# | Task | `nca` | `nmc` | `formation` |
# | --- | --- | --- | --- |
# | Measured by | [Stroebl et al.][s] | [Li et al.][l] | [Cui et al.][c] |
# | Cells | 132 NCA, of 4.9 Ah | 225 NMC, of 0.25 Ah | 178 NMC, of 0.25 Ah |
# | They differ in | How they were aged | How they were aged | How they were first charged |
# | We may use | The first two check-ups | Features of weeks 0 and 3 | The formation |
# | Life is | Ah put through, until 95% is left | Weeks | Cycles |
#
# [s]: https://doi.org/10.1038/s41597-024-03859-z
# [l]: https://doi.org/10.1016/j.xcrp.2024.101891
# [c]: https://doi.org/10.1016/j.joule.2024.07.024
#
# The experiments differ from Severson's as much as the cells do. The first two sets were aged at
# many rates and depths of discharge, so their everyday cycles cannot be compared. Instead, each
# test pauses now and then for a **check-up**: one discharge that is the same for every cell. So a
# poor result here may be due to the chemistry, to the varied use, or to having only two curves. The
# third set is harder still. **Formation** is the first few slow cycles, which a cell gets in the
# factory, and nothing has aged by then. Those cells are licensed for non-commercial use only.
#
# Two things need care.
#
# - **Twins** are cells that were aged under the same conditions. They live about equally long, so
#   a model that has seen one twin can pass a test on another by memory. We always keep twins on the
#   same side of a split.
# - A cell is **censored** if its test ended before its life did. We know only that it lives longer
#   than it ran. We leave such cells out of training and out of the errors, and come back to them in
#   [a check of their own](#what-the-censored-cells-show).

# %% tags=["hide-input"]
if nca:
    life = nca.catalogue["life_ah"].dropna()
    show_figure(
        figures.fade(nca),
        f"The NCA cells' check-ups. None falls to the usual 80%, so life ends at the line. "
        f"{len(life)} cells cross it, and {len(nca.cells) - len(life)} are censored.",
        alt="Lines of capacity against charge throughput. Most fall through a horizontal line at "
        "95%, some soon and some late. Dashed lines end above it.",
    )

# %% [markdown]
# A model's *weights* cannot carry over to a cell with other voltages and another size. So the
# question is whether its *recipe* does, once it is trained on the new cells.
#
# ## Build it
#
# We start with Severson's simplest recipe. For each NCA cell we subtract the first check-up from
# the second, and take the logarithm of the variance of that ΔQ(V).

# %%
if nca:
    curves = {name: cell.full_curves_ah for name, cell in nca.cells.items()}
    changes = pd.DataFrame({name: q.iloc[1] - q.iloc[0] for name, q in curves.items()})
    feature = np.log10(changes.var())

# %% tags=["hide-input"]
panels = {"LFP": (data.features()["log_var_dq"], data.catalogue["cycle_life"], "cycles")}
if nca:
    panels["NCA"] = (feature, life, "Ah")
if nmc:
    variance = np.log10(nmc.catalogue["var_deltaQ"])
    panels["NMC"] = (variance, nmc.catalogue["life_weeks"], "weeks")
correlations = (f"{x.corr(np.log10(y)):.2f} for {name}" for name, (x, y, _) in panels.items())
show_figure(
    figures.feature_against_life(panels),
    f"Severson's feature against life. Its correlation with log life is {', '.join(correlations)}.",
    alt="A scatter plot of life against the variance feature for each chemistry. The LFP cells lie "
    "close to a falling line, and the others, where present, scatter more widely.",
)

# %% [markdown]
# One thing differs from Severson's test. Its two curves are always 90 cycles apart, but the charge
# that went through an NCA cell between its two check-ups, which we call the **span**, varies from
# cell to cell. The same ΔQ(V) after a shorter span means faster ageing, so the logarithm of the
# span joins every method's inputs, but for Attia's one voltage.
#
# The task deals the groups of twins into five folds. We hold out each fold in turn, and fit a plane
# to the finished cells of the others. The result must agree with the version in `analysis`.

# %%
if nca:
    span = {name: cell.summary["throughput_ah"].diff().iloc[1] for name, cell in nca.cells.items()}
    X = pd.DataFrame({"one": 1, "feature": feature, "span": np.log10(pd.Series(span))})
    held_out = pd.Series(np.nan, feature.index)
    for train, test in found.tasks["nca"].folds[:5]:
        weights = np.linalg.lstsq(X.loc[train], np.log10(life[train]))[0]
        held_out[test] = 10 ** (X.loc[test] @ weights)

    nca_rows = found.rows.query("task == 'nca'")
    packaged = nca_rows.query("method == @LINE and repeat == 0").set_index("cell")["predicted"]
    assert np.allclose(held_out[packaged.index], packaged, rtol=1e-4)

# %% [markdown]
# ## Every method on the three tasks
#
# These are the last three columns of [the benchmark's table](benchmark.ipynb). A method runs
# wherever a task has its inputs. A check-up gives no resistance, temperature or charge time, so
# Alipour's, Zhang's and Xu's methods cannot run as published. Among the baselines, the first two
# papers' *learners* and Severson's read all of a task's features instead. Those adaptations are
# ours, so a failure here is no fault in a paper, which made no claim about these cells.

# %% tags=["hide-input"]
if found:
    show_table(tables.starred(found), "Mean absolute error, in % of life.")
    show_text(tables.KEY)
    shipped = dict.fromkeys(found.scores.query("shipped")["method"])
    which = "every method" if quick else "; ".join(shipped)
    show_note(f"Not fitted on this page, but read from the shipped predictions: {which}.")
    show_text("Our model stands as follows.")
    show_text("\n".join(f"- {line}" for line in tables.standing_in_words(found, OURS)))

# %% tags=["hide-input"]
if found:
    show_figure(
        figures.errors_by_task(found),
        "The same, with 95% intervals in which a group of twins counts as one experiment. A filled "
        "mark is first or tied for first, and an arrow lies beyond the axis.",
        alt="A dot plot for each task of every method's error, with wide intervals.",
    )

# %% [markdown]
# ## NCA: the curves, or the use?
#
# These cells were used in very different ways, and the task tells no method how. So we add two
# rivals that see no curve at all. Both are elastic nets. One reads the span, which depends on a
# cell's rates and depth of discharge. The other reads the five test conditions: temperature,
# highest state of charge, depth of discharge, and the two rates. A third reads the statistics of
# ΔQ(V) without the span.

# %%
if nca:
    conditions = nca.catalogue[list(stroebl2024.CONDITIONS)].astype(float)
    statistics = found.tasks["nca"].inputs("features").drop(columns="log_span")
    added = {
        "The span alone": X[["span"]],
        "The conditions alone": conditions,
        "The statistics alone": statistics,
    }
    rivals = [Method(name, table, make_log_elastic_net(seed)) for name, table in added.items()]
    wider = compare_methods(rivals, tasks="nca", refit=refit)

# %% tags=["hide-input"]
if nca:
    show_table(
        wider.table().loc[[TYPICAL, *added, NET, OURS]].rename_axis(None),
        "NCA cells: mean absolute error, in % of life.",
        "{:.1f}",
    )
    show_text(f"""
        With the span beside the statistics, the net is
        {tables.gap_in_words(wider.rows, NET, "The statistics alone")}. Against our model, the test
        conditions alone are {tables.gap_in_words(wider.rows, "The conditions alone", OURS)}. When
        cells are used in very different ways, much of what the curves reveal is how they were used.
        Our model leans on the span too: with it hidden, and in other folds, we recorded an error of
        {scored_designs()["nca_without_span"].dropna().iloc[-1]:.1f}%.
    """)

# %% [markdown]
# ### What the censored cells show
#
# Leaving the censored cells out is not harmless. Many of them age slowly, so the models learn
# mostly from short lives, and the errors above hold only for cells that finish. We cannot score a
# censored cell, but we can catch a prediction out: it is certainly wrong if the cell has already
# outlived it.

# %% tags=["hide-input"]
if nca:
    censored = nca_rows[nca_rows["life"].isna()]
    is_wrong = censored["predicted"] < censored["cell"].map(nca.catalogue["throughput_ah"])
    outlived = 100 * is_wrong.groupby(censored["method"], sort=False).mean().rename_axis(None)
    caption = "Censored cells that have outlived their predicted life, in %."
    show_table(outlived.to_frame("Outlived"), caption, "{:.0f}")
    show_text(f"""
        A perfect model would score 0 here. Ours is too low for at least {outlived[OURS]:.0f}% of
        these cells. So do not trust a model for cells that age more slowly than those it learnt
        from. The benchmark gives no method a censored cell, but [`cyclelife fit`](own_cells.ipynb)
        can learn from one as a lower bound.
    """)

# %% [markdown]
# ## NMC: inside and outside the training range
#
# Li et al. give a split, which keeps twins together, and we use it. They train on 116 cells. One
# test has 60 cells that were used in similar ways. The other has 49 that were discharged less
# deeply than any training cell, which asks a model to extrapolate. Every cell in the files has a
# life, so we cannot tell how censored cells would fare.
#
# The files hold Severson's statistics of ΔQ(V), which the published methods read. The baselines
# and our model also read the authors' other features, which describe parts of the curve, the time
# that a charge spends at constant voltage, and the test conditions.

# %% tags=["hide-input"]
if nmc:
    titles = {"test_in": "Similar use", "test_out": "Outside the training range"}
    by_test = standings.by_part(found.rows, "nmc")
    by_test.loc["Li et al., as published"] = pd.Series(li2024.PUBLISHED_ERRORS_PERCENT)
    caption = "NMC cells: mean absolute error, in % of life. We have not rerun Li's model."
    show_table(by_test.rename(columns=titles).rename_axis(None), caption, "{:.1f}")
    inside, outside = (
        tables.gap_in_words(found.rows.query("part == @part"), NET, "Severson discharge")
        for part in titles
    )
    show_text(f"""
        Severson's discharge model and the net on all features are one learner with different
        inputs. For cells in similar use, Li's features make it {inside}. Outside the training
        range, they make it {outside}. Each test has few groups of twins, so do not pick a winner
        from one.
    """)

# %% [markdown]
# ## Formation: before any ageing
#
# There is no ΔQ(V) yet, so the methods that read curves get the last discharge's Q(V) itself. The
# features are the capacities of the formation, the charge in each band of 100 mV, and the
# formation's own settings. The five folds are those of
# [Rhyu et al. (2025)](https://doi.org/10.1016/j.joule.2025.101884), who prepared the files.

# %% tags=["hide-input"]
if has_formation:
    column = errors["formation"]
    others = column.drop(OURS)
    show_text(f"""
        A guess errs by {column[TYPICAL]:.1f}%, our model by {column[OURS]:.1f}%, and the best of
        the others ({others.idxmin()}) by {others.min():.1f}%. Rhyu et al.'s own predictions err by
        {cui2024.PUBLISHED_ERROR_PERCENT}%, with more signals to choose from than these files hold.
        So a part of a cell's life can be read before it has aged at all.
    """)

# %% [markdown]
# ## Exercises
#
# **1. What do twins give away?** Predict each finished NCA cell's life as that of the cell nearest
# to it in the five test conditions. Do it once with its twins allowed, and once without them.

# %% tags=["solution"]
# Solution
if nca:
    settings = conditions.loc[life.index]
    points = ((settings - settings.mean()) / settings.std()).to_numpy()
    distances = np.linalg.norm(points[:, None] - points, axis=-1)
    twins = nca.catalogue.loc[life.index, "twins"].to_numpy()
    leaky, clean = (
        mape_percent(life, life.iloc[np.where(barred, np.inf, distances).argmin(axis=1)])
        for barred in (np.eye(len(life), dtype=bool), twins[:, None] == twins)
    )
    show_text(f"""
        With twins allowed, the error is {leaky:.1f}%, and without them it is {clean:.1f}%. The
        first figure only measures how alike twins are. A split made at random would reward such
        memory, and promise an accuracy that no new test condition would see.
    """)

# %% [markdown]
# **2. Can trees predict a life that they have not seen?** Compare the longest life that
# boosting predicts for an NMC cell outside the training range with the longest lives in training
# and in that test.

# %% tags=["solution"]
# Solution
if nmc:
    longest = nmc.catalogue.groupby("split")["life_weeks"].max()
    boosted = found.rows.query("part == 'test_out' and method == 'Boosting on all features'")
    show_text(f"""
        Its longest prediction is {boosted["predicted"].max():.0f} weeks. The longest training life
        is {longest["training"]:.0f} weeks, and the longest in the test is
        {longest["test_out"]:.0f}. A tree gives the same answer to every cell beyond its last split,
        so it cannot follow a trend past the cells that it has seen. A mean error in percent hides
        much of that, because a prediction that is too low can never be more than 100% wrong.
    """)

# %% [markdown]
# **3. Would it help to call a censored cell dead when its test ended?** That gives each of them a
# life, though one that is too short. Compare those lives with the finished cells' lives.

# %% tags=["solution"]
# Solution
if nca:
    ran_ah = nca.catalogue["throughput_ah"].drop(life.index)
    show_text(f"""
        The finished cells' median life is {life.median():.0f} Ah. The censored cells had already
        run for a median of {ran_ah.median():.0f} Ah, so leaving them out drops long lives. But the
        shortest of their tests ended at {ran_ah.min():.0f} Ah, which says when the lab stopped and
        not how the cell aged. Both shortcuts pull predictions down. The proper cure is a *survival
        model*, which treats such a life as a lower bound, as `cyclelife fit` does when it is told.
    """)
