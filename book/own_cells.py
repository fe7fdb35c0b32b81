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
# # Predict your own cells
#
# **How long will my cell live?** If it is an A123 APR18650M1A, discharged at 4C to 2.0 V near
# 30 °C, export its first 100 cycles and ask. For another LFP cell or protocol, refit the model.

# %% tags=["parameters"]
seed = 0  # Seeds the refit's calibration folds.
quick = False  # Not used: the chapter is short.
path = ""  # A cycler export, or one cell's folder. Empty uses one of the 124 cells.

# %% tags=["hide-input"]
import pandas as pd

from analysis import CycleLifeRegressor, load_dataset, predict, read_cell
from analysis.evaluation.metrics import coverage_percent, mape_percent
from analysis.features.trends import TRENDS
from analysis.report.cell_report import FIGURE_ALT, against_training
from analysis.report.page import has_measurements, show_figure, show_source

data = load_dataset()
show_source(data)

# %% [markdown]
# ## From the command line
#
# A path is one cell: a [cycler export](reference/formats.md), or a folder of that cell's files.
#
# ```bash
# cyclelife inspect my_cell.csv        # Is it read as you expect?
# cyclelife predict my_cell.csv other_cell/ --report lives.html
# ```
#
# Each cell gets a life, a 90% interval and any warnings. Read `in domain` first: if it says no, the
# cell is [unlike the training cells](reference/prediction.md), and the numbers mean little.
#
# ## From Python
#
# To run this page on your file, use `cyclelife run own_cells -p path my_cell.csv`. Without one it
# takes b3c0. That cell is among the training cells, so this shows the output and not the accuracy.

# %%
if path or has_measurements(data, "the prediction for b3c0"):
    cell = read_cell(path) if path else data.cells["b3c0"]
    [result] = predict([cell])
    print(f"{result.name}: {result.cycle_life} cycles ({result.low} to {result.high})")
    print(f"In domain: {result.in_domain}", *result.warnings, sep="\n")

# %% tags=["hide-input"]
if path or data.cells:
    show_figure(
        against_training(cell, result),
        "What the report shows for each cell. The training cells are grey.",
        alt=FIGURE_ALT,
    )

# %% [markdown]
# ## Refit on your lab's cells
#
# `CycleLifeRegressor` is the same model as a scikit-learn estimator. Give it cells that you have
# cycled to the end, their lives and, if you have several, their batches:
#
# ```python
# cells = [read_cell(path) for path in paths]
# model = CycleLifeRegressor().fit(cells, lives, groups=batches)
# model.predict_interval([read_cell("new_cell.csv")], level=0.9)
# ```
#
# Here batch 3 plays the lab, with 25 finished cells and 15 to predict. A table of the cells'
# features serves in place of the cells, so this runs without the measurements.

# %%
lives = data.catalogue.query("batch == 3")["cycle_life"].sample(frac=1, random_state=seed)
features = data.table(TRENDS).loc[lives.index]

model = CycleLifeRegressor(seed).fit(features[:25], lives[:25])
low, high = model.predict_interval(features[25:]).T
print(f"Mean error: {mape_percent(lives[25:], model.predict(features[25:])):.1f}%")
print(f"Inside the 90% interval: {coverage_percent(lives[25:], low, high):.0f}%")

# %% [markdown]
# With one batch, the intervals hold only for more cells of that batch. The
# [benchmark](benchmark.ipynb) shows how much harder a new one is.
#
# ## Exercises
#
# **1. How many cells are enough?** Refit on 10, 15 and 25 cells, and test on the same 15.

# %% tags=["solution"]
for count in (10, 15, 25):
    fitted = CycleLifeRegressor(seed).fit(features[:count], lives[:count])
    print(f"{count} cells: {mape_percent(lives[25:], fitted.predict(features[25:])):.1f}%")

# %% [markdown]
# **2. What does certainty cost?** Compare the width of the 50%, 80% and 95% intervals.

# %% tags=["solution"]
for level in (0.5, 0.8, 0.95):
    low, high = model.predict_interval(features[25:], level).T
    print(f"{level:.0%}: {((high - low) / lives[25:]).mean():.0%} of life")

# %% [markdown]
# **3. Ranking may be enough.** To pick the best charging policy, only the order matters. How well
# does the model rank the 15 cells?

# %% tags=["solution"]
predicted = pd.Series(model.predict(features[25:]), lives.index[25:])
print(f"Spearman correlation: {predicted.corr(lives[25:], 'spearman'):.2f}")
