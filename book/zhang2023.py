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
# # Zhang 2023: seven models, and intervals
#
# **Which model predicts life best, and which best knows how wrong it may be?**
# [Zhang et al. (2023)](https://doi.org/10.1016/j.ifacol.2023.10.1545) tune seven models in the same
# way. They name gradient boosting for a single predicted life, and the quantile forest for an
# interval around it.
#
# In this chapter you will learn to get an interval out of a random forest, to score an interval,
# and to test whether one model really beats another.

# %% tags=["parameters"]
seed = 0  # Seeds the splits and the forests.
quick = False  # Use at most 2 splits and 40 boosted trees.
split_count = 40  # How many times the cells are split into training and test cells.
logarithms = False  # Take logarithms of the statistics of ΔQ(V) and ΔT(V), as Severson does.
mend_faults = True  # Mend faulty readings before the features are computed.
boosting_trees = 100  # The most trees that the two boosting models may choose.

# %% tags=["hide-input"]
# Run the whole study with the parameters above. It takes a few minutes, or seconds if quick.
import numpy as np
import pandas as pd

from analysis import load_dataset
from analysis.data import EARLY_FAILURE
from analysis.display import show_figure, show_html, show_source, show_table, show_text
from analysis.evaluation import coverage_percent, interval_score, rmse
from analysis.features import SEVERSON_DISCHARGE
from analysis.models import GaussianProcessSearch
from analysis.papers import (
    how_far_within_range,
    outcome,
    show_claims,
    show_comparison,
    show_headlines,
    show_settings,
    tally,
)
from analysis.papers.zhang2023 import (
    PARAMETERS,
    experiments,
    figures,
    means_of_five,
    paper_features,
    reproduce,
    splits,
    tables,
)
from analysis.teaching import start_notebook

changed = start_notebook(globals(), PARAMETERS)
data = load_dataset()
cuts = "2 splits and at most 40 boosted trees, so ranges, verdicts and paired tests mean little."
show_source(data, quick, cuts, changed)
study = reproduce(data, seed, quick, **changed)

# %% tags=["remove-input"]
show_headlines(study.comparison)
show_text(f"**The answer.** {study.comparison.finding}")

# %% [markdown]
# ## The idea
#
# A *point* prediction says that a cell will last 800 cycles. Someone who has to write a warranty
# needs more: a *range* prediction, or interval, such as 650 to 1000 cycles, that holds the true
# life for 95% of cells. The paper builds one pipeline that looks for the best model of each kind.

# %% tags=["hide-input"]
show_figure(
    figures.method(),
    "Zhang's pipeline. The dashed box is the measurements.",
    alt="A flow chart. Features from the first 100 cycles feed two branches. One tunes seven "
    "models of the mean life, the other three models of an interval, and each ends in a winner.",
)

# %% [markdown]
# Several of the models are made of *trees*. A tree asks yes-or-no questions about a cell's
# [features](features.ipynb), and so sorts the cells into small groups, called *leaves*. The models
# that give intervals estimate *quantiles*: the 2.5% quantile is the life that only 2.5% of such
# cells fall short of, and a 95% interval runs from there to the 97.5% quantile.
#
# | Name | Model | How it predicts | Intervals |
# | --- | --- | --- | --- |
# | Elastic net | Penalised linear model | By a weighted sum of the features | No |
# | SVR | Support vector regression | By a smooth curve that ignores small errors | No |
# | GPR | Gaussian process | By a smooth curve, with a normal spread around it | Yes |
# | RF | Random forest | By the mean of trees, each grown on a random draw of cells | No |
# | QRF | Quantile forest | From all the lives in those trees' leaves | Yes |
# | GBRT | Gradient boosting | By small trees, each correcting those before it | No |
# | QRGB | Quantile boosting | By boosting towards one quantile at a time | Yes |
#
# The quantile forest of [Meinshausen (2006)](reference/bibliography.md#meinshausen2006) gives each
# training cell $i$ a weight for the new cell $x$. Each of the $T$ trees has one vote, which it
# shares among the training cells in the leaf $L_t(x)$ that the new cell falls in:
#
# $$
# w_i(x) = \frac{1}{T}\sum_{t=1}^{T} \frac{\mathbf{1}\{i \in L_t(x)\}}{|L_t(x)|} \tag{1}
# $$
#
# The training lives $y_i$, with those weights, are the forest's idea of what the new cell may do.
# Their weighted mean is the point prediction, or *conditional mean*. The quantile at a share $\tau$
# is the shortest life at which the weights add up to $\tau$:
#
# $$
# Q_\tau(x) = \min\Big\{y : \sum_{i:\, y_i \le y} w_i(x) \ge \tau\Big\} \tag{2}
# $$
#
# An interval from 0 to 10,000 cycles never misses, and is useless. The *interval score* of
# [Gneiting and Raftery (2007)](reference/bibliography.md#gneiting2007) therefore charges both for
# the width of an interval $[l, u]$ and for how far the observed life $y$ lies outside it. With
# $\alpha = 0.05$, each cycle missed costs as much as 40 cycles of width:
#
# $$
# S = (u - l) + \frac{2}{\alpha}\max(l - y,\, 0) + \frac{2}{\alpha}\max(y - u,\, 0) \tag{3}
# $$
#
# Every model has settings, such as the size of a leaf. The paper chooses them by *leave-one-out*:
# it predicts each training cell from the other 98, and keeps the settings that score best.
#
# ## Build it
#
# ### One tree
#
# We build the quantile forest on the first split, with the six features of
# [Severson's discharge model](severson2019.ipynb). Each tree learns from 99 cells drawn at random
# from the 99 training cells, so it sees some twice and others never.

# %%
from sklearn.tree import DecisionTreeRegressor

six = paper_features(data, SEVERSON_DISCHARGE, logarithms, mend_faults).values
life = data.catalogue["cycle_life"]
train, test = splits(data.catalogue, seed, 1)[0]
inputs, lives = six.loc[train].to_numpy(), life[train].to_numpy(float)

random = np.random.RandomState(seed)
draws = random.multinomial(len(train), np.full(len(train), 1 / len(train)), size=150)
trees = [
    DecisionTreeRegressor(min_samples_leaf=4, random_state=random).fit(inputs, lives, counts)
    for counts in draws
]

# %% [markdown]
# A tree's `apply` says which leaf a cell falls in. We follow one test cell, the one of middling
# life, into the first tree, and see which training cells share its leaf.


# %%
def vote(tree, cells):
    """Return a row for each cell: equal shares for the training cells in its leaf."""
    together = tree.apply(six.loc[cells].to_numpy())[:, None] == tree.apply(inputs)
    return together / together.sum(axis=1, keepdims=True)


cell = life[test].sort_values(kind="stable").index[len(test) // 2]
first_vote = vote(trees[0], [cell])[0]

# %% tags=["hide-input"]
variance = paper_features(data, ("log_var_dq",), False, mend_faults).values["var_dq"]
show_figure(
    figures.weighted_cells(variance, life[train], first_vote, cell),
    f"The first tree puts {np.count_nonzero(first_vote)} training cells in the test cell's leaf. "
    "It can use all six features, and the picture shows only one.",
    alt="Life against the variance feature for the training cells. A handful of them, near the "
    "test cell's variance, are drawn as large dots of equal size.",
)

# %% [markdown]
# ### The forest's weights
#
# One leaf holds too few cells to say what happens to one cell in forty. Other trees saw other draws
# and make other leaves, so averaging their votes, as in equation (1), brings in more neighbours.

# %%
weights = np.mean([vote(tree, test) for tree in trees], axis=0)
own_weights = weights[test.get_loc(cell)]

# %% tags=["hide-input"]
show_figure(
    figures.weighted_cells(variance, life[train], own_weights, cell),
    f"Over 150 trees, {np.count_nonzero(own_weights)} training cells get some weight. The larger "
    "the dot, the greater the weight.",
    alt="The same scatter plot. Many more cells are now dots, the largest near the test cell's "
    "variance.",
)

# %% [markdown]
# ### From weights to an interval
#
# For equation (2) we go through the training cells from the shortest life to the longest, and add
# up their weights. The interval starts where the sum reaches 2.5%, and ends where it reaches 97.5%.


# %%
def quantile(weights, share):
    order = np.argsort(lives)
    # The small margin allows for rounding in the sum.
    reached = weights[order].cumsum() >= share - 1e-12
    return lives[order][reached.argmax()]


mean_life = weights @ lives
low = np.array([quantile(row, 0.025) for row in weights])
high = np.array([quantile(row, 0.975) for row in weights])

# %% tags=["hide-input"]
place = test.get_loc(cell)
show_figure(
    figures.cumulative_weight(lives, own_weights, (low[place], high[place]), life[cell]),
    f"The forest expects {mean_life[place]:.0f} cycles, and gives the interval {low[place]:.0f} to "
    f"{high[place]:.0f}. The cell lived {life[cell]}. Nothing makes the interval symmetric.",
    alt="A staircase that rises from 0 to 100% as life grows. A band marks the lives between 2.5% "
    "and 97.5%, and a dashed line the observed life.",
)

# %% [markdown]
# ### Score the intervals
#
# Equation (3) turns each test cell's interval into one number, and lower is better.

# %%
observed = life[test].to_numpy()
missed_by = np.maximum(low - observed, 0) + np.maximum(observed - high, 0)
scores = (high - low) + 2 / 0.05 * missed_by

# %% tags=["hide-input"]
show_figure(
    figures.score_parts(observed, high - low, 2 / 0.05 * missed_by),
    f"The intervals miss {np.count_nonzero(missed_by)} of the {len(test)} test cells. Their mean "
    f"score is {scores.mean():.0f} cycles, of which {(high - low).mean():.0f} is width.",
    alt="One bar for each test cell, in order of life, showing the width of its interval. Any "
    "cell that was missed has a hatched penalty on top.",
)

# %% [markdown]
# ### Check it against the fast version
#
# The tables below use the forest in `analysis`, which also tunes the size of the leaves. With the
# same seed and leaves, it gives the same weights, intervals and score as ours.

# %%
from analysis.models import Forest, weighted_quantiles

fast = Forest(inputs, lives, 150, seed, min_samples_leaf=4).weights(six.loc[test].to_numpy())
fast_low, fast_high = weighted_quantiles(fast, lives, [0.025, 0.975]).T

assert np.allclose(weights, fast)
assert np.array_equal(low, fast_low) and np.array_equal(high, fast_high)
assert np.isclose(scores.mean(), interval_score(observed, fast_low, fast_high, 0.95))

# %% [markdown]
# ## The settings
#
# The paper says how it tunes, but not which settings it tries, and it points to no code. The lists
# of settings, or *grids*, are therefore ours.

# %% tags=["hide-input"]
show_settings(study.settings)

# %% tags=["remove-input"]
check = experiments.out_of_bag_beside_refits(study.six_splits, quick)
out_of_bag, left_out = (rmse(life[check.index], check[way]) for way in check)
show_text(f"""
    A forest needs no refits for leave-one-out. The trees that never drew a cell, about 37% of them,
    are already a forest grown without it, and their prediction is called *out of bag*. On the first
    split that errs by {out_of_bag:.0f} cycles, against {left_out:.0f} for 99 separate forests, and
    the two sets of predictions correlate at {check.corr().iloc[0, 1]:.3f}.
""")

# %% [markdown]
# ## The results
#
# Points are scored by the root-mean-square error (RMSE), by the mean error in percent of each
# cell's life (MAPE), and by the share of the variance in life that the model explains (R²).
# Intervals are scored by the share of test cells that they hold (PICP), by their mean width (MPIW),
# and by the mean of equation (3) (AIS).

# %% tags=["remove-input"]
count, means = len(study.six.fits), study.six.scores.mean()
folds = study.six_splits.folds
guess = np.mean([rmse(life[held], life[seen].mean()) for seen, held in folds])
show_text(f"""
    Each published figure is a mean over five splits that the paper does not list. Ours is a mean
    over {count}, and its range says where a fresh mean of five would fall. For scale, giving every
    test cell the training cells' mean life has an RMSE of {guess:.0f} cycles.
""")

# %% [markdown]
# ### On six features
#
# We start with the paper's Tables 4 and 5, because every source has all of their inputs.

# %% tags=["hide-input"]
points, ranges = "RMSE in cycles, MAPE in %.", "PICP in %, MPIW and AIS in cycles."
show_comparison(study.comparison, 4, f"Table 4: points, on six features. {points}")
show_comparison(study.comparison, 5, f"Table 5: 95% intervals, on six features. {ranges}")

# %% tags=["hide-input"]
show_figure(
    figures.cell_intervals(study.six.fits[0], life),
    "The three range models on the first split's test cells, with six features. The Gaussian "
    "process's intervals are symmetric, so nothing stops them from reaching below zero.",
    alt="Three panels of 25 vertical intervals, each with the observed life marked.",
)

# %% [markdown]
# A model is *calibrated* if its intervals hold as many cells as they promise, at every level. The
# paper looks only at 95%, so we ask the same tuned models for other levels too.

# %% tags=["hide-input"]
show_figure(
    figures.calibration(tables.coverage_by_level(study.six, life)),
    "Coverage over all the splits. Above the dashes a model is too cautious, and below too bold.",
    alt="Three rising lines of coverage against the promised level, around a dashed diagonal.",
)

# %% [markdown]
# ### On the full set

# %% tags=["hide-input"]
full = f"{study.full.feature_count} of the 33 features"
show_comparison(study.comparison, 2, f"Table 2: points, on {full}. {points}")
show_comparison(study.comparison, 3, f"Table 3: 95% intervals, on {full}. {ranges}")

# %% [markdown]
# ### The paper's claims
#
# The paper ranks the models by their means over five splits.

# %% tags=["hide-input"]
sets = len(means_of_five(study.six.scores))
show_text(
    f"We deal our splits into {sets} separate sets of five, and count those in which a claim holds."
    if sets > 1
    else f"This run has only {count} splits, so each claim rests on one mean of {min(count, 5)}."
)
show_claims(study.comparison.claims)

# %% [markdown]
# The paper's tables also give each figure as an improvement on a reference. Those columns follow
# from the ones above, so they get no verdicts of their own.

# %% tags=["hide-input"]
show_html(*figures.folded_improvements(study.comparison))

# %% [markdown]
# ### Choosing without the test cells
#
# The paper names its winners by their scores on the test cells. Someone who runs the pipeline on
# new cells has only the training cells to choose by. The clean way is to pick, in each split, the
# model with the best leave-one-out score, and only then to test it.

# %% tags=["hide-input"]
choices = tables.pipeline_choices(study.six)
choices.columns = ["Picked in training (splits)", "Clean way", "Best in each test"]
choices.insert(2, "Paper's way", [means["RMSE"].min(), means["AIS"].min()])
show_table(
    choices,
    "Mean test scores on six features, in cycles. The paper's way takes the one model with the "
    "best mean test score. The last column, which picks again in every test, is pure hindsight.",
    "{:.0f}",
)

# %% [markdown]
# ## What a logarithm does
#
# In the paper the linear and kernel models come last, which can read as a case for trees. But its
# Table 1 lists the statistics of $\Delta Q(V)$ as they are, where Severson takes their logarithms.
# A tree asks only whether a feature is above a threshold, so stretching the axis makes almost no
# difference to it. A line or a smooth curve has to follow the shape of the picture below.

# %% tags=["hide-input"]
show_figure(
    figures.with_and_without_logarithm(variance, life),
    "All 124 cells, with the best straight line. Without the logarithm most cells crowd at one "
    "end, where no line can tell a life of 700 cycles from one of 2000.",
    alt="Two scatter plots of life. Against the variance the cells form an L that a line fits "
    "badly. Against its logarithm they lie much closer to a line.",
)

# %% tags=["hide-input"]
other = experiments.smooth_models(data, study.six_splits, not logarithms, mend_faults).scores.mean()
plain, logged = (other, means) if logarithms else (means, other)
smooth = ["Elastic net", "SVR", "GPR"]
published = {model: study.comparison.figure(4, model, "RMSE")["published"] for model in smooth}
errors = {"Paper": published, "Without": plain["RMSE"], "With": logged["RMSE"]}
show_table(
    pd.DataFrame(errors).loc[smooth],
    "Mean RMSE in cycles on six features. Ours is without and with logarithms, on the same splits.",
    "{:.0f}",
)

# %% tags=["remove-input"]
finer = experiments.finer_net(data, study.six_splits, mend_faults).scores.mean()
net, best_smooth = ("RMSE", "Elastic net"), logged["RMSE"][smooth].idxmin()
features_matter = plain[net] - logged[net] > 3 * abs(plain[net] - finer[net])
show_text(f"""
    Logarithms take the elastic net from {plain[net]:.0f} to {logged[net]:.0f} cycles. A wider grid
    with five times as many penalties, and no logarithms, gives {finer[net]:.0f}.
    {"So it is the features that hold this model back, not the search." * int(features_matter)}
    With logarithms, {tables.MODEL_NAMES[best_smooth]} reaches {logged["RMSE", best_smooth]:.0f}
    cycles, where gradient boosting has {means["RMSE", "GBRT"]:.0f}, and the Gaussian process's
    interval score goes from {plain["AIS", "GPR"]:.0f} to {logged["AIS", "GPR"]:.0f}. A ranking of
    models is a ranking for one way of writing the features.
""")

# %% [markdown]
# ## Why they differ

# %% tags=["remove-input"]
show_text(tally(study.comparison))

# %% [markdown]
# ### Five splits cannot settle much
#
# With 25 test cells, a score depends a good deal on which cells they are. One cell, b2c1, died
# after 148 cycles and lies far from all the rest, so a model that extrapolates can miss it wildly.

# %% tags=["hide-input"]
show_figure(
    figures.errors_by_split(study.six, study.comparison),
    "Each model's error on each split, with six features.",
    alt="Seven columns of dots, one for each model, each with a line at the published figure.",
)

# %% tags=["remove-input"]
tests_it = np.array([EARLY_FAILURE in held for _, held in folds])
net_errors, boosted = study.six.scores["MAPE", "Elastic net"], study.six.scores["RMSE", "GBRT"]
if 0 < tests_it.sum() < count:
    show_text(f"""
        The elastic net's MAPE is {net_errors[tests_it].mean():.0f}% in the splits that test that
        cell ({tests_it.sum()} of {count}), and {net_errors[~tests_it].mean():.0f}% in the others.
    """)
figure = study.comparison.figure(4, "GBRT", "RMSE")
show_text(f"""
    Gradient boosting's RMSE runs from {boosted.min():.0f} to {boosted.max():.0f} cycles over the
    splits, and a fresh mean of five could fall anywhere from {figure["low"]:.0f} to
    {figure["high"]:.0f}. A figure within such a range says only that the luck of the splits could
    account for the gap. {how_far_within_range(study.comparison)}
""")

# %% [markdown]
# All the models see the same splits, so a *paired* test can compare them split by split, which
# cancels the luck that they share. The splits reuse the same 124 cells, and the test of
# [Nadeau and Bengio (2003)](reference/bibliography.md#nadeau2003) allows for that. Its $p$ is the
# chance of so large a gap between two equally good models, corrected for our making several
# comparisons. We call a gap clear if $p$ is under 0.05.

# %% tags=["hide-input"]
leader, tests = tables.against_leader(study.six, "RMSE", count)
show_table(
    tables.paired_in_words(tests),
    f"How far each model's RMSE is behind that of {leader}, on six features and {count} splits.",
    "{:.2f}",
)
range_leader, range_tests = tables.against_leader(study.six, "AIS", count)
show_table(
    tables.paired_in_words(range_tests),
    f"How far each model's interval score is behind that of {range_leader}.",
    "{:.2f}",
)

# %% tags=["remove-input"]
clear = (pd.concat([tests, range_tests])["p (Holm)"] < 0.05).sum()
show_text(f"""
    Of these eight gaps, {clear or "none"} {"are" if clear > 1 else "is"} clear. That a gap is not
    clear does not make two models equal. It means that these cells cannot promise the same order on
    new ones, however many of our splits one model wins.
""")

# %% [markdown]
# ### The Gaussian process on six features
#
# A Gaussian process starts from a *prior*, which has two parts. Its *mean* is the life expected of
# a cell unlike any seen before. Its *kernel* says how alike two cells are, and how much is noise.
# The paper gives neither, and remarks that the model may be sensitive to the kernel.
#
# We score a prior whose mean is the training cells' mean life. Scikit-learn's default prior has a
# mean of **zero** cycles and a Gaussian kernel, so it gives an unusual cell far too short a life.
# We found that reading after the fact, among some two dozen tried with the published figures in
# view, so it does not replace our row. The table also has each of its two parts alone. By the
# book's rule, a run counts only if none of the model's six figures would then differ.

# %% tags=["hide-input"]
section = "The Gaussian process on six features"
processes = tables.runs_beside(study.comparison, section)
caption = f"Other Gaussian processes on six features. {points} {ranges}"
show_table(processes, caption, tables.SCORE_FORMATS)

# %% tags=["remove-input"]
agreeing = [f"“{run}”" for run, misses in processes["Misses"].iloc[2:].items() if not misses]
few = " With under five splits a range means nothing, so such a run must match." * (count < 5)
alone = processes.loc[["Zero mean", "Gaussian kernel"], "Misses"]
needs_both = alone.all() and not processes.loc["Zero mean, Gaussian kernel", "Misses"]
halves = " Neither the zero mean nor the Gaussian kernel is enough alone." * int(needs_both)
show_text(f"The runs that miss no figure: {', '.join(agreeing) or 'none'}.{halves}{few}")
show_text(outcome(study.comparison, section))

# %% [markdown]
# ### The width of quantile boosting's intervals
#
# Boosting starts every cell from the same wide interval, the quantiles of all the training lives,
# and each tree adjusts it a little. The width thus depends on how long the boosting runs, which the
# paper does not say. After seeing our scores we fixed the number of trees, with three leaves each,
# in place of tuning it. A number counts only if coverage and score agree as well as the width.

# %% tags=["hide-input"]
section = "The width of quantile boosting's intervals"
show_table(
    tables.runs_beside(study.comparison, section),
    f"Quantile boosting's 95% intervals on six features. {ranges}",
    tables.SCORE_FORMATS,
)

# %% tags=["remove-input"]
crossed = sum(fit.crossed_count for fit in study.six.fits)
show_text(f"""
    {outcome(study.comparison, section)} The two bounds come from
    separate models and could cross, which happened in {crossed} of our {count * len(test)} scored
    intervals.
""")

# %% [markdown]
# ### The features of temperature
#
# Sixteen of the 33 features describe the temperature during a discharge, which only the official
# files hold. Their absence could cause a miss in Table 2 or 3, but only a run that has them can
# show it, so we never give it as a cause.

# %% tags=["remove-input"]
missed = sum(table in (2, 3) for table, *_ in study.comparison.misses())
show_text(f"This run has {full}, and misses {missed or 'none'} of those tables' 30 figures.")

# %% [markdown]
# ## Exercises
#
# In [the lab](labs/zhang2023.ipynb) you write the quantile forest and its leave-one-out yourself,
# with a check after each step.
#
# **1. Would another five splits name another winner?** Deal the splits in `study.six.scores` into
# sets of five, and find the model with the lowest mean RMSE in each.

# %% tags=["solution"]
# Solution
by_split = study.six.scores["RMSE"].iloc[: 5 * max(count // 5, 1)]  # Whole sets only.
winners = by_split.groupby(by_split.index // 5).mean().idxmin(axis="columns").value_counts()

named = ", ".join(f"{model} in {wins}" for model, wins in winners.items())
meaning = (
    "Careful authors with the same code and other splits could have named another winner."
    if len(winners) > 1
    else "No other model wins, but so few sets of splits are little evidence that none could."
)
show_text(f"Counting sets of splits, the winner is {named}. {meaning}")

# %% [markdown]
# **2. Who falls outside?** Over all the splits, find the quantile forest's coverage for cells that
# live under 450 cycles, for those over 1200, and for the rest. Why can a forest never cover the
# longest-lived cell?

# %% tags=["solution"]
# Solution
bounds = pd.concat(fit.bounds["QRF", 0.95] for fit in study.six.fits)
lived = life[bounds.index].to_numpy()
groups = np.select([lived < 450, lived > 1200], ["short-lived", "long-lived"], "middling")
inside = {
    group: coverage_percent(life[own.index], own["low"], own["high"])
    for group, own in bounds.groupby(groups)
}

listed = ", ".join(f"{percent:.0f}% of the {group} cells" for group, percent in inside.items())
show_text(f"""
    The intervals hold {listed}. A promise of 95% is an average over all cells, not a promise to
    each kind. By equation (2) both bounds are training lives, so a cell that outlives every
    training cell, or dies before them all, is always missed.
""")

# %% [markdown]
# **3. Intervals that grow with life.** A Gaussian process assumes the same noise for every cell.
# Fit `GaussianProcessSearch` to the logarithm of life on the first split, and compare the widths of
# its intervals with those of the plain one, for the five shortest and five longest test lives.

# %% tags=["solution"]
# Solution
by_life = six.loc[life[test].sort_values().index].to_numpy()
on_life = GaussianProcessSearch().fit(inputs, lives).predict_interval(by_life)
on_log = np.exp(GaussianProcessSearch().fit(inputs, np.log(lives)).predict_interval(by_life))
plain_widths, log_widths = np.diff(on_life).ravel(), np.diff(on_log).ravel()

show_text(f"""
    On life itself, the median width is {np.median(plain_widths[:5]):.0f} cycles for the short lives
    and {np.median(plain_widths[-5:]):.0f} for the long: it depends only on how far a cell's
    features lie from the training cells'. On the logarithm they are {np.median(log_widths[:5]):.0f}
    and {np.median(log_widths[-5:]):.0f}. A spread in the logarithm is a percentage of the life, so
    the width also follows the prediction, and the lower bound can never be negative.
""")
