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
# # Cells that are still running
#
# **Most cells of a real study have not finished. How long will they live, and which tests can
# stop?** The papers of this book predict once, at cycle 100. An engineer knows more each day, and
# a forecast should use all of it.
#
# In this chapter you will learn why the finished cells mislead, how to forecast a life from the
# fade so far, how the error falls as a test goes on, and how much test time a forecast can save.
# The same method is one command, `cyclelife forecast`, which has
# [its own page](reference/forecasting.md).

# %% tags=["parameters"]
seed = 0  # Chooses the cells of each study, and the cycle at which each is cut.
quick = False  # Draw one study of each set, and stop tests early in one batch only.
draws = 2  # How many studies are drawn from each set of cells.
study_size = 40  # The cells in a study, from 10 up; a smaller set gives all that it has.
reviews = 4  # How often a study is reviewed, to stop the tests whose verdict is sure.

# %% tags=["hide-input"]
# Run every trial with the parameters above. It takes about half a minute.
import numpy as np
import pandas as pd
from sklearn.linear_model import RidgeCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from analysis import forecast, load_dataset
from analysis.display import (
    has_measurements,
    new_figure,
    show_figure,
    show_note,
    show_source,
    show_table,
    show_text,
)
from analysis.forecasting import (
    PARAMETERS,
    PUBLISHED_RECORDS,
    by_third,
    calibration,
    figures,
    gather_evidence,
    scores,
)
from analysis.teaching import start_notebook

_ = start_notebook(globals(), PARAMETERS)
data = load_dataset()
found = gather_evidence(seed, quick, draws, study_size, reviews)
show_source(data, quick, "one study of each set, and tests are stopped early in one batch only.")

if measured := has_measurements(data, "every forecast of this chapter"):
    plain, with_curves = found.lfp[~found.lfp["curves"]], found.lfp[found.lfp["curves"]]
    overall, tests = scores(plain), found.tests
    saved = 1 - tests["cycles"].sum() / tests["full_cycles"].sum()
    show_text(f"""
        From capacities alone, the lives of running LFP cells are forecast with a mean error of
        **{overall["error"]:.1f}%**, and with their early discharge curves
        **{scores(with_curves)["error"]:.1f}%**. The 90% interval holds {overall["held"]:.0f}% of
        the lives. Stopping each test once its verdict is 95% sure saves **{saved:.0%}** of the
        cycles, and gets {tests["wrong"].sum()} of {len(tests)} verdicts wrong.
    """)

# %% [markdown]
# ## The idea
#
# ### The finished cells are the short-lived ones
#
# Suppose that each of Severson's cells had been started on a day of its own, and that we look at
# the study today. A cell has finished only if its life is shorter than the cycles that it has had
# time for. The life of any other is *censored*: all we know is a lower bound.

# %%
all_lives = data.catalogue["cycle_life"]
time_for = np.random.default_rng(seed).uniform(0.35, 1.25, len(all_lives)) * all_lives.median()
has_ended = all_lives <= time_for

figure = new_figure(2.6)
axes = figure.subplots()
groups, labels = [all_lives[has_ended], all_lives[~has_ended]], ["Finished", "Still running"]
bars = axes.hist(groups, np.arange(100, 2400, 100), stacked=True, label=labels)[2]
for bar in bars[1]:
    bar.set(hatch="//", edgecolor="white")
axes.set(xlabel="True life (cycles)", ylabel="Cells")
axes.legend()
show_figure(
    figure,
    f"The {has_ended.sum()} finished cells lived {groups[0].mean():.0f} cycles on average. All "
    f"{len(all_lives)} will have lived {all_lives.mean():.0f}.",
    "A histogram of true lives, split into finished and running cells.",
)

# %% [markdown]
# ### Forecast what is left
#
# A cell has run $t$ cycles, and will live $L$. We forecast
#
# $$y = \log \frac{L - t}{t}, \qquad \text{so that} \qquad L = t\,(1 + e^{y}).$$
#
# Whatever $y$ is, the life lies after today. And $y$ means the same for a cell that lives 50 cycles
# as for one that lives 10,000: at $y = 0$, the cell is half way.
#
# The inputs describe the fade so far: the capacity lost, the capacity left above the limit, and the
# *pace* over several recent stretches. A pace is a slope times $t$. One finished cell gives many
# examples, since we can cut its record at any cycle, called a *landmark*, and know its $y$ there.
#
# ## Build it
#
# Here is one study, of one batch of LFP cells whose life ends at 0.88 Ah. Each cell is cut at a
# cycle drawn evenly between 0.35 and 1.25 times the batch's median life, whatever its own life is.

# %%
LIMIT_AH = 0.88
records = {cell.name: cell.summary["discharge_capacity_ah"].dropna() for cell in found.example}
life = found.lives[list(records)]
done = [name for name, record in records.items() if record.index[-1] >= life[name] - 1]
running = [name for name in records if name not in done]

if measured:
    figure = new_figure()
    axes = figure.subplots()
    for names, style, label in ((done, "C7:", "Finished"), (running, "C0-", "Still running")):
        for name in names:
            smooth = records[name].rolling(9, center=True, min_periods=1).median()
            axes.plot(smooth, style, linewidth=1, label=label if name == names[0] else None)
    axes.axhline(LIMIT_AH, color="black", linewidth=0.8)
    axes.set(xlabel="Cycle", ylabel="Capacity (Ah)", ylim=(0.86, 1.1))
    axes.legend()
    show_figure(
        figure,
        f"The study today: {len(done)} cells have reached the limit, and {len(running)} have not.",
        "Capacity against cycle for each cell, with a line at the limit.",
    )

# %% [markdown]
# **Step 1: describe a cell at cycle $t$.** The record is cut *before* it is smoothed. Otherwise
# later cycles would leak into the description, and every score below would be too good.


# %%
def describe(record, t):
    known = record.loc[:t].rolling(5, min_periods=1).median()
    paces = []
    for start in (0.5, 0.8, 0.95):
        stretch = known.loc[start * t :]
        paces.append(-np.polyfit(stretch.index, stretch, 1)[0] * t)
    lost, left = known.iloc[:50].median() - known.iloc[-1], known.iloc[-1] - LIMIT_AH
    return np.log(np.clip([lost, left, *paces], 0, None) + 0.002)


# %% [markdown]
# **Step 2: a guess to beat.** Extend the latest slope in a straight line to the limit.
#
# **Step 3: learn from the finished cells.** Cut each at eight landmarks, and fit a ridge regression
# of $y$ on the description. With no finished cell, only the straight line is left.

# %%
if measured:
    t = pd.Series({name: records[name].index[-1] for name in running})
    today = np.array([describe(records[name], t[name]) for name in running])
    guesses = pd.DataFrame({"Straight line": t * (1 + np.exp(today[:, 1] - today[:, -1]))})

if measured and done:
    cuts = [
        (name, int(share * life[name])) for name in done for share in np.linspace(0.25, 0.95, 8)
    ]
    inputs = [describe(records[name], cut) for name, cut in cuts]
    y = [np.log(life[name] / cut - 1) for name, cut in cuts]
    ridge = make_pipeline(StandardScaler(), RidgeCV()).fit(inputs, y)
    guesses["Ridge"] = t * (1 + np.exp(ridge.predict(today)))

# %% [markdown]
# **Step 4: the full method.** `analysis.forecast` also learns $y$ at landmarks, and adds four
# things.
#
# 1. It starts from a guess that needs no finished cell: the fade extended with its curvature, and
#    corrected by public cells if those fade alike. Public cells never get their own batch.
# 2. A Gaussian process, which is a regression that can bend, learns how far off that guess is.
# 3. The running cells teach too. Each is given its forecast as its life, and counts for less the
#    less sure that is. So the model also sees how long-lived cells looked when they were young.
# 4. Each finished cell is forecast without itself, and those misses set the width of the intervals.

# %%
if measured:
    result = forecast(found.example, f"{LIMIT_AH}Ah", target=round(found.lives.median()))
    table = result.table().set_index("name")
    guesses["Full method"] = table.loc[running, "cycle_life"].astype(float)
    misses = 100 * (guesses.div(life[running], axis=0) - 1).abs()

    figure = new_figure(2.9)
    panels = figure.subplots(1, guesses.shape[1], sharex=True, sharey=True)
    for axes, method in zip(panels, guesses, strict=True):
        axes.scatter(life[running], guesses[method], s=14)
        axes.axline((1, 1), (2, 2), color="grey", linewidth=0.8)
        axes.set(title=f"{method}: {misses[method].mean():.1f}%", xlabel="True life (cycles)")
    panels[0].set(ylabel="Forecast life (cycles)", xlim=(0, None))
    panels[0].set_ylim(0, highest := 2 * life.max())
    beyond = (guesses > highest).any(axis=1).sum()
    show_figure(
        figure,
        f"The {len(running)} running cells, with each method's mean error. A straight line cannot "
        "see a knee coming." + f" Cells with a forecast off the top: {beyond}." * bool(beyond),
        "Forecast against true life, in a panel for each method.",
    )

# %% [markdown]
# **Step 5: the knee.** The knee is the cycle at which the fade turns steep. We put it where two
# joined straight lines fit the curve best. For a running cell that curve is partly forecast. Here
# we find each finished cell's knee by trying every joint, and check the package against it.


# %%
def knee(record, end):
    cycles = np.linspace(record.index[0], end, 100)
    smooth = record.rolling(9, center=True, min_periods=1).median()
    capacity = np.interp(cycles, smooth.index, smooth)

    def misfit(joint):
        lines = np.column_stack([np.ones(100), cycles, np.maximum(cycles - joint, 0)])
        return np.linalg.lstsq(lines, capacity)[1][0]

    return min(cycles[5:-3], key=misfit)


if measured and done:
    by_hand = pd.Series({name: knee(records[name], life[name]) for name in done})
    gap = ((by_hand - table["knee_cycle"].astype(float)) / life).abs().dropna()
    assert (gap < 0.02).all()
    show_text(f"The {len(gap)} knees agree with the package's within {gap.max():.1%} of the life.")

# %% [markdown]
# ### From forecasts to decisions
#
# Say that a cell passes if it reaches a target, here its batch's median life. A test can stop when
# the cell is past the target, or when its chance of passing is over 95% or under 5%.

# %%
if measured:
    show_figure(
        figures.whole_study(result),
        f"The study against a target of {result.target} cycles, with 90% intervals. Of its running "
        f"tests, {sum(cell.can_stop for cell in result.cells)} can stop.",
        "A row for each cell, with its cycles run, its forecast life and its interval.",
    )

# %%
if measured:
    some = sorted((cell for cell in result.cells if not cell.finished), key=lambda c: c.cycles_run)
    show_figure(
        figures.fade_curves(result, some[:: max(len(some) // 4, 1)][:4]),
        "Some running cells, the youngest first: the capacity so far (solid), its forecast "
        "(dashed) with a 90% band, the knee (diamond) and the target (dotted).",
        "Small plots of capacity against cycle, each continued by a forecast and its band.",
    )

# %% [markdown]
# ## How good are the forecasts?
#
# We draw more studies in the same way, from each set of cells, and score every running cell. The
# error is the mean miss in percent of the true life. *Late* cells are past 75% of their life. The
# NMC and NCA cells were aged under many conditions and are known only at check-ups; their lives end
# at 80% and 95% of their first capacity.

# %% tags=["hide-input"]
# Score the trials of each set.
NAMES = {"error": "Error (%)", "late error": "Late error (%)", "held": "Intervals that held (%)"}
rows, stages = {}, {}
if measured:
    rows = {f"{name}, capacities alone": scores(each) for name, each in plain.groupby("set")}
    stages = {"LFP, capacities alone": plain, "LFP, with early curves": with_curves}
if len(found.check_ups):
    stages |= dict(list(found.check_ups.groupby("set")))
rows |= {name: scores(each) for name, each in stages.items()}

if rows:
    summary = pd.DataFrame(rows).T
    shown = summary[list(NAMES)].rename(columns=NAMES)
    shown["Later readings in the band (%)"] = summary["band held"]
    shown["Forecasts"] = summary["forecasts"].astype(int)
    caption = f"Running cells, in {found.draws} of each set's studies of up to {study_size} cells"
    show_table(shown, caption, "{:.1f}")
    if declined := int(sum(scores(each)["declined"] for each in stages.values())):
        show_note(f"Another {declined} cells had faded too little, and were given no life.")
for note in found.left_out:
    show_note(note)

# %% [markdown]
# The method was designed with these same cells in view, though on other studies of them, so expect
# somewhat more error on yours. [Its page](reference/forecasting.md) lists the designs that we
# tried, and has these figures over many more studies.
#
# ### The error falls as a test goes on

# %% tags=["hide-input"]
# Plot the error against the share of life that a cell has run.
if stages:
    show_figure(
        figures.error_by_stage(stages),
        "Each point is the mean of the forecasts in one fifth of life, where there are at least "
        f"{figures.FEWEST_FOR_A_POINT}. A cell that is cut early in its life is mostly a "
        "long-lived one, which is the hardest kind.",
        "The mean error against the share of life run, with a line for each set of cells.",
    )

# %% [markdown]
# ### Do the intervals and the chances mean what they say?
#
# An interval should hold nine lives in ten at every stage, and not only on average. Of the cells
# that are given a 20% chance of passing, one in five should pass. A row with few forecasts can be
# far off by chance.

# %% tags=["hide-input"]
# Check the intervals in each third of life, and the chances against what happened.
CHANCES = {"said": "Mean chance (%)", "passed": "Passed (%)", "forecasts": "Forecasts"}
if measured:
    thirds = by_third(plain).rename(columns=NAMES | {"forecasts": "Forecasts"})
    show_table(thirds, "LFP cells from capacities alone, by the share of life run", "{:.1f}")
    chances = calibration(plain).rename(columns=CHANCES)
    show_table(chances, "LFP cells: the chance of reaching the batch's median life", "{:.0f}")
if len(found.check_ups):
    thirds = by_third(found.check_ups).rename(columns=NAMES | {"forecasts": "Forecasts"})
    show_table(thirds, "Cells known only at check-ups, by the share of life run", "{:.1f}")
    chances = calibration(found.check_ups).rename(columns=CHANCES)
    show_table(chances, "Check-ups: the chance of reaching the set's median life", "{:.0f}")

# %% [markdown]
# Where more cells pass than the chance said, the forecast was too gloomy. Expect it to err that
# way, since the cells that finish first, and teach the most, are the short-lived ones.

# %% [markdown]
# ## How much test time can be saved?
#
# Now all cells of a batch start together, and must reach the batch's median life. Without a
# forecast, each runs to the target or to its end. With one, we review the study at even steps from
# cycle 100, and stop each test whose verdict is 95% sure. This is a hard case: at the first reviews
# hardly a cell has finished, a stopped cell never will, and many lives are close to the target.

# %% tags=["hide-input"]
# Add up the cycles with and without stopping.
if measured:
    totals = tests.groupby("set").sum().assign(cells=tests.groupby("set").size())
    savings = pd.DataFrame(
        {
            "Cells": totals["cells"],
            "Stopped early": totals["stopped"],
            "Wrong verdicts": totals["wrong"],
            "Cycles saved (%)": 100 * (1 - totals["cycles"] / totals["full_cycles"]),
        }
    )
    show_table(savings, f"Stopping early, with reviews = {reviews}", "{:.0f}")
    to_the_end = 1 - tests["cycles"].sum() / tests["life"].sum()
    first = scores(found.first_review)
    at_first = "no cell is given a life yet"
    if first["forecasts"]:
        at_first = "the lives are off by {error:.0f}%, and {held:.0f}% of the intervals hold"
    show_text(f"""
        At the first review {at_first.format(**first)}. In all, {saved:.0%} of the cycles are saved.
        Against running every cell to the end of its life, as these studies really did, the saving
        is {to_the_end:.0%}; but then the lives are forecast and not measured.
    """)

# %% [markdown]
# ### Beside the published records
#
# [Fermín-Cueto et al. (2020)](reference/bibliography.md#fermin2020) predict the knee, and
# [Strange and dos Reis (2021)](reference/bibliography.md#strange2021) the cycles left, both
# on these LFP cells. We quote their errors and have not reproduced them. This is no race: each
# column comes from other inputs and other training cells. Ours at cycle 100 learns only from
# *other* batches, unless a cell of the study has already finished.

# %% tags=["hide-input"]
# Put our errors of the knee and of the cycles left beside the published ones.
records_table = PUBLISHED_RECORDS.rename(columns={"published": "published (%)"})
if measured:
    ours = {"at cycle 100": found.first_review, "in running studies": with_curves}
    for when, trials in ours.items():
        errors = scores(trials)[["knee error", "remaining error"]]
        records_table[f"ours {when} (%)"] = errors.to_numpy()
records_table = records_table.rename(columns=str.capitalize)
show_table(records_table, "Mean errors of the knee and of the cycles left", "{:.1f}")

# %% [markdown]
# The cycles left are a harder target than the life. Near the end, a miss of ten cycles is about 1%
# of a life, but may be half of what is left.
#
# ## Exercises
#
# In [the lab](labs/running_cells.ipynb) you write a survival curve and a chance of passing
# yourself, with a check after each step.
#
# **1. What are the other cells worth?** Forecast five running cells of the study each alone, as a
# study of one, and compare the widths of their intervals.

# %% tags=["solution"]
# Solution
if has_measurements(data, "this solution"):
    chosen = [cell for cell in found.example if cell.name in running[:5]]
    alone = pd.concat(forecast(cell, f"{LIMIT_AH}Ah").table() for cell in chosen).set_index("name")
    widths = [(each["high"] - each["low"])[alone.index].astype(float) for each in (alone, table)]
    show_text(f"""
        Alone, the median interval is {widths[0].median():.0f} cycles wide, and within the study
        {widths[1].median():.0f}. A cell alone rests on {" or ".join(sorted(set(alone["basis"])))},
        and its interval must allow for all the ways in which its batch could differ.
    """)

# %% [markdown]
# **2. Can you know the error without knowing the future?** The forecast backtests itself on the
# study's finished cells. Compare that figure with the true error on the running ones.

# %% tags=["solution"]
# Solution
if has_measurements(data, "this solution"):
    promised = "nothing" if result.error_percent is None else f"{result.error_percent:.1f}%"
    show_text(f"""
        The backtest says {promised}, and the true error is {misses["Full method"].mean():.1f}%. A
        backtest sees only cells that have finished, so it is a guide and no promise: it cannot
        know how well the long-lived cells are forecast.
    """)

# %% [markdown]
# **3. What is the study's mean life?** Estimate it from the finished cells alone, and then from all
# the cells, with each running one at its forecast. Compare both with the truth.

# %% tags=["solution"]
# Solution
if has_measurements(data, "this solution"):
    from_finished = f"{life[done].mean():.0f} cycles" if done else "nothing, since there are none"
    show_text(f"""
        The finished cells give {from_finished}, and all the cells give
        {table["cycle_life"].astype(float).mean():.0f}. The truth is {life.mean():.0f}. Leaving out
        the running cells tends to leave out the long lives, and more cells would not cure that.
    """)
