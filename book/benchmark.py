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
# # All the methods on equal terms
#
# **Which model should you trust, above all on cells from a new batch?** The papers use different
# splits, so their figures cannot be compared. Here every method gets the same cells.
#
# - With the batches mixed, the lowest error is {glue:text}`best_grouped`.
# - On a batch that it never saw, the lowest is {glue:text}`best_new`.
# - Our model was designed on these cells, so its scores are optimistic. The best published
#   method on a new batch is {glue:text}`best_published`.

# %% tags=["parameters"]
seed = 0  # Seeds the folds and every model.
quick = False  # Use fewer folds and horizons, and lighter models.

# %% tags=["hide-input"]
import pandas as pd
from sklearn.neighbors import KNeighborsRegressor

from analysis import load_dataset
from analysis.benchmark import candidates, scores, study
from analysis.benchmark.methods import DUMMY, OURS, all_methods
from analysis.benchmark.protocols import GROUPED, NEW_BATCH, SEVERSON, Method
from analysis.features.shifts import SCATTER_CORRELATION, SHIFTED, SHIFTS
from analysis.prediction.recommended import lives_with_bounds, training_features
from analysis.report import benchmark as figures
from analysis.report.page import attach_csv, quote, show_figure, show_note, show_source, show_table
from analysis.report.plots import marked_lines

data = load_dataset()
show_source(
    data, quick, "one repeat of the folds, three horizons, and lighter Zhang and Xu models."
)

# %% [markdown]
# ## Three protocols
#
# Severson's split
# : Train on its 41 cells, and test on the other 82, without b2c1.
#
# Grouped folds
# : Five-fold cross-validation, repeated twice. Cells of one charging policy stay together, so none
#   is predicted from its twin.
#
# New batch
# : Train on two batches, and test on the third, each in turn.
#
# The methods are Severson's three, each later paper's headline model, partial least squares (PLS)
# on the means of ΔQ(V) in 20 bands, and [ours](#benchmark-ours). Each does all of its scaling,
# selection and tuning inside the training cells.

# %%
rows = study.run(data, seed, quick)

# %% tags=["hide-input"]
errors, summary = scores.mean_errors(rows), scores.summary(rows)
show_figure(
    figures.error_intervals(errors),
    "Mean absolute error, with 95% intervals. Cells of one policy count as a cluster. An arrow "
    "marks a value beyond the axis.",
    alt="Three dot plots of error by method. Errors are larger, and less certain, on a new batch.",
)
show_table(figures.with_intervals(errors, "MAPE"), "The same in numbers, in %, with the baseline.")
if partial := [method.name for method in all_methods(data, seed, quick) if method.lacking]:
    show_note(f"On partial inputs, without the official files: {'; '.join(partial)}.")

# %% [markdown]
# One wild prediction can make a mean: the worst is {glue:text}`wildest`.
#
# The intervals overlap partly because some cells are hard for everyone. A paired test cancels
# that. We compare each method with ours, cell by cell, and correct for making
# {glue:text}`test_count` tests by Holm's method.

# %% tags=["hide-input"]
tests = scores.against(rows, OURS)
show_table(
    figures.with_intervals(tests, "difference", "+"),
    "Error above ours, in points, with a 95% interval. * marks a corrected p under 0.05.",
)

# %% [markdown]
# On a new batch, the test finds no clear difference from ours for: {glue:text}`tied`.
#
# The records on Severson's split come from BatLiNet {cite:p}`batlinet2025`, {cite:t}`attia2021` and
# {cite:t}`batteryml2024`. We quote them, and have not rerun them.

# %% tags=["hide-input"]
records = pd.concat([summary.filter(like="RMSE"), scores.published_records()])
show_table(records.rename_axis(None), "RMSE in cycles; the primary test has 42 cells.", "{:.0f}")

# %% [markdown]
# ## The batch effect
#
# A model can err on a new batch by scattering, or by missing every cell in the same direction. To
# tell which, we regress each method's log error on the held-out batch.

# %% tags=["hide-input"]
effects = scores.batch_effects(rows)
show_table(
    effects,
    "Bias on each held-out batch, and the share of squared error that is bias, in %. "
    "p tests whether all three biases are zero.",
    dict.fromkeys(effects.columns[:3], "{:+z.0f}") | {effects.columns[3]: "{:.0f}", "p": "{:.1g}"},
)

# %% [markdown]
# Batch 2 holds nearly all of the short lives, so predicting it from the other two is also an
# extrapolation. And three batches are few: the next may differ in another way.
#
# ## Do the intervals hold?
#
# Two methods give 90% intervals. Zhang's forest takes them from the training cells' lives. Ours
# takes them from its errors on whole batches held out of its own training set. With only two
# training batches, that means predicting one from the other, so it is cautious.

# %% tags=["hide-input"]
intervals = scores.intervals(rows)
show_table(intervals, "Coverage, and mean width relative to life, in %.", "{:.0f}")

# %% [markdown]
# ## How many cycles are needed?
#
# These methods need only curves and capacities, and so can run at any cycle.

# %% tags=["hide-input"]
horizons = study.by_cycles_seen(data, seed, quick)
show_figure(
    marked_lines(horizons, "Cycles seen", "Mean error (%)"),
    "Error in one repeat of the grouped folds, without b2c1.",
    alt="Five lines of error against the number of cycles seen, mostly falling from 20 to 150.",
)

# %% [markdown]
# (benchmark-ours)=
# ## Our model
#
# It reads only Q(V) in cycles 2 to 100, and each step answers one way in which batches differ.
#
# 1. **Storage changes capacity.** Curves are divided by the cell's own capacity, which is then
#    never used.
# 2. **Contacts shift voltage.** Curves are averaged in eight bands, placed relative to the cell's
#    own plateau.
# 3. **Single cycles are noisy.** A robust fit through all the cycles gives each band a slope, a
#    bend and a break-in. With $u$ running from −1 at cycle 10 to 1 at cycle 100,
#
#    $$
#    q(n) = q_0 + \text{slope}\cdot u + \text{bend}\cdot u^2 + \text{break-in}\cdot e^{-(n-2)/6}
#    $$ (benchmark-trend)
#
# 4. **The chamber drifts.** The scatter around {eq}`benchmark-trend` has one main pattern over
#    voltage, whose strength follows the cell's temperature (median correlation
#    {glue:text}`scatter_correlation`). *Temperature-blind* members have that pattern removed.
# 5. **Extrapolation is risky.** The terms are *tempered* by an inverse hyperbolic sine.
# 6. **No one model is reliable on 100 cells.** We average the log lives from three ridge
#    regressions and two Gaussian processes. Each also sees the spread of ΔQ(V).

# %% tags=["hide-input"]
weighing = candidates.weigh(data, seed, quick)
show_table(
    weighing.errors.drop(columns=SEVERSON).rename_axis(None),
    "The candidates: mean errors in %, and RMSE on Severson's split in cycles.",
    dict.fromkeys(weighing.errors, "{:.1f}") | dict.fromkeys(records, "{:.0f}"),
)

# %% [markdown]
# To test stability, we disturb the held-out cells' curves and see how far their predictions move.
# The two temperature disturbances use the same kind of pattern that the blind members remove, which
# favours those.

# %% tags=["hide-input"]
show_table(pd.Series(SHIFTS, name="what is done").to_frame(), "The disturbances.")
show_table(
    weighing.movements.rename_axis(None), "Mean change of the predicted life, in %.", "{:.1f}"
)

# %% [markdown]
# ### What influenced the choice
#
# Some candidates score a little better than ours on these batches. We prefer the one that moves
# least: with the initial capacity, for instance, a 2% loss in storage changes a prediction by
# {glue:text}`storage_effect`.
#
# We scored about 90 combinations of features and models, and the table shows the main steps.
# We chose by the grouped folds, the new-batch errors and the disturbances. So **our scores
# under those protocols are optimistic**, in a way that the other methods' are not. We did not look
# at Severson's split until the design was fixed, but its test cells are among the 124 that we chose
# on. Only a fourth batch can give a clean figure.

# %% tags=["hide-input"]
ours, batches = summary.loc[OURS], intervals.filter(like="held out", axis="index")
life, low, high = lives_with_bounds(training_features())[0]
aims = {
    "Error on a new batch": ("under 12%", ours.filter(like="Batch"), "{:.1f}%"),
    "Coverage there": ("at least 80%", batches["Ours: coverage"], "{:.0f}%"),
    "Width there": ("under 70%", batches["Ours: width"], "{:.0f}%"),
    "Width as released, from three batches": ("under 70%", [100 * (high - low) / life], "{:.0f}%"),
    "Error in grouped folds": ("under 8.5%", [ours[GROUPED]], "{:.1f}%"),
    "RMSE on Severson's split": ("under 80, 160", ours.filter(like="RMSE"), "{:.0f}"),
}
reached = {
    name: {"aim": aim, "reached": ", ".join(map(form.format, values))}
    for name, (aim, values, form) in aims.items()
}
show_table(pd.DataFrame(reached).T, "Our aims. Three values are for batches 1, 2 and 3.")

# %% [markdown]
# What to take from this: a model's error on mixed batches is a floor. For a new batch, plan with
# the interval, and cycle a few cells to the end to learn the batch's bias.
#
# ## Add your own
#
# Any scikit-learn regressor and any table with a row for each cell will do.

# %%
inputs = data.features()[["log_var_dq"]]
neighbours = Method("Five neighbours", inputs, KNeighborsRegressor(5))
print(study.score(neighbours, data, seed, quick).round(1).to_string())

# %% tags=["remove-cell"]
models = summary.drop(DUMMY)
wild, on_new = rows.loc[rows["error"].abs().idxmax()], tests.loc[NEW_BATCH, "p (Holm)"]
rivals = models[NEW_BATCH].drop(OURS)
attach_csv("benchmark.csv", summary.rename_axis("method").reset_index())
quote(
    best_grouped=f"{models[GROUPED].min():.1f}% ({models[GROUPED].idxmin()})",
    best_new=f"{models[NEW_BATCH].min():.1f}% ({models[NEW_BATCH].idxmin()})",
    best_published=f"{rivals.idxmin()}, at {rivals.min():.1f}%",
    test_count=len(tests),
    wildest=f"{wild.method} on {wild.cell}, {wild.error:+.0f}%",
    tied="; ".join(on_new.index[on_new >= 0.05]) or "none",
    storage_effect=f"{weighing.movements['storage'].iloc[-1]:.0f}%",
    scatter_correlation=f"{data.table(SHIFTED)[SCATTER_CORRELATION].median():.2f}",
)

# %% [markdown]
# ## Exercises
#
# **1. Give the game away.** Add the batch's number to the neighbours' inputs. Under which protocol
# does it help?

# %% tags=["solution"]
told = Method("With the batch", inputs.join(data.catalogue["batch"]), KNeighborsRegressor(5))
print(study.score(told, data, seed, quick)[[GROUPED, NEW_BATCH]].round(1).to_string())

# %% [markdown]
# **2. Learn the bias.** Suppose that five cells of each new batch were cycled to the end. Correct
# our predictions for the others by those cells' median ratio. What is the error then?

# %% tags=["solution"]
own = rows[(rows["method"] == OURS) & (rows["protocol"] == NEW_BATCH)]
ratio = own["predicted"] / own["cycle_life"]
known = ratio.groupby(own["batch"]).sample(5, random_state=seed)
corrected = ratio / own["batch"].map(known.groupby(own["batch"]).median())
print(f"{(corrected.drop(known.index) - 1).abs().mean():.1%}")

# %% [markdown]
# **3. Hard for everyone.** Which three cells have the largest median error over the methods, in the
# grouped folds?

# %% tags=["solution"]
grouped = rows[(rows["protocol"] == GROUPED) & (rows["method"] != DUMMY)]
print(grouped["error"].abs().groupby(grouped["cell"]).median().nlargest(3).round().to_string())
