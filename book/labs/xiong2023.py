# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Lab: a weighted least-squares SVM
#
# In this lab you write the model of
# [Xiong et al. (2023)](https://doi.org/10.1016/j.est.2023.106790) in four small functions, and use
# it to predict the lives of real cells from one number: the area that a cell's discharge curve
# loses between cycles 10 and 100. [The chapter](../xiong2023.ipynb) explains the idea.
#
# Run the cells from the top, each with Shift+Enter. Where a function is left blank, put your code
# in place of `raise NotImplementedError`, run that cell, and run the check below it. A check calls
# your function on small made-up inputs, so any right answer passes. The lab needs no download.

# %% tags=["parameters"]
seed = 0  # Deals the real cells at the end. 0 is the paper's split; choose your own number.

# %%
import numpy as np

from analysis.display import new_figure, show_figure, show_text
from analysis.papers.xiong2023 import lab
from analysis.teaching import checked_answers, own_split, start_notebook

_ = start_notebook(globals())

# %% [markdown]
# ## 1. The kernel
#
# The model predicts a cell's life from the cells that are like it. The kernel says how alike two
# cells with areas $x$ and $x'$ are: $K(x, x') = e^{-\gamma (x - x')^2}$. It is 1 for equal areas,
# and falls towards 0 as they move apart.
#
# *Hint:* `left[:, None] - right` is a table with a row for each of `left` and a column for each of
# `right`.


# %%
def kernel(left, right, gamma):
    """Return the kernel of every pair, as an array of shape (len(left), len(right))."""
    # BEGIN SOLUTION
    return np.exp(-gamma * (left[:, None] - right) ** 2)
    # END SOLUTION


# %%
lab.kernel.check(kernel)

# %% [markdown]
# ## 2. The linear system
#
# The prediction is $b + \sum_i a_i K(x, x_i)$, with one coefficient $a_i$ for each training cell.
# Given the training lives $y$, a penalty $C$ on errors and a weight $v_i$ for each cell, the
# coefficients solve
#
# $$
# \begin{pmatrix} 0 & \mathbf{1}^\top \\ \mathbf{1} & K + \operatorname{diag}\frac{1}{C v_i}
# \end{pmatrix} \begin{pmatrix} b \\ a \end{pmatrix} = \begin{pmatrix} 0 \\ y \end{pmatrix}.
# $$
#
# *Hint:* start from a square array of ones that is one larger than `K`, and overwrite its corner
# and its lower right block. Then call `np.linalg.solve`.


# %%
def solve(K, y, C, v):
    """Return the number b and the array a."""
    # BEGIN SOLUTION
    system = np.ones((len(y) + 1, len(y) + 1))
    system[0, 0] = 0
    system[1:, 1:] = K + np.diag(1 / (C * v))
    solution = np.linalg.solve(system, np.append(0, y))
    return solution[0], solution[1:]
    # END SOLUTION


# %%
lab.solve.check(solve)

# %% [markdown]
# ## 3. The weights
#
# A cell that the first fit misses badly may be an outlier, so the second fit trusts it less. The
# yardstick is the robust deviation: 1.48 times the median absolute deviation (MAD), which is the
# median distance of the errors from their own median.
#
# An error of up to 2.5 robust deviations, in either direction, has the weight 1. From there the
# weight falls along a straight line that would reach 0 at 3 deviations, but it never goes below
# 0.0001.
#
# *Hint:* write the straight line for all the errors, and let `np.clip` do the rest.


# %%
def weights(errors):
    """Return an array with one weight for each error."""
    # BEGIN SOLUTION
    deviation = 1.48 * np.median(np.abs(errors - np.median(errors)))
    return np.clip((3 - np.abs(errors) / deviation) / (3 - 2.5), 1e-4, 1)
    # END SOLUTION


# %%
lab.weights.check(weights)

# %% [markdown]
# ## 4. The scores
#
# The paper measures each error as a percentage of the cell's observed life. It reports their mean
# absolute value (MAE), and the root of their mean square (RMSE).
#
# *Hint:* work out the array of percentages first.


# %%
def scores(observed, predicted):
    """Return the MAE and the RMSE, both in percent."""
    # BEGIN SOLUTION
    errors = 100 * (predicted - observed) / observed
    return np.abs(errors).mean(), np.sqrt(np.mean(errors**2))
    # END SOLUTION


# %%
lab.scores.check(scores)

# %% [markdown]
# ## Your model on the real cells
#
# These cells were measured by [Severson et al. (2019)](https://doi.org/10.1038/s41560-019-0356-8).
# The next cell joins your functions into the whole method. It fixes $C$ and $\gamma$ at moderate
# values, where the chapter tunes them.

# %%
your = checked_answers(globals(), lab)  # Your functions, checked once more.
cells = lab.load_cells()
area, life = cells["area_ah_v"].to_numpy(), cells["cycle_life"].to_numpy()


def predict(is_train, new_area, C=100, gamma=0.05):
    mean, deviation = area[is_train].mean(), area[is_train].std()
    x, y = (area[is_train] - mean) / deviation, life[is_train]
    K = your.kernel(x, x, gamma)
    b, a = your.solve(K, y, C, np.ones(len(y)))
    b, a = your.solve(K, y, C, your.weights(y - (K @ a + b)))
    return your.kernel((new_area - mean) / deviation, x, gamma) @ a + b


is_train = own_split(cells["split"], seed) == "train"
whose = "your" if seed else "the paper's"
grid = np.linspace(area.min(), area.max(), 100)
figure = new_figure(3.2, 6)
axes = figure.subplots()
axes.plot(area[is_train], life[is_train], "o", label="training cells")
axes.plot(area[~is_train], life[~is_train], "s", label="test cells")
axes.plot(grid, predict(is_train, grid), label="your model")
axes.set(xlabel="Area lost (Ah·V)", ylabel="Life (cycles)")
axes.legend()
show_figure(
    figure,
    f"Your model, on {whose} split.",
    alt="Life falls as the lost area grows. A smooth curve passes through the scattered cells.",
)

# %% [markdown]
# Ten test cells are few. To see how much the score owes to which cells they are, we shuffle the
# split 200 times.

# %%
mae, rmse = your.scores(life[~is_train], predict(is_train, area[~is_train]))
dummy_mae, _ = your.scores(life[~is_train], np.full((~is_train).sum(), life[is_train].mean()))
random = np.random.default_rng(seed)
shuffled = [random.permutation(is_train) for _ in range(200)]
maes = [your.scores(life[~split], predict(split, area[~split]))[0] for split in shuffled]
low, typical, high = np.percentile(maes, [2.5, 50, 97.5])
show_text(f"""
    On {whose} split your model has an MAE of {mae:.1f}% and an RMSE of {rmse:.1f}%. Predicting
    the mean life gives an MAE of {dummy_mae:.1f}%, so the difference is what the area tells you.

    Over the shuffled splits the median MAE is {typical:.1f}%, and 95% of them lie between
    {low:.1f}% and {high:.1f}%. The paper reports 8.6%. The method was the same every time, so a
    score from ten cells says a good deal about which cells they were.
""")
