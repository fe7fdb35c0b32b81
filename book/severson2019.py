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
# # Severson 2019: the baseline
#
# **Can a linear model tell a cell's life from its first 100 cycles, before it has faded?**
# [Severson et al. (2019)](https://doi.org/10.1038/s41560-019-0356-8) measured the cells, showed
# that it can, and set the figures that every later paper tries to beat.
#
# In this chapter you will learn to turn two discharge curves into a prediction, to see what a
# penalty does to a linear model, and to choose that penalty without looking at the test cells.

# %% tags=["parameters"]
seed = 0  # Seeds the draws of the cross-validation folds.
quick = False  # Use fewer draws of the folds.
fold_draws = 40  # How many times each model is tuned, with new folds each time.
last_cycle = 100  # Predict at this cycle, from 20 to 100. Any but 100 needs the measurements.
mend_faults = True  # Mend faulty readings before the features are computed.

# %% tags=["hide-input"]
import numpy as np
import pandas as pd

from analysis import load_dataset
from analysis.data.cleaning import clean
from analysis.display.page import has_measurements, show_figure, show_source, show_table, show_text
from analysis.display.plots import predicted_against_observed
from analysis.evaluation.ranges import derive_seeds
from analysis.evaluation.splits import severson_split
from analysis.models.elastic_net import make_log_elastic_net
from analysis.papers.severson2019 import causes, errors_of, experiments, figures, reproduce
from analysis.papers.severson2019.settings import MODELS, PARAMETERS, SETTINGS
from analysis.papers.severson2019.study import features_of
from analysis.papers.showing import show_claims, show_comparison, show_settings, tally
from analysis.parameters import read_parameters

changed = read_parameters(globals(), PARAMETERS)
data = load_dataset()
show_source(data, quick, "fewer draws of the folds, so the ranges are rough.", changed)
study = reproduce(data, seed, quick, **changed)

# %% tags=["remove-input"]
show_text(f"**The answer.** {study.comparison.finding} {tally(study.comparison)}")

# %% [markdown]
# ## The idea
#
# After 100 cycles most cells still hold nearly all of their capacity, but the *shape* of their
# discharge has begun to change. The paper measures that change as $\Delta Q(V)$, the discharge
# curve of cycle 100 minus that of cycle 10, and reduces it to a few numbers, called
# [features](features.ipynb). A linear model then turns the features into a life.

# %% tags=["hide-input"]
show_figure(
    figures.method(),
    "Severson's method. Dashed boxes are measurements.",
    alt="A flow chart. Two discharge curves are subtracted and reduced to features, which feed an "
    "elastic net whose penalty is chosen by cross-validation. It gives the predicted life.",
)

# %% [markdown]
# There are only 41 cells to train on, and several features say nearly the same thing. A plain fit
# would give them large weights of opposite sign, which follow the noise. The **elastic net** guards
# against that by adding a *penalty* for large weights to the error that it minimises. For $n$ cells
# with lives $y_i$ and features $x_i$, it finds the weights $w$ and the intercept $b$ of
#
# $$
# \min_{w,\,b}\; \frac{1}{2n}\sum_{i=1}^{n}\left(\log_{10} y_i - w^\top x_i - b\right)^2
# + \lambda\left(\rho \sum_j |w_j| + \frac{1-\rho}{2} \sum_j w_j^2\right) \tag{1}
# $$
#
# The strength $\lambda$ says how much the penalty counts. The mix $\rho$ shares it between absolute
# values, which push weak features to exactly zero, and squares, which spread the weight over
# similar features. The paper fits three such models:
#
# | Model | Features | What they need |
# | --- | --- | --- |
# | Variance | 1 | Two discharge curves |
# | Discharge | 6 | The shape of ΔQ(V), and the capacities |
# | Full | 9 | Also charge time, temperature and resistance |
#
# It tests them on two groups of cells. The 43 cells of the *primary* test come from the same two
# batches as the training cells. The 40 of the *secondary* test were cycled a year later.
#
# ## Build it
#
# ### From two curves to one number
#
# We start with three cells of short, middling and long life. For each we subtract the two curves,
# and measure how much the difference varies over the voltages.

# %%
features, life = features_of(data, last_cycle, mend_faults), data.catalogue["cycle_life"]
train = severson_split(data.catalogue)["train"]

differences = {}
if has_measurements(data, "the curves behind the first feature"):
    for name in ["b2c0", "b3c0", "b1c1"]:
        cell = clean(data.cells[name], last_cycle) if mend_faults else data.cells[name]
        curves = cell.capacity_curves_ah
        differences[name] = curves.loc[last_cycle] - curves.loc[10]
        log_variance = np.log10(np.var(differences[name], ddof=1))
        assert np.isclose(log_variance, features.loc[name, "log_var_dq"])

# %% tags=["hide-input"]
if differences:
    show_figure(
        figures.curve_differences(differences, life),
        "The shorter a cell's life, the deeper its ΔQ(V) dips, and so the larger its variance.",
        alt="Three curves of the change in charge against voltage. The short-lived cell's dips far "
        "below zero near 3 V, and the long-lived cell's stays almost flat.",
    )

# %% [markdown]
# ### A line through the cells
#
# The table `features` holds that number for every cell. Lives run from 150 to over 2000 cycles, so
# we fit the logarithm of life: an error of 10% then counts the same for every cell. A straight line
# through the training cells is the whole of the variance model.

# %%
log_life = np.log10(life[train].to_numpy())
slope, intercept = np.polyfit(features.loc[train, "log_var_dq"], log_life, 1)
by_line = 10 ** (slope * features["log_var_dq"] + intercept)

# %% tags=["hide-input"]
show_figure(
    figures.line_through_cells(features["log_var_dq"], by_line, data.catalogue),
    f"The line is fitted to the training cells alone. Ten times the variance means {10**slope:.2f} "
    "times the life.",
    alt="A scatter plot of life against the variance feature, both on logarithmic scales. The "
    "training and test cells all lie near one falling line.",
)

# %% [markdown]
# ### Six features and a penalty
#
# The penalty in equation (1) treats all weights alike, so we first *standardise* each feature: we
# shift and scale it to mean 0 and deviation 1 on the training cells. Then we solve the equation for
# 40 strengths, from one that removes every feature down to one that hardly matters.

# %%
from sklearn.linear_model import enet_path

six = features[list(MODELS["Discharge"])]
standardised = (six - six.loc[train].mean()) / six.loc[train].std(ddof=0)
inputs = standardised.loc[train].to_numpy()
mix = 0.5
strongest = np.abs(inputs.T @ (log_life - log_life.mean())).max() / (len(train) * mix)
strengths = np.geomspace(strongest, strongest / 1000, 40)


def fit_path(x, y):
    """Return a row of weights and an intercept for each strength."""
    centred = x - x.mean(axis=0)
    closely = {"tol": 1e-10, "max_iter": 100_000}
    path = enet_path(centred, y - y.mean(), l1_ratio=mix, alphas=strengths, **closely)[1].T
    return path, y.mean() - path @ x.mean(axis=0)


weights, intercepts = fit_path(inputs, log_life)

# %% tags=["hide-input"]
show_figure(
    figures.penalty_path(strengths, weights, six.columns),
    "The penalty path. Read it from the right: as the penalty weakens, features enter one by one. "
    "The variance and the minimum say nearly the same thing, so they trade weight.",
    alt="Six lines of weight against the strength of the penalty. All are zero at the strongest "
    "penalty, and they fan out as it weakens.",
)

# %% [markdown]
# ### Choosing the strength
#
# The weakest penalty always fits the training cells best, so their error cannot choose for us.
# *Cross-validation* can. We deal the training cells into four groups, called folds, fit to three,
# and score on the fourth. We do that for each fold, and for five shuffles of the cells.

# %%
from sklearn.model_selection import RepeatedKFold

held_out = []
for kept, left_out in RepeatedKFold(n_splits=4, n_repeats=5, random_state=seed).split(inputs):
    fold_weights, fold_intercepts = fit_path(inputs[kept], log_life[kept])
    residuals = inputs[left_out] @ fold_weights.T + fold_intercepts - log_life[left_out, None]
    held_out.append(np.mean(residuals**2, axis=0))

best = np.mean(held_out, axis=0).argmin()
by_net = 10 ** (standardised @ weights[best] + intercepts[best])

# %% tags=["hide-input"]
in_fit = np.mean((inputs @ weights.T + intercepts - log_life[:, None]) ** 2, axis=0)
show_figure(
    figures.held_out_error(strengths, np.mean(held_out, axis=0), in_fit),
    "Cross-validation takes the lowest point of the solid line. Where that line is flat, other "
    "folds would choose another strength.",
    alt="Two lines of error against the strength of the penalty. The error on cells in the fit "
    "keeps falling as the penalty weakens, and the error on held-out cells levels off above it.",
)

# %% [markdown]
# The version in `analysis` solves all the folds at once, and tries four mixes. Held to our one mix,
# it must give our predictions.

# %%
packaged = make_log_elastic_net(seed).set_params(regressor__elasticnetcv__l1_ratio=mix)
packaged.fit(six.loc[train], life[train])
assert np.allclose(by_net, packaged.predict(six), rtol=1e-4)
assert np.allclose(by_line, study.predictions["Variance"])

# %% [markdown]
# ## The paper's table
#
# The authors' modelling code is not public, so a few settings are our own. We take their results as
# [Alipour et al. (2022)](https://doi.org/10.1002/cphc.202100829) quote them, and their feature sets
# as [Xu et al. (2023)](reference/bibliography.md#xu2023) list them.

# %% tags=["hide-input"]
show_settings(SETTINGS)

# %% [markdown]
# The paper uses two scores. The root-mean-square error, **RMSE**, is in cycles, and is swayed by
# the longest-lived cells. The mean absolute percentage error, **MAPE**, is swayed by the
# shortest-lived. One cell, b2c1, died after only 148 cycles, so the primary test is given both with
# it and without it. A score means little until we know what a guess would get, so we start by
# giving every cell the mean life of the training cells.

# %% tags=["hide-input"]
rmses, mapes = list(study.errors.filter(like="RMSE")), list(study.errors.filter(like="MAPE"))
formats = dict.fromkeys(rmses, "{:.0f}") | dict.fromkeys(mapes, "{:.1f}")
tests = ["RMSE primary", "RMSE secondary", "MAPE primary", "MAPE secondary"]
show_table(study.errors[tests], "Our models beside a guess: RMSE in cycles, MAPE in %.", formats)
show_text(f"""
    The folds are random, so we tuned each net {study.fold_draws} times and report the median. The
    [scorecard](scorecard.ipynb) explains the verdicts.
""")
show_comparison(study.comparison, 1, "Table 1: RMSE, in cycles.", rmses)
show_comparison(study.comparison, 1, "Table 1: MAPE, in % of life.", mapes)
show_claims(study.comparison.claims)

# %% tags=["hide-input"]
show_figure(
    predicted_against_observed(life, study.predictions, data.catalogue["split"]),
    "Predicted against observed life. The cell far to the left is b2c1.",
    alt="Three scatter plots of predicted against observed life, one for each model, with the "
    "cells grouped along the diagonal.",
)

# %% tags=["hide-input"]
show_figure(
    figures.weights(study.weights),
    "Each model's weights. A negative weight means that a larger value goes with a shorter life.",
    alt="A dot plot of the weight of each feature in the three models.",
)

# %% [markdown]
# ## Why they differ
#
# ### The discharge model and its penalty
#
# We do not know which penalty the authors' folds chose. So we look at the errors for *every*
# penalty. That is no way to choose a model, since it uses the test cells, but it shows what any
# choice could have reached. Some penalty will match almost any single figure, so we accept the
# penalty as the cause only if one setting brings all eight figures within 5% at once.

# %% tags=["hide-input"]
show_figure(
    figures.penalty_sweep(study.sweeps["Discharge"], experiments.published_row("Discharge")),
    "The discharge model's error at every penalty, beside the published figure.",
    alt="Three line plots of RMSE against the strength of the penalty, for the training, primary "
    "and secondary cells, each with a horizontal line at the published value.",
)


# %% tags=["remove-input"]
def penalty_reading(model):
    sweep = study.sweeps[model]
    matching = causes.matching_penalties(sweep, model)
    if matching.empty:
        return f"""None of the {len(sweep)} penalties brings all eight figures within 5% of the
        paper, so the choice of penalty does not explain a miss of this model."""
    found_mix, found_strength = matching.index[0]
    return f"""At mix {found_mix:g} and strength {found_strength:.3g}, all eight figures lie within
        {matching.iloc[0]:.1f}% of the paper. So the published row is what this model gives at a
        penalty that we were not told, and we count its misses as an **unstated choice**. We found
        that penalty after the fact, with the published figures in view, so it does not replace our
        own row."""


show_text(penalty_reading("Discharge"))

# %% [markdown]
# ### What we ruled out for the full model

# %% tags=["remove-input"]
show_text(penalty_reading("Full"))

# %% [markdown]
# The inputs may differ too. The authors reportedly left out four cells whose temperature probes
# came loose. A feature may have been defined another way. And the temperature integral needs time
# series, which only the official files have. We try each suspicion at every penalty, and report the
# closest that it can come.

# %% tags=["hide-input"]
variants = experiments.full_model_variants(data, features)
cases = experiments.best_cases(
    {name: experiments.sweep(table, data.catalogue) for name, table in variants.items()}, "Full"
)
show_table(cases, "The full model at its closest to the paper, under each suspicion.", "{:.1f}")

paper = experiments.published_row("Full")
floor, gap = cases.iloc[:, 0], cases.iloc[:, 2]
show_text(f"""
    The paper's training RMSE is {paper["RMSE train"]:.0f} cycles, and with our inputs no penalty
    gives less than {floor[experiments.AS_SCORED]:.0f}. The last row is a lead. An integral over
    time also measures how long a cycle lasts, which a sum of mean temperatures does not, so it may
    tell the batches apart. A plain mark for batch 2 in its place gives
    {floor[experiments.BATCH_MARK]:.0f} cycles.
""")
if gap.min() > 5:
    show_text(f"""
        Yet every suspicion leaves at least one of the eight figures {gap.min():.0f}% or more from
        the paper. None accounts for the row, so its misses stay **unexplained**. That describes
        the limits of our search, and is no evidence of a fault in the paper.
    """)
else:
    show_text(f"The row “{gap.idxmin()}” comes within {gap.min():.1f}% on all eight figures.")

# %% [markdown]
# ### Two readings that matter more than the model
#
# The cycler once recorded 1.54 Ah for b1c0 and 2.88 Ah for b1c18, in cells that hold 1.1 Ah. One
# feature is the *highest* capacity minus that of cycle 2, so it takes such a spike at face value.
# Both cells are in the primary test, so nothing in training warns of it.

# %% tags=["hide-input"]
spikes = experiments.spike_experiment(data, seed, quick)
show_table(spikes[rmses], "The discharge model at cycle 100: RMSE in cycles.", formats)
cleaned, spiked = spikes["RMSE primary"]
show_text(f"""
    Left in, the spikes take the primary RMSE from {cleaned:.0f} to {spiked:.0f} cycles. For scale,
    our three models differ by {np.ptp(study.errors.loc[list(MODELS), "RMSE primary"]):.0f} cycles.
    So look at the data before you compare models.
""")

# %% [markdown]
# ## Exercises
#
# In [the lab](labs/severson2019.ipynb) you write the feature and the elastic net yourself, with a
# check after each step.
#
# **1. Does the variance model need a penalty?** Fit the elastic net to its one feature, for three
# draws of the folds, and compare its primary RMSE with that of the plain line.

# %% tags=["solution"]
# Solution
variance, penalised = features[["log_var_dq"]], []
for draw in derive_seeds(seed, 3):
    net = make_log_elastic_net(draw).fit(variance.loc[train], life[train])
    predicted = pd.Series(net.predict(variance), life.index)
    penalised.append(errors_of(predicted, data.catalogue)["RMSE primary"])

plain = study.errors.loc["Variance", "RMSE primary"]
show_text(f"""
    The net gives {min(penalised):.1f} to {max(penalised):.1f} cycles and the line {plain:.1f}. With
    one feature, all that a penalty can do is flatten the line, and that moves the error by at most
    {np.abs(np.array(penalised) / plain - 1).max():.1%}.
""")

# %% [markdown]
# **2. What is the initial capacity worth?** Refit the discharge model without the capacity of
# cycle 2. Which test changes more?

# %% tags=["solution"]
# Solution
fewer = six.drop(columns="capacity_cycle_2_ah")
refit = make_log_elastic_net(seed).fit(fewer.loc[train], life[train])
without = errors_of(pd.Series(refit.predict(fewer), life.index), data.catalogue)
change = without - study.errors.loc["Discharge"]

show_text(f"""
    Without it, the RMSE changes by {change["RMSE primary"]:+.0f} cycles on the primary test and by
    {change["RMSE secondary"]:+.0f} on the secondary. A rise means that the feature helped. The
    primary cells share their batches with the training cells, so only the secondary figure says
    whether that help carries over to a new batch.
""")

# %% [markdown]
# **3. How many cells make an RMSE?** Find the share of the discharge model's squared error on the
# secondary test that comes from its three worst cells. What are their lives?

# %% tags=["solution"]
# Solution
secondary = severson_split(data.catalogue)["secondary"]
squared = (study.predictions["Discharge"] - life)[secondary] ** 2
worst = squared.nlargest(3)

show_text(f"""
    Three of the {len(secondary)} cells make {worst.sum() / squared.sum():.0%} of the squared error.
    They lived {", ".join(map(str, life[worst.index]))} cycles, where the median is
    {life[secondary].median():.0f}. When two papers' RMSEs differ, a handful of cells like these can
    be the whole reason.
""")
