# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Lab: Zhang's quantile forest
#
# In this lab you turn an ordinary random forest into the quantile forest of
# [Zhang's chapter](../zhang2023.ipynb), in four small functions. You then tune it, and give real
# cells an interval for their lives. It takes about an hour.
#
# Run the cells from the top, each with Shift+Enter. Where a function is left blank, put your code
# in place of `raise NotImplementedError`, run that cell, and run the check below it. A check calls
# your function on small made-up inputs, so any right answer passes. The lab needs no download.

# %% tags=["parameters"]
seed = 0  # Deals the real cells at the end. Choose your own number.

# %%
import numpy as np
from sklearn.model_selection import ShuffleSplit

from analysis.papers.zhang2023 import lab
from analysis.teaching import checked_answers, start_notebook

_ = start_notebook(globals())

# %% [markdown]
# ## 1. Which training cells are like this one?
#
# A tree sorts cells into numbered groups, called leaves. `leaves` has a row for each tree and a
# column for each training cell, and says which leaf that cell is in. `reached` says, for each tree,
# which leaf a new cell falls in.
#
# Each tree has one vote, which it shares equally among the training cells in the new cell's leaf.
# Return each training cell's share, averaged over the trees.
#
# *Hint:* `leaves == reached[:, None]` marks those cells. Your weights should sum to 1.


# %%
def forest_weights(leaves, reached):
    # BEGIN SOLUTION
    together = leaves == reached[:, None]
    return (together / together.sum(axis=1, keepdims=True)).mean(axis=0)
    # END SOLUTION


# %%
lab.forest_weights.check(forest_weights)

# %% [markdown]
# ## 2. From weights to a quantile
#
# Go through the training cells from the shortest life to the longest, adding up their weights.
# Return the first life at which the sum reaches `share`. With shares of 0.025 and 0.975, that gives
# the two ends of a 95% interval.
#
# *Hint:* `np.argsort` gives the order, and `np.cumsum` the running sum.


# %%
def weighted_quantile(lives, weights, share):
    # BEGIN SOLUTION
    order = np.argsort(lives)
    return lives[order][np.argmax(np.cumsum(weights[order]) >= share)]
    # END SOLUTION


# %%
lab.weighted_quantile.check(weighted_quantile)

# %% [markdown]
# ## 3. What makes an interval good?
#
# An interval from $l$ to $u$ should be narrow, and should miss the observed life $y$ in only a
# share $\alpha$ of the cells. The interval score charges for both faults:
#
# $$S = (u - l) + \frac{2}{\alpha}\max(l - y,\, 0) + \frac{2}{\alpha}\max(y - u,\, 0)$$
#
# The first three arguments have one entry for each cell. Return the mean score.
#
# *Hint:* with $\alpha = 0.05$, the interval 400 to 600 scores 200 for a life of 500, and 600 for a
# life of 610. `np.maximum` compares entry by entry.


# %%
def interval_score(observed, low, high, alpha):
    # BEGIN SOLUTION
    missed_by = np.maximum(low - observed, 0) + np.maximum(observed - high, 0)
    return np.mean(high - low + 2 / alpha * missed_by)
    # END SOLUTION


# %%
lab.interval_score.check(interval_score)

# %% [markdown]
# ## 4. Leave one out, with no refit
#
# To tune the forest we need an interval for each *training* cell, from a forest that never saw it.
# Each tree was grown on a random draw of the cells: `draws` has the shape of `leaves`, and says how
# often each tree drew each cell. The trees that never drew a cell are such a forest.
#
# Return the weights for training cell number `cell`, from those trees alone. The cell must also be
# taken out of its own leaves, so its own weight is 0.
#
# *Hint:* keep the rows where `draws[:, cell] == 0`. Then go on as in part 1, but set the cell's own
# column to `False` before you divide.


# %%
def held_out_weights(leaves, draws, cell):
    # BEGIN SOLUTION
    unseen = leaves[draws[:, cell] == 0]
    together = unseen == unseen[:, [cell]]
    together[:, cell] = False
    return (together / together.sum(axis=1, keepdims=True)).mean(axis=0)
    # END SOLUTION


# %%
lab.held_out_weights.check(held_out_weights)

# %% [markdown]
# ## Your forest on the real cells
#
# The cell below grows forests with four sizes of leaf, on five splits of the 124 cells. Your
# functions score each forest twice: on the training cells by leaving one out, and on the test
# cells.

# %%
your = checked_answers(globals(), lab)  # Your functions, checked once more.
cells = lab.load_cells()
life, features = cells.pop("cycle_life").to_numpy(), cells.to_numpy()


def intervals(lives, all_weights):
    ends = [[your.weighted_quantile(lives, w, q) for w in all_weights] for q in (0.025, 0.975)]
    return np.array(ends)


for leaf_size in (1, 3, 10, 30):
    results = []
    for train, test in ShuffleSplit(5, test_size=25, random_state=seed).split(features):
        lives, observed = life[train], life[test]
        forest = lab.grow_forest(features[train], lives, leaf_size, seed)
        leaves, reached = forest.leaves, forest.apply(features[test]).T
        left_out = [your.held_out_weights(leaves, forest.draws, i) for i in range(len(train))]
        low, high = intervals(lives, [your.forest_weights(leaves, own) for own in reached])
        tuning_score = your.interval_score(lives, *intervals(lives, left_out), 0.05)
        test_score = your.interval_score(observed, low, high, 0.05)
        inside = np.mean((low <= observed) & (observed <= high))
        results.append([tuning_score, test_score, np.mean(high - low), inside])
    tuning_score, test_score, width, inside = np.mean(results, axis=0)
    print(
        f"Leaves of {leaf_size} or more score {tuning_score:.0f} in training and {test_score:.0f} "
        f"in the test, where the intervals are {width:.0f} cycles wide and hold {inside:.0%}."
    )

# %% [markdown]
# Large leaves mix cells of very different lives, so their intervals are wide. They may still hold
# nearly every cell, which is why coverage alone cannot choose a model. Small leaves give narrow
# intervals, and risk more misses. The score weighs the one against the other.
#
# Which size would you choose from the training scores alone? How much would you have lost in the
# test, against the size that turned out best?
