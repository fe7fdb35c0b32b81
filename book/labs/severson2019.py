# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Lab: Severson's elastic net
#
# In this lab you write the method of [Severson's chapter](../severson2019.ipynb) yourself, in five
# small functions, and then use it to predict the lives of real cells. It takes about an hour.
#
# Run the cells from the top, each with Shift+Enter. Where a function is left blank, put your code
# in place of `raise NotImplementedError`, run that cell, and run the check below it. A check calls
# your function on small made-up inputs, so any right answer passes. The lab needs no download.

# %% tags=["parameters"]
seed = 0  # Deals the real cells at the end. 0 is the paper's split; choose your own number.

# %%
import numpy as np

from analysis.papers.severson2019 import lab
from analysis.teaching import checked_answers, own_split, start_notebook

_ = start_notebook(globals())

# %% [markdown]
# ## 1. The feature
#
# A discharge curve $Q(V)$ gives the charge that a cell has delivered by the time that its voltage
# falls to $V$. Subtract the curve of cycle 10 from that of cycle 100, and return the logarithm, to
# base 10, of the variance of the difference.
#
# *Hint:* we use the variance that divides by $n - 1$. Look up `ddof` in `np.var`.


# %%
def log_variance(early_curve, late_curve):
    # BEGIN SOLUTION
    return np.log10(np.var(late_curve - early_curve, ddof=1))
    # END SOLUTION


# %%
lab.log_variance.check(log_variance)

# %% [markdown]
# ## 2. One scale for every feature
#
# A penalty treats all weights alike, which is fair only if all features have the same scale. Both
# arguments have a row for each cell and a column for each feature. Return `cells` with each column
# shifted and scaled so that, in `training`, it would have mean 0 and standard deviation 1.
#
# *Hint:* `training.mean(axis=0)` has one mean for each column. Use NumPy's default deviation.


# %%
def standardise(training, cells):
    # BEGIN SOLUTION
    return (cells - training.mean(axis=0)) / training.std(axis=0)
    # END SOLUTION


# %%
lab.standardise.check(standardise)

# %% [markdown]
# ## 3. How a penalty removes a feature
#
# The absolute part of the penalty moves a weight towards zero by a fixed amount $t$, and leaves it
# at zero if it gets there. This is called soft thresholding:
#
# $$S(z, t) = \operatorname{sign}(z) \, \max(|z| - t, \, 0)$$
#
# *Hint:* $S(3, 1) = 2$, $S(-3, 1) = -2$ and $S(0.4, 1) = 0$.


# %%
def soft_threshold(value, threshold):
    # BEGIN SOLUTION
    return np.sign(value) * max(abs(value) - threshold, 0)
    # END SOLUTION


# %%
lab.soft_threshold.check(soft_threshold)

# %% [markdown]
# ## 4. The elastic net
#
# The net is fitted one weight at a time. To update weight $j$, find the residual $r$: the target
# minus what all the *other* features predict. With strength $\lambda$ and mix $\rho$, the best
# weight for the standardised feature $x_j$ is then
#
# $$w_j = \frac{S\big(\operatorname{mean}(x_j \, r), \; \lambda\rho\big)}{1 + \lambda(1 - \rho)}$$
#
# The inputs are already standardised and the target has mean zero, so there is no intercept.
#
# *Hint:* set `weights[j] = 0` first. The residual is then `target - inputs @ weights`.


# %%
def elastic_net(inputs, target, strength, mix):
    weights = np.zeros(inputs.shape[1])
    for _ in range(2000):
        for j in range(len(weights)):
            # BEGIN SOLUTION
            weights[j] = 0
            pull = np.mean(inputs[:, j] * (target - inputs @ weights))
            weights[j] = soft_threshold(pull, strength * mix) / (1 + strength * (1 - mix))
            # END SOLUTION
    return weights


# %%
lab.elastic_net.check(elastic_net)

# %% [markdown]
# ## 5. The score
#
# Missing by 100 cycles matters more for a cell that lives 400 than for one that lives 2000. Return
# the mean absolute error in percent of the observed life.
#
# *Hint:* if a cell lived 500 cycles and you predicted 600, its error is 20.


# %%
def mean_percent_error(observed, predicted):
    # BEGIN SOLUTION
    return 100 * np.mean(np.abs(predicted - observed) / observed)
    # END SOLUTION


# %%
lab.mean_percent_error.check(mean_percent_error)

# %% [markdown]
# ## Your model on the real cells
#
# The cell below fits your net to 41 training cells at four strengths, and scores it on 40 cells of
# a later batch. Your `seed` chooses the 41 from the two earlier batches. The first of the six
# features is the one that you wrote in part 1.

# %%
your = checked_answers(globals(), lab)  # Your functions, checked once more.
cells = lab.load_cells()
life, split = cells.pop("cycle_life").to_numpy(), own_split(cells.pop("split"), seed, "secondary")
features, train, test = cells.to_numpy(), split == "train", split == "secondary"
inputs, log_life = your.standardise(features[train], features), np.log10(life[train])

for strength in (0.0001, 0.01, 0.1, 1):
    weights = your.elastic_net(inputs[train], log_life - log_life.mean(), strength, 0.5)
    predicted = 10 ** (inputs @ weights + log_life.mean())
    print(
        f"Strength {strength:g} keeps {np.count_nonzero(weights)} features, and errs by "
        f"{your.mean_percent_error(life[train], predicted[train]):.1f}% on the training cells and "
        f"{your.mean_percent_error(life[test], predicted[test]):.1f}% on the later batch."
    )

# %% [markdown]
# A strong penalty removes every feature, and the model then gives each cell the same life. That
# line is the error to beat. A weak penalty fits the training cells best, which need not make it
# best on new cells.
#
# It is tempting to pick the strength that scored best on the later batch. Why would that batch
# then no longer be a test? The chapter shows how cross-validation chooses without it.
