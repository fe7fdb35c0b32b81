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
# # Alipour 2022: a Gaussian process on the residuals
#
# **Can a second model learn a straight line's mistakes, and bring the error under 10%?**
# [Alipour et al. (2022)](https://doi.org/10.1002/cphc.202100829) predict life with a linear model,
# and then correct each prediction by how that model missed on similar cells.
#
# In this chapter you will learn to build a Gaussian process from a kernel, to see why its training
# error can be anything at all, and to tell a better method from a luckier choice of test cells.

# %% tags=["parameters"]
seed = 0  # Seeds the splits and the tuning folds.
quick = False  # Use at most 3 splits.
splits = 50  # How many random splits into training and test cells.
test_cells = 25  # How many of the 124 cells each split holds out.
log_life = True  # Model the logarithm of life; with false, life itself.
named_features = True  # Give the line the paper's five features; with false, select them here.
noise_percent = 0  # Fix the noise at this % of the residuals' variance; with 0, fit it.

# %% tags=["hide-input"]
# Run the whole study with the parameters above. It takes about half a minute.
import numpy as np
import pandas as pd

from analysis import load_dataset
from analysis.display import (
    correlation_bars,
    feature_label,
    histogram,
    predicted_against_observed,
    show_figure,
    show_source,
    show_table,
    show_text,
)
from analysis.evaluation import mape_percent
from analysis.models import DropRedundant
from analysis.papers import (
    how_far_within_range,
    outcome,
    show_claims,
    show_comparison,
    show_headlines,
    show_settings,
    tally,
)
from analysis.papers.alipour2022 import (
    FINAL_MODELS,
    IMPLIED_NOISE,
    NAMED_FEATURES,
    PARAMETERS,
    experiments,
    figures,
    fit_split,
    named_first,
    reproduce,
    tables,
)
from analysis.teaching import start_notebook

changed = start_notebook(globals(), PARAMETERS)
data = load_dataset()
cuts = "at most 3 splits, and 1 in some experiments, so medians, ranges and causes are rough."
show_source(data, quick, cuts, changed)
study = reproduce(data, seed, quick, **changed)
trials, comparison = study.trials, study.comparison

# %% tags=["remove-input"]
show_headlines(comparison)
show_text(f"**The answer.** {comparison.finding}")

# %% [markdown]
# ## The idea
#
# A linear model catches the main trend in life, but cells that resemble each other tend to miss it
# in the same direction. What it missed on a cell, observed minus predicted, is that cell's
# **residual**. The paper's *hybrid* adds a second model that predicts the residual.

# %% tags=["hide-input"]
show_figure(
    figures.method(),
    "Alipour's hybrid. The process never sees the lives, only what the line missed.",
    alt="A flow chart. The features feed a line and a Gaussian process. The line's residuals train "
    "the process, and the two predictions are added to give the life.",
)

# %% [markdown]
# The line is a **linear support vector regression** (LSVR). For cells with
# [features](features.ipynb) $x_i$ and targets $y_i$, life or its logarithm, it finds the
# weights $w$ and the intercept $b$ of
#
# $$
# \min_{w,\,b}\; \tfrac12 w^\top w
# + C \sum_i \max\left(0,\; |y_i - w^\top x_i - b| - \varepsilon\right) \tag{1}
# $$
#
# An error under $\varepsilon$ costs nothing, and a larger one is not squared, so one odd cell
# cannot pull the line far. The larger $C$ is, the more the errors count against large weights.
#
# The second model is a **Gaussian process**. It assumes that two cells' residuals are more alike
# the closer their features are, and a **kernel** $k$ says how much more. The exponential kernel is
#
# $$
# k(x, x') = \sigma_f^2 \, e^{-d}, \qquad d^2 = \sum_j \frac{(x_j - x'_j)^2}{\ell_j^2} \tag{2}
# $$
#
# The *length scale* $\ell_j$ is how far apart two cells can be in feature $j$ and still count as
# alike. The *signal* $\sigma_f^2$ is the variance of the part of a residual that similar cells
# share, and the *noise* $\sigma_n^2$ is the variance of the part that is each cell's own. If $r$
# holds the residuals of the training cells $X$, and $K = k(X, X)$, the hybrid predicts
#
# $$
# \hat y(x) = \underbrace{w^\top x + b}_{\text{line}}
# + \underbrace{k(x, X)\left(K + \sigma_n^2 I\right)^{-1} r}_{\text{correction}} \tag{3}
# $$
#
# The paper has two hybrids. **Model A** gives the process a few features, which share one length
# scale. **Model B** gives it all of them, each with its own scale, so that it can ignore a feature
# by making that scale long. This is called automatic relevance determination (ARD).
#
# Each is tried with five kernels. From rough to smooth, four are the exponential, Matérn 3/2,
# Matérn 5/2 and the radial basis function (RBF), $\sigma_f^2 e^{-d^2/2}$. The fifth, the rational
# quadratic, blends RBFs of many scales. We use their standard forms, from
# [Rasmussen and Williams (2006)](reference/bibliography.md#rasmussen2006).
#
# ## Build it
#
# We build model A on one *split*: one random choice of the cells that are held out for testing.
#
# ### The features
#
# We *standardise* each feature to mean 0 and standard deviation 1, so that a distance means the
# same in all of them. Two features that correlate above 0.9 say nearly the same thing, so one is
# dropped. Like the paper, we do both on all the cells; later we measure what such shortcuts gain.

# %%
features, life = trials.problem.features, data.catalogue["cycle_life"]
(train, test), fold_seed = trials.folds[0], trials.problem.seeds[0]

ordered = features[named_first(features)]  # The paper's five come first, and so they stay.
scaled = (ordered - ordered.mean()) / ordered.std(ddof=0)
kept = scaled.loc[:, DropRedundant(0.9).fit(scaled).get_support()]

# %% tags=["hide-input"]
show_figure(
    figures.correlation_map(features, kept.columns),
    f"The paper's Figure 3, redrawn. This source has {features.shape[1]} of its 26 features, and "
    f"we drop the {features.shape[1] - kept.shape[1]} marked ✗. The paper drops 6.",
    alt="A triangular heat map of correlations, with strong blocks among the ΔQ features, the "
    "capacities and the resistances.",
)

# %% [markdown]
# ### The line and its residuals
#
# The paper gives the LSVR the features whose correlation with the target exceeds 0.5, and names
# five: the variance of ΔQ(V), the lowest temperature, the resistance in cycle 2, and two mean
# slopes of the discharge curve, dV/dQ and dQ/dV. Two parameters choose between those five and our
# own selection, and between life and its logarithm. To choose $C$ and $\varepsilon$ in equation (1)
# we use *cross-validation*: we deal the training cells into five folds, predict each fold from the
# other four, and keep the pair with the smallest error.

# %%
from sklearn.model_selection import KFold, cross_val_predict
from sklearn.svm import SVR


def in_cycles(values):
    return 10**values if log_life else values


target = np.log10(life) if log_life else life
given = scaled.iloc[:, :5] if named_features else kept.loc[:, kept.corrwith(target).abs() > 0.5]
centre, spread = target[train].mean(), target[train].std(ddof=0)
x, y = given.loc[train].to_numpy(), (target[train].to_numpy() - centre) / spread

folds = KFold(5, shuffle=True, random_state=fold_seed)
grid = [SVR(kernel="linear", C=C, epsilon=e) for C in (0.01, 0.1, 1, 10) for e in (0.01, 0.1, 0.3)]
lsvr = min(grid, key=lambda svr: np.mean((cross_val_predict(svr, x, y, cv=folds) - y) ** 2))

line = pd.Series(centre + spread * lsvr.fit(x, y).predict(given.to_numpy()), life.index)
residuals, by_line = target - line, in_cycles(line)

# %% tags=["hide-input"]
show_figure(
    figures.line_and_residuals(life, by_line, train),
    "Left: each grey stem is a residual, for the process to learn. Right: the paper's Figure 7, "
    "redrawn.",
    alt="Observed against predicted life, with a stem from each cell to the diagonal, and a "
    "histogram of the residuals that is centred near zero.",
)

# %% [markdown]
# Model A's process gets only the features that still say something about the residuals: those
# whose correlation with them is stronger than 0.25.

# %%
strengths = kept.corrwith(residuals).abs()
chosen = kept.loc[:, (strengths > 0.25) | (strengths == strengths.max())]  # At least one.

# %% tags=["hide-input"]
show_figure(
    correlation_bars(
        strengths.rename(feature_label), 0.25, "Strength of correlation with the residuals"
    ),
    f"The paper's Figure 6, redrawn. On this split {chosen.shape[1]} of the features go to model "
    "A; in the paper, 5 pass the dashed threshold.",
    alt="Bars of each feature's correlation with the line's residuals, and a dashed threshold.",
)

# %% [markdown]
# ### The kernel
#
# With one length scale, and before it is multiplied by the signal, equation (2) is one line.

# %%
from scipy.spatial.distance import cdist


def kernel(left, right, length):
    return np.exp(-cdist(left, right) / length)


# %% tags=["hide-input"]
show_figure(
    figures.kernel(kernel, chosen.loc[train].to_numpy()),
    "Left: a short length scale makes only close neighbours alike. Right: the kernel between all "
    "pairs of training cells, in the order of one feature. A dark row is a cell like no other.",
    alt="Three curves that fall from one towards zero with distance, and a square heat map that is "
    "brightest along its diagonal.",
)

# %% [markdown]
# ### The posterior
#
# What the process believes after it has seen the residuals is called its *posterior*. The mean is
# the correction in equation (3), and the deviation says how sure it is. To draw them, we give the
# process just one feature, and try a high and a very low noise.

# %%
offset, size = residuals[train].mean(), residuals[train].std(ddof=0)
r = (residuals[train].to_numpy() - offset) / size


def posterior(known, new, signal, noise, length):
    covariance = signal * kernel(known, known, length) + noise * np.eye(len(known))
    cross = signal * kernel(new, known, length)
    weights = np.linalg.solve(covariance, cross.T).T  # What each residual counts for each new cell.
    return weights @ r, np.sqrt(signal - np.sum(weights * cross, axis=1))


strongest = chosen.loc[train, [strengths.idxmax()]]
along = np.linspace(*np.quantile(strongest, [0.05, 0.95]), 600)[:, None]
curves = {noise: posterior(strongest, along, 1 - noise, noise, 1) for noise in (0.7, 0.001)}

# %% tags=["hide-input"]
show_figure(
    figures.posteriors(
        strongest.squeeze().rename(feature_label(strengths.idxmax())),
        r,
        along.ravel(),
        {f"Noise: {100 * noise:g}% of the variance": curve for noise, curve in curves.items()},
    ),
    "The correction, with a band of two deviations for its own uncertainty. With much noise it "
    "follows the trend of the training cells. With little, it chases them one by one.",
    alt="Two plots of residual against one feature. In the first a gentle curve runs through the "
    "cloud of cells. In the second a jagged line jumps from cell to cell.",
)

# %% [markdown]
# ### Choosing the signal, the noise and the length
#
# The jagged curve has the smaller training error, so that error cannot choose between the two. The
# **marginal likelihood** can. It is the probability density that the process gave to these
# residuals before it saw them. With $A = K + \sigma_n^2 I$, maximising it means minimising
#
# $$
# \frac12 \, r^\top A^{-1} r + \frac12 \ln\det A \tag{4}
# $$
#
# We call this the *surprise*. Its first term punishes residuals that the process did not expect.
# Its second punishes a process so loose that it would expect anything.

# %%
from scipy.optimize import minimize

known = chosen.loc[train].to_numpy()


def surprise(logs):
    signal, noise, length = np.exp(logs)  # Searching over logarithms keeps all three positive.
    covariance = signal * kernel(known, known, length) + noise * np.eye(len(known))
    return (r @ np.linalg.solve(covariance, r) + np.linalg.slogdet(covariance)[1]) / 2


fixed = noise_percent / 100  # A parameter can fix the noise. At 0 it is left free.
free = (1e-5, 1e5)
start = np.log([1, fixed or 0.1, np.sqrt(known.shape[1])])
bounds = np.log([free, (fixed, fixed) if fixed else free, free])
best = np.exp(minimize(surprise, start, jac="3-point", bounds=bounds).x)
correction = offset + size * posterior(known, chosen, *best)[0]
hybrid = in_cycles(line + correction)

# %% tags=["hide-input"]
show_figure(
    figures.likelihood(surprise, best),
    "Equation (4) as the noise varies, with the signal and the length held at their chosen values.",
    alt="A curve of surprise against the noise, with the noise that we use marked.",
)

# %% tags=["remove-input"]
moved = (hybrid - by_line)[test].abs().idxmax()
show_text(f"""
    The noise is {"fixed at" if fixed else "fitted to"} {best[1]:.0%} of the residuals' variance,
    and the likelihood chooses a length scale of {best[2]:.2g}.
    The test cell that the correction moves most is {moved}: the line says
    {by_line[moved]:.0f} cycles, the hybrid says {hybrid[moved]:.0f}, and it lived {life[moved]}.
    Over all {len(test)} test cells, the mean error goes from
    {mape_percent(life[test], by_line[test]):.1f}% to
    {mape_percent(life[test], hybrid[test]):.1f}%.
""")

# %% [markdown]
# The version in `analysis` finds the slopes of equation (4) by algebra, which makes model B's many
# length scales affordable. For model A it must give our predictions.

# %%
packaged = trials.fits[0].predicted
assert np.allclose(by_line, packaged["LSVR"], rtol=2e-3, atol=1)
assert np.allclose(hybrid, packaged["A Exponential"], rtol=5e-3, atol=1)

# %% [markdown]
# ## The paper's settings
#
# We have none of the authors' code, so where the text is silent the settings are our own.

# %% tags=["hide-input"]
show_settings(study.settings)

# %% [markdown]
# ### Life, or its logarithm?
#
# The text calls life itself the target, and we have reason to doubt that. The paper says that it
# gave the LSVR the features whose correlation with the target exceeds 0.5, and it names them. So we
# can ask which target picks those features, without fitting or scoring any model. By default we
# follow that answer, because the features are a result of what the authors ran.

# %% tags=["hide-input"]
evidence = experiments.target_evidence(trials)
is_named = evidence.index.isin(NAMED_FEATURES)
show_table(
    evidence.map(lambda value: f"{value:.3f}" + " ✓" * (value > 0.5))
    .add_prefix("With ")
    .assign(**{"Named by the paper": np.where(is_named, "yes", "no")})
    .rename(feature_label),
    "Strength of correlation, over all the cells. ✓ marks those that pass 0.5.",
)
named_pass, others_pass = ((evidence[rows] > 0.5).sum() for rows in (is_named, ~is_named))
neither = evidence.index[evidence.max(axis="columns") <= 0.5]
by_target = experiments.lsvr_by_target(trials)["MAPE test"]
count = len(experiments.paired_splits(trials).fits)
paired = f"our first {count} splits" if count > 1 else "our first split"
show_text(f"""
    Against log life, the threshold picks {named_pass["log life"]} of the five named features and
    {others_pass["log life"] or "none"} of the others. Against life, it picks {named_pass["life"]}
    of the five and {others_pass["life"] or "none"} of the others. So the authors very likely
    modelled log life. We found that reading after the fact, with their results in view.
    Over {paired}, the LSVR's median test error is
    {by_target["log life"]:.1f}% on log life and {by_target["life"]:.1f}% on life.
""")
if len(neither):
    show_text(f"""
        The evidence is not complete, since {len(neither)} of the named features pass with neither
        target: {" and ".join(f"“{feature_label(name)}”" for name in neither)}. The paper does not
        say how it took the slopes of the curves, so its versions of these may differ from ours.
    """)

# %% tags=["hide-input"]
show_figure(
    correlation_bars(
        kept.corrwith(np.log10(life)).rename(feature_label),
        0.5,
        "Strength of correlation with log life",
    ),
    "The paper's Figure 4, redrawn on log life, with its threshold dashed.",
    alt="Bars of each feature's correlation with log life. The variance of ΔQ leads by far, and "
    "several others lie close to the threshold.",
)

# %% [markdown]
# ## The paper's tables
#
# The paper gives two scores, for the training cells and for the test cells. The root-mean-square
# error, **RMSE**, is in cycles, and is swayed by the longest-lived cells. The mean absolute
# percentage error, **MAPE**, weighs each miss by the cell's own life.

# %% tags=["hide-input"]
guesses = [mape_percent(life[held], life[seen].mean()) for seen, held in trials.folds]
show_text(f"""
    The paper does not say which cells it tested on, so we draw {len(trials.folds)} splits and
    report the median. The [scorecard](scorecard.ipynb) explains the verdicts. For scale, giving
    every cell the mean life of the training cells has a test MAPE of {np.median(guesses):.0f}%.
""")
units = "RMSE in cycles, MAPE in %."
show_comparison(comparison, 2, f"Table 2: model A with each kernel. {units}")
show_comparison(comparison, 3, f"Table 3: model B with each kernel. {units}")

# %% [markdown]
# Table 4 compares the final models, which use the exponential kernel, with and without the seven
# features that the paper adds to Severson's. Its rows for Severson's own models are in
# [that chapter](severson2019.ipynb).

# %% tags=["hide-input"]
show_comparison(comparison, 4, f"Table 4: the final models. {units}")
show_text(how_far_within_range(comparison))
show_claims(comparison.claims)

# %% tags=["hide-input"]
finals = {name: trials.fits[0].predicted[model] for name, model in FINAL_MODELS.items()}
roles = pd.Series("train", life.index).mask(life.index.isin(test), "test")
show_figure(
    predicted_against_observed(life, finals, roles),
    "The paper's Figure 8, redrawn for our first split. Judge each model by its test cells.",
    alt="Three scatter plots of predicted against observed life, for the LSVR and both hybrids, "
    "with training and test cells along the diagonal.",
)

# %% tags=["hide-input"]
show_figure(
    figures.relevances(trials.fits),
    "What model B relies on: a short length scale makes a feature relevant. Dots are medians over "
    "the splits, and lines hold the central 80%.",
    alt="A dot plot of each feature's relevance, with wide ranges from split to split.",
)

# %% [markdown]
# ### The clean way
#
# As the paper describes its steps, it scales and selects the features before it splits the cells,
# and it picks the kernel with the lowest test error. Both let the test cells influence the model,
# which is called *leakage*. The clean way applies the paper's thresholds to the training cells
# alone, and picks the kernel with the highest marginal likelihood.

# %% tags=["hide-input"]
ways = experiments.choosing(trials)
show_table(
    ways.rename(index="Features on {}".format, level=0)
    .rename(index="kernel by {}".format, level=1)
    .rename_axis([None, None]),
    f"Mean test errors of models A and B on {paired}. The first row chooses as the paper "
    f"does, and the last is the clean way. {units}",
    "{:.1f}",
)
errors_b = ways["MAPE B"]
clean = errors_b["training cells", "likelihood"]
show_text(f"""
    Model B's mean error is {errors_b["all cells", "test RMSE"]:.1f}% the paper's way and
    {clean:.1f}% the clean way, which is the better guide to new cells of these batches. Starting
    from the clean way, picking the kernel by its test error changes the figure by
    {errors_b["training cells", "test RMSE"] - clean:+z.1f} points, and taking the features the
    paper's way changes it by {errors_b["all cells", "likelihood"] - clean:+z.1f}.
""")
if named_features and named_pass["log life"] < 5:
    show_text("""
        That second step is not leakage alone, because it also gives the LSVR the named features
        that fail the threshold here.
    """)

# %% [markdown]
# ## Why they differ

# %% tags=["remove-input"]
show_text(tally(comparison))

# %% [markdown]
# The paper leaves out two things that its figures depend on: the noise, and the split.
#
# ### The noise level
#
# The posterior above showed that the noise decides how closely the process follows its training
# cells. The paper gives no value, and does not say whether it was fitted or fixed.

# %% tags=["hide-input"]
noises = pd.DataFrame([fit.noises for fit in trials.fits]).median()
sweep = experiments.noise_sweep(trials)
show_text(f"""
    In our tables the noise is {"fixed" if noise_percent else "fitted by the likelihood"}. With the
    exponential kernel, its median is {noises["A Exponential"]:.0%} of the residuals' variance in
    model A, and {noises["B Exponential"]:.0%} in model B. A process with no noise passes through
    every training cell, which is how a training error of 0.0 can arise. When we fix model A's noise
    at five levels, its training error lies anywhere between {sweep["MAPE train"].min():.1f}% and
    {sweep["MAPE train"].max():.1f}%, and its test error between {sweep["MAPE test"].min():.1f}% and
    {sweep["MAPE test"].max():.1f}%.
""")
show_figure(
    figures.noise_sweep(sweep, comparison),
    f"Model A with the exponential kernel, as a median over {paired}. The noise sets the "
    "training error almost at will, so that error says little about new cells.",
    alt="Error against the fixed noise. The training error climbs from near zero as the noise "
    "rises. The paper's training and test errors are level lines.",
)

# %% [markdown]
# Since some noise will reach any training error, one match would prove nothing. So we take a single
# level for every model and kernel. In the paper's Table 4, model A leaves a tenth of the LSVR's
# training error (1.1% of 10.9%), as a process does when a tenth of its variance is noise and it
# treats each cell on its own. So model A's training MAPE comes near almost by construction, and the
# real test is in the other figures, above all model B's. The noise is the cause of a miss only if,
# at that level, all four figures in its row agree. We found the level after the fact.

# %% tags=["hide-input"]
show_table(
    tables.with_fixed_noise(comparison),
    f"Our medians with the noise fixed at {IMPLIED_NOISE:.0%}, and the paper's figures in "
    f"brackets. ✗ marks those that do not agree. {units}",
)
show_text(outcome(comparison, "The noise level"))
tested_a = [
    c.figure(2, "Exponential", "MAPE test").reproduced for c in (comparison, study.fixed_noise)
]
if tested_a[1] > max(tested_a[0], 8.3) + 0.05:
    show_text(f"""
        The noise is not the whole story. The same level raises model A's median test MAPE from
        {tested_a[0]:.1f}% to {tested_a[1]:.1f}%, away from the paper's 8.3%.
    """)

# %% [markdown]
# The text defines a residual in cycles, as observed minus predicted life. The authors may have
# taken it so, even from a line that was fitted to log life. We keep that level of noise, and let
# the process learn the line's misses in cycles.

# %% tags=["hide-input"]
both = {"with": trials, "without": study.original}
runs = {word: experiments.residuals_in_cycles(own) for word, own in both.items()}
stacked = tables.final_hybrids(comparison, runs)
show_table(stacked, f"Residuals in cycles, at that noise: medians over {paired}. {units}", "{:.1f}")
off = stacked.xs("ours", level=1) / stacked.xs("paper", level=1) - 1
show_text(f"""
    The eight training errors are now off by a median of
    {off.filter(like="train").abs().stack().median():.0%}, and by up to
    {off.filter(like="train").abs().max(axis=None):.0%}. The test MAPEs are off by a median of
    {off["MAPE test"].median():+.0%}.
""")
if log_life and noise_percent != 100 * IMPLIED_NOISE:
    show_text("That takes two changes, where a cause may rest on only one, so it is just a lead.")

# %% [markdown]
# ### The split
#
# A few cells live two or three times as long as most. They are the hardest to predict, and an RMSE
# depends heavily on how many of them a split happens to hold out.

# %% tags=["hide-input"]
show_figure(
    histogram(life, "Life (cycles)"),
    "The paper's Figure 2, redrawn: the lives of all the cells.",
    alt="A histogram of life, peaking near 500 cycles, with a thin tail to 2,200.",
)

# %% [markdown]
# The paper describes a single split, so all its figures share one luck. If that split was a hard
# one, then our own hard splits should resemble the paper in *every* row. We take the fifth of our
# splits, rounded up, on which the LSVR has the highest test RMSE, and score every model on those
# alone. This test, too, came after the fact.

# %% tags=["hide-input"]
hardest = experiments.hardest_splits(trials)
show_figure(
    figures.shared_luck(trials, hardest, comparison),
    "Each point is one split. A rise to the right means that the models share their luck.",
    alt="Two scatter plots of a hybrid's test RMSE against the LSVR's, one point for each split, "
    "with a star for the paper.",
)
usual, hard = (c.distinct.query("column == 'RMSE test'") for c in (comparison, study.hard_splits))
gaps = [(rows.reproduced / rows.published - 1).median() for rows in (usual, hard)]
show_text(f"""
    The paper prints {len(usual)} distinct test RMSEs. Over all our splits, ours are typically
    {abs(gaps[0]):.0%} {"lower" if gaps[0] < 0 else "higher"}. Over the hardest fifth, they are
    {abs(gaps[1]):.0%} {"lower" if gaps[1] < 0 else "higher"}.
    {outcome(comparison, "The split")}
""")
on_all, on_hard = (
    c.figure(4, "LSVR, with added features", "RMSE train") for c in (comparison, study.hard_splits)
)
if on_hard.reproduced < 0.95 * on_all.reproduced:
    show_text(f"""
        A hard test set also leaves easier cells to train on: the LSVR's training RMSE falls from
        {on_all.reproduced:.0f} to {on_hard.reproduced:.0f} cycles, and the paper has
        {on_all.printed}. That may be part of any gap that the noise leaves, but we count no miss as
        explained by stacking the two.
    """)

# %% [markdown]
# ## Exercises
#
# In [the lab](labs/alipour2022.ipynb) you write the kernel, the correction and the likelihood
# yourself, with a check after each step.
#
# **1. How lucky is 8.2%?** `trials.by_model("MAPE test")` has each model's error on each split. On
# how many splits does hybrid B do at least as well as in the paper? Which moves its error more, the
# split or the kernel?

# %% tags=["solution"]
# Solution
errors = trials.by_model("MAPE test", "B ")
final = errors["B Exponential"]
by_split, by_kernel = np.ptp(final), np.ptp(errors.median())

show_text(f"""
    Hybrid B errs by 8.2% or less on {(final <= 8.2).sum()} of the {len(final)} splits. Its best and
    worst splits are {by_split:.1f} points apart, and the medians of its best and worst kernels
    {by_kernel:.1f}. So here the {"split" if by_split > by_kernel else "kernel"} matters more. Two
    methods can be ranked only when both are run on the same splits, and on many of them.
""")

# %% [markdown]
# **2. Fit nonsense.** Shuffle the training lives, so that there is nothing to learn, and fit hybrid
# B with its noise fixed at 1%. What are its training and test errors?

# %% tags=["solution"]
# Solution
shuffled = life.astype(float)
shuffled[train] = np.random.default_rng(seed).permutation(life[train])
only_b = trials.protocol._replace(
    select_on_all_cells=False, models=("B",), kernels=("Exponential",)
)
fitted = fit_split(features, shuffled, train, only_b._replace(noise=0.01), seed)
nonsense = fitted.predicted["B Exponential"]

show_text(f"""
    It errs by {mape_percent(shuffled[train], nonsense[train]):.1f}% on the shuffled training lives
    and by {mape_percent(life[test], nonsense[test]):.0f}% on the test cells, where giving every
    cell the same typical life errs by {mape_percent(life[test], in_cycles(centre)):.0f}%. A process
    with little noise can memorise any numbers at all, so a low training error is no evidence that
    it has learnt about batteries.
""")

# %% [markdown]
# **3. A new batch.** A random split puts cells of every batch in training. Train on batches 1 and 2
# alone, and test on batch 3. Does the correction still help?

# %% tags=["solution"]
# Solution
later = data.catalogue["batch"] == 3
predicted = fit_split(features, life, life.index[~later], only_b, seed).predicted[later]
alone, corrected = (mape_percent(life[later], predicted[model]) for model in predicted)

show_text(f"""
    On the new batch the line errs by {alone:.1f}% and hybrid B by {corrected:.1f}%, so the
    correction {"still helps" if corrected < alone else "does not help"}. On random splits, hybrid
    B's median was {final.median():.1f}%. The process borrows from similar training cells, and a
    random split lets it borrow from a cell's own batch. A lab that starts a new batch cannot.
""")
