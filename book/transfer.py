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
# method afresh on two sets with other chemistries, which none of the papers saw.
#
# In this chapter you will learn to keep near-copies out of a test, to handle cells whose life is
# not yet known, and to tell whether a method fails for its model or for its features.

# %% tags=["parameters"]
seed = 0  # Seeds the folds, and each method's own search.
quick = False  # Use two folds in place of five, and a smaller search for boosting.

# %% tags=["hide-input"]
import numpy as np
import pandas as pd

from analysis import load_dataset
from analysis.data.sets import li2024, stroebl2024
from analysis.data.sets.registry import left_out_note
from analysis.display.page import show_figure, show_note, show_source, show_table, show_text
from analysis.evaluation.metrics import mape_percent
from analysis.parameters import read_parameters
from analysis.transfer import figures, inputs, scores, study
from analysis.transfer.methods import BOOSTING, LINE, MEAN, NET, OURS, PAPERS, TYPICAL
from analysis.transfer.study import CONDITIONS_ALONE, CURVES, NO_CURVES, WITH_ALL, WITH_SPAN

read_parameters(globals())
data, nca, nmc = load_dataset(), stroebl2024.load(), li2024.load()
show_source(data, quick, "two folds in place of five, and a smaller search for boosting.")
if nca:
    nca_rows = study.nca_predictions(nca, seed, quick)
    nca_scores = scores.summary(nca_rows)
else:
    show_note(left_out_note(stroebl2024.NAME, "every result on the NCA cells"))
if nmc:
    nmc_rows = dict(list(study.nmc_predictions(nmc, seed, quick).groupby("split")))
    nmc_scores = {split: scores.summary(rows) for split, rows in nmc_rows.items()}
else:
    show_note(left_out_note(li2024.NAME, "every result on the NMC cells"))


# %% tags=["remove-input"]
def papers_range(scored, kind):
    errors = scored.loc[kind, "error"].filter(PAPERS)
    return f"{errors.min():.0f}% to {errors.max():.0f}%"


if nca and nmc:
    inside = nmc_scores["test_in"]
    show_text(f"""
        **The answer.** On their own features, the papers' methods err by
        {papers_range(nca_scores, CURVES)} on the NCA cells, where a guess errs by
        {nca_scores.loc[(NO_CURVES, TYPICAL), "error"]:.0f}%. On NMC cells like those they were
        trained on, they err by {papers_range(inside, CURVES)}, and a guess by
        {inside.loc[(NO_CURVES, TYPICAL), "error"]:.0f}%. The same learners reach
        {papers_range(inside, WITH_ALL)} there with features that were made for that cell. On NMC
        cells in unfamiliar use, the papers' own features give
        {papers_range(nmc_scores["test_out"], CURVES)}, beside the
        {li2024.PUBLISHED_ERRORS_PERCENT["test_out"]}% published for that test. So the methods
        carry over only in part, and what they are fed matters more than which one is chosen.
    """)

# %% [markdown]
# ## Two other kinds of cell
#
# A cell is named for its positive electrode. The papers' cells are LFP, lithium iron phosphate,
# whose voltage stays nearly flat through a discharge. NCA (nickel, cobalt and aluminium oxide) and
# NMC (nickel, manganese and cobalt oxide) have a sloping voltage, and hold more energy.
# [Stroebl et al. (2024)](https://doi.org/10.1038/s41597-024-03859-z) measured the NCA cells, and
# [Li et al. (2024)](https://doi.org/10.1016/j.xcrp.2024.101891) the NMC cells.
#
# | | NCA | NMC |
# | --- | --- | --- |
# | Cells | 132, of 4.9 Ah | 225, of 0.25 Ah |
# | We may use | The curves of the first two check-ups | The authors' features of weeks 0 and 3 |
# | Life is | The charge put through the cell, in Ah, until 95% of its capacity is left | Weeks |
#
# The experiments differ from Severson's as much as the cells do. These cells were aged at many
# rates and depths of discharge, so their everyday cycles cannot be compared. Instead, each test
# pauses now and then for a **check-up**: one discharge that is the same for every cell. So a poor
# result here may be due to the chemistry, to the varied use, or to having only two curves.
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
    variance = inputs.nmc_statistics(nmc.catalogue)[inputs.VARIANCE]
    panels["NMC"] = (variance, nmc.catalogue["life_weeks"], "weeks")
correlations = (f"{x.corr(np.log10(y)):.2f} for {name}" for name, (x, y, _) in panels.items())
show_figure(
    figures.feature_against_life(panels),
    f"Severson's feature against life. Its correlation with log life is {', '.join(correlations)}.",
    alt="A scatter plot of life against the variance feature for each chemistry. The LFP cells lie "
    "close to a falling line, and the others, where present, scatter more widely.",
)

# %% [markdown]
# Now we deal the groups of twins into five folds. We hold out each fold in turn, and fit a line to
# the finished cells of the others. The result must agree with the version in `analysis`.

# %%
if nca:
    held_out = pd.Series(np.nan, feature.index)
    for train, test in study.twin_folds(nca.catalogue["twins"], seed, quick):
        finished = train.intersection(life.index)
        line = np.polyfit(feature[finished], np.log10(life[finished]), 1)
        held_out[test] = 10 ** np.polyval(line, feature[test])

    packaged = nca_rows.query("inputs == @CURVES and method == @LINE").set_index("cell")
    assert np.allclose(held_out, packaged.loc[held_out.index, "predicted"])

# %% [markdown]
# ## Each method on the NCA cells
#
# The other methods need some adapting, since a check-up gives no resistance, temperature or charge
# time. We fixed these choices before scoring any of them. They are ours, so a failure here is no
# fault in a paper, which made no claim about these cells.
#
# | Method | Its inputs here | What we changed |
# | --- | --- | --- |
# | Severson's line | The variance of ΔQ(V) | Nothing |
# | Severson's elastic net | The discharge model's six | Capacity's change replaces its rise |
# | Alipour's hybrid | Those six, and the mean of ΔQ(V) | Its threshold picks the line's features |
# | Zhang's boosting | The same seven | Only the inputs |
# | Xiong's weighted SVM | The mean of ΔQ(V), which measures its lost area | Nothing |
# | Xu's network | Cannot run | It needs a curve from every cycle |
# | Ours | What [`cyclelife fit`](own_cells.ipynb) takes from two curves | Nothing |
#
# One more difference matters. Severson's two curves are always 90 cycles apart, but the charge that
# went through a cell between its two check-ups, which we call the **span**, varies from cell to
# cell. The same ΔQ(V) after a shorter span means faster ageing. So we run each method twice: on the
# curves alone, and with the logarithm of the span as one more input. The span also depends on a
# cell's rates and depth of discharge, so it tells a model a little about how the cell was used.
#
# We compare with four rivals that see no curve. The *typical* life is the geometric mean, which
# errs less in percent than the plain mean does. The other two are elastic nets, one on the span and
# one on the five test conditions: temperature, highest state of charge, depth of discharge, and the
# two rates.

# %% tags=["hide-input"]
if nca:
    show_figure(
        figures.errors({"NCA cells, with twins held out together": nca_scores}),
        "Each bar is a 95% interval, in which a group of twins counts as one experiment. The "
        "dotted line is the guess to beat.",
        alt="A dot plot of each method's error with its interval, on the curves alone and with the "
        "span, below four rivals that use no curves.",
    )

# %% tags=["hide-input"]
if nca:
    table = scores.as_table(nca_scores, [NO_CURVES, CURVES, WITH_SPAN])
    show_table(table, "NCA cells: mean absolute error, in % of life.", "{:.1f}")
    guess, conditions = (NO_CURVES, TYPICAL), (NO_CURVES, CONDITIONS_ALONE)
    helped = (table[WITH_SPAN] < table[CURVES]).filter(PAPERS)
    show_text(f"""
        Against the typical life, Severson's line is
        {scores.in_words(scores.gain(nca_rows, (CURVES, LINE), guess))}. Knowing the span lowers the
        error of {helped.sum()} of the papers' {len(helped)} methods, and they then err by
        {papers_range(nca_scores, WITH_SPAN)}. Our model, which reads ten voltage bands of ΔQ(V) as
        well as its variance, errs by {table.loc[OURS, WITH_SPAN]:.1f}%. We had these cells in view
        when we designed it, and the papers' authors did not, so that comparison flatters us.

        Note the rival that needs no measurement at all. The test conditions alone give
        {table.loc[CONDITIONS_ALONE, NO_CURVES]:.1f}%. Against our model, that is
        {scores.in_words(scores.gain(nca_rows, conditions, (WITH_SPAN, OURS)))}. When cells are used
        in very different ways, much of what the curves reveal is how they were used.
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
    outlived = scores.outlived_percent(nca_rows)
    caught = scores.as_table(outlived.to_frame("error"), [NO_CURVES, CURVES, WITH_SPAN])
    show_table(caught, "Censored cells that have outlived their predicted life, in %.", "{:.0f}")
    show_text(f"""
        A perfect model would score 0 here. Ours, with the span, is too low for at least
        {outlived[WITH_SPAN, OURS]:.0f}% of these cells. So do not trust a model for cells that age
        more slowly than those it learnt from.
    """)

# %% [markdown]
# ## Each method on the NMC cells
#
# Li et al. give a split, which keeps twins together, and we use it. They train on 116 cells. One
# test has 60 cells that were used in similar ways. The other has 49 that were discharged less
# deeply than any training cell, which asks a model to extrapolate. Every cell in the files has a
# life, so we cannot tell how censored cells would fare.
#
# The files hold Severson's statistics of ΔQ(V), so we first run each method on those. Then we add
# all of the authors' other features, which describe parts of the curve, the time that a charge
# spends at constant voltage, and the test conditions. The two methods that are defined by one
# feature sit that round out. We quote Li's published errors, and have not rerun their model.

# %% tags=["hide-input"]
titles = {"test_in": "Similar use", "test_out": "Use outside the training range"}
published = li2024.PUBLISHED_ERRORS_PERCENT
if nmc:
    show_figure(
        figures.errors(
            {titles[split]: scored for split, scored in nmc_scores.items()},
            {titles[split]: error for split, error in published.items()},
        ),
        "The NMC cells' two tests. Each has few groups of twins, so the 95% intervals are wide.",
        alt="Two dot plots of each method's error with its interval, on the statistics of ΔQ(V) "
        "alone and with Li's features, with a dashed line at the published error.",
    )

# %% tags=["hide-input"]
if nmc:
    for split, scored in nmc_scores.items():
        errors = scores.as_table(scored, [NO_CURVES, CURVES, WITH_ALL])
        caption = f"NMC cells, {titles[split].lower()}: mean absolute error, in % of life."
        show_table(errors, f"{caption} Li et al. published {published[split]}.", "{:.1f}")
    added = {s: scores.gain(rows, (WITH_ALL, NET), (CURVES, NET)) for s, rows in nmc_rows.items()}
    show_text(f"""
        For cells in similar use, the statistics of ΔQ(V) give the papers' methods
        {papers_range(nmc_scores["test_in"], CURVES)}, against
        {nmc_scores["test_in"].loc[(NO_CURVES, MEAN), "error"]:.0f}% for the mean life and Li's
        {published["test_in"]}%. With Li's features, Severson's elastic net is
        {scores.in_words(added["test_in"])}.

        Outside the training range, the same statistics give
        {papers_range(nmc_scores["test_out"], CURVES)}, against
        {nmc_scores["test_out"].loc[(NO_CURVES, MEAN), "error"]:.0f}% for the mean life and Li's
        {published["test_out"]}%. There, Li's features make the net
        {scores.in_words(added["test_out"])}. With intervals this wide, do not pick a winner from
        one test.
    """)

# %% [markdown]
# ## Exercises
#
# **1. What do twins give away?** Predict each finished NCA cell's life as that of the cell nearest
# to it in the five test conditions. Do it once with its twins allowed, and once without them.

# %% tags=["solution"]
# Solution
if nca:
    settings = nca.catalogue.loc[life.index, list(inputs.CONDITIONS)].astype(float)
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
# **2. Can trees predict a life that they have not seen?** Compare the longest life that Zhang's
# boosting predicts for an NMC cell outside the training range with the longest lives in training
# and in that test.

# %% tags=["solution"]
# Solution
if nmc:
    longest = nmc.catalogue.groupby("split")["life_weeks"].max()
    boosted = nmc_rows["test_out"].groupby("method")["predicted"].max()[BOOSTING]
    show_text(f"""
        Its longest prediction is {boosted:.0f} weeks. The longest training life is
        {longest["training"]:.0f} weeks, and the longest in the test is {longest["test_out"]:.0f}. A
        tree gives the same answer to every cell beyond its last split, so it cannot follow a trend
        past the cells that it has seen. A mean error in percent hides much of that, because a
        prediction that is too low can never be more than 100% wrong.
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
        model*, which treats such a life as a lower bound; none of the methods here is one.
    """)
