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
# # Features
#
# **What changes in 100 cycles, if the capacity hardly does?** A model cannot learn much from a
# hundred curves of a thousand points each when it has only a few dozen cells to learn from. So we
# sum each cell up in a few numbers, called **features**. You will learn to compute the most useful
# one yourself, to judge how closely it follows life, and to find the others.

# %% tags=["parameters", "remove-input"]
# Two settings that every chapter accepts. They change nothing in this one.
seed = 0  # Changes nothing: the chapter draws nothing at random.
quick = False  # Changes nothing: the chapter is short.

# %% tags=["hide-input"]
# Load the cells' data and their features, which every later step needs.
import numpy as np
import pandas as pd
from statsmodels.formula.api import ols

from analysis import load_dataset
from analysis.display import cells as figures
from analysis.display import (
    correlation_bars,
    feature_label,
    has_measurements,
    show_figure,
    show_source,
    show_table,
    show_text,
)
from analysis.features import describe
from analysis.teaching import start_notebook

start_notebook(globals())
data = load_dataset()
show_source(data)
features = data.features()

# %% tags=["remove-input"]
explained = features.corrwith(np.log10(data.catalogue["cycle_life"])) ** 2
show_text(f"""
    It is the shape of the discharge curve that changes. One number that measures this change
    accounts for {explained["log_var_dq"]:.0%} of the differences in life between cells, on a
    logarithmic scale. The rate at which the capacity fades accounts for
    {explained["fade_slope_ah_per_cycle"]:.0%}.
""")

# %% [markdown]
# ## Q(V) and its change
#
# Two discharges deliver different amounts of charge, but they run through the same voltages. So we
# treat charge as a function of voltage: $Q_n(V)$ is the charge that cycle $n$ has delivered by the
# time that the cell falls to $V$. We read it at 1000 voltages, from 3.5 V to 2.0 V, and can then
# subtract one cycle from another:
#
# $$
# \Delta Q(V) = Q_{100}(V) - Q_{10}(V) \tag{1}
# $$
#
# Cycle 10 is the reference because a new cell takes a few cycles to settle.
# [The battery](battery.ipynb) explains why this difference shows damage that the capacity hides.

# %% tags=["hide-input"]
if has_measurements(data, "Q(V) and ΔQ(V)"):
    show_figure(
        figures.curve_changes(data.cells, data.catalogue["cycle_life"], "b1c20"),
        "The two curves end at almost the same charge, but they part on the way. The shorter a "
        "cell's life, the further they part.",
        alt="Left, two discharge curves of one cell, slightly apart. Right, every cell's "
        "difference, bulging most near 3 volts and most for short-lived cells.",
    )

# %% [markdown]
# ## From a curve to a number
#
# We want one number for the size of the bulge.
# [Severson et al. (2019)](https://doi.org/10.1038/s41560-019-0356-8) chose the **variance** of
# equation (1) over the $p = 1000$ voltages, which is the mean squared distance of the curve from
# its own mean $\overline{\Delta Q}$:
#
# $$
# \operatorname{var} \Delta Q = \frac{1}{p - 1} \sum_{i=1}^{p}
# \left( \Delta Q(V_i) - \overline{\Delta Q} \right)^2 \tag{2}
# $$
#
# It uses the whole curve, so noise at one voltage matters little, and it ignores a shift that is
# the same at every voltage. The variances of different cells span several powers of ten, so the
# feature is the logarithm, to base 10, of equation (2).

# %%
if has_measurements(data, "the feature of one cell, computed from its curves"):
    curves_ah = data.cells["b1c20"].capacity_curves_ah
    change_ah = curves_ah.loc[100] - curves_ah.loc[10]
    variance_ah2 = ((change_ah - change_ah.mean()) ** 2).sum() / (len(change_ah) - 1)

    # The package's table of features has the same number.
    assert np.isclose(np.log10(variance_ah2), features.loc["b1c20", "log_var_dq"])

# %% tags=["remove-input"]
if data.cells:
    show_text(f"""
        For b1c20 the variance is {variance_ah2:.5f} Ah², so its feature is
        {np.log10(variance_ah2):.2f}.
    """)

# %% [markdown]
# ## Why its variance predicts life
#
# The faster a cell is being damaged, the more its curve changes in 90 cycles, and the sooner it
# will die. To see how closely that holds, we fit a straight line to the logarithm of life by
# **least squares**, which makes the sum of the squared misses as small as it can be. On this scale,
# a miss of 10% counts the same for a short life as for a long one.

# %%
table = data.catalogue.join(features)
table["log_life"] = np.log10(table["cycle_life"])
line = ols("log_life ~ log_var_dq", table).fit()

grid = np.linspace(table["log_var_dq"].min(), table["log_var_dq"].max())
band = line.get_prediction(pd.DataFrame({"log_var_dq": grid})).summary_frame().set_axis(grid)

# %% tags=["hide-input"]
show_figure(
    figures.variance_law(table, band),
    "Life against the variance of ΔQ(V). The dark band shows how unsure we are of the line "
    "itself, and the light band shows where 95% of new cells should fall.",
    alt="A falling straight line on logarithmic axes, with the cells in a narrow band around it.",
)

# %% tags=["remove-input"]
slope, (low, high) = line.params["log_var_dq"], line.conf_int().loc["log_var_dq"]
factor = (10 ** (band["obs_ci_upper"] - band["mean"])).median()
show_text(f"""
    The slope is {slope:.3f}, with a 95% confidence interval from {low:.3f} to {high:.3f}. That
    means that a cell with ten times the variance of another can expect {10**slope:.0%} of its life.
    The light band is still wide: where the line says 1000 cycles, a cell may last from
    {1000 / factor:.0f} to {1000 * factor:.0f}. The rest of the book is about narrowing that.
""")

# %% [markdown]
# This line has seen every cell, so it describes them and does not yet predict anything. The
# [next chapter](severson2019.ipynb) fits it to the training cells, and tests it on the others.
#
# ## Every feature
#
# The papers also sum up $\Delta Q(V)$ in other ways, and add the cell's capacity, resistance,
# temperature and charge time. The figure ranks them by their **correlation** with the logarithm of
# life, whose size is 1 for a perfect straight line and 0 for no straight-line link at all.

# %%
correlations = features.corrwith(table["log_life"])
strongest = correlations.abs().nlargest(15)

# %% tags=["hide-input"]
show_figure(
    correlation_bars(
        strongest.rename(feature_label), 0.5**0.5, "Size of the correlation with log life"
    ),
    "The fifteen strongest features. One that passes the dashed line accounts by itself for over "
    "half of the variance of log life.",
    alt="Horizontal bars in order of length. The longest all belong to features of ΔQ(V).",
)

# %% [markdown]
# Each feature is computed in one place, and each paper takes its own set from
# `analysis.features.sets`. The command `cyclelife features --out features.csv` writes them all. A
# feature that the [source](reference/sources.md) cannot supply is absent, and we never guess it.
# Features with a value for each cycle are in the chapters on [Xiong](xiong2023.ipynb) and
# [Xu](xu2023.ipynb), and our own are in the [benchmark](benchmark.ipynb).
#
# The table is for looking things up. In it, *skewness* measures how lopsided a curve's values are,
# *kurtosis* measures how far the extreme ones stray, and dQ/dV is the slope of $Q(V)$.

# %% tags=["hide-input"]
described = describe(features).reset_index().set_index("definition").rename_axis("Feature")
headings = {"used by": "Used by", "here": "In this source", "feature": "Name in the code"}
show_table(described[list(headings)].rename(columns=headings), "The features.")

# %% [markdown]
# ## Exercises
#
# **1. Is the variance special?** The minimum of $\Delta Q(V)$, `log_min_dq`, follows life almost as
# closely. How much more of the variance of log life does the line account for if it has both? That
# share is called R², and is `line.rsquared`.

# %% tags=["solution"]
# Solution
both = ols("log_life ~ log_var_dq + log_min_dq", table).fit()
show_text(f"""
    R² goes from {line.rsquared:.3f} to {both.rsquared:.3f}. The two features have a correlation of
    {table["log_var_dq"].corr(table["log_min_dq"]):.3f} with each other, because both measure the
    size of the same bulge. A second feature helps only if it knows something that the first does
    not.
""")

# %% [markdown]
# **2. One line or three?** Give each batch its own height, by adding `C(batch)` to the formula. At
# the same variance, how much longer or shorter do the cells of batches 2 and 3 live than those of
# batch 1?

# %% tags=["solution"]
# Solution
with_batches = ols("log_life ~ log_var_dq + C(batch)", table).fit()
shifts = 10 ** with_batches.conf_int().assign(estimate=with_batches.params) - 1
second, third = (
    "{2:+.0%} (95% interval {0:+.0%} to {1:+.0%})".format(*shifts.loc[f"C(batch)[T.{batch}]"])
    for batch in (2, 3)
)
show_text(f"""
    Lives differ from those of batch 1 by {second} in batch 2, and by {third} in batch 3. An
    interval that leaves out zero means that the batch affects life in a way that the variance does
    not show. A model cannot know that shift for a batch that it has never seen.
""")

# %% [markdown]
# **3. Who misses the line?** Find the three cells furthest from it, with `line.resid`. Would you
# drop them?

# %% tags=["solution"]
# Solution
furthest = line.resid.abs().nlargest(3).index
ratios = 10 ** line.resid[furthest]
listed = ", ".join(f"{name} ({ratio:.0%})" for name, ratio in ratios.items())
show_text(f"""
    They are {listed}, where each percentage is the cell's life as a share of what the line says.
    Dropping them would make the line look better without making it predict any better. A cell may
    be dropped for a fault in its measurements, but never because a model gets it wrong.
""")
