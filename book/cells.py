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
# # The cells
#
# **What was measured, and what is wrong with it?** Every paper in this book uses the same 124
# cells, which {cite:t}`severson2019` cycled and published at
# [data.matr.io/1](https://data.matr.io/1) under CC BY 4.0.
#
# - They live from {glue:text}`shortest` to {glue:text}`longest` cycles.
# - They come in three batches, which differ in more than their charging.
# - {glue:text}`repaired` cells have a faulty reading in their first 150 cycles.

# %% tags=["parameters"]
seed = 0  # Not used: nothing here is random.
quick = False  # Not used: the chapter is short.

# %% tags=["hide-input"]
import pandas as pd

from analysis import load_dataset
from analysis.data import catalogue as facts
from analysis.data.cell import SUMMARY_FIELDS
from analysis.features import defects
from analysis.report import cells as figures
from analysis.report.page import has_measurements, quote, show_figure, show_source, show_table

data = load_dataset()
show_source(data)
catalogue, features = data.catalogue, data.features()

# %% [markdown]
# ## The experiment
#
# The cells are A123 APR18650M1A: lithium iron phosphate (LFP) against graphite, 1.1 Ah, in a
# chamber at 30 °C. Each was fast-charged to 80% under one of {glue:text}`policies` policies (the
# papers count 72), and then at 1C. The policy `6C(30%)-3.6C` means 6C up to 30%, then 3.6C. Every
# discharge was the same: 4C, down to 2.0 V. A cell's **life** is the number of cycles until it
# delivers only 0.88 Ah.

# %% tags=["hide-input"]
life = catalogue["cycle_life"]
if has_measurements(data, "the capacity of every cell over its life"):
    show_figure(
        figures.fade_curves(data.cells, life),
        "In the first 100 cycles, capacity says little about life.",
        alt="Capacity against cycle for 124 cells, coloured by life. The curves overlap at first, "
        "and each falls steeply near its end.",
    )

# %% [markdown]
# ## Three batches, three splits
#
# An id such as `b2c7` means batch 2, position 7. Severson's *training* and *primary test* cells
# alternate through batches 1 and 2. The *secondary test* is batch 3, which began almost a year
# after the first.

# %% tags=["hide-input"]
by_batch = catalogue.join(features).groupby("batch")
batches = pd.crosstab(catalogue["batch"], catalogue["split"])[list(facts.SPLITS)].assign(
    started=pd.Series(facts.BATCH_DATES),
    **{
        "median life": by_batch["cycle_life"].median(),
        "median capacity in cycle 2 (Ah)": by_batch["capacity_cycle_2_ah"].median(),
    },
)
show_table(
    batches, "The cells of each batch.", {"median life": "{:.0f}", batches.columns[-1]: "{:.3f}"}
)

# %% tags=["hide-input"]
show_figure(
    figures.split_distributions(catalogue, features["capacity_cycle_2_ah"]),
    "The secondary cells live longer, and start with less capacity.",
    alt="Six histograms, of life and of initial capacity in each of the three splits. Those of the "
    "secondary split are shifted.",
)

# %% [markdown]
# The official files hold 140 records. These are not among the 124:

# %% tags=["hide-input"]
show_table(facts.exclusions(), "Exclusions.")

# %% [markdown]
# One cell, b2c1, died after 148 cycles. It stays in, but most papers also report without it.
#
# ## What a cell holds
#
# `data.cells["b1c1"]` is a `Cell`, with tables indexed by true cycle number. `capacity_curves_ah`
# holds Q(V), the charge delivered by each of 1000 voltages, and `temperature_curves_c` holds T(V).
# `summary` has those of these fields that the [source](reference/sources.md) gives:

# %% tags=["hide-input"]
show_table(
    pd.Series(SUMMARY_FIELDS, name="meaning").rename_axis("field").to_frame(), "The summary."
)

# %% [markdown]
# ## Defects
#
# Cyclers glitch. We mend by general rules, never by a list of cells. A faulty value is interpolated
# from the cycles around it, using none later than the prediction, and each repair is recorded in
# `Cell.repairs`.

# %% tags=["hide-input"]
repairs = data.table(defects.REPAIR_COUNTS)
show_table(defects.summarise_repairs(repairs), "What the rules find up to cycle 150.")

# %% tags=["hide-input"]
if has_measurements(data, "three faulty readings"):
    show_figure(
        figures.faults({name: data.cells[name] for name in catalogue.index}),
        "The largest repair in each of three fields.",
        alt="Three flat series, each with one reading far from the rest.",
    )

# %% [markdown]
# One defect cannot be mended. A 4C discharge typically warms a cell by {glue:text}`warming` °C, but
# {glue:text}`loose` warm by under 2 °C. Their thermocouples probably came loose, so their
# temperatures are flagged and left as they are.
#
# What to take from this: the batches differ, so a random split is an easier test than a new batch.

# %% tags=["remove-cell"]
quote(
    shortest=int(life.min()),
    longest=int(life.max()),
    repaired=int(repairs.drop(columns="empty cycle").any(axis="columns").sum()),
    policies=catalogue["charge_policy"].nunique(),
    warming=f"{features['warming_c'].median():.0f}",
    loose=", ".join(defects.loose_thermocouples(features)),
)

# %% [markdown]
# ## Exercises
#
# **1. How alike are twins?** For the policies with several cells, find the typical ratio of the
# longest life to the shortest.

# %% tags=["solution"]
twins = life.groupby(catalogue["charge_policy"]).agg(["min", "max", "size"]).query("size > 1")
print(f"Median ratio: {(twins['max'] / twins['min']).median():.2f}")

# %% [markdown]
# **2. Does capacity predict life?** Correlate life with the capacity in cycle 2, over all the cells
# and within each batch.

# %% tags=["solution"]
initial_ah = features["capacity_cycle_2_ah"]
print(f"All: {initial_ah.corr(life):+.2f}")
print(initial_ah.groupby(catalogue["batch"]).corr(life).round(2).to_string())

# %% [markdown]
# **3. Check a label.** Compute each policy's nominal time to 80%, and compare it with the measured
# charge time.

# %% tags=["solution"]
nominal_min = catalogue["charge_policy"].map(facts.nominal_charge_time_min)
print(f"Largest gap: {(features['charge_time_min'] - nominal_min).abs().max():.2f} min")
