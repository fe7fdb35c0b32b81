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
# # The battery
#
# **How can a battery that still looks new show how long it will last?** This chapter assumes that
# you know nothing about batteries. You will learn what a cycle, a C-rate and a discharge curve are,
# why cells age, and what the rest of the book measures.
#
# A cell wears a little each time that it is charged and discharged. At first the wear hardly
# changes how much charge the cell holds. It does change the voltage at which that charge comes out,
# and the size of this change is an early sign of how long the cell will live.
#
# Every chapter begins with a note on the copy of the measurements that it used. *Official* means
# the full files, *mirror* a small public extract of them, and *bundled* only the numbers that come
# with the book. [The next chapter](cells.ipynb) says more.

# %% tags=["parameters", "remove-input"]
# Two settings that every chapter accepts. They change nothing in this one.
seed = 0  # Changes nothing: the chapter draws nothing at random.
quick = False  # Changes nothing: the chapter is short.

# %% tags=["hide-input"]
# Load the cells' data, which every later step needs.
import numpy as np
import pandas as pd

from analysis import load_dataset
from analysis.display import battery as figures
from analysis.display import has_measurements, show_figure, show_source, show_text
from analysis.teaching import start_notebook

start_notebook(globals())
data = load_dataset()
show_source(data)
catalogue, features = data.catalogue, data.features()

# %% [markdown]
# ## Inside a cell
#
# A battery is made of one or more **cells**. A lithium-ion cell has two **electrodes**, which are
# solids that can store lithium, much as shelves store books. In our cells one is graphite and the
# other is lithium iron phosphate (LFP). Between them is a liquid, the **electrolyte**, which lets
# lithium ions through but not electrons, and a porous sheet that keeps the electrodes apart.
#
# Charging pushes lithium into the graphite. In a **discharge** it flows back, and because each
# ion's electron has to take the long way round, through the wire, the cell can power a device.

# %% tags=["hide-input"]
show_figure(
    figures.cell_diagram(),
    "A cell during a discharge. Charging reverses every arrow.",
    alt="Lithium ions leave layers of graphite on the left, cross the electrolyte and enter the "
    "lithium iron phosphate on the right. Electrons go the same way through a wire and a device.",
)

# %% [markdown]
# ## Capacity, C-rate and cycle
#
# Charge is current multiplied by time, so we count it in ampere-hours (Ah). A cell's **capacity**
# is the charge that it delivers from full to empty. Ours are sold as 1.1 Ah, their *nominal*
# capacity: they can supply 1.1 A for one hour.
#
# A current that is gentle for a large cell is harsh for a small one, so currents are given relative
# to the capacity. This is the **C-rate**. At 1C a cell fills or empties in an hour, and at 4C it
# does so in a quarter of an hour.
#
# One charge and one discharge make a **cycle**. The code below works out a cycle of the cell named
# b1c45, which was charged very fast at first and more gently as it filled.

# %%
nominal_ah = 1.1
steps = pd.DataFrame(
    {"c_rate": [8, 3.6, 1, -4], "share_of_capacity": [0.35, 0.45, 0.20, 1.0]},
    index=["Charge at 8C", "Charge at 3.6C", "Charge at 1C", "Discharge at 4C"],
)
steps["current_a"] = steps["c_rate"] * nominal_ah
steps["minutes"] = 60 * steps["share_of_capacity"] / steps["c_rate"].abs()

# %% tags=["hide-input"]
show_figure(
    figures.cycle_plan(steps),
    "The plan of one cycle. Each bar's area is the charge that it moves. A real cycle takes "
    "longer: it has short rests, and the current tapers off as the cell becomes full or empty.",
    alt="Current against time: three charging steps, each lower and longer than the last, and then "
    "one discharge below the axis.",
)

# %% [markdown]
# ## The discharge curve
#
# A machine called a **cycler** repeats this day and night, and records the cell's voltage as it
# goes. The voltage falls as the cell empties, and the cell counts as empty at 2.0 V. A plot of the
# voltage against the charge delivered so far is a **discharge curve**. Here is a real one, measured
# by [Severson et al. (2019)](https://doi.org/10.1038/s41560-019-0356-8).

# %%
if has_measurements(data, "a discharge curve"):
    curves_ah = data.cells["b1c45"].capacity_curves_ah  # A row for each cycle.
    tenth_ah = curves_ah.loc[10]  # The charge delivered, at each of 1000 voltages.

# %% tags=["hide-input"]
if data.cells:
    show_figure(
        figures.discharge_curve(tenth_ah),
        "The tenth discharge of b1c45. Read it from left to right.",
        alt="The voltage drops from 3.5 to 3.2 volts, stays nearly level for most of the "
        "discharge, and then falls steeply to 2 volts.",
    )

# %% [markdown]
# Most of the charge comes out on a nearly level stretch, the **plateau**, which is typical of LFP.
# You can also read the plot sideways: choose a voltage $V$, and ask how much charge $Q$ has come
# out by the time that the cell falls to it. Read that way, the curve is called $Q(V)$.
#
# ## Why cells age
#
# No cycle is perfectly reversible. Three kinds of damage build up.
#
# - **Lithium is lost.** Some reacts with the electrolyte, and stays for good in a film on the
#   graphite. If charging is too fast for the graphite to take it in, lithium also settles on the
#   surface as metal. This is called **plating**, and much of that lithium never returns.
# - **Electrode material is lost.** Grains swell and shrink in every cycle, until some crack or lose
#   contact and can store nothing more.
# - **Resistance grows.** The film thickens, so more of the voltage is wasted as heat.
#
# So the capacity fades. By convention a cell's **life** is the number of cycles until its capacity
# falls to 80% of nominal, which is 0.88 Ah here. We picked two cells to show how much lives differ:
# b1c45, and b1c1, which was never charged faster than 3.6C.

# %%
lives = catalogue.loc[["b1c45", "b1c1"], "cycle_life"]
capacity_ah = features.loc[lives.index, "capacity_cycle_100_ah"]

# %% tags=["hide-input"]
if has_measurements(data, "the capacity of two cells over their lives"):
    show_figure(
        figures.two_lives(data.cells, lives),
        "Capacity fades slowly at first, and then fast. The bend is called the knee.",
        alt="Two curves of capacity against cycle start together. One bends down to the end of "
        "life several times sooner than the other.",
    )

# %% tags=["remove-input"]
show_text(f"""
    After 100 cycles, b1c45 holds {capacity_ah["b1c45"]:.3f} Ah and b1c1 holds
    {capacity_ah["b1c1"]:.3f} Ah, so nothing in their capacities warns of what is to come. Yet b1c45
    lasts {lives["b1c45"]} cycles and b1c1 lasts {lives["b1c1"]}. Finding that out took months of
    testing, which is why an early prediction is worth having.
""")

# %% [markdown]
# ## Why the curve sees it first
#
# A cell is built with more graphite than its lithium can fill. When some graphite goes out of use,
# the lithium still fits into the rest, and the capacity stays the same. Only when the spare room is
# gone does lithium start to plate, and then the capacity falls fast.

# %% tags=["hide-input"]
show_figure(
    figures.spare_graphite_diagram(),
    "Spare graphite hides the early damage. This is a sketch, and is not to scale.",
    alt="Three bars of graphite. The part out of use grows from one to the next. It first eats "
    "into the spare part, and only in the last bar into the part that the lithium needs.",
)

# %% [markdown]
# The hidden loss does leave a trace. Graphite's voltage depends on how full it is, and the same
# lithium now fills a smaller space, so the discharge curve changes shape even while it ends in
# nearly the same place. To see so small a change, we subtract an early curve from a later one, at
# each voltage. The Greek letter Δ (delta) stands for a difference:
#
# $$
# \Delta Q(V) = Q_{100}(V) - Q_{10}(V) \tag{1}
# $$

# %%
if has_measurements(data, "ΔQ(V) of the two cells"):
    change_ah = curves_ah.loc[100] - curves_ah.loc[10]  # Equation (1), for b1c45.

# %% tags=["remove-input"]
if data.cells:
    show_text(f"""
        At 2.0 V, where the fast discharge ends, b1c45 is {-1000 * change_ah.iloc[-1]:.0f} mAh
        (thousandths of an Ah) behind its earlier self. On the way there, at
        {change_ah.idxmin():.2f} V, it is {-1000 * change_ah.min():.0f} mAh behind, which is
        {change_ah.min() / change_ah.iloc[-1]:.1f} times as much.
    """)

# %% tags=["hide-input"]
if data.cells:
    show_figure(
        figures.early_changes(data.cells, lives),
        "On the left is the second half of two discharges. The horizontal gap between them is "
        "ΔQ(V), which is drawn on the right. It is far wider for the cell that will die young.",
        alt="Two discharge curves part near 3 volts and almost meet again at 2 volts. Their "
        "difference is a large bulge for the short-lived cell and a small one for the other.",
    )

# %% [markdown]
# Capacity is a single number from the end of the discharge, whereas $\Delta Q(V)$ watches the whole
# of it. The loss of graphite is the explanation that Severson et al. give. These fast discharges
# alone cannot prove it, because a growing resistance shifts the curve too, but a prediction needs
# only that the shift comes early. The next chapters meet [all the cells](cells.ipynb), and then
# turn the shift into [a number that predicts life](features.ipynb). The
# [glossary](reference/glossary.md) keeps the terms.
#
# ## Exercises
#
# **1. Use a C-rate.** A phone's 4 Ah cell charges at 6 A. What is the C-rate, and how long does it
# take to reach 80%? Compare that with b1c45.

# %% tags=["solution"]
# Solution
c_rate = 6 / 4
phone_min = 60 * 0.8 / c_rate
ours_min = steps["minutes"].iloc[:2].sum()
show_text(f"""
    The phone charges at {c_rate}C and needs {phone_min:.0f} minutes, while b1c45 needs
    {ours_min:.0f}. For their size our cells are driven {phone_min / ours_min:.1f} times as hard, so
    their lives say little about the life of a phone.
""")

# %% [markdown]
# **2. Do cells fade from the start?** Count the cells that hold more charge in cycle 100 than in
# cycle 2. The columns of `features` that you need are `capacity_cycle_100_ah` and
# `capacity_cycle_2_ah`.

# %% tags=["solution"]
# Solution
gained = features["capacity_cycle_100_ah"] > features["capacity_cycle_2_ah"]
show_text(f"""
    {gained.sum()} of the {len(gained)} cells have gained capacity, and one of them dies after only
    {catalogue.loc[gained, "cycle_life"].min()} cycles. A line drawn through those two capacities
    would promise each of them eternal life, so we cannot simply extend the early fade.
""")

# %% [markdown]
# **3. Were our two cells a lucky pick?** Take every pair of cells, and guess which of the two lives
# longer: first by the higher capacity in cycle 100, and then by the narrower gap in $\Delta Q(V)$
# (the lower `log_min_dq`). How often is each guess right?


# %% tags=["solution"]
# Solution
def share_right(score):
    """Of the pairs with unequal lives, the share in which the higher score lives longer."""
    life, score = catalogue["cycle_life"].to_numpy(), score.to_numpy()
    return np.greater.outer(score, score)[np.greater.outer(life, life)].mean()


show_text(f"""
    Capacity picks the longer-lived cell in {share_right(features["capacity_cycle_100_ah"]):.0%} of
    the pairs, where tossing a coin would get 50%. The gap picks it in
    {share_right(-features["log_min_dq"]):.0%}. What we saw in two cells is the rule, though it has
    exceptions.
""")
