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
# # The cells
#
# **What was measured, and what is wrong with it?** Every paper in this book uses the same 124
# cells, which [Severson et al. (2019)](https://doi.org/10.1038/s41560-019-0356-8) cycled and
# published at [data.matr.io/1](https://data.matr.io/1) under CC BY 4.0. You will learn how to load
# them, why the way that they are split matters, and how to find and mend a faulty reading. If
# *cycle* and *C-rate* are new words, read [the battery](battery.ipynb) first.

# %% tags=["parameters", "remove-input"]
# Two settings that every chapter accepts. They change nothing in this one.
seed = 0  # Changes nothing: the chapter draws nothing at random.
quick = False  # Changes nothing: the chapter is short.

# %% tags=["hide-input"]
# Load the cells' data, which every later step needs.
import numpy as np
import pandas as pd

from analysis import load_dataset
from analysis.data import BATCH_DATES, SUMMARY_FIELDS, clean, exclusions, nominal_charge_time_min
from analysis.display import cells as figures
from analysis.display import has_measurements, show_figure, show_source, show_table, show_text
from analysis.features import defects
from analysis.teaching import start_notebook

start_notebook(globals())
data = load_dataset()
show_source(data)

# %% tags=["remove-input"]
shortest, longest = data.catalogue["cycle_life"].agg(["min", "max"])
# An empty first cycle is no faulty reading: nothing was recorded.
repaired = data.table(defects.REPAIR_COUNTS).drop(columns="empty cycle").any(axis="columns")
show_text(f"""
    The cells are all of one make, but they were charged in different ways, and they live from
    {shortest} to {longest} cycles. They were tested in three batches, which differ in more than
    their charging. {repaired.sum()} of them have a faulty reading in their first
    {defects.LAST_CHECKED_CYCLE} cycles, which we mend before any model sees it.
""")

# %% [markdown]
# ## The experiment
#
# The cells are A123 APR18650M1A: lithium iron phosphate against graphite, with a nominal capacity
# of 1.1 Ah, kept in a chamber at 30 °C. Each was fast-charged to 80% by its own recipe, called a
# **policy**, and then at 1C. The policy `6C(30%)-3.6C` means 6C until the cell is 30% full, and
# then 3.6C. Every discharge was the same, 4C down to 2.0 V, so the discharge curves of all the
# cells can be compared. A cell's **life** is the number of cycles until it delivers only 0.88 Ah.
#
# `data = load_dataset()` has loaded them. Its catalogue has one row for each cell, under an id such
# as `b2c1`, which means batch 2, position 1.

# %%
catalogue = data.catalogue
life = catalogue["cycle_life"]
features = data.features()  # Numbers that sum up each cell's first 100 cycles.

# %% tags=["hide-input"]
headings = {
    "batch": "Batch",
    "split": "Split",
    "charge_policy": "Policy",
    "cycle_life": "Life (cycles)",
}
examples = catalogue.groupby("batch").head(2).rename_axis("Cell")
show_table(
    examples.rename(columns=headings),
    f"Six of the {len(catalogue)} cells. We count {catalogue['charge_policy'].nunique()} "
    "policies in all, where the papers say 72.",
)

# %% tags=["hide-input"]
if has_measurements(data, "the capacity of every cell over its life"):
    show_figure(
        figures.fade_curves(data.cells, life),
        "Each line is a cell, and the dashed line is the end of life. In the first 100 cycles, "
        "on the right, the colours are mixed: capacity says little about life.",
        alt="Capacity against cycle for 124 cells, coloured by life. The curves overlap at first, "
        "and each falls steeply near its end.",
    )

# %% [markdown]
# ## Three batches, three splits
#
# A **batch** is a group of cells that were started together, and so share their time in storage
# and the state of the equipment. A **split** says what a cell is used for. A model learns from the
# *training* cells, and is judged on *test* cells that it has never seen. Severson's training and
# *primary test* cells alternate through batches 1 and 2. The *secondary test* is batch 3, which
# began almost a year after the first.

# %%
by_batch = catalogue.join(features).groupby("batch")
medians = by_batch[["cycle_life", "capacity_cycle_2_ah"]].median()
counts = pd.crosstab(catalogue["batch"], catalogue["split"])

# %% tags=["hide-input"]
headings = {
    "train": "Training cells",
    "primary": "Primary test cells",
    "secondary": "Secondary test cells",
    "cycle_life": "Median life (cycles)",
    "capacity_cycle_2_ah": "Median capacity in cycle 2 (Ah)",
}
batches = counts.join(medians)[list(headings)].rename(columns=headings).rename_axis("Batch")
batches.insert(0, "Started", pd.Series(BATCH_DATES))
formats = {headings["cycle_life"]: "{:.0f}", headings["capacity_cycle_2_ah"]: "{:.3f}"}
show_table(batches, "The cells of each batch.", formats)

# %% tags=["hide-input"]
show_figure(
    figures.split_distributions(catalogue, features["capacity_cycle_2_ah"]),
    "The secondary test cells live longer than the others, and start with less capacity.",
    alt="Six histograms, of life and of initial capacity in each of the three splits. Those of the "
    "secondary split are shifted.",
)

# %% [markdown]
# The primary test therefore asks whether a model works on more cells like those that it learnt
# from. The secondary test asks whether it still works on a new batch, as it would have to in a
# laboratory. A paper that shuffles all the cells before it splits them answers only the first,
# easier question.
#
# The official files hold 140 records, and the table says why 16 are not counted as cells. One cell
# that does count, b2c1, died far sooner than any other. Most papers also report without it.

# %% tags=["hide-input"]
show_table(
    exclusions().rename(columns=str.capitalize).rename_axis("Reason"),
    "The records that are left out.",
)

# %% [markdown]
# ## What a cell holds
#
# `data.cells["b1c1"]` is a `Cell`, whose tables have one row for each cycle, under the cycle's own
# number. `capacity_curves_ah` holds $Q(V)$, the charge delivered by the time that the discharge
# falls to each of 1000 voltages. `temperature_curves_c` holds the cell's temperature at those same
# moments, a curve called $T(V)$, and `summary` has one number a cycle in each of the columns below.
#
# Not every copy of the measurements holds all of this. The *official* files do, and fill 8 GB. The
# *mirror* is a small public extract of them, without $T(V)$. With neither, the book uses *bundled*
# numbers that we computed from the mirror. The note at the top of each chapter says which
# [source](reference/sources.md) it ran on.

# %% tags=["hide-input"]
show_table(
    pd.Series(SUMMARY_FIELDS, name="Meaning").rename_axis("Name in the code").to_frame(),
    "The columns of a summary. Each name ends in its unit.",
)

# %% [markdown]
# ## Defects
#
# Cyclers glitch, and one wild reading can ruin a model. We could list the bad readings by eye, but
# a list would be no help with your own cells, so we look for a rule. Ageing moves the capacity by
# under 1% a cycle. A reading that lies over 5% from the median of the seven cycles around it must
# then be a fault. We use the median because, unlike the mean, it is not dragged along by the fault.

# %%
if has_measurements(data, "the repair of one cell"):
    cell = data.cells["b1c18"]
    measured_ah = cell.summary.loc[2:100, "discharge_capacity_ah"]
    usual_ah = measured_ah.rolling(7, center=True, min_periods=1).median()
    is_spike = (measured_ah - usual_ah).abs() > 0.05 * usual_ah
    mended_ah = measured_ah.mask(is_spike).interpolate()  # A straight line across the gap.

    # The package's cleaning gives the same.
    assert np.allclose(mended_ah, clean(cell, 100).summary.loc[2:100, "discharge_capacity_ah"])

# %% tags=["remove-input"]
if data.cells:
    cycle = measured_ah.idxmax()
    show_text(f"""
        The rule flags {is_spike.sum()} of the {len(is_spike)} readings. In cycle {cycle} this
        1.1 Ah cell is said to have delivered {measured_ah[cycle]:.2f} Ah, which is impossible. Its
        neighbours put the true value at {mended_ah[cycle]:.2f} Ah.
    """)

# %% [markdown]
# The function `clean` applies this rule and four others, and records each change in `Cell.repairs`.
# It first cuts the cell off at the cycle of the prediction, so that no repair can borrow from the
# future.

# %% tags=["hide-input"]
repairs = defects.summarise_repairs(data.table(defects.REPAIR_COUNTS))
show_table(
    repairs.rename(index=str.capitalize, columns=str.capitalize).rename_axis("Rule"),
    f"What the rules find up to cycle {defects.LAST_CHECKED_CYCLE}.",
)

# %% tags=["hide-input"]
if has_measurements(data, "three faulty readings"):
    show_figure(
        figures.faults({name: data.cells[name] for name in repaired.index[repaired]}),
        "The largest repair in each of three quantities.",
        alt="Three flat series, each with one reading far from the rest.",
    )

# %% tags=["remove-input"]
show_text(f"""
    One defect cannot be mended. A cycle typically warms a cell by
    {features["warming_c"].median():.0f} °C, but {", ".join(defects.loose_thermocouples(features))}
    warm by under {defects.LOOSE_PROBE_WARMING_C:.0f} °C. Their temperature sensors probably came
    loose. No sound reading is left to mend from, so we leave their temperatures as they are.
""")

# %% [markdown]
# The cells are now ready for the [next chapter](features.ipynb), which turns each into numbers.
#
# ## Exercises
#
# **1. How alike are twins?** Some cells share both a batch and a policy. Within such groups, find
# the typical ratio of the longest life to the shortest. What does it say about predicting life from
# the policy alone?

# %% tags=["solution"]
# Solution
twins = catalogue.groupby(["batch", "charge_policy"])["cycle_life"].agg(["min", "max", "size"])
ratios = (twins["max"] / twins["min"])[twins["size"] > 1]
show_text(f"""
    In the typical one of {len(ratios)} groups, the longest life is {ratios.median():.2f} times the
    shortest, and in the worst it is {ratios.max():.2f} times. A model that knew only the policy
    would give twins the same life. To tell them apart, it has to look at each cell's measurements.
""")

# %% [markdown]
# **2. Does a larger cell live longer?** Correlate life with the capacity in cycle 2, over all the
# cells and then within each batch. A correlation runs from −1 to +1, and is 0 when no straight line
# links the two.

# %% tags=["solution"]
# Solution
initial_ah = features["capacity_cycle_2_ah"]
within = initial_ah.groupby(catalogue["batch"]).corr(life)
show_text(f"""
    Over all the cells the correlation is {initial_ah.corr(life):+.2f}. Within batches 1, 2 and 3 it
    is {within[1]:+.2f}, {within[2]:+.2f} and {within[3]:+.2f}. Even the strongest of these accounts
    for only {(within**2).max():.0%} of the variance of life, so the initial capacity is a poor
    guide. Pooling also mixes the differences between batches with those between cells, which is why
    a feature should be checked both ways.
""")

# %% [markdown]
# **3. Check a label.** Policies are easily copied against the wrong cells. Work out how long each
# policy should take to reach 80%, with `nominal_charge_time_min`, and compare that with the
# measured `charge_time_min`. Would your check notice if the labels slipped by one row?

# %% tags=["solution"]
# Solution
planned_min = catalogue["charge_policy"].map(nominal_charge_time_min)
gap_min = (features["charge_time_min"] - planned_min).abs().max()
slipped_gap_min = (features["charge_time_min"] - planned_min.shift()).abs().max()
show_text(f"""
    No cell is more than {gap_min:.2f} minutes from its plan. With the labels one row out, the
    largest gap would be {slipped_gap_min:.2f} minutes, so the check would notice. It cannot tell
    apart two policies that take equally long.
""")
