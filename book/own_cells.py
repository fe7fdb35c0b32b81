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
# # Predict your own cells
#
# **How long will my cell live?** The way to an answer depends on what you have.
#
# | You have | Use |
# | --- | --- |
# | 100 cycles of an A123 APR18650M1A, discharged at 4C to 2.0 V near 30 °C | `predict` |
# | Any other cell, and 25 or so finished cells like it | `fit`, then `predict --model` |
# | Either of these, and a few finished cells of the same batch | Add `--reference` |
# | Cells that are well into their test | [`forecast`](running_cells.ipynb) |
#
# This chapter tries the first three on real measurements. You will learn to tell whether a model of
# your cells is worth using, and why five finished cells of a new batch are worth waiting for.

# %% tags=["parameters"]
seed = 0  # Draws the cells that play your lab's, and the references.
quick = False  # Use one draw of the cells in the first exercise.
path = ""  # A cycler export, or one cell's folder. Empty uses one of the 124 cells.

# %% tags=["hide-input"]
# Load the cells, and make a scratch folder in which the commands below will run.
import io
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from analysis import CycleLifeRegressor, load_dataset, predict, read_cell
from analysis.cli import main
from analysis.data import clean
from analysis.data.sets import attia2020, left_out_note, stroebl2024
from analysis.display import (
    has_measurements,
    predicted_against_observed,
    show_figure,
    show_note,
    show_source,
    show_table,
    show_text,
)
from analysis.evaluation import coverage_percent, mape_percent
from analysis.prediction import four_batch_catalogue, four_batch_features, load_model
from analysis.report import (
    FIGURE_ALT,
    PARAMETERS,
    against_training,
    fit_report,
    on_a_sample,
    on_the_misses,
    with_outcomes,
)
from analysis.teaching import start_notebook

start_notebook(globals(), PARAMETERS)
data, nca, fourth_batch = load_dataset(), stroebl2024.load(), attia2020.load()
show_source(data, quick, "one draw of the cells in the first exercise.")

scratch = TemporaryDirectory()
folder = Path(scratch.name)


def cyclelife(arguments):
    """Run the command in the scratch folder, as a terminal would."""
    with chdir(folder), redirect_stdout(io.StringIO()) as output, redirect_stderr(output):
        status = main(arguments.split())
    print(f"$ cyclelife {arguments}\n{output.getvalue()}")
    assert status == 0


# %% [markdown]
# ## With the built-in model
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
# The default model is that of release 0.2, so that earlier results stay the same. The
# [benchmark](benchmark.ipynb) scores a newer design, which `--model four-batches-2` and `fit` use.
#
# Python gives the same. To run the next lines on your file, use
# `cyclelife run own_cells -p path my_cell.csv`. Without one they take the cell b3c0. It is among
# the training cells, so it shows the output and not the accuracy.

# %%
if path or has_measurements(data, "the prediction for b3c0"):
    cell = read_cell(path) if path else data.cells["b3c0"].up_to(100)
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
# ## Fit a model to your cells
#
# The built-in model knows one kind of cell. For another, `fit` learns from those that you have
# already tested. It takes the voltage window from their curves, so the chemistry and the size do
# not matter. Two discharges a cell are enough, an early and a late one at the same current.
#
# ### List the cells
#
# The 4.9 Ah NCA cells of [Stroebl et al. (2024)](https://doi.org/10.1038/s41597-024-03859-z) play
# our lab's. Like many labs, we have only their *check-ups*, the standard discharges that interrupt
# a long test, and we use the first two. These cells never fall to 80%, so a life here is the charge
# passed, in Ah, until the capacity is 95%. Any unit serves, as long as all cells share it.
#
# The commands read files, so we first write each cell as a cycler would. The voltages and charges
# are the measured ones. The set records no times, so we derive those from a steady current,
# and count a cycle for each 4.9 Ah passed.


# %% tags=["hide-input"]
# Write exports and lists, as a cycler and a spreadsheet would.
def write_export(name, curves_ah, current_a):
    """Write one row for each voltage of each discharge."""
    rows = curves_ah.cummax(axis="columns").stack().rename("charge_ah").reset_index()
    hours = (3 * curves_ah.max(axis=None) * rows["cycle"] + rows["charge_ah"]) / current_a
    columns = {"Time (h)": hours, "Cycle": rows["cycle"], "Voltage (V)": rows["voltage_v"]}
    pd.DataFrame(columns | {"Current (A)": -current_a}).to_csv(folder / f"{name}.csv", index=False)


def write_lives(file_name, lives, **columns):
    table = pd.DataFrame({"path": lives.index + ".csv", "cycle_life": lives, **columns})
    table.to_csv(folder / file_name, index=False)
    print(*(folder / file_name).read_text("utf-8").splitlines()[:6], sep="\n")


# %% [markdown]
# `LIVES.csv` has a row for each cell. One that outlived its test has a life like `>15000`, which
# `fit` takes as a lower bound. Leaving such cells out would make every prediction too short.
#
# Two optional columns name cells that belong together, and `fit` then never tests on a cell whose
# fellows it has learnt from. `batch` is for cells that were bought and stored together. `protocol`
# is for *twins*, cells that were tested under the same conditions and so nearly repeat each other.
# We list the cells of 16 conditions, and keep the others for later.

# %%
if nca:
    for name, measured in nca.cells.items():
        write_export(name, measured.full_curves_ah.iloc[:2], current_a=1.0)
    conditions = nca.catalogue["twins"].drop_duplicates().sample(16, random_state=seed)
    listed = nca.catalogue[nca.catalogue["twins"].isin(conditions)]
    reached = listed["life_ah"].fillna(listed["throughput_ah"])
    marks = np.where(listed["life_ah"].isna(), ">", "")
    write_lives("LIVES.csv", marks + reached.map("{:.0f}".format), protocol=listed["twins"])
else:
    show_note(left_out_note("stroebl2024", "fit and --model, on the NCA cells"))

# %% [markdown]
# ### Fit, and read the verdict
#
# `fit` also *cross-validates* the model: it predicts each cell from a fit to the others. Compare
# that error with the next line, the error of giving every cell the mean life. A model that does not
# clearly beat the mean has learnt nothing from the curves, and `fit` says so in a warning.

# %%
if nca:
    cyclelife("fit LIVES.csv --out model.json")

# %% [markdown]
# With `--report fit.html` it also writes a page with the next two figures, and each cell's error.

# %% tags=["hide-input"]
if nca:
    own_model = load_model(folder / "model.json")
    show_figure(
        fit_report.held_out_errors(own_model),
        f"Cross-validated predictions for the {len(own_model.cells)} listed NCA cells, with "
        f"lives in Ah. On the finished ones the model errs by {own_model.error_percent:.0f}% on "
        f"average, and the mean life by {own_model.baseline_error_percent:.0f}%.",
        alt=fit_report.ERRORS_ALT,
    )

# %% tags=["hide-input"]
if nca:
    show_figure(
        fit_report.reliance_bars(own_model),
        "What the model relies on: how far its predictions move when the cells swap one "
        "measurement. In this set the cycles between two check-ups depend on the test conditions, "
        "so they tell of life too. Where every cell has the same schedule, they tell nothing.",
        alt=fit_report.RELIANCE_ALT,
    )

# %% [markdown]
# ### Predict new cells with `--model`
#
# The model file holds all that a prediction needs. The interval comes from the cross-validated
# errors, and the domain from the range of the listed cells.

# %%
if nca:
    unseen = nca.catalogue.drop(listed.index)["life_ah"].dropna()
    three = unseen.sample(3, random_state=seed)
    cyclelife(f"predict {' '.join(three.index + '.csv')} --model model.json")

# %% [markdown]
# These cells have finished too, so we can check the answers.

# %% tags=["hide-input"]
if nca:
    results = predict([folder / f"{name}.csv" for name in unseen.index], folder / "model.json")
    found = pd.DataFrame(results, unseen.index).assign(life=unseen, twins=nca.catalogue["twins"])
    found = with_outcomes(found)
    headings = {"life": "Observed", "cycle_life": "Predicted", "low": "Low", "high": "High"}
    shown = found.loc[three.index, list(headings)].rename(columns=headings)
    show_table(shown, "The three cells' lives and 90% intervals, in Ah.", "{:.0f}")
    show_text(on_a_sample(found, three.index))
    show_text(on_the_misses(found, reached, len(conditions)))
    mean_life = np.full(len(unseen), own_model.cells["baseline"].mean())
    show_text(f"""
        On these cells the model errs by {mape_percent(unseen, found["cycle_life"]):.0f}%, where its
        cross-validation gave {own_model.error_percent:.0f}%; the mean life errs by
        {mape_percent(unseen, mean_life):.0f}%. All of this rests on
        {len(conditions)} conditions, so try another seed. It also leaves out the
        {len(nca.catalogue) - len(listed) - len(unseen)} unseen cells that outlived their test,
        whose lives nobody knows.
    """)

# %% [markdown]
# ## Correct a new batch with `--reference`
#
# Cells that were bought, stored and tested together tend to live longer, or shorter, than predicted
# *together*. Their early cycles do not reveal this shared *level*, but a few of them that have
# finished do. These *references* go in a list like `LIVES.csv`.
#
# We return to the A123 cell, and to a fourth batch of it that
# [Attia et al. (2020)](https://doi.org/10.1038/s41586-020-1994-5) measured. The default model has
# learnt from that batch, so we ask for `three-batches`, which has not. Five cells drawn at random
# are the references, and we predict a sixth without them and with them. Their public curves
# start at cycle 2, on which the reader remarks.

# %%
catalogue = four_batch_catalogue()
new_lives = catalogue.query("batch == 4")["cycle_life"].sample(frac=1, random_state=seed)
references, others = new_lives[:5], new_lives[5:]

if fourth_batch:
    for name in new_lives.index[:6]:
        curves_ah = clean(fourth_batch.cells[name], 100).capacity_curves_ah
        write_export(name, curves_ah.loc[:100].iloc[:, ::3], current_a=4.4)
    write_lives("REFERENCES.csv", references)
    print()
    for option in ("", "--reference REFERENCES.csv"):
        cyclelife(f"predict {others.index[0]}.csv --model three-batches {option}")
else:
    show_note(left_out_note("attia2020", "--reference, on the fourth batch's curves"))

# %% tags=["hide-input"]
if fourth_batch:
    sixth, life = folder / f"{others.index[0]}.csv", others.iloc[0]
    tries = [predict(sixth, "three-batches", each)[0] for each in (None, folder / "REFERENCES.csv")]
    before, after = ("inside" if each.low <= life <= each.high else "outside" for each in tries)
    plain_miss, own_miss = (abs(each.cycle_life / life - 1) for each in tries)
    show_text(f"""
        The cell lived {life:.0f} cycles. Without the references the prediction is {plain_miss:.0%}
        off, and that life lies {before} the interval. With them it is {own_miss:.0%} off, and the
        life lies {after}. References correct a batch's average, so a single cell may gain or lose.
    """)

# %% [markdown]
# References remove most of the doubt about the level, which narrows the interval unless they
# disagree among themselves. It never closes, since each cell still scatters around its batch. One
# reference could be unlucky, so it moves the level only part of the way, and one that is far from
# the others is named and left out. If the references' lives spread more widely than predicted, or
# less, the correction also tilts a little to match.
#
# ## The same in Python
#
# `CycleLifeRegressor` is the estimator behind `fit`, and follows scikit-learn's conventions:
#
# ```python
# cells = [read_cell(path) for path in paths]
# model = CycleLifeRegressor().fit(cells, lives, groups=batches)
# model.predict_interval([read_cell("new_cell.csv")], level=0.9)
# model.save("model.json")
# ```
#
# A table of the cells' features serves in place of the cells, so the rest of this chapter runs
# without any measurements. One cell says little, so we now fit to the first three batches and
# predict all the other cells of the fourth. The model was designed with that batch in view, so this
# is cross-validation; the [benchmark](benchmark.ipynb) has the one blind test.

# %%
features, known = four_batch_features(), catalogue.query("batch != 4")
model = CycleLifeRegressor(seed).fit(features.loc[known.index], known["cycle_life"], known["batch"])
corrected = model.with_references(features.loc[references.index], references)

new_features, scores, predictions = features.loc[others.index], {}, {}
for label, each in {"No references": model, "Five references": corrected}.items():
    predictions[label] = pd.Series(each.predict(new_features), others.index)
    low, high = each.predict_interval(new_features).T
    scores[label] = {
        "Error": mape_percent(others, predictions[label]),
        "Inside the interval": coverage_percent(others, low, high),
        "Its width": 100 * ((high - low) / others).mean(),
    }
show_table(pd.DataFrame(scores).T, "The fourth batch. Widths are shares of the life.", "{:.1f}%")

# %% tags=["hide-input"]
show_figure(
    predicted_against_observed(others, predictions, pd.Series("fourth batch", others.index)),
    "References move the whole batch, and may tilt it. The scatter of single cells remains.",
    alt="Two plots of predicted against observed life for the fourth batch, without references and "
    "with five. The cloud of points keeps roughly its shape, and shifts against the diagonal.",
)

# %% [markdown]
# That is one draw of five cells, and another may do better or worse. The
# [benchmark](benchmark.ipynb) averages many draws, over all four batches.
#
# ## Exercises
#
# **1. How many cells are enough?** Let batch 3 play a lab. Fit to 5, 10 and 25 of its cells, and
# test on 15 others. One draw would mislead, so average over several.

# %% tags=["solution"]
# Solution
lives = catalogue.query("batch == 3")["cycle_life"]
random, draws = np.random.default_rng(seed), []
draw_count = 1 if quick else 6
for _ in range(draw_count):
    lives = lives.sample(frac=1, random_state=random)
    own, errors = features.loc[lives.index], {}
    for count in (5, 10, 25):
        fitted = CycleLifeRegressor(seed).fit(own[:count], lives[:count])
        errors[count] = mape_percent(lives[25:], fitted.predict(own[25:]))
    draws.append(errors | {"mean": mape_percent(lives[25:], np.full(15, lives[:25].mean()))})
usual = pd.DataFrame(draws).mean()
show_text(f"""
    {"In the one draw of this quick run" if quick else f"Over {draw_count} draws"}, the error is
    {usual[5]:.1f}% with 5 cells, {usual[10]:.1f}% with 10 and {usual[25]:.1f}% with 25, against
    {usual["mean"]:.1f}% for the mean life. With few cells, much depends on which ones you happen to
    have. Nor can they tell you how good the model is, or give a 90% interval, which is why `fit`
    asks for ten, and recommends 25.
""")

# %% [markdown]
# **2. Can `fit` be fooled?** Shuffle the 25 lives, so that the curves say nothing about them, and
# fit again. What does the estimator report?

# %% tags=["solution"]
# Solution
shuffled = np.random.default_rng(seed).permutation(lives[:25])
fooled = CycleLifeRegressor(seed).fit(own[:25], shuffled)
verdicts = [warning for warning in fooled.warnings_ if "no better" in warning]
verdict = (
    f"It warns: “{verdicts[0]}”" if verdicts else "Chance fools it this time: it has no doubt."
)
show_text(f"""
    {verdict} Its cross-validated error is {fooled.error_percent_:.1f}%, where the true lives gave
    {fitted.error_percent_:.1f}%. A flexible model can follow any lives that it is fitted to, so
    only cells that were held out show whether it has learnt anything.
""")

# %% [markdown]
# **3. What does a typing error cost?** Add a zero to the life of one reference. Compare the
# estimator's correction with the plain mean of the five ratios of observed to predicted life.

# %% tags=["solution"]
# Solution
typed, reference_features = references * [10, 1, 1, 1, 1], features.loc[references.index]
guarded = model.with_references(reference_features, typed)
plain = (typed / model.predict(reference_features)).mean() * model.predict(new_features)
left_out = " and ".join(typed.index[guarded.correction_.odd]) or "no reference"
show_text(f"""
    The plain mean errs by {mape_percent(others, plain):.0f}% on the other cells. The estimator
    leaves out {left_out} as odd, and errs by
    {mape_percent(others, guarded.predict(new_features)):.1f}%. It can do so because the training
    cells have shown it how far the cells of one batch scatter.
""")
