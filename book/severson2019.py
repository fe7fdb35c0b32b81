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
# penalty does to a linear model, to choose that penalty without looking at the test cells, and to
# ask of any score what a guess would have got.

# %% tags=["parameters"]
seed = 0  # Seeds the draws of the cross-validation folds.
quick = False  # Draw the folds 3 times, unless you change fold_draws.
fold_draws = 40  # How many times each model is tuned, with new folds each time.
last_cycle = 100  # Predict at this cycle, from 20 to 100. Any but 100 needs the measurements.
mend_faults = True  # Mend faulty readings before the features are computed.

# %% tags=["hide-input"]
# Run the whole study with the parameters above. It takes a few seconds.
import numpy as np
import pandas as pd

from analysis import load_dataset
from analysis.data import clean
from analysis.display import (
    has_measurements,
    predicted_against_observed,
    show_figure,
    show_source,
    show_table,
    show_text,
)
from analysis.evaluation import derive_seeds, severson_split
from analysis.models import make_log_elastic_net
from analysis.papers import (
    outcome,
    show_claims,
    show_comparison,
    show_headlines,
    show_settings,
    tally,
)
from analysis.papers.severson2019 import (
    MODELS,
    PARAMETERS,
    SHORT_UNDER_CYCLES,
    classifier_inputs,
    errors_of,
    errors_within_batches,
    experiments,
    features_of,
    figures,
    published_row,
    reproduce,
    sorting_errors,
)
from analysis.teaching import start_notebook

changed = start_notebook(globals(), PARAMETERS)
data = load_dataset()
study = reproduce(data, seed, quick, **changed)
cuts = f"the folds have {study.fold_draws} draws, and each experiment has one."
show_source(data, quick, cuts.replace(" 1 draws", " 1 draw"), changed)

# %% tags=["remove-input"]
show_headlines(study.comparison)
show_text(f"**The answer.** {study.comparison.finding}")

# %% [markdown]
# ## The idea
#
# After 100 cycles most cells still hold nearly all of their capacity, but the *shape* of their
# discharge has begun to change. The paper measures that change as $\Delta Q(V)$, the discharge
# curve of cycle 100 minus that of cycle 10, and reduces it to a few numbers, called
# [features](features.ipynb). A linear model then turns the features into a life.
#
# Why not simply watch the capacity? The picture compares it with the variance of $\Delta Q(V)$. The
# correlation $r$ is 0 for no straight-line relation, and 1 or −1 for a perfect one.

# %% tags=["hide-input"]
features, life = features_of(data, last_cycle, mend_faults), data.catalogue["cycle_life"]
telling = features.corrwith(np.log10(life)) ** 2
early, late, by_shape = telling[["capacity_cycle_2_ah", "capacity_cycle_100_ah", "log_var_dq"]]
show_figure(
    figures.capacity_and_life(features, data.catalogue, last_cycle),
    ("Early capacity hardly predicts life. " if max(early, late) < 0.25 else "")
    + f"A line through the capacity of cycle 2 explains {early:.0%} of the differences in log "
    f"life, and one through that of cycle {last_cycle} explains {late:.0%}. The variance of ΔQ(V) "
    f"explains {by_shape:.0%}.",
    alt=f"Three scatter plots of life: against the capacities of cycles 2 and {last_cycle}, and "
    "against the variance of ΔQ(V). Each is headed by its correlation.",
)

# %% tags=["hide-input"]
show_figure(
    figures.method(),
    "Severson's method, as the paper has it. Dashed boxes are measurements.",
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
    widest = features.loc[list(differences), "log_var_dq"].idxmax()
    show_figure(
        figures.curve_differences(differences, life),
        f"Cycle {last_cycle} minus cycle 10. The deeper ΔQ(V) dips, the larger its variance. Here "
        f"the cell with the largest variance lived {life[widest]} cycles.",
        alt="Three curves of the change in charge against voltage, for a short, a middling and a "
        "long life.",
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
    alt="A scatter plot of life against the variance feature, both on logarithmic scales, with the "
    "training cells, the test cells and the fitted line.",
)

# %% [markdown]
# ### Why those two cycles?
#
# Any two cycles give a $\Delta Q(V)$. We fit the same line for every pair, and score it on the test
# cells, leaving out b2c1, which died after only 148 cycles. This shows how much the choice matters.
# It is no way to choose a pair, because the winner's test error would flatter it.

# %% tags=["hide-input"]
if has_measurements(data, "the error for each pair of cycles"):
    pairs = experiments.errors_by_pair(data, last_cycle, mend_faults)
    later, earlier = pairs.idxmin()
    adjacent = pairs[[(cycle + 1, cycle) for cycle in range(2, last_cycle)]]
    show_figure(
        figures.errors_by_pair(pairs, (last_cycle, 10)),
        f"The variance model's mean error over both tests, in % of life. Cycle {last_cycle} minus "
        f"cycle 10 errs by {pairs[last_cycle, 10]:.1f}%, and the best pair, {later} minus "
        f"{earlier}, by {pairs.min():.1f}%. Neighbouring cycles, along the diagonal, typically err "
        f"by {adjacent.median():.0f}%.",
        alt="A triangular heat map of the error, by the later and the earlier cycle.",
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
    "Features that say the same thing can trade weight; here the variance and the minimum "
    f"correlate at {six.corr().iloc[0, 1]:.3f}.",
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
    alt="Two lines of error against the strength of the penalty, for cells in the fit and for "
    "held-out cells. The lowest point of the second is marked.",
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
# as [Xu et al. (2023)](reference/bibliography.md#xu2023) list them. Of the paper itself we could
# read only the abstract, so “the paper” below means the paper as others report it.

# %% tags=["hide-input"]
show_settings(study.settings)

# %% [markdown]
# The paper uses two scores. The root-mean-square error, **RMSE**, is in cycles, and is swayed by
# the longest-lived cells. The mean absolute percentage error, **MAPE**, is swayed by the
# shortest-lived. So the primary test is given both with and without b2c1, the cell that died so
# early. A score means little until we know what a guess would get, so we start by giving every cell
# the mean life of the training cells.

# %% tags=["hide-input"]
rmses, mapes = list(study.errors.filter(like="RMSE")), list(study.errors.filter(like="MAPE"))
formats = dict.fromkeys(rmses, "{:.0f}") | dict.fromkeys(mapes, "{:.1f}")
tests = ["RMSE primary", "RMSE secondary", "MAPE primary", "MAPE secondary"]
show_table(study.errors[tests], "Our models beside a guess: RMSE in cycles, MAPE in %.", formats)
stop = f"Our models stop at cycle {last_cycle}, and the paper's at 100. " * (last_cycle != 100)
show_text(f"{stop}The [scorecard](scorecard.ipynb) explains the verdicts.")
show_comparison(study.comparison, 1, "Table 1: RMSE, in cycles.", rmses)
show_comparison(study.comparison, 1, "Table 1: MAPE, in % of life.", mapes)

# %% tags=["hide-input"]
show_figure(
    predicted_against_observed(life, study.predictions, data.catalogue["split"]),
    "Predicted against observed life. The cell far to the left is b2c1.",
    alt="Three scatter plots of predicted against observed life, one for each model, each "
    "with the diagonal of a perfect prediction.",
)

# %% tags=["hide-input"]
show_figure(
    figures.weights(study.weights),
    "Each model's weights. A negative weight means that a larger value goes with a shorter life.",
    alt="A dot plot of the weight of each feature in the three models.",
)

# %% [markdown]
# ## Short or long, from five cycles
#
# The abstract has a second headline: from only five cycles, it sorts cells into short and long
# lives with an error of 4.9%. A *logistic regression* does that. It turns a weighted sum of the
# features into the probability of a short life, and calls the cell short-lived above one half:
#
# $$
# p = \frac{1}{1 + e^{-(w^\top x + b)}} \tag{2}
# $$
#
# The *variance classifier* reads one feature, the variance of $Q_5(V) - Q_4(V)$. The *full
# classifier* reads 18, with a penalty on absolute weights that cross-validation chooses.
#
# **What we could not check.** The 4.9% and the five cycles are in the abstract. The boundary of 550
# cycles is as [Strange and dos Reis (2021)](https://doi.org/10.1016/j.egyai.2021.100097) quote it.
# The pair of cycles, the 18 features, the penalty and its tuning are our reconstruction.
# [Fermín-Cueto et al. (2020)](https://doi.org/10.1016/j.egyai.2020.100006) quote accuracies of
# 92.7% and 97.5% on the two tests. No count out of 43 gives 92.7%, but 38 of 41 does, so two cells
# may have been left out. We keep them all, and test the claim without adding it to the scorecard.

# %%
from sklearn.linear_model import LogisticRegression

is_short = life < SHORT_UNDER_CYCLES
first_five = classifier_inputs(data, mend_faults)["Variance classifier"]
classifier = LogisticRegression(C=np.inf, tol=1e-8).fit(first_five.loc[train], is_short[train])
boundary = -classifier.intercept_[0] / classifier.coef_[0, 0]  # Where p is one half.

said_short = first_five["log_var_dq"] > boundary
assert (said_short == study.said_short.loc["Variance classifier"]).all()

# %% tags=["hide-input"]
show_figure(
    figures.two_groups(first_five["log_var_dq"], data.catalogue, boundary),
    "The variance classifier calls a cell short-lived if it lies right of the dashes. That is "
    "correct for the cells at the upper left and the lower right.",
    alt="Life against the variance between cycles 4 and 5, by batch. Nearly all the cells below "
    "550 cycles belong to batch 2.",
)

# %% [markdown]
# Look at the markers in that picture: the short lives are nearly all of one batch. So we compare
# both classifiers with a rule that measures nothing, and calls every cell of batch 2 short-lived.

# %% tags=["hide-input"]
wrong = sorting_errors(study.said_short, data.catalogue)
show_table(
    wrong, "Cells put in the wrong group, in %. The paper has 4.9% for “Both tests”.", "{:.1f}"
)
in_batches = errors_within_batches(study.said_short, data.catalogue)
show_table(in_batches, "The same errors within each batch, as counts of test cells.")

# %% tags=["remove-input"]
by_variance, by_full, by_batch = wrong["Both tests"]
_, full_misses, exceptions = in_batches.iloc[:, -1]
show_text(f"""
    The batch rule errs by {by_batch:.1f}%, which is as good as the published 4.9%. Our full
    classifier errs by {by_full:.1f}%, and the variance classifier by {by_variance:.1f}%. Among the
    training cells the rule makes no error at all, so a classifier can score well just by
    recognising batch 2. Only {exceptions} test cells are unlike their batch, and our full
    classifier gets {exceptions - full_misses or "none"} of those right.
""")

# %% [markdown]
# That does not make the published figure wrong. It means that this test cannot tell a classifier
# of lives from a classifier of batches. For a test that can, we take one batch at a time, divide it
# at its own median life, and train both classifiers afresh. Each cell is scored by a fit that has
# not seen it, and tossing a coin would err by 50%.

# %% tags=["hide-input"]
halves = experiments.halves_of_batches(data, mend_faults, seed)
show_table(
    halves, "Errors in telling a batch's shorter-lived half from its longer, in %.", "{:.0f}"
)
within = halves.loc["Full classifier"]
beats_coin = (within < 35).sum()
reading = (
    " So the first five cycles hold more than the batch. The charge time is among the features, so "
    "some of that may be knowing how hard a cell is charged."
)
show_text(f"""
    On 40 cells, a coin errs by under 35% about one time in fifty. The full classifier does that in
    {beats_coin or "none"} of the three batches.{reading if beats_coin else ""}
""")

# %% [markdown]
# ## The paper's claims
#
# A claim about an error holds if ours is as low as the paper's, or within 5% of it.

# %% tags=["hide-input"]
show_claims(study.comparison.claims)

# %% [markdown]
# ## Why they differ

# %% tags=["remove-input"]
show_text(tally(study.comparison))

# %% [markdown]
# ### The discharge model and its penalty
#
# We do not know which penalty the authors' folds chose. So we look at the errors for *every*
# penalty. That is no way to choose a model, since it uses the test cells, but it shows what any
# choice could have reached. Some penalty will match almost any single figure, so the book's rule
# for causes asks that one penalty matches all eight at once. We looked after seeing the misses.

# %% tags=["hide-input"]
show_figure(
    figures.penalty_sweep(study.sweeps["Discharge"], published_row("Discharge")),
    "The discharge model's error at every penalty, beside the published figure.",
    alt="Three line plots of RMSE against the strength of the penalty, for the training, primary "
    "and secondary cells, each with a horizontal line at the published value.",
)

# %% tags=["remove-input"]
gaps = experiments.largest_gaps_percent(study.sweeps["Discharge"], "Discharge")
closest_mix, closest_strength = gaps.idxmin()
show_text(f"""
    The closest of the {len(gaps)} penalties has mix {closest_mix:g} and strength
    {closest_strength:.3g}, and the worst of its eight figures is {gaps.min():.1f}% from the
    paper's. It does not replace our own row.
""")
show_text(outcome(study.comparison, "The discharge model and its penalty"))

# %% [markdown]
# ### What we ruled out for the full model

# %% tags=["remove-input"]
show_text(outcome(study.comparison, "What we ruled out for the full model"))

# %% [markdown]
# The inputs may differ too. The authors reportedly left out four cells whose temperature probes
# came loose. A feature may have been defined another way. And the temperature integral needs time
# series, which only the official files have. We try each suspicion at every penalty, and report the
# closest that it can come.

# %% tags=["hide-input"]
cases = experiments.full_model_suspicions(data, last_cycle, mend_faults)
show_table(cases, "The full model at its closest to the paper, under each suspicion.", "{:.1f}")

floor, gap = cases.iloc[:, 0], cases.iloc[:, 2]
show_text(f"""
    The paper's training RMSE is {published_row("Full")["RMSE train"]:.0f} cycles, and with this
    run's inputs no penalty gives less than {floor[experiments.AS_SCORED]:.0f}. The last row tests a
    guess of ours. An integral over time also measures how long a cycle lasts, which a sum of mean
    temperatures does not, so it may tell the batches apart. A plain mark for batch 2 in its place
    gives {floor[experiments.BATCH_MARK]:.0f} cycles.

    The closest row is “{gap.idxmin()}”, whose worst figure is {gap.min():.1f}% from the paper's.
    These rows change an input and the penalty together, so they can rule a suspicion out, but
    cannot give a cause. A miss that we cannot explain shows the limits of our search, and is no
    evidence of a fault in the paper.
""")

# %% [markdown]
# ### What two faulty readings can do
#
# The cycler recorded 1.54 Ah for b1c0 in cycle 12, and 2.88 Ah for b1c18 in cycle 40, in cells that
# hold 1.1 Ah. One feature is the *highest* capacity minus that of cycle 2, so it takes such a spike
# at face value. Both cells are in the primary test, so nothing in training warns of it.

# %% tags=["hide-input"]
spikes = experiments.with_and_without_spikes(data, last_cycle, seed, quick)
show_table(spikes[rmses], f"The discharge model at cycle {last_cycle}: RMSE in cycles.", formats)
cleaned, spiked = spikes["RMSE primary"]
between_models = np.ptp(study.errors.loc[list(MODELS), "RMSE primary"])
moral = (
    "So look at the data before you compare models." if spiked - cleaned > between_models else ""
)
show_text(f"""
    At cycle {last_cycle} the primary RMSE is {cleaned:.0f} cycles after cleaning, and {spiked:.0f}
    with the spikes left in. For scale, the three models of this run differ by {between_models:.0f}
    cycles. {moral}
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
same_folds = make_log_elastic_net(seed).fit(six.loc[train], life[train])
change = without - errors_of(pd.Series(same_folds.predict(six), life.index), data.catalogue)

show_text(f"""
    Without it, the RMSE changes by {change["RMSE primary"]:+,.0f} cycles on the primary test and by
    {change["RMSE secondary"]:+,.0f} on the secondary. A rise means that the feature helped. The
    primary cells share their batches with the training cells, so only the secondary figure says
    whether that help carries over to a new batch.
""")
if not mend_faults:
    show_text("This run leaves the faulty readings in, so one spike may decide the first figure.")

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
