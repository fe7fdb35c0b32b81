# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Lab: cells that are still running
#
# A test that has not ended still tells you something: the cell has lived at least this long. In
# this lab, which goes with [the chapter on running cells](../running_cells.ipynb), you write three
# small functions that use that fact, and try them on real lives. It takes about 40 minutes.
#
# Run the cells from the top, each with Shift+Enter. Where a function is left blank, put your code
# in place of `raise NotImplementedError`, run that cell, and run the check below it. A check calls
# your function on small made-up inputs, so any right answer passes. The lab needs no download.

# %% tags=["parameters"]
seed = 0  # Chooses the cycle at which each real cell is cut, at the end. Choose your own number.

# %%
import numpy as np

from analysis.forecasting import lab
from analysis.teaching import checked_answers, start_notebook

_ = start_notebook(globals())

# %% [markdown]
# ## 1. Extend the fade
#
# The simplest forecast fits a straight line to the capacities so far. Fit one by least squares, and
# return the cycle at which it reaches `limit`.
#
# *Hint:* `np.polyfit(cycles, capacities, 1)` returns the slope and then the intercept.


# %%
def straight_line_life(cycles, capacities, limit):
    # BEGIN SOLUTION
    slope, intercept = np.polyfit(cycles, capacities, 1)
    return (limit - intercept) / slope
    # END SOLUTION


# %%
lab.straight_line_life.check(straight_line_life)

# %% [markdown]
# ## 2. Count the cells that are still alive
#
# `cycles` holds each cell's life if `finished` is true, and otherwise the cycles that it has run.
# Kaplan and Meier's estimate goes through the cycles $t$ at which a cell died. If $n_t$ cells had
# run at least $t$ cycles and $d_t$ died then, the share that outlives cycle $T$ is
#
# $$S(T) = \prod_{t \le T} \Big(1 - \frac{d_t}{n_t}\Big)$$
#
# Return $S$ at the cycle `at`.
#
# *Hint:* loop over `np.unique(cycles[finished])`. A running cell counts in $n_t$, never in $d_t$.


# %%
def share_alive(cycles, finished, at):
    # BEGIN SOLUTION
    share = 1.0
    for t in np.unique(cycles[finished & (cycles <= at)]):
        share *= 1 - np.sum(finished & (cycles == t)) / np.sum(cycles >= t)
    return share
    # END SOLUTION


# %%
lab.share_alive.check(share_alive)

# %% [markdown]
# ## 3. The chance of passing
#
# A cell has outlived `cycles_run`, and must reach `target` to pass. `lives` are those of like cells
# that were all tested to their end. Among the lives over `cycles_run`, return the share that is at
# least `target`.
#
# *Hint:* with lives of 400, 600 and 900, a cell at cycle 500 has a chance of 0.5 to reach 800.


# %%
def chance_of_passing(lives, cycles_run, target):
    # BEGIN SOLUTION
    return np.mean(lives[lives > cycles_run] >= target)
    # END SOLUTION


# %%
lab.chance_of_passing.check(chance_of_passing)

# %% [markdown]
# ## Your functions on real lives
#
# The cell below cuts each of 124 real tests at a random cycle, as if today were the day of your
# report. It then asks what share of the cells will outlive 700 cycles.

# %%
your = checked_answers(globals(), lab)  # Your functions, checked once more.
lives = lab.load_lives()
cuts = np.random.default_rng(seed).integers(300, 1100, len(lives))
finished, cycles = lives <= cuts, np.minimum(lives, cuts)

print(f"{finished.sum()} of the {len(lives)} cells have finished. The share that outlives 700 is")
print(f"  {np.mean(lives[finished] > 700):.1%} by the finished cells alone,")
print(f"  {your.share_alive(cycles, finished, 700):.1%} by your estimate, and")
print(f"  {np.mean(lives > 700):.1%} in truth.")
for run in (100, 500, 700):
    chance = your.chance_of_passing(lives, run, 800)
    print(f"A cell that is alive at cycle {run} has a chance of {chance:.0%} to reach 800.")

# %% [markdown]
# The cells that finish first are the short-lived ones, so a report on them alone is too gloomy.
# Your estimate mends that, but only because each cut had nothing to do with the cell's life. What
# would happen to it if you stopped the tests that looked worst?
#
# Your straight line uses a cell's own fade and nothing about other cells. The chapter shows how far
# off it is before a knee, and how to join the two kinds of knowledge.
