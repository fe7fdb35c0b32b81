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
# # Which model to trust
#
# **How well does each method predict cells from a batch that it has never seen?** The papers divide
# the cells in different ways, so their figures cannot be compared, and most of them test on batches
# that they also trained on. Your cells will be a new batch. Here every method gets the same cells
# to learn from and the same cells to predict.
#
# In this chapter you will learn to hold out a whole batch, to tell a lead from a tie, to correct a
# batch's level with a few finished cells, and to tell a blind test from a cross-validation.

# %% tags=["parameters"]
seed = 0  # Seeds the references' draws and the experiments. It does not move the main table.
quick = False  # Fit no method for the main table, and draw the references fewer times.
held_out_batch = 4  # The batch that "Build it" holds out, from 1 to 4.
reference_draws = 200  # How many times the reference cells are drawn from each batch.
xu_restarts = 5  # Change it to train Xu's network here. The main table has the paper's 20.

# %% tags=["hide-input"]
# Score every method on every task, and fit our model without each batch. It takes a minute.
import numpy as np
import pandas as pd

from analysis import CycleLifeRegressor, compare_methods, load_dataset
from analysis.benchmark import (
    PARAMETERS,
    QUICK_REFERENCE_DRAWS,
    blind,
    experiments,
    figures,
    goals,
    references,
    standings,
    tables,
)
from analysis.data.sets import attia2020, left_out_note
from analysis.display import (
    attach_csv,
    marked_lines,
    show_figure,
    show_note,
    show_source,
    show_table,
    show_text,
)
from analysis.evaluation import rmse
from analysis.features import SHIFTS
from analysis.prediction import (
    EARLIER_DESIGNS_ABOUT,
    four_batch_catalogue,
    four_batch_features,
    load_model,
    scored_designs,
)
from analysis.teaching import start_notebook

changed = start_notebook(globals(), PARAMETERS)
data, fourth = load_dataset(), attia2020.load()
show_source(data, quick, "shipped predictions in the main table, and few draws of the references.")

found = compare_methods(refit=False if quick else "fast")
errors, scores = found.table(), found.scores.set_index(["task", "method"])
(OURS,), published = found.named("ours"), errors.filter(found.named("published"), axis="index")
draws = min(reference_draws, QUICK_REFERENCE_DRAWS) if quick else reference_draws
trials = references.scores_by_draw(seed, draws)
means = references.mean_scores(trials)
error = means["error", references.ALL_BATCHES]
attach_csv("benchmark.csv", tables.results_file(found))
attach_csv("scores.csv", found.scores)

# %% tags=["remove-input"]
show_text(f"""
    **The answer.** On Severson's three batches, the best published method errs by
    {published["grouped"].min():.1f}% of a cell's life when the batches are mixed, and the best on a
    batch that it has not seen by {published["new-batch"].min():.1f}%. Our own model, which we
    designed on these same cells, gives {errors.loc[OURS, "grouped"]:.1f}% and
    {errors.loc[OURS, "new-batch"]:.1f}%, and is {tables.record_in_words(found, OURS)}. Told its
    training batches, it errs by {error[0]:.1f}% on a new one of four, and by {error[5]:.1f}% once
    five of that batch's cells have finished, so trust no model far until you have such cells.
""")

# %% [markdown]
# ## Why a new batch is hard
#
# A *batch* is a set of cells that were started together. Severson's cells form three, and
# [Attia, Grover et al. (2020)](https://doi.org/10.1038/s41586-020-1994-5) measured a fourth, of 45
# cells of the same type. The cells of a batch share their time in storage and the state of the
# equipment, so they tend to outlive their predictions, or to fall short of them, *together*.
# We call that shared factor the batch's **level**.

# %% tags=["hide-input"]
show_figure(
    figures.lives_by_batch(four_batch_features()["log_spread"], four_batch_catalogue()),
    "Life against the best single feature, with one line through all 169 cells. Some batches "
    "lie mostly above the line, and some mostly below it.",
    alt="A scatter plot of life against the spread of the change in the discharge curve. The four "
    "batches form overlapping clouds along a falling line, each a little above or below it.",
)

# %% [markdown]
# If the test cells are drawn at random, the model has seen their batch-mates, and can learn each
# level. Its score then says little about a batch whose level it cannot know.
#
# ## Build it
#
# ### Hold out a batch
#
# We set one batch aside, and start with a dummy that gives every cell the mean life of the other
# batches. A model is worth only as much as it improves on that. The *error*, throughout this
# chapter, is the gap between the predicted and the true life, in percent of the true life and
# averaged over the cells.

# %%
cells, features = four_batch_catalogue(), four_batch_features()
life, batch = cells["cycle_life"], cells["batch"]
new = cells.index[batch == held_out_batch]
seen = cells.index.drop(new)


def error_percent(predicted):
    return 100 * (predicted / life[predicted.index] - 1).abs().mean()


guess = pd.Series(life[seen].mean(), new)

# %% [markdown]
# Next comes [our model](#our-model), the one behind `cyclelife fit`. Here we tell it which batch
# each training cell is from, so that it can measure how far batches differ and size its intervals.

# %%
model = CycleLifeRegressor(random_state=seed)
model.fit(features.loc[seen], life[seen], groups=batch[seen])
predicted = pd.Series(model.predict(features.loc[new]), new)
low, high = model.predict_interval(features.loc[new], level=0.9).T
covered = life[new].between(low, high)

# %% tags=["remove-input"]
too_high = (predicted > life[new]).sum()
show_text(f"""
    On the {len(new)} cells of batch {held_out_batch}, the dummy errs by {error_percent(guess):.1f}%
    and the model by {error_percent(predicted):.1f}%. Its 90% intervals hold {covered.mean():.0%} of
    the true lives, a share that is called the **coverage**. The prediction is too high for
    {too_high} cells and too low for {len(new) - too_high}. With no level to miss, those counts
    would be about equal.
""")

# %% [markdown]
# ### Correct its level
#
# Nothing in the training cells can reveal a new batch's level, but a few of its own cells can. We
# draw five at random, and suppose that they have been cycled to the end. These are the **reference
# cells**. If reference $i$ lived $y_i$ cycles where we predicted $\hat y_i$, we multiply every
# other prediction by
#
# $$
# f = \operatorname{median}_i \; y_i / \hat y_i \tag{1}
# $$
#
# The median keeps one odd reference from moving the whole batch. We then score only the other
# cells, because we were told the references' lives.

# %%
order = references.shuffles(len(new), held_out_batch, seed, draws)[0]
known, others = new[order[:5]], new[order[5:]]
factor = (life[known] / predicted[known]).median()
corrected = factor * predicted[others]

# %% tags=["hide-input"]
show_figure(
    figures.correction(life, predicted, known, factor),
    f"Batch {held_out_batch}, before and after every prediction is multiplied by {factor:.2f}. "
    "The correction moves the cloud, and cannot narrow it.",
    alt="Two scatter plots of each cell's error against its life. In the second, the whole cloud "
    "has moved so that the middle one of the five reference cells lies on zero.",
)

# %% [markdown]
# Five cells give only a rough level. So `with_references`, which is what `predict --reference`
# does, improves on equation (1): it moves only part of the way when the references are few or
# disagree, it lets the factor differ a little between short and long lives, and it narrows the
# interval by as much as the references justify. The rest of the chapter repeats these steps for
# every batch and many draws, and must agree with them here, as must the main table.

# %%
informed = model.with_references(features.loc[known], life[known])
by_package = pd.Series(informed.predict(features.loc[others]), others)

same_draw = trials.query("batch == @held_out_batch and references == 5 and draw == 0")
assert np.isclose(error_percent(by_package), same_draw["error"].item(), rtol=1e-4)

on_four = found.predictions.query("task == 'four-batches'")
by_runner = on_four.query("method == @OURS").set_index("cell")["predicted_with_batches"]
assert np.allclose(predicted, by_runner[new], rtol=0.01)

# %% tags=["remove-input"]
show_text(f"""
    On the other {len(others)} cells the error was {error_percent(predicted[others]):.1f}%. It is
    {error_percent(corrected):.1f}% with our factor of {factor:.2f}, and
    {error_percent(by_package):.1f}% with the package's correction. One draw can be lucky or
    unlucky, which is why we will average over many.
""")

# %% [markdown]
# ## Every method on every task
#
# A **task** is a set of cells with a fixed way of holding some out. A *fold* is one such division
# into training cells and test cells. Cells that were charged or aged in the same way always stay in
# one fold, so that none is predicted from its twin. [The next chapter](transfer.ipynb) looks
# closely at the tasks whose cells are not LFP.

# %% tags=["hide-input"]
about = {name: task.about for name, task in found.tasks.items()}
show_table(pd.Series(about, name="Cells, and what is held out").to_frame(), "The tasks.")
for name, reason in found.skipped_tasks.items():
    show_note(f"Left out: the task “{name}”. {reason}")

# %% [markdown]
# Every method gets the same [mended readings](cells.ipynb) and the same lives to learn from, and
# none is told a cell's batch. A paper's method has the features and settings of its own chapter,
# and does its scaling and tuning on the training cells alone. Attia's six are from
# [Attia, Severson and Witmer (2021)](https://doi.org/10.1149/1945-7111/ac2704). "The curves" are
# ΔQ(V) at 100 voltages.
#
# **This page fits every method but the networks and the ensembles of trees,** which take minutes.
# For those it reads *shipped* predictions, which come with the package and were made from the
# mirror. A quick run reads them for every method, and so does any run for a method whose
# measurements are not here. `cyclelife compare --refit` fits them all. The folds and the models'
# seeds are fixed, so that a score can be cited, and `seed` moves none of those scores.

# %% tags=["hide-input"]
show_table(tables.methods(found), "The methods, and whether this run fitted each.")
if not quick:
    moves = 100 * (found.rows["predicted"] / compare_methods().rows["predicted"] - 1).abs()
    most = max(moves.max(), 0.01)
    show_text(f"Every prediction of this run lies within {most:.2f}% of the shipped one.")

# %% [markdown]
# Some cells are hard for every method, so we compare two methods cell by cell, in a *paired* test.
# Where that test cannot tell a method from the best one, we call it a **tie**.

# %% tags=["hide-input"]
show_table(tables.starred(found), "Mean absolute error, in % of life.")
show_text(tables.KEY)

# %% tags=["hide-input"]
show_figure(
    figures.errors_by_task(found),
    "The same, with 95% intervals. A filled mark is first or tied for first, and an arrow lies "
    "beyond the axis.",
    alt="A dot plot for each task of every method's error. Errors are larger, and less certain, on "
    "a new batch than on mixed batches.",
)

# %% tags=["hide-input"]
wild = scores.loc["new-batch"].filter(published.index, axis="index")
wildest = (wild["error_percent"] / wild["median_error_percent"]).idxmax()
drawn = scores.loc[("grouped", published["grouped"].idxmin())]
show_text("Our model stands as follows.")
show_text("\n".join(f"- {line}" for line in tables.standing_in_words(found, OURS)))
show_text(f"""
    Read the table with four cautions.

    - **The designers saw the cells.** We [tried many designs](#how-many-designs-we-tried) on these
      tasks. Severson, Alipour and Xu chose their features on some of the LFP cells too.
    - **A draw of the folds is luck.** Over the repeats of `grouped`, {drawn.name[1]} ranges from
      {drawn["best_repeat"]:.1f}% to {drawn["worst_repeat"]:.1f}%.
    - **A few wild predictions can make a mean.** On a new batch, {wildest} errs by
      {wild.loc[wildest, "error_percent"]:.0f}% on average, and by
      {wild.loc[wildest, "median_error_percent"]:.0f}% on the median cell.
    - **The test takes the batches as given.** It cannot say how the methods would rank on another.
""")
if partial := dict.fromkeys(found.scores.query("task == 'grouped' and note != ''")["method"]):
    show_note(f"These lack some inputs that only the official files hold: {'; '.join(partial)}.")

# %% [markdown]
# ### What is it worth to know the batches?
#
# A lab does know which batch each of its finished cells came from, and our model can use that. To
# be fair, we let every method use it. We fit parallel lines through log life against the variance
# of ΔQ(V), one for each training batch. A line's offset is its batch's level, and we divide each
# life by that level before a method sees it. The method then learns only how cells differ *within*
# a batch. No method is told a test cell's batch.

# %% tags=["hide-input"]
told = tables.starred(found, with_batches=True)
both = pd.concat([tables.starred(found)[told.columns], told.add_suffix(", told")], axis="columns")
show_table(
    both[[name + suffix for name in told for suffix in ("", ", told")]],
    "Error in %, without and with the training cells' batches. Stars are as above.",
)
informed_errors = found.table("error_percent_with_batches")["new-batch"]
gains = (published["new-batch"] - informed_errors[published.index]).dropna()
show_text(f"""
    On a new batch, the labels take our model from {errors.loc[OURS, "new-batch"]:.1f}% to
    {informed_errors[OURS]:.1f}%. They help {(gains > 0).sum()} of the {len(gains)} published
    methods, and the best of those then errs by {informed_errors[gains.index].min():.1f}%
    ({informed_errors[gains.index].idxmin()}). So a comparison that tells only one method the
    batches can show a lead that is not there, as our own did in release 0.2. Dividing the levels
    out also discards whatever really tells the batches apart, which costs most where the test cells
    come from the training batches. Our model is gentler: it averages fits with and without the
    levels.
""")

# %% [markdown]
# ### The records on Severson's split
#
# This split is the field's usual yardstick, and is scored by its RMSE, the root of the mean squared
# error. We rerun six of Attia's methods. Its convolutional network (CNN),
# [BatLiNet](https://doi.org/10.1038/s42256-024-00972-x) and
# [BatteryML](reference/bibliography.md#batteryml2024) are only quoted.

# %% tags=["hide-input"]
here, told_here = (
    standings.by_part(found.rows, "severson-split", rmse, column)
    for column in ("predicted", "predicted_with_batches")
)
quoted = tables.published_rmse()
records = pd.concat([here.add_suffix(", here"), quoted.add_suffix(", published")], axis="columns")
show_table(
    records.drop(found.named("baseline")).sort_index(axis="columns").rename_axis(None),
    "RMSE in cycles, on the split's 42 primary and 40 secondary cells.",
    "{:.0f}",
)
misses = (here - quoted).dropna().abs()
show_text(f"""
    The {misses.size} figures that we rerun lie within {misses.max(axis=None):.0f} cycles of the
    published ones. Our model gives {here.loc[OURS, "primary"]:.0f} and
    {here.loc[OURS, "secondary"]:.0f} cycles, or {told_here.loc[OURS, "primary"]:.0f} and
    {told_here.loc[OURS, "secondary"]:.0f} when told the batches. The lowest published figures are
    {quoted["primary"].min()} and {quoted["secondary"].min()}. An RMSE is swayed by the few
    longest-lived cells, so it can rank the methods otherwise than the error in percent does.
""")

# %% [markdown]
# Our own record here has not only improved. Release 0.1 gave 83 and 175 cycles. Release 0.2 gave
# 110 and 188, because its batch levels pulled the longest lives down, and it did not point that
# out.
#
# ### Xu's network, in two readings
#
# [Its code and its text differ](xu2023.ipynb) in how they scale the features, in their dropout and
# in one feature. The code's reading is the one that we score in its chapter. We added the text's to
# the table after we saw how the code's fared on a new batch, so as not to flatter our own model.
# Both train in rounds of 200 epochs, which are called restarts, and the paper has 20 of them.

# %% tags=["hide-input"]
show_text(f"""
    On a new batch, the code's reading errs by {errors.loc["Xu hybrid", "new-batch"]:.1f}%, and the
    text's by {errors.loc["Xu hybrid, by its text", "new-batch"]:.1f}%. Each is one run from one
    random start.
""")
if "xu_restarts" not in changed:
    show_note("This run trains no network. Change xu_restarts to train one with that many.")
else:
    again = experiments.on_new_batches("Xu hybrid", seed + 1, restarts=xu_restarts)
    show_text(f"""
        Trained again on this page, from another start and with {xu_restarts} restarts, the code's
        reading errs by {again["error_percent"]:.1f}%.
    """)

# %% [markdown]
# ## The one blind test
#
# Holding out a batch hides it from the *model*, but not from the people who design the model and
# look at its scores. Only one of our tests was free of that. Our first model was fitted to
# Severson's three batches and released before we had seen the fourth. It is still available, as
# `--model three-batches`, so we can repeat that test from the curves.

# %% tags=["hide-input"]
if fourth:
    blind_predictions = blind.predictions(fourth)
    blind_scores = blind.scores(blind_predictions)
    show_table(
        blind_scores,
        "The blind test on the fourth batch. Bias is how far the typical prediction is too high.",
        dict.fromkeys(blind_scores, "{:.0f}")
        | {blind.ERROR: "{:.1f}", blind.BIAS: "{:+.0f}", blind.CORRELATION: "{:.2f}"},
    )
    first, attia = blind_scores.loc[blind.RELEASED], blind_scores.loc[blind.ATTIA]
    show_text(f"""
        The model errs by **{first[blind.ERROR]:.1f}%**, against our goal of 12% and the
        {attia[blind.ERROR]:.1f}% of the early predictions that Attia's paper published. It orders
        the cells well, but puts the whole batch {first[blind.BIAS]:.0f}% too high, so its lead over
        the dummy is only {blind_scores[blind.ERROR].iloc[0] - first[blind.ERROR]:.1f} points.
    """)
else:
    show_note(left_out_note("attia2020", "the recomputed blind test"))
show_text(f"""
    When the test was first made, from cycler exports, we recorded an error of
    {blind.RECORDED[blind.ERROR]}%, an RMSE of {blind.RECORDED[blind.RMSE]} cycles and a coverage of
    {blind.RECORDED[blind.COVERAGE]}%. Those three figures are quoted, and not computed here.
""")

# %% tags=["hide-input"]
if fourth:
    show_figure(
        figures.blind_test(blind_predictions),
        "Predictions for the fourth batch, ours with their 90% intervals. A point above the line "
        "is a life that was predicted too long.",
        alt="Two scatter plots of predicted against observed life. In both, the points rise with "
        "the diagonal and nearly all lie above it.",
    )

# %% [markdown]
# That result is why we added reference cells, and we have since designed our model with the fourth
# batch in view. **Every other figure on that batch, in this book, is cross-validation, and not a
# blind test.**
#
# ## How much of the error is the level?
#
# A model can err by scattering, or by missing every cell in the same direction. To tell which, we
# take each batch's mean error on a logarithmic scale, its *bias*, and ask how much of the squared
# error would go if the four biases were removed. The fourth batch's files hold no resistance,
# temperature or charge time, so the methods that read those are absent.

# %% tags=["hide-input"]
effects = experiments.batch_effects(on_four).rename_axis(index=None, columns=None)
show_table(
    effects,
    "Bias on each of four held-out batches, and its share of the squared error, in %.",
    dict.fromkeys(effects, "{:+z.0f}") | {"Share of squared error": "{:.0f}"},
)
show_text(f"""
    For our model, bias makes {effects.loc[OURS, "Share of squared error"]:.0f}% of the squared
    error, and that is the part which references can remove. Batch 2 is a special case. It holds
    nearly all of the short lives, so predicting it from the others is also an extrapolation.
""")

# %% [markdown]
# ## How many reference cells?
#
# We draw the references at random from the held-out batch, many times, and score our model, told
# the training batches, on the batch's other cells. An interval is useful only if it both holds the
# true life and is narrow, so we follow its coverage and its width as well. The intervals, too, are
# set without the held-out batch: they come from holding out each training batch in turn.

# %% tags=["hide-input"]
show_figure(
    figures.by_references(means),
    f"Our model on each held-out batch, in cross-validation, as the mean of {draws} draws of the "
    "references. The intervals aim to cover 90%.",
    alt="Three line plots against the number of reference cells. The error and the width fall "
    "steeply over the first two or three references and then level off. The coverage changes "
    "little.",
)

# %% tags=["hide-input"]
names = {"error": "Error", "coverage": "Coverage", "width": "Width"}
chosen = {
    f"{word}, {count} references": means.loc[count, score].sort_index()
    for score, word in names.items()
    for count in (0, 5)
}
show_table(pd.DataFrame(chosen).T, "The same in numbers, in %.", "{:.1f}")

fives = trials.query("references == 5")
show_text(f"""
    The first reference takes the error from {error[0]:.1f}% to {error[1]:.1f}%, five take it to
    {error[5]:.1f}%, and ten to {error[10]:.1f}%. What remains is mostly the scatter from cell to
    cell, which no reference can remove. A lone reference brings its own scatter too, so it can cost
    a little on a batch whose level was nearly right. These are means, and you will have only one
    draw: five references made the error worse in
    {(fives["error"] > fives["uncorrected"]).mean():.0%} of the draws, and left the coverage under
    80% in {(fives["coverage"] < 80).mean():.0%}.
""")

# %% [markdown]
# It would be unfair to give references to our model alone. Equation (1) works for any method, so we
# apply it to all of them, with the same draws. For the dummy it means predicting the references'
# median life, which is what a lab could do with no model at all.

# %% tags=["hide-input"]
plain = pd.DataFrame({"No references": errors["four-batches"].dropna()}).rename_axis(None)
plain["Five references"] = references.corrected_errors(on_four, seed, draws)
show_table(plain, "Error over the four batches, in %, with no method told a batch.", "{:.1f}")
runner_up = plain["Five references"].drop(OURS).idxmin()
before, after = plain.loc[runner_up] - plain.loc[OURS]
show_text(f"""
    With references, the best of the others is “{runner_up}”, at
    {plain.loc[runner_up, "Five references"]:.1f}%. Its error minus ours is then {after:+.1f}
    points, where without them it is {before:+.1f}. A part of what tells the methods apart is only
    how well each happened to guess the levels.
""")

# %% [markdown]
# ### Against our goals
#
# We set these goals after the blind test, and before we designed the present model.

# %% tags=["hide-input"]
show_table(goals.against_goals(trials), "Our model, cross-validated over four batches.", "{:.1f}%")
show_text(f"""
    A result is on the edge if other draws of the references could put it on either side of its
    goal. With five references the error is {error[5]:.2f}%, give or take
    {references.margin(trials, "error", 5):.2f} points. Another batch would move it much further:
    these four range from {means.loc[5, "error"].min():.1f}% to {means.loc[5, "error"].max():.1f}%.
    And we [tried many designs](#how-many-designs-we-tried) with these goals in view, so a goal that
    is barely reached here should not be counted on.
""")

# %% [markdown]
# ### Do the intervals hold with fewer batches?
#
# Two methods give 90% intervals, and both can run on Severson's three batches. Zhang's forest takes
# them from the training cells' lives, so it cannot reach beyond those. Ours takes them from its
# errors on whole batches held out of its own training set. With only two training batches, that
# means predicting each from the other alone.

# %% tags=["hide-input"]
intervals = experiments.intervals_on_new_batches(found.rows, seed)
show_table(intervals, "Coverage, and mean width relative to life, in %.", "{:.0f}")
worst = intervals["Coverage"].groupby(level=0).min()
show_text(f"""
    On its worst batch, the forest covers {worst.drop(OURS).min():.0f}% of the lives and our model
    {worst[OURS]:.0f}%. Our widths swing from {intervals.loc[OURS, "Width"].min():.0f}% to
    {intervals.loc[OURS, "Width"].max():.0f}%. So **two training batches are too few to set an
    interval for a third**. With three, above, the worst coverage was
    {means.loc[0, "coverage"].min():.0f}%.
""")

# %% [markdown]
# ## How many cycles are needed?
#
# A shorter test is cheaper. Some methods need only a few features of the curves and capacities,
# which exist at any cycle, so we refit them for shorter and longer tests.

# %% tags=["hide-input"]
show_figure(
    marked_lines(experiments.by_cycles_seen(seed), "Cycles seen", "Error (%)"),
    "Error on the two tests of Severson's split, by the last cycle that a method sees.",
    alt="A line for each method of error against the number of cycles seen. The errors are highest "
    "for the shortest test.",
)

# %% [markdown]
# ## Our model
#
# It reads only the discharge curves of cycles 2 to 100. Each step answers one way in which cells
# and batches differ.
#
# 1. **Contacts shift the voltage.** Each curve is divided by the cell's own capacity, and averaged
#    in ten bands of voltage that are placed relative to the cell's own plateau.
# 2. **Single cycles are noisy.** A robust fit through all the cycles gives each band a slope, a
#    bend and a break-in: $a$, $b$ and $c$. For cycle $n$, with $u$ running from −1 at cycle 10 to 1
#    at cycle 100, the band's charge is
#
#    $$
#    q(n) = q_0 + a u + b u^2 + c e^{-(n-2)/6} \tag{2}
#    $$
#
# 3. **The chamber drifts.** The scatter around equation (2) has one main pattern over voltage,
#    which follows the temperature. Some of the models see the trends with that pattern removed.
# 4. **Extrapolation is risky.** Large trends are compressed, and a training life that lies far from
#    what the other cells predict for it is pulled in.
# 5. **No one model is reliable on so few cells.** We average the log lives from several ridge
#    regressions and Gaussian processes, which also see the spread of ΔQ(V) and the capacity.
# 6. **Batches have levels.** If it is told the batches, each member is fitted a second time with a
#    level for each, so that it learns only from how cells differ within one.
#
# [The manual](reference/model.md) has the details.
#
# The bands are placed once, from the typical early curve of all 169 cells. That uses no lives, and
# it is the only step that sees a held-out cell.
#
# ### Is it stable?
#
# We disturb the curves of the test cells of Severson's split in ways that a lab might, and see how
# far the predictions move. No model is fitted to a disturbed curve.

# %% tags=["hide-input"]
moved = experiments.movements(seed)
show_text("\n".join(f"- **{name.capitalize()}.** {done}" for name, done in SHIFTS.items()))
show_table(
    moved.rename(index=str.capitalize),
    "Mean change of the predicted life, in %.",
    "{:.1f}",
)
show_text(f"""
    Our model reads the capacity, and pays for that: a 2% loss, as from storage or a cycler's
    calibration, moves a life by {moved.loc["storage", OURS]:.0f}%. Where such a loss shifts a whole
    batch, references can correct it. The wave and the noise imitate a drifting chamber, since their
    pattern's strength follows the cell's temperature (the median correlation is
    {experiments.scatter_correlation():.2f}). We built the model with that pattern
    in mind, yet its slow wave, which looks like a trend, still moves a life by
    {moved.loc["chamber wave", OURS]:.1f}%.
""")

# %% [markdown]
# ### How many designs we tried
#
# Every score is partly luck. Whoever scores many designs on the same cells and keeps a good one
# keeps its luck too, and the luck will not return with the next batch.

# %% tags=["hide-input"]
designs = scored_designs()
show_figure(
    figures.design_scores(designs),
    "Every design that we scored on the four batches, as recorded at the time. The file "
    "analysis/prediction/designs.csv describes each, and those scored only on other tasks.",
    alt="A dot plot of error against the number of the design. With few exceptions the errors lie "
    "in a narrow band that falls slightly.",
)

# %% tags=["remove-input"]
scored = designs["new_batch"].dropna()
show_text(f"""
    We scored **{len(designs)} designs** for the present model, {len(scored)} of them on these four
    held-out batches, and about {EARLIER_DESIGNS_ABOUT} more for our first. So **our scores are
    optimistic**, in a way that the published methods' are not, on every task of the main table.
    The search took the error from {scored.iloc[0]:.1f}% to {error[0]:.1f}%, and some or all
    of that gain may be luck. The blind test gives a hint, though from one batch only: our first
    model erred by {load_model("three-batches").error_percent:.1f}% on the batches that it was
    designed on, each held out, and then by {blind.RECORDED[blind.ERROR]}% on the fourth. Only a
    fifth batch can give the present model a clean figure.
""")

# %% [markdown]
# ## What to do with your own batch
#
# - **Ask how a score was held out.** An error on mixed batches is a floor, and not a forecast.
# - **Run a few cells to the end.** Between the better methods, references matter more than the
#   choice of method. [Your own cells](own_cells.ipynb) shows how to give them.
# - **Plan with the interval,** and do not lean on one that rests on two batches or fewer.
# - **Refit for another cell.** Every cell here is of one type, from one laboratory.
#   [A later chapter](transfer.ipynb) asks what carries over to other chemistries.
#
# ## Add your own method
#
# Any scikit-learn regressor will do. This one averages the lives of the five cells with the nearest
# variance of ΔQ(V). The command [`cyclelife compare`](reference/comparing.md) does the same from a
# file, on every task, and writes the table and the figure for a paper. Only your method is fitted:
# the others' shipped predictions serve.

# %%
from sklearn.neighbors import KNeighborsRegressor

two_tasks = ["grouped", "new-batch"]
mine = compare_methods(KNeighborsRegressor(5), "Five neighbours", ["log_var_dq"], two_tasks)
show_text("\n".join(f"- {line}" for line in tables.standing_in_words(mine, "Five neighbours")))

# %% [markdown]
# ## Exercises
#
# **1. Give the game away.** Add the batch's number to the neighbours' inputs. What happens in the
# grouped folds, and on a new batch?

# %% tags=["solution"]
# Solution
inputs = data.features()[["log_var_dq"]].join(data.catalogue["batch"])
leaky = compare_methods(KNeighborsRegressor(5), "With the batch", inputs, two_tasks)
change = leaky.table().loc["With the batch"] - mine.table().loc["Five neighbours"]

show_text(f"""
    The error changes by {change["grouped"]:+.1f} points in the grouped folds, and by
    {change["new-batch"]:+.1f} on a new batch. A batch's number says nothing about a cell, yet with
    mixed batches it lets the model look up the level. A held-out batch has a number that the model
    never saw. Any feature that tells batches apart can flatter a mixed score in the same way.
""")

# %% [markdown]
# **2. Take the first to finish.** A lab in a hurry would use the five cells that die first as its
# references. Apply equation (1) with those, on each held-out batch. How does that compare with five
# drawn at random?

# %% tags=["solution"]
# Solution
own = on_four.query("method == @OURS")
ratio = own["life"] / own["predicted"]
earliest = own.sort_values("life").groupby("part").head(5).index
factors = ratio[earliest].groupby(own["part"]).median()
hurried = 100 * (own["part"].map(factors) / ratio - 1).drop(earliest)

show_text(f"""
    The error is {hurried.abs().mean():.1f}%, against {plain.loc[OURS, "Five references"]:.1f}% with
    random references, and the predictions are off by {hurried.mean():+.1f}% on average. A cell dies
    first partly because it fell short of its prediction, so such references can make a batch look
    short-lived. The harm is limited here, since the model foresees much of what makes these cells
    die first. Where cells differ only by chance, expect it to be greater.
""")

# %% [markdown]
# **3. What could references reach at best?** Give each batch the factor of equation (1) from *all*
# of its cells. How much of the possible gain do five references get?

# %% tags=["solution"]
# Solution
best_factor = ratio.groupby(own["part"]).transform("median")
floor = 100 * (best_factor / ratio - 1).abs().mean()
none, five = plain.loc[OURS]
share = (none - five) / (none - floor)

show_text(f"""
    With the level known, the error is still {floor:.1f}%, and five references already get
    {share:.0%} of the way there from {none:.1f}%. A better level has little left to give. To do
    much better, a model has to tell the cells of one batch apart more sharply.
""")

# %% [markdown]
# **4. Hard for everyone.** Which three cells have the largest median error over the published
# methods, in the grouped folds? How long did they live?

# %% tags=["solution"]
# Solution
grouped = found.predictions.query("task == 'grouped' and method in @published.index")
missed = 100 * (grouped["predicted"] / grouped["life"] - 1).abs()
hardest = missed.groupby(grouped["cell"]).median().nlargest(3)
listed = [f"{name} ({miss:.0f}%, {life[name]} cycles)" for name, miss in hardest.items()]

median_life = data.catalogue["cycle_life"].median()
show_text(f"""
    They are {", ".join(listed)}, where the median life is {median_life:.0f} cycles. When most
    methods miss the same cell, another method is unlikely to help: either few training cells are
    like it, or its first 100 cycles do not show its fate. [The explorer](explorer.ipynb) shows each
    one's curves.
""")
