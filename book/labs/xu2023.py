# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Lab: a snapshot ensemble
#
# In this lab you write the parts of the network in [Xu's chapter](../xu2023.ipynb), in six small
# functions of NumPy, and then train a snapshot ensemble on real cells. It takes about an hour.
#
# Run the cells from the top, each with Shift+Enter. Where a function is left blank, put your code
# in place of `raise NotImplementedError`, run that cell, and run the check below it. A check calls
# your function on small made-up inputs, so any right answer passes. The lab needs no download.

# %% tags=["parameters"]
seed = 0  # Deals the real cells at the end. 0 is the paper's split; choose your own number.

# %%
import numpy as np

from analysis.papers.xu2023 import lab
from analysis.teaching import checked_answers, own_split, start_notebook

_ = start_notebook(globals())

# %% [markdown]
# ## 1. One scale for every feature
#
# A network starts with small weights of similar size, so it learns badly if one input is thousands
# of times larger than another. Both arguments have a row for each cell and a column for each
# feature. Return `cells` with each column shifted and scaled so that, in `training`, it would run
# from 0 to 1.
#
# *Hint:* `training.min(axis=0)` has one minimum for each column.


# %%
def min_max(training, cells):
    # BEGIN SOLUTION
    return (cells - training.min(axis=0)) / np.ptp(training, axis=0)
    # END SOLUTION


# %%
lab.min_max.check(min_max)

# %% [markdown]
# ## 2. A convolution
#
# `sequence` is one cell, with a row for each step and a column for each channel. A *filter* is a
# small table of weights, as many rows long as a window of steps. Its response to a window is the
# sum of their products, and the ReLU then turns a negative response into 0. Fill in the response of
# each filter to each window.
#
# *Hint:* the window that starts at `step` is `sequence[step : step + width]`.


# %%
def convolve(sequence, filters):
    count, width, _ = filters.shape
    responses = np.zeros((len(sequence) - width + 1, count))
    for step in range(len(responses)):
        for number, weights in enumerate(filters):
            # BEGIN SOLUTION
            responses[step, number] = max(np.sum(sequence[step : step + width] * weights), 0)
            # END SOLUTION
    return responses


# %%
lab.convolve.check(convolve)

# %% [markdown]
# ## 3. Pooling
#
# Pooling shortens a sequence. Cut its steps into groups of three, and keep each column's largest
# value in each group. Drop the last one or two steps if they do not fill a group.
#
# *Hint:* 14 steps give 4 rows. Reshape the first 12 to `(4, 3, columns)`.


# %%
def max_pool(sequence):
    # BEGIN SOLUTION
    groups = len(sequence) // 3
    return sequence[: 3 * groups].reshape(groups, 3, -1).max(axis=1)
    # END SOLUTION


# %%
lab.max_pool.check(max_pool)

# %% [markdown]
# ## 4. A learning rate that restarts
#
# In epoch $t$, counted from 0, with a period of $T$ epochs, the rate is
#
# $$\eta = \eta_{\min} + \frac{\eta_{\max} - \eta_{\min}}{2}
# \left(1 + \cos\frac{\pi\,(t \bmod T)}{T}\right)$$
#
# Use $\eta_{\max} = 0.1$ and $\eta_{\min} = 0.000001$.
#
# *Hint:* Python writes $t \bmod T$ as `epoch % period`.


# %%
def learning_rate(epoch, period):
    # BEGIN SOLUTION
    return 1e-6 + (0.1 - 1e-6) / 2 * (1 + np.cos(np.pi * (epoch % period) / period))
    # END SOLUTION


# %%
lab.learning_rate.check(learning_rate)

# %% [markdown]
# ## 5. One step downhill
#
# The first three arguments are vectors of the same length. If the gradient $g$ is longer than 1,
# scale it down to length 1. Then update the velocity $v$, and with it the weights $w$:
#
# $$v \leftarrow 0.9\,v + g + 0.001\,w, \qquad w \leftarrow w - \eta\,v$$
#
# Return the new weights and the new velocity, in that order.
#
# *Hint:* `np.linalg.norm` gives a vector's length.


# %%
def descend(weights, velocity, gradient, rate):
    # BEGIN SOLUTION
    velocity = 0.9 * velocity + gradient / max(np.linalg.norm(gradient), 1) + 0.001 * weights
    return weights - rate * velocity, velocity
    # END SOLUTION


# %%
lab.descend.check(descend)

# %% [markdown]
# ## 6. The ensemble
#
# `log_lives` has a row for each snapshot, oldest first, and a column for each cell. Each entry is a
# predicted $\log_{10}$ of life. Average the last `kept` rows, and return the lives in cycles.
#
# *Hint:* `log_lives[-kept:]` is the last rows.


# %%
def ensemble_life(log_lives, kept):
    # BEGIN SOLUTION
    return 10 ** log_lives[-kept:].mean(axis=0)
    # END SOLUTION


# %%
lab.ensemble_life.check(ensemble_life)

# %% [markdown]
# ## Your parts on the real cells
#
# First we send one cell's local features through three rounds of your convolution and pooling, with
# random filters. Then we change its last 20 cycles, and look for a change in the result.

# %%
your = checked_answers(globals(), lab)  # Your functions, checked once more.
random, sequence = np.random.default_rng(seed), lab.load_sequence("b1c1")
sequence = your.min_max(sequence, sequence)
altered = np.vstack([sequence[:-20], 1 - sequence[-20:]])

for _ in range(3):
    filters = random.normal(size=(32, 5, sequence.shape[1]))
    sequence, altered = (your.max_pool(your.convolve(one, filters)) for one in (sequence, altered))
    print(f"Steps left: {len(sequence)}. The change shows: {not np.allclose(sequence, altered)}.")

# %% [markdown]
# The change is lost, because every pooling drops the steps that do not fill a group. So this
# network never sees the latest cycles, which are those in which a cell has aged most.
#
# Now we train a small version of the other branch, 16 sigmoid units on the paper's eight features,
# with your rate and your step. We have worked out its gradient for you. Your `seed` chooses
# the training cells from the two earlier batches, and the first weights.

# %%
cells = lab.load_cells()
life, split = cells.pop("cycle_life").to_numpy(), own_split(cells.pop("split"), seed, "secondary")
features, train, test = cells.to_numpy(), split == "train", split == "secondary"
# A column of ones gives each unit its bias.
scaled = np.column_stack([your.min_max(features[train], features), np.ones(len(life))])


def predict_with_gradient(weights):
    """Return every cell's log life, and the gradient of the training cells' squared error."""
    first, second, bias = weights[:144].reshape(9, 16), weights[144:160], weights[160]
    units = 1 / (1 + np.exp(-scaled @ first))
    predicted = units @ second + bias
    pull = 2 * (predicted - np.log10(life)) * train / train.sum()
    on_first = scaled.T @ (np.outer(pull, second) * units * (1 - units))
    return predicted, np.r_[on_first.ravel(), pull @ units, pull.sum()]


weights, velocity, log_lives = random.uniform(-0.3, 0.3, 161), np.zeros(161), []
for epoch in range(4000):
    predicted, gradient = predict_with_gradient(weights)
    weights, velocity = your.descend(weights, velocity, gradient, your.learning_rate(epoch, 200))
    if epoch % 200 == 199:
        log_lives.append(predicted)

guesses = {"The mean training life": np.full(len(life), life[train].mean())}
guesses["The first snapshot"] = 10 ** log_lives[0]
for kept in (1, 10):
    guesses[f"The last {kept} of 20"] = your.ensemble_life(np.array(log_lives), kept)
for name, lives in guesses.items():
    errors = 100 * np.abs(lives / life - 1)
    print(
        f"{name} errs by {errors[train].mean():.1f}% on the training cells, and by "
        f"{errors[test].mean():.1f}% on a later batch."
    )

# %% [markdown]
# The first line is the error to beat. Compare the last two: an ensemble gains only if its members
# disagree, and so small a network returns to nearly the same weights after every restart. What
# could you change to make the snapshots differ more, and how would you tell whether that helps
# without looking at the later batch?
