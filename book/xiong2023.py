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
# # Xiong 2023: one area, one robust SVM
#
# **Can one number, the area that a discharge curve loses in its first 100 cycles, predict every
# cell's life to within 9%?** [Xiong et al. (2023)](https://doi.org/10.1016/j.est.2023.106790) give
# that area to a weighted least-squares support vector machine (WLS-SVM), and report that it can.
#
# In this chapter you will learn to fit a kernel model by solving one linear system, to make it
# resist outliers, and to judge how much a test on about ten cells can show.

# %% tags=["parameters"]
seed = 0  # Seeds the tuning folds, the network and the random splits.
quick = False  # Use 5 draws of the tuning folds, 20 random splits and coarser sweeps.
last_cycle = 100  # The area is the one lost from cycle 10 to this cycle, 20 to 150.
reweightings = 1  # How often the WLS-SVM weighs its errors and solves again; 0 for never.
fold_draws = 40  # How often the tuning folds are drawn, unless the run is quick.

# %% tags=["hide-input"]
# Run the whole study with the parameters above. It takes about ten seconds.
import numpy as np
import pandas as pd
from sklearn.model_selection import KFold

from analysis import load_dataset
from analysis.data import VOLTAGE_GRID_V, clean
from analysis.display import has_measurements, show_figure, show_source, show_table, show_text
from analysis.evaluation import derive_seeds, errors_percent, mape_percent
from analysis.papers import (
    outcome,
    show_causes,
    show_claims,
    show_comparison,
    show_headlines,
    show_settings,
    tally,
)
from analysis.papers.xiong2023 import (
    LATER,
    PARAMETERS,
    PROPOSED,
    RIVALS,
    UNWEIGHTED,
    experiments,
    figures,
    published_cells,
    published_errors,
    reproduce,
    signed,
    tables,
    with_whole_lives,
)
from analysis.teaching import start_notebook

changed = start_notebook(globals(), PARAMETERS)
data = load_dataset()
study = reproduce(data, seed, quick, last_cycle, reweightings, fold_draws)
listed, drawn, published = study.published_split, study.random_splits, published_errors()
cuts = f"{len(listed.rmse)} draws of the folds, {len(drawn.rmse)} random splits and coarser sweeps."
show_source(data, quick, cuts, changed)

# %% tags=["remove-input"]
show_headlines(study.comparison)
show_text(f"**The answer.** {study.comparison.finding}")

# %% [markdown]
# ## The idea
#
# A discharge curve $Q(V)$ gives the charge that a cell has delivered by the time its voltage has
# fallen to $V$. As the cell ages the curve sags, long before its capacity drops. The paper measures
# the sag as the area between the curves of cycle 10 and of a later cycle $n$:
#
# $$
# \Delta A = \int_{2.0\,\mathrm{V}}^{3.5\,\mathrm{V}} \left[Q_{10}(V) - Q_n(V)\right] dV \tag{1}
# $$
#
# It calls this area a health indicator: HI100 for $n = 100$, and HI200 for $n = 200$.

# %% tags=["hide-input"]
show_figure(
    figures.method(),
    "The paper's method. The same linear system is solved twice.",
    alt="Two discharge curves give an area, and the areas give a kernel. The system is solved, "
    "large errors get less weight, and solving again gives a curve from area to life.",
)

# %% [markdown]
# The model turns an area $x$ into a life by comparing it with the area $x_i$ of each training cell.
# The comparison is a *kernel*, a bump that is 1 where the areas are equal and that is narrower the
# larger $\gamma$ is:
#
# $$
# \hat y(x) = b + \sum_i a_i K(x, x_i), \qquad K(x, x_i) = e^{-\gamma (x - x_i)^2} \tag{2}
# $$
#
# Training keeps this curve smooth while it pays a penalty $C v_i e_i^2$ for each cell's error
# $e_i$, where $v_i$ is the cell's weight. An ordinary support vector machine (SVM) needs an
# iterative solver. With squared errors, the best $b$ and $a$ solve one linear system, in which $y$
# holds the training lives and $K$ the kernel of every pair of training cells:
#
# $$
# \begin{pmatrix} 0 & \mathbf{1}^\top \\ \mathbf{1} & K + \operatorname{diag}\frac{1}{C v_i}
# \end{pmatrix} \begin{pmatrix} b \\ a \end{pmatrix} = \begin{pmatrix} 0 \\ y \end{pmatrix} \tag{3}
# $$
#
# The price of squaring is that one odd cell can drag the whole curve. So the method solves
# equation (3) with every weight at 1, lowers the weights of the cells that it missed badly, and
# solves again:
#
# $$
# v_i = \frac{m_2 - |e_i| / s}{m_2 - m_1}, \quad \text{kept between } 10^{-4} \text{ and } 1 \tag{4}
# $$
#
# Here $s$ is the *robust deviation*, 1.48 times the median distance of the errors from their
# median. For normal errors it equals the standard deviation, but an outlier cannot inflate it. A
# cell keeps its whole weight up to $m_1$ robust deviations, and almost none beyond $m_2$. The paper
# gives no values for these limits, so we take the customary 2.5 and 3.
#
# ## Build it
#
# ### Measure the area
#
# We start with equation (1) for the paper's shortest-lived cell. The other cells' areas come ready
# made, and we check that this one agrees.

# %%
area, life = study.indicators["HI100"], study.cells["cycle_life"]

if has_measurements(data, "the area between two measured curves"):
    curves_ah = clean(data.cells["b1c20"], last_cycle).capacity_curves_ah
    earlier_ah, later_ah = curves_ah.loc[10], curves_ah.loc[last_cycle]
    lost_ah_v = -np.trapezoid(earlier_ah - later_ah, VOLTAGE_GRID_V)  # The voltages fall.
    assert np.isclose(lost_ah_v, area["b1c20"])

# %% tags=["hide-input"]
if data.cells:
    show_figure(
        figures.area_between(earlier_ah, later_ah),
        f"By cycle {last_cycle}, cell b1c20 has lost the shaded area, {lost_ah_v:.3f} Ah·V.",
        alt="Two discharge curves that end at nearly the same charge. The later one runs lower, "
        "and the thin strip between them is shaded.",
    )

# %% [markdown]
# ### Solve the linear system
#
# We take the paper's split, and standardise the areas by the training cells alone, so that $\gamma$
# does not depend on their unit. Equations (2) and (3) are then a few lines each.

# %%
is_train = study.cells["split"] == "train"
mean, deviation = area[is_train].mean(), area[is_train].std(ddof=0)
x = ((area[is_train] - mean) / deviation).to_numpy()
y = life[is_train].to_numpy()


def kernel(left, right, gamma):
    return np.exp(-gamma * (left[:, None] - right) ** 2)


def solve(x, y, C, gamma, weights):
    """Return the fitted curve, as a function of the standardised area."""
    system = np.ones((len(y) + 1, len(y) + 1))
    system[0, 0] = 0
    system[1:, 1:] = kernel(x, x, gamma) + np.diag(1 / (C * weights))
    b, *a = np.linalg.solve(system, np.append(0, y))
    return lambda new_x: b + kernel(new_x, x, gamma) @ a


equal = np.ones(len(y))
fits = {f"γ = {gamma}": solve(x, y, 100, gamma, equal) for gamma in (0.05, 10)}

# %% tags=["hide-input"]
grid = np.linspace(x.min(), x.max(), 200)
grid_ah_v = mean + deviation * grid
show_figure(
    figures.fitted_curves(area[is_train], y, grid_ah_v, {k: f(grid) for k, f in fits.items()}),
    "Wide bumps (small γ) give a smooth trend. Narrow bumps chase single cells.",
    alt="Life against lost area for the training cells, with one smooth curve and one that "
    "swings up and down between the cells.",
)

# %% [markdown]
# ### Weigh the errors, and solve again
#
# Equation (4) makes the fit robust. To see it work we spoil a copy of the lives, as a slip in a
# spreadsheet might, by adding 1000 cycles to one cell. Only this picture uses that copy.


# %%
def weigh(errors, m1=2.5, m2=3.0):
    s = 1.48 * np.median(np.abs(errors - np.median(errors)))
    return np.clip((m2 - np.abs(errors) / s) / (m2 - m1), 1e-4, 1)


def fit(x, y, C, gamma):
    curve = solve(x, y, C, gamma, np.ones(len(y)))
    for _ in range(reweightings):
        curve = solve(x, y, C, gamma, weigh(y - curve(x)))
    return curve


spoilt = y + 1000 * (np.arange(len(y)) == 5)
plain = solve(x, spoilt, 100, 0.25, equal)
weights = weigh(spoilt - plain(x))
robust = solve(x, spoilt, 100, 0.25, weights)

# %% tags=["hide-input"]
both = {"equal weights": plain(grid), "reweighted": robust(grid)}
show_figure(
    figures.reweighted_curves(area[is_train], spoilt, weights, grid_ah_v, both),
    f"The spoilt life pulls the first fit upwards. The second weighs it by {weights[5]:.1g}.",
    alt="One ringed point lies far above the others. The curve with equal weights rises towards "
    "it, and the reweighted curve stays with the other cells.",
)

# %% [markdown]
# ### Choose the settings
#
# The paper tunes by cross-validation. We deal the training cells into five *folds*, predict each
# fold from the other four, and keep the $C$ and $\gamma$ with the smallest mean squared error
# (MSE). The test cells play no part in this. The corner with the smallest $\gamma$ and the largest
# $C$ is nearly a straight line, and we try a far wider grid further down.

# %%
folds = list(KFold(5, shuffle=True, random_state=derive_seeds(seed, 1)[0]).split(x))


def held_out_mse(C, gamma):
    errors = [y[held] - fit(x[kept], y[kept], C, gamma)(x[held]) for kept, held in folds]
    return np.mean(np.concatenate(errors) ** 2)


mse = {(C, g): held_out_mse(C, g) for C in (1, 10, 100, 1000) for g in (0.01, 0.05, 0.25, 1.25)}
C, gamma = min(mse, key=mse.get)

# %% tags=["hide-input"]
show_figure(
    figures.search_map(mse),
    f"The root of that mean squared error (RMSE). It is lowest at C = {C} and γ = {gamma}.",
    alt="A four by four grid of errors, by penalty and kernel width, with the lowest in bold.",
)

# %% [markdown]
# ### Predict the test cells
#
# Finally we fit all the training cells with those settings, and check our predictions against the
# faster version in `analysis`, which makes the rest of this page.

# %%
x_test = ((area[~is_train] - mean) / deviation).to_numpy()
predicted = fit(x, y, C, gamma)(x_test)
assert np.allclose(predicted, study.published_split.predicted[0][PROPOSED])

# %% tags=["remove-input"]
test_life = life[~is_train]
show_text(f"""
    They agree. On the {len(test_life)} test cells the model errs by
    {mape_percent(test_life, predicted):.1f}% of the life on average. For comparison, predicting the
    mean training life for every cell errs by {mape_percent(test_life, y.mean()):.1f}%.
""")

# %% [markdown]
# ## The paper's results
#
# The paper compares its model with four others on the same area: an ordinary SVM, linear regression
# (LR), Gaussian process regression (GPR) and a back-propagation neural network (BPNN). It gives no
# values for their settings, and points to no code. We therefore tune all that have settings alike,
# with the same folds and 16 candidates each.

# %% tags=["hide-input"]
show_settings(study.settings)

# %% [markdown]
# ### The cells
#
# The paper's Table 1 lists 41 cells from the first batch of
# [Severson et al. (2019)](https://doi.org/10.1038/s41560-019-0356-8), with their lives, their
# charging policies and the split. We matched them to our ids by life and policy, and
# `published_cells()` gives the whole list. They are not Severson's 41 training cells.
#
# The paper takes all 41 to have reached the end of life. For nine of them, the life stored in the
# first batch's file is only where that test stopped, and five of those went on cycling in the
# second batch. We score the paper on the lives that it lists, and try the whole lives afterwards.

# %% tags=["hide-input"]
caption = "The nine cells of Table 1 that had not reached the end of life."
show_table(tables.unfinished_cells(study, data.catalogue), caption, "{:.0f}")

# %% [markdown]
# ### The area and the life
#
# The paper first looks at three cells. Two of its cells lived 788 cycles, and we show the one whose
# area fits its description.

# %% tags=["hide-input"]
if has_measurements(data, "Figure 1, the discharge curves of three cells"):
    third = (
        "The third curve is each cell's last recorded discharge."
        if figures.reaches_end_of_life(data.cells, life)
        else "The paper's third curve is at the end of life, which only the official files hold."
    )
    show_figure(
        figures.discharge_curves(data.cells, life),
        "Figure 1 redrawn: discharge curves above, and their slopes below. The slopes are not "
        f"smoothed, so a small glitch in the record shows as a spike. {third}",
        alt="Discharge curves and their slopes for three cells. The shorter the life, the further "
        "the curve has moved by cycle 100.",
    )

# %% tags=["hide-input"]
show_figure(
    figures.life_and_area(life[figures.EXAMPLES], area),
    f"Figure 2 redrawn: the same three cells' lives, and the areas lost by cycle {last_cycle}.",
    alt="Two lines over three cells in order of life: their lives, and their lost areas.",
)

# %% tags=["hide-input"]
show_figure(
    figures.life_and_area(life, area),
    "Figure 3 redrawn: the same for all the cells, in order of life.",
    alt="Two lines over the cells in order of life: their lives, and their lost areas.",
)

# %% [markdown]
# Spearman's correlation puts a number on that trend. It compares ranks, so it would be −1 if more
# lost area always meant a shorter life. The paper maps it by the later cycle and by the number of
# cells. It does not say in which order it adds the cells, so we add them in a random one.

# %% tags=["hide-input"]
correlations = tables.correlation_study(study, seed)
show_figure(
    figures.correlation_map(correlations),
    "Figure 4 redrawn: darker colours are stronger correlations.",
    alt="A heat map in which the correlation is weak just after cycle 10 and strongly negative at "
    "later cycles.",
)

# %% tags=["remove-input"]
show_text(f"""
    The paper chooses its indicator from this map, which includes the test cells. That matters
    little if the training cells show the same trend: at cycle {last_cycle} their correlation is
    {signed(area[is_train].corr(life[is_train], method="spearman"))}, against
    {signed(listed.correlations[0])} for all the cells.
""")

# %% [markdown]
# ### The predictions
#
# The paper measures each error as a percentage of the cell's life, and reports their mean absolute
# value (MAE) and their root mean square (RMSE). It lists its test cells but not its tuning folds,
# so we draw the folds many times. The first table gives our median, and the second counts the draws
# in which each claim was true.

# %% tags=["hide-input"]
ours = f"For HI100 we use cycle {last_cycle}, and for HI200 cycle {study.later_cycle}."
show_comparison(study.comparison, 2, f"Table 2: errors on the test cells, in % of life. {ours}")
show_claims(study.comparison.claims)

# %% tags=["hide-input"]
typical = tables.typical_predictions(study)
show_figure(
    figures.predictions(typical[[PROPOSED, *RIVALS]].rename(columns=study.labels), life),
    "Figure 6 redrawn: the five methods on the test cells. The band is the paper's limit of 9%.",
    alt="Predictions of five methods around a line of observed lives, with a band of 9%.",
)

# %% tags=["hide-input"]
show_figure(
    figures.predictions(typical[[PROPOSED, LATER]].rename(columns=study.labels), life),
    f"Figure 7 redrawn, on the areas lost by cycles {last_cycle} and {study.later_cycle}. The "
    "paper's has HI100 and HI200, which are cycles 100 and 200.",
    alt="Predictions from the two areas around a line of observed lives.",
)

# %% tags=["remove-input"]
rmse = listed.rmse.median()
five = rmse[[PROPOSED, *RIVALS]]
weighing = (
    f"Without its weights, our WLS-SVM has an RMSE of {rmse[UNWEIGHTED]:.1f}%, against "
    f"{rmse[PROPOSED]:.1f}% with them."
    if reweightings
    else "This run's WLS-SVM never reweights, so it is a plain least-squares SVM throughout."
)
show_text(f"""
    With one input, every method draws a curve through the same points. Tuned alike, the five have
    RMSEs from {five.min():.1f}% to {five.max():.1f}%, where the paper's run from 8.8% to 41.8%.
    {weighing}
""")

# %% [markdown]
# ### With the whole lives
#
# A model for real use should learn from whole lives. Here the five resumed cells have theirs, and
# the four that were stopped early are left out.

# %% tags=["hide-input"]
whole = with_whole_lives(data, study, seed, quick)
caption = "Test errors in % of life, as medians over draws of the tuning folds."
show_table(tables.lives_compared(listed, whole).rename(study.labels), caption, "{:.1f}")

# %% tags=["remove-input"]
whole_rmse = whole.rmse.median()
bends = (
    " So with whole lives it pays to let the curve bend, as the paper argues."
    if whole_rmse[PROPOSED] < 0.8 * whole_rmse["LR"]
    else ""
)
show_text(f"""
    The straight line's RMSE goes from {rmse["LR"]:.1f}% to {whole_rmse["LR"]:.1f}%, and the
    WLS-SVM's from {rmse[PROPOSED]:.1f}% to {whole_rmse[PROPOSED]:.1f}%.{bends}
""")

# %% [markdown]
# ## Why they differ

# %% tags=["remove-input"]
show_text(tally(study.comparison))

# %% [markdown]
# We do not have the authors' code or their predictions, so we can only test possible causes. A wide
# search can hit almost any single number. The book's rule therefore gives a cause only if one
# change brings both the MAE and the RMSE of a row into agreement, or if arithmetic on the paper's
# own numbers accounts for the row. All that follows was designed after we had seen the misses, and
# none of it changes our figures above.
#
# ### The hardest test cell
#
# A model that sees only the area must predict much the same life for cells with the same area. To
# keep every error under 9%, one curve has to pass through all the orange bars below, having been
# shown only the blue points.

# %% tags=["hide-input"]
show_figure(
    figures.cells_within_reach(study),
    "The paper's split. The test cell that our WLS-SVM misses most is named.",
    alt="Life against lost area, for the training cells as dots and the test cells as bars.",
)

# %% tags=["remove-input"]
hardest = tables.hardest_cell(study)
show_text(f"""
    Cell {hardest.name} lived {hardest.life} cycles, so a prediction within 9% lies between
    {0.91 * hardest.life:.0f} and {1.09 * hardest.life:.0f}. The {len(hardest.neighbours)} training
    cells nearest to it in area lived from {hardest.neighbours.min()} to {hardest.neighbours.max()}
    cycles, and our model misses it by {abs(hardest.error_percent):.0f}%. That one error would give
    an RMSE of {abs(hardest.error_percent) / np.sqrt(11):.1f}% over the paper's eleven test cells
    even if the other ten were exact. The paper has 8.83%.
""")

# %% [markdown]
# ### Other splits
#
# The paper reports one random draw of test cells. Drawing them again shows how much a score owes to
# that draw.

# %% tags=["hide-input"]
show_figure(
    figures.errors_by_split(study),
    "The same method on random splits, each of which tests on a quarter of the cells.",
    alt="A wide histogram of errors, with lines at the published figure and at ours for the "
    "paper's split.",
)

# %% tags=["remove-input"]
drawn_rmse, count = drawn.rmse[PROPOSED], len(drawn.rmse)
as_good = (drawn_rmse <= published["RMSE"][PROPOSED]).sum()
ordinary = " So the published average is an ordinary result for this run's model." * int(
    as_good > count / 10
)
show_text(f"""
    In {as_good} of {count} random splits our RMSE is at or below the published 8.83%.{ordinary}
    The split that the paper lists is harder than {(drawn_rmse < rmse[PROPOSED]).mean():.0%} of
    them. Since the paper names its test cells, we do not count the split as a cause.

    As for the limit on every error, {drawn.held()[0].sum() or "none"} of the {count}
    splits kept all errors under 9%, and the best had a worst error of
    {drawn.worst[PROPOSED].min():.1f}%.
""")

# %% [markdown]
# ### The settings that the paper does not give
#
# Perhaps the authors' settings differ from ours. We fit each method with fixed settings over a far
# wider range than we tuned on, from nearly flat curves to ones that chase every cell. That covers
# kernel widths and penalties over many powers of ten, three pairs of weight limits, networks
# trained for 50 to 500 epochs (passes over the cells), and GPR and BPNN with and without the mean
# life subtracted. The best of these is picked by its test error, so it flatters the method.
#
# A network that is stopped much earlier can come close to the paper's BPNN row. We leave those out:
# early in training the error falls through every value, so some stopping point would match almost
# any figure.

# %% tags=["hide-input"]
show_figure(
    figures.settings_sweep(study),
    "Each dot is one setting. The largest errors lie beyond the axes.",
    alt="Four plots of RMSE against MAE. The settings form a band above the diagonal, and each "
    "published pair is a star that lies almost on the diagonal.",
)
show_table(tables.sweep_summary(study), "The test errors over all the settings.", "{:.1f}")

# %% tags=["remove-input"]
lowest = study.evidence.settings[PROPOSED]["RMSE"].min()
show_text(f"No setting that we tried takes the WLS-SVM's RMSE below {lowest:.1f}%.")
show_text(outcome(study.comparison, "The settings that the paper does not give"))

# %% [markdown]
# ### Another area
#
# The paper also gives no limits for its area. Equation (1) is the area between the two curves. The
# area under each curve all the way down to 0 V is the energy of the discharge, and the loss of that
# is another fair reading.

# %% tags=["remove-input"]
if energy := study.evidence.energy:
    show_text(f"""
        The energy lost by cycle 100 has a correlation of {signed(energy.correlations[0])} with
        life, against {signed(listed.correlations[0])} for our area and −0.83 in the paper. On it
        the WLS-SVM has an RMSE of {energy.rmse[PROPOSED].median():.1f}%, against
        {rmse[PROPOSED]:.1f}%.
    """)
    show_text(outcome(study.comparison, "Another area"))
else:
    show_text(f"We have that energy only for cycle 100, so at cycle {last_cycle} we do not try it.")

# %% [markdown]
# ### The cells and cycles that the mirror lacks
#
# The public extracts lack the four cells that were stopped early, of which three train and one
# tests. They also end at cycle 150, which then stands in for cycle 200. The official files have
# both.

# %% tags=["remove-input"]
absent = study.evidence.absent_cells
if len(study.cells) < len(published_cells()):
    show_text(f"""
        We know the absent cells' lives but not their areas, so we suppose some. We place the
        three training cells at {len(absent)} combinations of areas across the measured range, tune
        and fit the WLS-SVM for each, and count the absent test cell as predicted exactly. The RMSE
        stays between {absent["RMSE"].min():.1f}% and {absent["RMSE"].max():.1f}%, and the worst
        error is never below {absent["worst"].min():.0f}%.

        {outcome(study.comparison, "The cells and cycles that the mirror lacks")}

        We cannot test cycle 200. In the paper it lowers the RMSE by 0.14 points from that of cycle
        100, so we have no evidence that the stand-in accounts for the HI200 row.
    """)
else:
    show_text("This run has all 41 cells, so no miss is put down to missing data.")

# %% [markdown]
# ### The arithmetic of Table 2
#
# An MAE and an RMSE together say how much the errors differ in size, because the standard deviation
# of their sizes, which we call the spread, is
#
# $$
# \sqrt{\mathrm{RMSE}^2 - \mathrm{MAE}^2}. \tag{5}
# $$
#
# If every cell errs by the same amount, the RMSE equals the MAE. For normally distributed errors it
# is about a quarter larger.

# %% tags=["hide-input"]
shapes = tables.error_shapes(study)
formats = dict(zip(shapes, ["{:.2f}", "{:.2f}", "{:.1f}", "{:.1f}"], strict=True))
show_table(shapes, f"How much the test errors differ in size. {ours}", formats)

# %% tags=["remove-input"]
ratios = shapes["RMSE / MAE, paper"]
as_even = (drawn.rmse / drawn.mae)[PROPOSED].le(ratios.max()).sum()
show_text(f"""
    All six published ratios lie between {ratios.min():.2f} and {ratios.max():.2f}, so each method
    would have to miss all eleven cells by similar amounts. That is natural when all the predictions
    lie far to one side. Our WLS-SVM's errors are as even as that in {as_even or "none"} of the
    {count} random splits.
""")

# %% [markdown]
# One pattern gives such a ratio exactly. Suppose that every test cell is missed by the same number
# of cycles, $d$. Cell $k$ with life $y_k$ then has the relative error $d / y_k$, and $d$ cancels:
#
# $$
# \frac{\mathrm{RMSE}}{\mathrm{MAE}} = \frac{\sqrt{\operatorname{mean}(1/y_k^2)}}
# {\operatorname{mean}(1/y_k)} \tag{6}
# $$
#
# The right side needs only the eleven test lives in the paper's Table 1, and none of our data.

# %%
test_lives = published_cells().query("split == 'test'")["cycle_life"]
ratio = np.sqrt((1 / test_lives**2).mean()) / (1 / test_lives).mean()
assert np.isclose(ratio, experiments.ratio_of_equal_misses(test_lives))

# %% tags=["hide-input"]
equal_misses = tables.equal_misses()
caption = f"Equation (6) gives {ratio:.5f}. Here each published MAE is multiplied by that."
show_table(
    equal_misses, caption, dict.fromkeys(equal_misses, "{:.2f}") | {"That miss (cycles)": "{:.0f}"}
)
show_text(outcome(study.comparison, "The arithmetic of Table 2"))

# %% [markdown]
# Real predictions would hardly miss eleven cells by one and the same number of cycles, but there is
# an innocent route to such figures. A script may first average a method's errors in cycles, and
# then divide that one number by each cell's life. That is an easy slip, and it gives equation (6).
# A row made so would still rest on a real error in cycles, but would not be the MAE and RMSE that
# the paper defines. We cannot tell whether this is what happened, and we imply no more than that.
#
# Two further checks bear on the other rows. Neither gives a cause.

# %% tags=["remove-input"]
mae_high, rmse_low = published.loc[PROPOSED] + [experiments.ROUNDING, -experiments.ROUNDING]
line = (
    "So no line through our areas gives that row. The authors' areas may differ from ours, so this "
    "is not arithmetic on the paper's numbers alone."
    if study.evidence.no_line_fits
    else "So some line could give that row."
)
show_text(f"""
    Linear regression can only draw a straight line. We take every possible line through this run's
    areas, and let any absent test cell have whichever error suits. A line with the published MAE of
    15.53% has an RMSE of at least {study.evidence.least_line_rmse:.1f}%, and the paper has 16.12%.
    {line}

    Among eleven errors with an MAE of 8.60% and an RMSE of 8.83%, the largest is at least
    {experiments.least_worst_error(mae_high, rmse_low, 11):.1f}%, even allowing for rounding. That
    is just over the paper's limit of 9%, and agrees with it if the limit was itself rounded. A
    discrepancy so small cannot explain a miss.
""")

# %% [markdown]
# ### What remains unexplained
#
# An unexplained figure need not be wrong. It means only that we could not reach it from what the
# paper describes. The authors' prediction for each test cell would settle much.

# %% tags=["remove-input"]
show_causes(study.comparison)

# %% [markdown]
# ## Exercises
#
# In [the lab](labs/xiong2023.ipynb) you write the kernel, the linear system and the weights
# yourself, with a check after each step.
#
# **1. How early is early enough?** The last row of `correlations` has the correlation over all the
# cells, for each later cycle. From which cycle on does it stay stronger than −0.8?

# %% tags=["solution"]
# Solution
everyone = correlations.iloc[-1]
last_weak = everyone.index[everyone > -0.8].max()
if last_weak < everyone.index[-1]:
    show_text(f"""
        It stays stronger from cycle {last_weak + 1} on, and reaches {signed(everyone.iloc[-1])} at
        cycle {everyone.index[-1]}. Most of the ranking is known by then, and each further cycle of
        testing buys only a little more.
    """)
else:
    show_text(f"It is still weaker at cycle {last_weak}, so no early cycle is enough.")

# %% [markdown]
# **2. Is the area new information?** [Severson's model](severson2019.ipynb) uses the variance of
# the difference between the curves of cycles 10 and 100, which is `data.features()["log_var_dq"]`.
# Compare its ranks with those of the area lost by cycle 100, `study.area_losses[100]`.

# %% tags=["solution"]
# Solution
likeness = study.area_losses[100].corr(data.features()["log_var_dq"], method="spearman")
show_text(f"""
    Their Spearman correlation is {likeness:.2f}, where 1 would mean the same order. The area is
    proportional to the mean of the difference whose variance Severson takes, and a curve that sags
    further raises both. So the two are largely measures of the same thing.
""")

# %% [markdown]
# **3. How likely are eleven errors under 9%?** Use `fit` to predict each cell from all the others,
# with the `C` and `gamma` found above. What share of the errors is under 9%? If eleven cells were
# drawn independently, how often would all be?

# %% tags=["solution"]
# Solution
all_x, all_y = ((area - mean) / deviation).to_numpy(), life.to_numpy()
alone = [
    fit(np.delete(all_x, i), np.delete(all_y, i), C, gamma)(all_x[[i]])[0] for i in range(len(life))
]
errors = pd.Series(errors_percent(life, alone), life.index).abs()
share = (errors < 9).mean()
show_text(f"""
    At cycle {last_cycle} the mean error is {errors.mean():.1f}%, and
    {share:.0%} of the cells are within 9%. Eleven in a
    row would happen {share**11:.2%} of the time. A limit on the worst error is a far stronger
    promise than the same limit on the mean, because a single cell can break it.
""")
