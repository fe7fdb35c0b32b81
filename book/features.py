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
# # Features
#
# **What changes in 100 cycles, if the capacity hardly does?** The shape of the discharge curve.
#
# - The fade in capacity correlates with log life at {glue:text}`fade_correlation`.
# - The variance of the curve's change correlates at {glue:text}`variance_correlation`.
# - Ten times the variance means {glue:text}`factor` of the life.

# %% tags=["parameters"]
seed = 0  # Not used: nothing here is random.
quick = False  # Not used: the chapter is short.

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
from statsmodels.formula.api import ols

from analysis import load_dataset
from analysis.features import sets
from analysis.report import cells as figures
from analysis.report.page import has_measurements, quote, show_figure, show_source, show_table

data = load_dataset()
show_source(data)

# %% [markdown]
# ## Q(V) and its change
#
# Every discharge runs through the same voltages, so we treat charge as a function of voltage.
# $Q_n(V)$ is the charge that cycle $n$ has delivered when the cell falls to $V$, at 1000 voltages
# from 3.5 V to 2.0 V. Two cycles can then be subtracted:
#
# $$
# \Delta Q(V) = Q_{100}(V) - Q_{10}(V)
# $$ (features-change)

# %% tags=["hide-input"]
table = data.catalogue.join(data.features())
if has_measurements(data, "Q(V) and ΔQ(V)"):
    show_figure(
        figures.curve_changes(data.cells, table["cycle_life"], "b1c20"),
        "The two curves end at almost the same capacity, but part on the way. The shorter a "
        "cell's life, the further they part.",
        alt="Left, two discharge curves of one cell, slightly apart. Right, every cell's "
        "difference, bulging most near 3 volts and most for short-lived cells.",
    )

# %% [markdown]
# ## Why its variance predicts life
#
# These cells have more graphite than their lithium can fill. When some of the spare graphite stops
# working, the capacity stays the same, but the voltage at each state of charge shifts. Once too
# little is left, fast charging plates lithium and the capacity collapses. That is the explanation
# of {cite:t}`severson2019`: {eq}`features-change` sees the loss that capacity hides.
#
# Its variance over voltage measures the size of the bulge, and ignores a constant offset. On
# logarithmic axes it makes a straight line with life. This fit describes all the cells; the
# [next chapter](severson2019.ipynb) tests it on held-out ones.

# %%
table["log_life"] = np.log10(table["cycle_life"])
line = ols("log_life ~ log_var_dq", table).fit()

# %% tags=["hide-input"]
estimates = line.conf_int().set_axis(["95% low", "95% high"], axis="columns")
estimates.insert(0, "estimate", line.params)
show_table(estimates, "Least squares for log10 of life.", "{:.3f}")
grid = np.linspace(table["log_var_dq"].min(), table["log_var_dq"].max())
band = line.get_prediction({"log_var_dq": grid}).summary_frame().set_axis(grid)
show_figure(
    figures.variance_law(table, band),
    "Life against the variance of ΔQ(V).",
    alt="A falling straight line on logarithmic axes, with the cells in a narrow band around it.",
)

# %% [markdown]
# The line explains {glue:text}`explained` of the variance of log life. Even so, its 95% interval
# for a new cell runs a factor of {glue:text}`band` either way. The rest of the book is about
# narrowing that.
#
# ## Every feature
#
# Each is implemented once, and each paper takes a named set from `analysis.features.sets`.
# `cyclelife features --out features.csv` writes them all. A feature that the source cannot supply
# is absent, never imputed. Features with a value for each cycle are in the chapters on
# [Xiong](xiong2023.ipynb) and [Xu](xu2023.ipynb), and our own are in the
# [benchmark](benchmark.ipynb).

# %% tags=["hide-input"]
show_table(sets.describe(data.features()), "The features. Variances divide by n − 1.")

# %% tags=["remove-cell"]
correlations = data.features().corrwith(table["log_life"])
ratios = 10 ** (band["obs_ci_upper"] - band["mean"])
quote(
    fade_correlation=f"{correlations['fade_slope_ah_per_cycle']:.2f}",
    variance_correlation=f"{correlations['log_var_dq']:.2f}".replace("-", "−"),
    factor=f"{10 ** line.params['log_var_dq']:.0%}",
    explained=f"{line.rsquared:.0%}",
    band=f"{ratios.median():.2f}",
)

# %% [markdown]
# ## Exercises
#
# **1. Is the variance special?** Rank the features by their correlation with log life.

# %% tags=["solution"]
print(data.features().corrwith(table["log_life"]).abs().nlargest(5).round(3).to_string())

# %% [markdown]
# **2. One line or three?** Add the batch to the fit. By how much do batches 2 and 3 lie above or
# below batch 1, at the same variance?

# %% tags=["solution"]
with_batches = ols("log_life ~ log_var_dq + C(batch)", table).fit()
offsets = pd.concat([with_batches.params, with_batches.conf_int()], axis="columns")
offsets = offsets.filter(like="batch", axis="index").set_axis(["estimate", "low", "high"], axis=1)
print((10**offsets - 1).map("{:+.0%}".format).to_string())

# %% [markdown]
# **3. Who misses the line?** Find the three cells furthest from it.

# %% tags=["solution"]
furthest = line.resid.abs().nlargest(3).index
print((10 ** line.resid[furthest] - 1).map("{:+.0%}".format).to_string())
