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
# In this chapter you will learn to hold out a whole batch, to correct a batch's level with a few
# finished cells, to check an interval, and to tell a blind test from a cross-validation.

# %% tags=["parameters"]
seed = 0  # Seeds the folds, the models and the draws of reference cells.
quick = False  # Use fewer folds, draws and horizons, and lighter models.
held_out_batch = 4  # The batch that "Build it" holds out, from 1 to 4.
reference_draws = 200  # How many times the reference cells are drawn from each batch.
xu_restarts = 5  # Xu's network trains for 200 epochs this many times. The paper has 20.

# %% tags=["hide-input"]
import numpy as np
import pandas as pd

from analysis import CycleLifeRegressor, load_dataset
from analysis.benchmark import (
    blind,
    figures,
    four_batches,
    goals,
    references,
    scores,
    stability,
    study,
)
from analysis.benchmark.methods import DUMMY, OURS, ZHANG, all_methods
from analysis.benchmark.protocols import GROUPED, NEW_BATCH, Method
from analysis.benchmark.references import ALL_BATCHES
from analysis.benchmark.settings import PARAMETERS, QUICK_REFERENCE_DRAWS
from analysis.data.sets.registry import left_out_note
from analysis.display.labels import feature_label
from analysis.display.page import (
    attach_csv,
    show_figure,
    show_note,
    show_source,
    show_table,
    show_text,
)
from analysis.display.plots import marked_lines
from analysis.features.shifts import SCATTER_CORRELATION, SHIFTED, SHIFTS
from analysis.parameters import read_parameters
from analysis.prediction.designs import EARLIER_DESIGNS_ABOUT, scored_designs
from analysis.prediction.export import four_batch_catalogue, four_batch_features
from analysis.prediction.model_file import RELEASED, load_model

read_parameters(globals(), PARAMETERS)
data, fourth = load_dataset(), four_batches.load_fourth()
show_source(data, quick, "two folds, few draws, two horizons, and lighter Zhang and Xu models.")
if not fourth:
    show_note(
        left_out_note("attia2020", "the blind test, and the published methods on four batches")
        + " Our own model still runs on all four, from the features that it holds."
    )

draws = min(reference_draws, QUICK_REFERENCE_DRAWS) if quick else reference_draws
rows, four = study.run(data, seed, quick, xu_restarts), four_batches.run(data, fourth, seed, quick)
trials = references.trials(four, seed, draws)
summary, means = scores.summary(rows), references.mean_scores(trials)
attach_csv(
    "benchmark.csv", scores.with_four_batches(summary, scores.summary(four.rows)).reset_index()
)

# %% tags=["remove-input"]
ours, rivals = means.xs(ALL_BATCHES, axis="columns", level=1), summary.drop([DUMMY, OURS])
show_text(f"""
    **The answer.** On Severson's three batches, the best published method errs by
    {rivals[GROUPED].min():.1f}% of a cell's life when the batches are mixed. On a batch that it has
    not seen, the best errs by {rivals[NEW_BATCH].min():.1f}% ({rivals[NEW_BATCH].idxmin()}), and
    our own model by {summary.loc[OURS, NEW_BATCH]:.1f}%. With a fourth batch, ours errs by
    {ours.loc[0, "error"]:.1f}%, and by {ours.loc[5, "error"]:.1f}% once five cells of the new batch
    have been run to the end. So trust no model far until you have such cells, and remember that we
    designed ours on these same batches, which makes its figures optimistic.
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
# Next comes [our model](#our-model), the one behind `cyclelife fit`. We tell it which batch each
# training cell is from, so that it can measure how far batches differ and size its intervals.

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
# every batch and many draws, and must agree with them here.

# %%
informed = model.with_references(features.loc[known], life[known])
by_package = pd.Series(informed.predict(features.loc[others]), others)

same_draw = trials.query("batch == @held_out_batch and references == 5 and draw == 0")
assert np.isclose(error_percent(by_package), same_draw["error"].item(), rtol=1e-4)
assert np.isclose(error_percent(predicted), means.loc[0, ("error", f"Batch {held_out_batch}")])

# %% tags=["remove-input"]
show_text(f"""
    On the other {len(others)} cells the error was {error_percent(predicted[others]):.1f}%. It is
    {error_percent(corrected):.1f}% with our factor of {factor:.2f}, and
    {error_percent(by_package):.1f}% with the package's correction. One draw can be lucky or
    unlucky, which is why we will average over many.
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
        "The blind test on the fourth batch. Bias is how far the typical prediction is too high, "
        "and RMSE is the root of the mean squared error.",
        dict.fromkeys(blind_scores, "{:.0f}")
        | {blind.ERROR: "{:.1f}", blind.BIAS: "{:+.0f}", blind.CORRELATION: "{:.2f}"},
    )
    first, attia = blind_scores.loc[blind.RELEASED], blind_scores.loc[blind.ATTIA]
    show_text(f"""
        The model errs by **{first[blind.ERROR]:.1f}%**, against our goal of 12% and the
        {attia[blind.ERROR]:.1f}% of the early predictions that Attia's paper published. It orders
        the cells well, but puts the whole batch {first[blind.BIAS]:.0f}% too high, so its lead over
        the dummy is only {blind_scores.loc[DUMMY, blind.ERROR] - first[blind.ERROR]:.1f} points.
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
# ## Four batches, each held out in turn
#
# Each method is fitted to three batches and predicts the remaining one, for each of the four. It
# has the features and settings of its own chapter, and does all of its scaling and tuning on the
# training cells alone. Every method gets the same [mended readings](cells.ipynb).
#
# | Method | What it is |
# | --- | --- |
# | [Severson](severson2019.ipynb) variance, discharge, full | Linear, with 1, 6 and 9 features |
# | [Alipour](alipour2022.ipynb) hybrid B | A linear model, and a Gaussian process for its errors |
# | [Zhang](zhang2023.ipynb) GBRT, QRF | Its winners: boosting for lives, a forest for intervals |
# | Zhang, six features | The same on Severson's discharge features, as that paper also tries |
# | [Xiong](xiong2023.ipynb) WLS-SVM | A robust kernel fit to the area that the curve has lost |
# | [Xu](xu2023.ipynb) hybrid | A neural network on each cycle's statistics and eight features |
# | PLS on ΔQ(V) | Partial least squares, a linear fit to the means of ΔQ(V) in 20 bands |

# %% tags=["hide-input"]
show_table(
    figures.errors_by_batch(four),
    "Cross-validated error in %, on each batch when it is held out.",
    "{:.1f}",
)
if fourth:
    lacks = [
        f"- **{method}** lacks {len(names)} of its features, such as “{feature_label(names[0])}”."
        for method, names in four.absent.items()
    ]
    show_text(
        "The fourth batch's files hold no resistance, temperature, charge time or charge capacity. "
        f"We invent no values, so {len(lacks)} methods cannot run here, and are compared "
        "[on three batches](#every-method-on-three-batches) instead.\n\n" + "\n".join(lacks)
    )
else:
    show_note(left_out_note("attia2020", "the published methods in this section and the next"))

# %% [markdown]
# A model can err by scattering, or by missing every cell in the same direction. To tell which, we
# take each batch's mean error on a logarithmic scale, its *bias*, and ask how much of the squared
# error would go if the four biases were removed.

# %% tags=["hide-input"]
effects = scores.batch_effects(four.rows).drop(columns="p")
show_table(
    effects,
    "Bias on each held-out batch, and its share of the squared error, in %.",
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
# We draw the references at random from the held-out batch, many times, and score our model on the
# batch's other cells. An interval is useful only if it both holds the true life and is narrow, so
# we follow its coverage and its width as well. The intervals, too, are set without the held-out
# batch: they come from holding out each of the three training batches in turn.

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

error, fives = ours["error"], trials.query("references == 5")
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
plain = pd.DataFrame({"No references": scores.summary(four.rows)[NEW_BATCH]})
plain["Five references"] = references.by_median_ratio(four.rows, seed, draws)
show_table(plain, "Cross-validated error over the four batches, in %, by equation (1).", "{:.1f}")
if fourth:
    runner_up = plain["Five references"].drop(OURS).idxmin()
    before, after = plain.loc[runner_up] - plain.loc[OURS]
    show_text(f"""
        With references, the best of the others is “{runner_up}”, at
        {plain.loc[runner_up, "Five references"]:.1f}%. Its error minus ours is then {after:+.1f}
        points, where without them it is {before:+.1f}. A part of what tells the methods apart is
        only how well each happened to guess the levels.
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
# ## Every method on three batches
#
# Severson's 124 cells have what all of the methods need, so here we can compare every one. We hold
# cells out in three ways.
#
# - **Severson's split** trains on its 41 cells and tests on the other 82, leaving out b2c1, which
#   died after 148 cycles.
# - **Grouped folds** deal the cells into five groups and predict each from the other four. The
#   batches are mixed, but cells that were charged in the same way stay together, so that none is
#   predicted from its twin.
# - **New batch** trains on two batches and tests on the third, each in turn.

# %% tags=["hide-input"]
errors = scores.mean_errors(rows)
show_figure(
    figures.error_intervals(errors),
    "Each method's error, with a 95% interval that counts cells of one charging policy as a "
    "cluster. An arrow marks a value beyond the axis.",
    alt="Three dot plots of error by method. Errors are larger, and less certain, on a new batch.",
)

# %% tags=["hide-input"]
show_table(figures.with_intervals(errors, "MAPE"), "The same in numbers, in %, with the dummy.")
if partial := [method.name for method in all_methods(data, seed, quick) if method.lacking]:
    show_note(f"These lack some inputs that only the official files hold: {'; '.join(partial)}.")
modelled = rows[rows["method"] != DUMMY]
wild = modelled.loc[modelled["error"].abs().idxmax()]
training = "only briefly" if quick else f"for {200 * xu_restarts} epochs"
show_text(f"""
    One wild prediction can make a mean: “{wild.method}” misses {wild.cell} by {wild.error:+.0f}%.
    Two things are not quite equal. Severson, Alipour and Xu chose their named features on some of
    these cells, which favours them a little. And to save time Xu's network trains {training} here.
    The paper's 4000 epochs may suit it better, and a full run with `xu_restarts = 20` gives those.
""")

# %% [markdown]
# The intervals overlap partly because some cells are hard for every method. A *paired* test cancels
# that, by comparing each method with ours cell by cell. Among so many tests, some would pass by
# luck, so we raise the bar for each by Holm's method.

# %% tags=["hide-input"]
tests = scores.against(rows, OURS)
show_table(
    figures.with_intervals(tests, "difference", "+"),
    "Error above ours, in points, with a 95% interval. A star marks a corrected p under 0.05.",
)
on_new = tests.loc[NEW_BATCH, "p (Holm)"]
show_text(f"""
    On a new batch, the test finds no clear difference from ours for
    {(on_new >= 0.05).sum()} of the {len(on_new)} other methods. That can mean a small gap, or one
    that rests on a few wild predictions. The test also takes these three batches as given, so it
    cannot say how the methods would rank on another.
""")

# %% [markdown]
# Severson's split is the field's usual yardstick. The records on it come from
# [BatLiNet](https://doi.org/10.1038/s42256-024-00972-x),
# [Attia et al. (2021)](https://doi.org/10.1149/1945-7111/ac2704) and
# [BatteryML](reference/bibliography.md#batteryml2024). We quote them, and have not rerun them.

# %% tags=["hide-input"]
records = pd.concat([summary.filter(like="RMSE"), scores.published_records()]).rename_axis(None)
show_table(records, "RMSE in cycles, on the split's 42 primary and 40 secondary cells.", "{:.0f}")
primary, secondary = records["RMSE primary"], records["RMSE secondary"]
show_text(f"""
    Our model gives {primary[OURS]:.0f} and {secondary[OURS]:.0f} cycles, where the lowest figures
    are {primary.min():.0f} and {secondary.min():.0f}. An RMSE is swayed by the few longest-lived
    cells, so it can rank the methods otherwise than the error in percent does.
""")

# %% [markdown]
# ### Do the intervals hold?
#
# Two methods give 90% intervals. Zhang's forest takes them from the training cells' lives, so it
# cannot reach beyond those. Ours takes them from its errors on whole batches held out of its own
# training set. With only two training batches, that means predicting each from the other alone.

# %% tags=["hide-input"]
intervals = scores.intervals(rows)
show_table(intervals, "Coverage, and mean width relative to life, in %.", "{:.0f}")
held = intervals.filter(like="held out", axis="index")
show_text(f"""
    On its worst batch, the forest covers {held[f"{ZHANG}: coverage"].min():.0f}% of the lives and
    our model {held[f"{OURS}: coverage"].min():.0f}%. Our widths swing from
    {held[f"{OURS}: width"].min():.0f}% to {held[f"{OURS}: width"].max():.0f}%. So **two training
    batches are too few to set an interval for a third**. With three, above, the worst coverage was
    {means.loc[0, "coverage"].min():.0f}%.
""")

# %% [markdown]
# ### How many cycles are needed?
#
# A shorter test is cheaper. The methods that need only curves and capacities can run at any cycle,
# so we refit them for shorter and longer tests.

# %% tags=["hide-input"]
show_figure(
    marked_lines(study.by_cycles_seen(data, seed, quick), "Cycles seen", "Error (%)"),
    "Error in grouped folds, without b2c1, which died before cycle 150. Our model "
    "here reads eight fixed bands of voltage in place of its usual ten.",
    alt="Five lines of error against the number of cycles seen. They fall steeply at first, and "
    "then level off.",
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
# 5. **No one model is reliable on so few cells.** We average the log lives from three ridge
#    regressions and two Gaussian processes, which also see the spread of ΔQ(V) and the capacity.
# 6. **Batches have levels.** Each of the five is fitted a second time with a level for each
#    training batch, so that it learns only from how cells differ within one.
#
# The bands are placed once, from the typical early curve of all 169 cells. That uses no lives, and
# it is the only step that sees a held-out cell.
#
# ### Is it stable?
#
# We disturb the curves of each held-out batch in ways that a lab might, and see how far the
# predictions move. No model is fitted to a disturbed curve.

# %% tags=["hide-input"]
moved = stability.movements(data, seed, quick)
show_text("\n".join(f"- **{name.capitalize()}.** {done}" for name, done in SHIFTS.items()))
show_table(
    moved.rename(index=str.capitalize).rename_axis(columns=None),
    "Mean change of the predicted life, in %, for Severson's cells. Both of our designs here read "
    "the eight fixed bands.",
    "{:.1f}",
)
show_text(f"""
    Our first design ignored the capacity. The present one reads it, and pays for that: a 2% loss,
    as from storage or a cycler's calibration, moves a life by {moved.loc["storage", OURS]:.0f}%.
    Where such a loss shifts a whole batch, references can correct it. The wave and the noise
    imitate a drifting chamber, since their pattern's strength follows the cell's temperature (the
    median correlation is {data.table(SHIFTED)[SCATTER_CORRELATION].median():.2f}). Our designs were
    built with that pattern in mind, yet its slow wave, which looks like a trend, still moves the
    present one by {moved.loc["chamber wave", OURS]:.1f}%.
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
    optimistic**, in a way that the published methods' are not, and that includes Severson's split.
    The search took the error from {scored.iloc[0]:.1f}% to {scored.iloc[-1]:.1f}%, and some or all
    of that gain may be luck. The blind test gives a hint, though from one batch only: our first
    model erred by {load_model(RELEASED).error_percent:.1f}% on the batches that it was designed on,
    each held out, and then by {blind.RECORDED[blind.ERROR]}% on the fourth. Only a fifth batch can
    give the present model a clean figure.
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
# Any scikit-learn regressor will do, with any table that has a row for each of Severson's cells.
# This one averages the lives of the five cells with the nearest variance of ΔQ(V).

# %%
from sklearn.neighbors import KNeighborsRegressor

inputs = data.features()[["log_var_dq"]]
neighbours = Method("Five neighbours", inputs, KNeighborsRegressor(5))
neighbour_scores = study.score(neighbours, data, seed, quick)
show_table(neighbour_scores.to_frame(), "Errors in %, and RMSE in cycles.", "{:.1f}")

# %% [markdown]
# ## Exercises
#
# **1. Give the game away.** Add the batch's number to the neighbours' inputs. What happens in the
# grouped folds, and on a new batch?

# %% tags=["solution"]
# Solution
told = Method("With the batch", inputs.join(data.catalogue["batch"]), KNeighborsRegressor(5))
change = study.score(told, data, seed, quick) - neighbour_scores

show_text(f"""
    The error changes by {change[GROUPED]:+.1f} points in the grouped folds, and by
    {change[NEW_BATCH]:+.1f} on a new batch. A batch's number says nothing about a cell, yet with
    mixed batches it lets the model look up the level. A held-out batch has a number that the model
    never saw. Any feature that tells batches apart can flatter a mixed score in the same way.
""")

# %% [markdown]
# **2. Take the first to finish.** A lab in a hurry would use the five cells that die first as its
# references. Apply equation (1) with those, on each held-out batch. How does that compare with five
# drawn at random?

# %% tags=["solution"]
# Solution
own = four.rows[four.rows["method"] == OURS]
ratio = own["cycle_life"] / own["predicted"]
earliest = own.sort_values("cycle_life").groupby("batch").head(5).index
factors = ratio[earliest].groupby(own["batch"]).median()
hurried = 100 * (own["batch"].map(factors) / ratio - 1).drop(earliest)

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
best_factor = ratio.groupby(own["batch"]).transform("median")
floor = 100 * (best_factor / ratio - 1).abs().mean()
share = (error[0] - plain.loc[OURS, "Five references"]) / (error[0] - floor)

show_text(f"""
    With the level known, the error is still {floor:.1f}%, and five references already get
    {share:.0%} of the way there from {error[0]:.1f}%. A better level has little left to give. To do
    much better, a model has to tell the cells of one batch apart more sharply.
""")

# %% [markdown]
# **4. Hard for everyone.** Which three cells have the largest median error over the methods, in the
# grouped folds? How long did they live?

# %% tags=["solution"]
# Solution
grouped = rows[(rows["protocol"] == GROUPED) & (rows["method"] != DUMMY)]
hardest = grouped["error"].abs().groupby(grouped["cell"]).median().nlargest(3)
listed = [f"{name} ({miss:.0f}%, {life[name]} cycles)" for name, miss in hardest.items()]

median_life = data.catalogue["cycle_life"].median()
show_text(f"""
    They are {", ".join(listed)}, where the median life is {median_life:.0f} cycles. When most
    methods miss the same cell, another method is unlikely to help: either few training cells are
    like it, or its first 100 cycles do not show its fate. [The explorer](explorer.ipynb) shows each
    one's curves.
""")
