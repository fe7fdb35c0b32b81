# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Lab: Alipour's Gaussian process
#
# In this lab you write the Gaussian process of [Alipour's chapter](../alipour2022.ipynb) yourself,
# in four small functions, and then use it to correct a line's predictions for real cells. It takes
# about an hour.
#
# Run the cells from the top, each with Shift+Enter. Where a function is left blank, put your code
# in place of `raise NotImplementedError`, run that cell, and run the check below it. A check calls
# your function on small made-up inputs, so any right answer passes. The lab needs no download.

# %% tags=["parameters"]
seed = 0  # Deals the real cells at the end. Choose your own number.

# %%
import numpy as np
from sklearn.model_selection import ShuffleSplit

from analysis.papers.alipour2022 import lab
from analysis.teaching import checked_answers, start_notebook

_ = start_notebook(globals())

# %% [markdown]
# ## 1. Which features know something?
#
# A *residual* is what a model missed: the observed value minus its prediction. A feature that
# correlates with the residuals can help to correct them. `inputs` has a row for each cell and a
# column for each feature. Return one True or False for each column: is its correlation with
# `target` stronger than `threshold`, in either direction?
#
# *Hint:* `np.corrcoef(a, b)[0, 1]` is the correlation of two vectors.


# %%
def correlated(inputs, target, threshold):
    # BEGIN SOLUTION
    return np.array([abs(np.corrcoef(column, target)[0, 1]) > threshold for column in inputs.T])
    # END SOLUTION


# %%
lab.correlated.check(correlated)

# %% [markdown]
# ## 2. How alike are two cells?
#
# A *kernel* is 1 for two cells with the same features, and falls towards 0 as they move apart. The
# exponential kernel uses the straight-line distance between them, and a length scale $\ell$:
#
# $$k(x, x') = \exp\left(-\lVert x - x' \rVert / \ell\right)$$
#
# Return the matrix of $k$, with a row for each cell of `left` and a column for each of `right`.
#
# *Hint:* `left[:, None] - right[None]` holds the difference of every pair, and `np.linalg.norm`
# takes an `axis`.


# %%
def kernel(left, right, length):
    # BEGIN SOLUTION
    return np.exp(-np.linalg.norm(left[:, None] - right[None], axis=2) / length)
    # END SOLUTION


# %%
lab.kernel.check(kernel)

# %% [markdown]
# ## 3. The correction
#
# `known` is the kernel matrix $K$ among the training cells, and `cross` is the matrix $K_*$ between
# new cells (rows) and training cells (columns). `noise` is the variance $\sigma_n^2$ of the part of
# each residual $r$ that no other cell shares. Return the correction for each new cell:
#
# $$K_* \left(K + \sigma_n^2 I\right)^{-1} r$$
#
# *Hint:* `np.linalg.solve(A, r)` gives $A^{-1} r$, and `np.eye(n)` is $I$.


# %%
def correction(known, cross, residuals, noise):
    # BEGIN SOLUTION
    return cross @ np.linalg.solve(known + noise * np.eye(len(known)), residuals)
    # END SOLUTION


# %%
lab.correction.check(correction)

# %% [markdown]
# ## 4. How much noise?
#
# The training error cannot choose the noise, because no noise always fits best. The *marginal
# likelihood* can: it is the probability density that the process gave to these $n$ residuals before
# it saw them. With $A = K + \sigma_n^2 I$, return its logarithm:
#
# $$-\tfrac12 r^\top A^{-1} r - \tfrac12 \ln\det A - \tfrac{n}{2} \ln 2\pi$$
#
# *Hint:* `np.linalg.slogdet(A)[1]` is $\ln\det A$, even where the determinant is too small to hold.


# %%
def log_likelihood(known, residuals, noise):
    # BEGIN SOLUTION
    noisy = known + noise * np.eye(len(known))
    misfit = residuals @ np.linalg.solve(noisy, residuals)
    return -(misfit + np.linalg.slogdet(noisy)[1] + len(known) * np.log(2 * np.pi)) / 2
    # END SOLUTION


# %%
lab.log_likelihood.check(log_likelihood)

# %% [markdown]
# ## Your process on the real cells
#
# The cell below holds out 25 of the 124 cells, ten times over. Each time it fits the paper's line
# to the logarithm of life, and corrects it with your process at three levels of noise. Everything
# is chosen on the training cells alone.

# %%
your = checked_answers(globals(), lab)  # Your functions, checked once more.
features = lab.load_cells()
life = features.pop("cycle_life").to_numpy()
scores = {}

for train, test in ShuffleSplit(10, test_size=25, random_state=seed).split(features):
    standardised = (features - features.iloc[train].mean()) / features.iloc[train].std(ddof=0)
    line = lab.fit_line(standardised, train, np.log10(life))
    missed = (np.log10(life) - line)[train]
    residuals = (missed - missed.mean()) / missed.std()
    inputs = standardised.to_numpy()
    chosen = inputs[:, your.correlated(inputs[train], residuals, 0.25)]

    unrelated = np.zeros((len(train), len(train)))
    fitted = {"The line alone": (line, your.log_likelihood(unrelated, residuals, 1.0))}
    for noise in (0.001, 0.1, 0.6):
        # The residuals have variance 1, and what is not noise is left to the kernel.
        cross = (1 - noise) * your.kernel(chosen, chosen[train], 2.0)
        corrections = your.correction(cross[train], cross, residuals, noise)
        likelihood = your.log_likelihood(cross[train], residuals, noise)
        fitted[f"Noise {noise:.1%}"] = line + missed.mean() + missed.std() * corrections, likelihood
    for name, (log_life, likelihood) in fitted.items():
        errors = 100 * np.abs(10**log_life / life - 1)
        scores.setdefault(name, []).append([errors[train].mean(), errors[test].mean(), likelihood])

for name, rows in scores.items():
    train_error, test_error, likelihood = np.median(rows, axis=0)
    print(
        f"{name}: median error {train_error:.1f}% in training and {test_error:.1f}% in test; "
        f"log likelihood {likelihood:.0f}."
    )

# %% [markdown]
# With almost no noise the process passes through every training cell, so its training error is
# near zero whatever it has learnt. The test error does not follow it down. Compare the rows by
# their likelihood instead: it needs no test cell, and it counts a process that bends to every
# residual as a poor explanation.
#
# The paper reports a training error near 1%. After this lab, what does that figure tell you about
# how well its model predicts a new cell?
