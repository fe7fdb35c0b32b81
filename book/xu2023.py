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
# # Xu 2023: a hybrid network with snapshots
#
# **Can a neural network learn, from 41 cells, something that handmade features miss?**
# [Xu et al. (2023)](https://doi.org/10.1109/JAS.2023.123024) let one branch of a network find its
# own features, give a second branch handmade ones, and report the lowest errors of ten methods on
# both of Severson's tests.
#
# In this chapter you will learn to build a network with two branches, to get an ensemble from one
# training run, and to check that a network has learnt before you compare anything with it.

# %% tags=["parameters"]
seed = 0  # Seeds the networks' weights and dropout, and the tuning folds.
quick = False  # Train briefly, with 2 repeats and 2 restarts unless you change those.
repeats = 5  # How many times each network is trained, with a new seed each time.
restarts = 20  # How many times the learning rate falls and starts again.
scaling = "standard"  # Of the handmade features: "standard" as in the code, "min-max" as the text.

# %% tags=["hide-input"]
# Run the whole study with the parameters above. It takes a minute or two.
import numpy as np
import pandas as pd

from analysis import load_dataset
from analysis.display import (
    cells,
    correlation_bars,
    feature_label,
    has_measurements,
    predicted_against_observed,
    show_figure,
    show_source,
    show_table,
    show_text,
)
from analysis.evaluation import severson_split
from analysis.papers import (
    left_unexplained,
    outcome,
    show_claims,
    show_comparison,
    show_headlines,
    show_settings,
    tally,
)
from analysis.papers.xu2023 import (
    LEARNT_BELOW,
    PARAMETERS,
    PUBLISHED_EIGHT,
    RMSES,
    THRESHOLD,
    choose,
    domain_features,
    errors_of,
    errors_of_each,
    figures,
    hybrid_inputs,
    published,
    reproduce,
    tables,
    training_target,
)
from analysis.teaching import start_notebook

changed = start_notebook(globals(), PARAMETERS)
data = load_dataset()
show_source(data, quick, "the networks are only partly trained, so they judge nothing.", changed)
study = reproduce(data, seed, quick, **changed)
comparison, tried, scored = study.comparison, study.experiments, tables.means(study.errors)
life, split = data.catalogue["cycle_life"], severson_split(data.catalogue)

# %% tags=["remove-input"]
show_headlines(comparison)
show_text(f"**The answer.** {comparison.finding}")

# %% [markdown]
# ## The idea
#
# The paper keeps [Severson's](severson2019.ipynb) 41 training cells and two tests. The *primary*
# test comes from the same batches as the training cells. The *secondary* test was cycled a year
# later, and the paper's aim is a model that carries over to it.

# %% tags=["hide-input"]
if has_measurements(data, "Figure 1, the capacity of every cell over its life"):
    show_figure(
        cells.fade_curves(data.cells, life),
        "Figure 1 redrawn: a prediction is made long before the curves bend.",
        alt="Capacity against cycle for 124 cells: flat at first, then falling steeply.",
    )

# %% tags=["hide-input"]
show_figure(
    cells.split_distributions(data.catalogue, data.features()["capacity_cycle_2_ah"]),
    "Figure 4 redrawn: the secondary cells live longer, and start with less capacity.",
    alt="Six histograms, of life and of initial capacity in each of the three splits.",
)

# %% [markdown]
# The network is a *hybrid* because it reads two kinds of input.
#
# - The **domain features** are handmade, like Severson's. The paper keeps those whose Spearman
#   correlation with life, which compares ranks, exceeds 0.45. It then lets a model of boosted trees
#   drop the least useful, one at a time, which is called recursive feature elimination, or **RFE**.
#   It names the eight that remain.
# - The **local features** need no knowledge of batteries. They are seven statistics (minimum,
#   maximum, mean, variance, median, skewness and area) of three curves in every cycle: charge
#   $Q(V)$, its slope $dQ/dV$, and temperature $T(V)$. One statistic, followed from cycle to cycle,
#   is a *channel*.

# %% tags=["hide-input"]
show_figure(
    figures.method(),
    "Xu's hybrid network. Dashed boxes are its inputs.",
    alt="A flow chart. Local features pass through three convolutions, and domain features through "
    "two layers. One unit joins the branches, and ten snapshots of it give the predicted life.",
)

# %% [markdown]
# A *unit* is a weighted sum of its inputs, which may then be bent by a function such as the
# S-shaped *sigmoid*. Training moves all the weights a little way down the gradient of the error,
# once in each *epoch*. How far they move is the *learning rate* $\eta$. In the paper it falls
# along a cosine, and jumps back up every $T = 200$ epochs:
#
# $$
# \eta(t) = \eta_{\min} + \frac{\eta_{\max} - \eta_{\min}}{2}
# \left(1 + \cos\frac{\pi\,(t \bmod T)}{T}\right) \tag{1}
# $$
#
# At the end of each fall the network has settled, and a copy of it is saved as a **snapshot**. The
# jump then shakes it loose, so that it may settle somewhere else. Averaging several models, an
# *ensemble*, usually beats one of them, and snapshots give an ensemble for the price of one run.

# %% tags=["hide-input"]
show_figure(
    figures.learning_rates(),
    "Figure 3 redrawn: the learning rate. The paper averages the last ten of twenty snapshots.",
    alt="Twenty cosine falls from 0.1 to zero, with the ends of the last ten marked.",
)

# %% [markdown]
# ## Build it
#
# ### Two kinds of input
#
# A network starts with small weights of similar size, so its inputs must have similar sizes too.
# Each channel is scaled to run from 0 to 1 on the training cells. The paper's text scales the
# domain features in the same way. Its code *standardises* them, to mean 0 and deviation 1. The
# parameter `scaling` chooses between the two.

# %%
table = hybrid_inputs(data).values
local, eight = table.iloc[:, :-8], table.iloc[:, -8:]
train = life.index.isin(split["train"])
log_life = np.log10(life[train].to_numpy())


def min_max(values, axis):
    return (values - values[train].min(axis)) / np.ptp(values[train], axis)


def standardise(values, axis):
    return (values - values[train].mean(axis)) / values[train].std(axis)


# The axes are cells, cycles and channels.
sequences = min_max(local.to_numpy().reshape(len(life), -1, 99).transpose(0, 2, 1), (0, 1))
scalars = {"min-max": min_max, "standard": standardise}[scaling](eight.to_numpy(), 0)

# %% tags=["hide-input"]
scaled = pd.DataFrame(scalars, life.index, eight.columns)
show_figure(
    figures.scaled_inputs(sequences, scaled, life, ["b2c3", "b1c21", "b1c1"]),
    "What the two branches see of three cells. The spike is one broken curve, which the authors' "
    "code leaves in. It sets the channel's range, so the cells look alike there, whereas the "
    "domain features set them far apart.",
    alt="On the left, three lines lie together at 0, and one has a single spike to 1. On the "
    "right, dots for eight features, in most of which the three cells lie well apart.",
)

# %% [markdown]
# ### Two branches
#
# A *convolution* slides a window of five cycles along the channels. Each of its 32 *filters* is one
# unit that reads every window, and a negative response is set to zero. *Pooling* then keeps the
# largest of every three responses, which shortens the sequence. The local branch does that three
# times. The weights start at random.

# %%
import jax
import jax.numpy as jnp

from analysis.models import compiled  # jax.jit, set up for small networks.

random = np.random.default_rng(seed)


def new_layer(size, units):
    limit = size**-0.5
    weights = random.uniform(-limit, limit, (size, units))
    return weights, random.uniform(-limit, limit, units)


def dense(layer, values):
    return values @ layer[0] + layer[1]


def convolve_and_pool(layer, sequence):
    count, steps = len(sequence), (sequence.shape[1] - 4) // 3 * 3
    windows = jnp.dstack([sequence[:, i : i + steps] for i in range(5)])
    responses = jax.nn.relu(dense(layer, windows))
    return responses.reshape(count, -1, 3, 32).max(axis=2)


def network(layers, sequence, scalars, dropout=1):
    stages = [sequence]
    for layer in layers[:3]:
        stages.append(convolve_and_pool(layer, stages[-1]))
    from_local = dense(layers[3], stages[-1][:, 0])
    from_domain = dense(layers[5], jax.nn.sigmoid(dense(layers[4], scalars)))
    joined = jnp.hstack([from_local, from_domain]) * dropout
    return dense(layers[6], joined)[:, 0], stages


channels = sequences.shape[2]
local_sizes = [(5 * channels, 32), (5 * 32, 32), (5 * 32, 32), (32, 16)]
domain_sizes = [(8, 16), (16, 16)]
layers = [new_layer(*size) for size in [*local_sizes, *domain_sizes, (32, 1)]]
predict = compiled(network)

# %% tags=["hide-input"]
from analysis.models import steps_used

stages = jax.device_get(predict(layers, sequences, scalars)[1])
show_figure(
    figures.shrinking_sequence([stage[life.index.get_loc("b1c21")] for stage in stages]),
    "One cell on its way through the untrained local branch. Brighter means larger. Follow "
    "its broken curve, early in the input, as each round shortens the sequence.",
    alt="Four heat maps, each narrower than the last: 99 steps, then 31, then 9, then 1.",
)
show_text(f"""
    This source gives {len(study.channels)} of the paper's 21 channels. The network has
    {sum(part.size for layer in layers for part in layer):,} weights to fit to {train.sum()} lives.
    As in the authors' code, no window reaches past the end of a sequence, and each pooling drops
    what does not fill a group. So only the first {steps_used(99)} of the 99 cycles reach the
    output.
""")

# %% [markdown]
# ### Restarts
#
# So many weights could simply memorise the lives, and two things hold them back. *Dropout* silences
# a random share of the units in every epoch, and *weight decay* pulls each weight towards zero. The
# step also has *momentum*, which keeps nine tenths of the last step, and a long gradient is cut to
# length 1. To save time, we let the rate of equation (1) fall only four times, and faster.


# %%
def loss(layers, dropout):
    predicted, _ = network(layers, sequences[train], scalars[train], dropout)
    return jnp.mean((predicted - log_life) ** 2)


@compiled
def epoch(layers, velocity, rate, dropout):
    error, slopes = jax.value_and_grad(loss)(layers, dropout)
    length = jnp.sqrt(sum(jnp.sum(g**2) for g in jax.tree.leaves(slopes)))

    def gather(v, g, w):
        return 0.9 * v + g / jnp.maximum(length, 1) + 0.001 * w

    velocity = jax.tree.map(gather, velocity, slopes, layers)
    layers = jax.tree.map(lambda w, v: w - rate * v, layers, velocity)
    return layers, velocity, error


period = 50 if quick else 100
rates = 1e-6 + (0.1 - 1e-6) / 2 * (1 + np.cos(np.pi * np.arange(period) / period))
dropped = np.repeat([0.5, 0], 16)  # Half of the local units, and none of the domain units.
velocity, snapshots, losses = jax.tree.map(np.zeros_like, layers), [], []
for _ in range(4):
    for rate in rates:
        dropout = (random.random((train.sum(), 32)) >= dropped) / (1 - dropped)
        layers, velocity, error = epoch(layers, velocity, rate, dropout)
        losses.append(float(error))
    snapshots.append(layers)

# %% tags=["hide-input"]
show_figure(
    figures.training_run(rates, losses, len(snapshots)),
    "One short training run. The error jitters because dropout silences other units in each epoch.",
    alt="Above, the learning rate falls four times. Below, the training error drops steeply and "
    "then jitters, with a snapshot marked at the end of each fall.",
)

# %% [markdown]
# ### Snapshots
#
# The early snapshots have not yet learnt much, so we keep the later half, and average what they
# predict. Nothing is dropped when the network predicts.

# %%
kept = np.array([predict(snapshot, sequences, scalars)[0] for snapshot in snapshots[2:]])
by_ensemble = kept.mean(axis=0)

# %% tags=["hide-input"]
primary = split["primary without b2c1"]
show_figure(
    figures.snapshots_and_mean(
        pd.DataFrame(10**kept.T, life.index, ["snapshot 3", "snapshot 4"]).loc[primary],
        pd.Series(10**by_ensemble, life.index)[primary],
        life[primary],
    ),
    "The two snapshots of our short run on the primary test. Their mean can beat both only for a "
    "cell on which they err in opposite directions.",
    alt="A scatter plot of error against life, with two triangles and a dash for each cell.",
)

# %% [markdown]
# The version in `analysis` lays its arrays out for speed. From the same seed, it must give our
# predictions, apart from rounding.

# %%
from analysis.models import SnapshotNetwork

packaged = SnapshotNetwork(channels, 99, 4, period, 2, seed, scaling, scalar_dropout=0)
packaged.fit(table[train], log_life)
assert np.allclose(10**by_ensemble, 10 ** packaged.predict(table), rtol=0.01)

# %% [markdown]
# ## The paper's tables
#
# The authors [released the code](https://github.com/batteryrul/battery_rul_early_prediction) of the
# hybrid, of the elastic nets and of the support vector regression. The other rivals, and the two
# kinds of averaging, are our own builds from the paper's description. Code is what ran, so
# by default we follow it wherever it differs from the text.
#
# | The paper's name | What it is |
# | --- | --- |
# | Elastic-V, -D, -F | [Severson's](severson2019.ipynb) variance, discharge and full models |
# | SVR-V | Support vector regression, a smooth curve, on the variance of ΔQ(V) |
# | NN-F | A small network on the nine features of the full model |
# | LSTM, GRU-RNN | *Recurrent* networks, which read the cycles in order and carry a memory |
# | CNN-LSTM | An LSTM behind a convolution |
# | PSR-SVR | Support vector regression on recent values of capacity and voltage |
# | Proposed | The hybrid, as an ensemble of snapshots |

# %% tags=["hide-input"]
show_settings(study.settings)

# %% tags=["hide-input"]
guess = errors_of(np.log10(np.full(len(life), life[train].mean())), data.catalogue)
show_text(f"""
    **RMSE** is the root-mean-square error, and **MAPE** the mean absolute percentage error. Giving
    every cell the mean life of the training cells has an RMSE of {guess[RMSES[0]]:.0f} cycles on
    the primary test and {guess[RMSES[1]]:.0f} on the secondary, so a method must beat that. Each
    network's figure is a mean over {study.schedule.seeds} seeds. The [scorecard](scorecard.ipynb)
    explains the verdicts.
""")
units = "RMSE in cycles, MAPE in %."
show_comparison(comparison, 2, f"Table II: ten methods. {units}")

# %% tags=["hide-input"]
tested = primary.append(split["secondary"])
shown = study.predicted.loc[tested, ["Elastic-F", "SVR-V", "CNN-LSTM", "GRU-RNN", "Proposed"]]
show_figure(
    predicted_against_observed(life, dict(shown.items()), data.catalogue["split"]),
    "Figure 6 redrawn: the test cells, for the first seed.",
    alt="Five scatter plots of predicted against observed life, one for each method.",
)

# %% tags=["hide-input"]
if has_measurements(data, "Figure 7, the predictions on two cells' capacity curves"):
    show_figure(
        figures.single_cells(data.cells, shown, [primary[0], split["secondary"][0]]),
        "Figure 7 redrawn, for the first cell of each test. Markers are predicted lives.",
        alt="Two capacity curves, each with five predicted lives marked near its end.",
    )

# %% [markdown]
# To learn what each branch adds, the paper trains each one alone. Taking a part away like this is
# called an *ablation*.

# %% tags=["hide-input"]
parts = {"Local only (CNN)": "CNN", "Domain only (NN-C)": "NN-C", "Both": "Proposed"}
show_figure(
    figures.ablation({label: study.errors[name] for label, name in parts.items()}),
    "Figure 8 redrawn: each branch alone, and both. Whiskers are standard deviations over "
    f"{study.schedule.seeds} seeds, or over {len(study.errors['CNN'])} for the local branch.",
    alt="Bars of test error for the local branch, the domain branch and both.",
)
added = scored.loc["Proposed", RMSES] - scored.loc["NN-C", RMSES]
mended = (tried.single["mended curves"] - study.errors["Proposed"]).loc[0, RMSES]
show_text(f"""
    Alone, the local branch has a primary RMSE of {scored.loc["CNN", RMSES[0]]:.0f} cycles, where a
    guess has {guess[RMSES[0]]:.0f}. The paper, too, finds it very poor alone. Adding it to the
    domain branch changes the RMSE by {added.iloc[0]:+.1f} cycles on the primary test and by
    {added.iloc[1]:+.1f} on the secondary, where a fall would be a gain. Mending the broken curves,
    which we tried for the first seed, changes the hybrid's by {mended.iloc[0]:+z.1f} and
    {mended.iloc[1]:+z.1f}.
""")

# %% [markdown]
# Table III compares snapshots with the usual ensemble, whose networks are trained separately and
# count either equally or by their error on held-out cells. Table IV changes how the domain features
# are chosen. Pearson's correlation measures how straight a relation is, where Spearman's asks only
# that it keep rising or falling.

# %% tags=["hide-input"]
show_comparison(comparison, 3, f"Table III: three ensembles. {units}")
show_table(
    tables.deviations(study),
    "Table III's standard deviations: published → ours. ✗ marks a pair that is too far apart for "
    "chance, by an F-test at 5%.",
)
show_comparison(comparison, 4, f"Table IV: four selections. {units}")
show_claims(comparison.claims)

# %% [markdown]
# ## Why they differ

# %% tags=["remove-input"]
show_text(tally(comparison))

# %% [markdown]
# Each experiment below was made with the published figures in view, so none replaces a scored row.
# Some variant will reach almost any single figure. A miss therefore gets a cause only if one change
# to the scored method brings all four figures of its row into agreement. A tick marks a figure that
# agrees. Where a simpler model stands in for the scored one, we may get a lead, but never a cause.
#
# ### The text and the code scale differently
#
# The paper's text and its released code describe slightly different networks.
#
# | | The text | The code |
# | --- | --- | --- |
# | Domain features | Scaled to run from 0 to 1 | Standardised: about four times as wide |
# | “Slope of cycles 91 to 100” | That line's slope | Its intercept: the capacity at cycle 90 |
# | Dropout in the domain branch | A tenth | None |
# | An ensemble's error | That of its prediction | The mean of its snapshots' errors |
# | Snapshots kept | The last ten | The last ten file names, in which 800 comes after 4000 |

# %% tags=["hide-input"]
readings = {"its code": {"Proposed": tried.as_code}, "its text": {"Proposed": tried.as_text}}
show_table(tables.beside_paper(readings), f"The hybrid by each description. {units}")
changes = tables.towards_the_text(study)
show_table(changes, "How following the text on one point alone changes our errors.", "{:+z.1f}")
gaps = [
    (own.mean() / published("Proposed") - 1).abs().max() for own in (tried.as_code, tried.as_text)
]
show_text(f"""
    In this run the hybrid is at most {gaps[0]:.1%} from the four published figures by its code, and
    up to {gaps[1]:.1%} from them by its text. The point that moves the RMSE most is
    “{changes[RMSES].abs().sum(axis=1).idxmax()}”.
""")

# %% [markdown]
# Every row of Tables III and IV uses this network, so the scaling is one discrepancy that moves
# them all. The two kinds of averaging are our own builds, so they may differ for other reasons too.
# To save time, this and the next experiment train the domain branch alone. Figure 8 shows how near
# that is to the whole hybrid.

# %% tags=["hide-input"]
by_scaling = {"code's scaling": tried.standardised, "text's scaling": tried.min_max}
show_table(tables.beside_paper(by_scaling), f"The domain branch under each scaling. {units}")
if scaling != "standard":
    show_text("This run scores the text's scaling, so its misses are not the paper's.")
elif left := left_unexplained(comparison, "The text and the code scale differently"):
    show_text(left)

# %% [markdown]
# ### Which feature the elimination drops
#
# The hybrid is scored on the eight features that the paper names and its code lists. Here we rerun
# the selection, to see whether it leads to them. The released script cannot: its elimination starts
# from a fixed list of nine, which lacks two of the eight. Those nine are the very features that
# pass the threshold by *Pearson's* correlation, so the script gives the row “Pearson + RFE”.
#
# The script takes XGBoost's default settings, and two of those changed in version 2, after the
# paper. We use the earlier ones. We noticed this after the fact, when today's settings dropped
# another feature and missed that row.

# %% tags=["hide-input"]
domain = domain_features(data)[train]
show_figure(
    correlation_bars(
        domain.corrwith(life[train], method="spearman").rename(feature_label),
        THRESHOLD,
        "Magnitude of Spearman correlation with life",
    ),
    "Figure 5 redrawn: the domain features, on the training cells.",
    alt="Bars of each feature's rank correlation with life, led by three features of ΔQ.",
)

# %% tags=["hide-input"]
show_table(tables.selections(study), "The paper's eight, beside our four selections.")
ours, named = tried.single["our selection"].mean(), scored.loc["NN-C"]
shared = set(study.subsets["Spearman + RFE"]) & set(PUBLISHED_EIGHT)
show_text(f"""
    Spearman's threshold keeps {len(study.subsets["Spearman"])} features, where the paper has 12.
    Our elimination then keeps {len(shared)} of the named eight. On our selection the domain branch
    has RMSEs of {ours[RMSES[0]]:.0f} and {ours[RMSES[1]]:.0f} cycles, against {named[RMSES[0]]:.0f}
    and {named[RMSES[1]]:.0f} on the paper's. Since so much hangs on the elimination, we also drop
    each of Pearson's features in turn.
""")
show_table(
    tables.eliminations(study),
    f"The domain branch on Pearson's features, standardised, without the one named. {units}",
)
gone = [name for name in study.subsets["Pearson"] if name not in study.subsets["Pearson + RFE"]]
show_text(f"""
    Our elimination drops “{"” and “".join(map(feature_label, gone))}”.
    {left_unexplained(comparison, "Which feature the elimination drops")}
""")

# %% [markdown]
# ### The script has two settings for each baseline
#
# The script of the baselines has a switch that selects between two sets of settings, and the paper
# does not say which made its table. We score the elastic nets with the switch off, as released. For
# SVR-V we score the search that the switch turns on. We chose that with its published row in view,
# so a match there shows only that the script can give that row. Here each model has its other
# settings.

# %% tags=["hide-input"]
show_table(
    tables.beside_paper({"switched": tried.other_branch}),
    f"The baselines with the script's other settings. {units}",
)
show_text(outcome(comparison, "The script has two settings for each baseline"))

# %% [markdown]
# The script also leaves in two faulty readings of capacity, which
# [Severson's chapter](severson2019.ipynb) describes. The second table shows the clean way: we mend
# the readings, and tune each model on shuffled folds of the training cells.

# %% tags=["hide-input"]
cleaned = tables.means(tried.cleaned)
show_table(cleaned, f"The baselines on mended features, and tuned. {units}", tables.FORMATS)
show_text(f"""
    This takes Elastic-D's primary RMSE from {scored.loc["Elastic-D", RMSES[0]]:.0f} to
    {cleaned.loc["Elastic-D", RMSES[0]]:.0f} cycles, where the paper reports
    {published("Proposed")[RMSES[0]]:.0f} for its hybrid. How far a new method leads depends
    on the care that its baselines were given.
""")

# %% [markdown]
# ### The small network may be nearly linear
#
# The paper gives no size or training for NN-F, so we score the hybrid's domain branch. Yet its
# published errors lie within 1% of those of Elastic-F, which reads the same features. A network
# with small weights is close to a linear model with a penalty on their squares, so we try such a
# model in its place: Elastic-F with the script's other settings.

# %% tags=["hide-input"]
linear = {"a linear model": {"NN-F": tried.other_branch["Elastic-F"]}}
show_table(tables.beside_paper(linear), f"A linear model in NN-F's place. {units}")
show_text(f"""
    That is another model, and not our network with one thing changed, so it is only a lead.
    {left_unexplained(comparison, "The small network may be nearly linear")}
""")

# %% [markdown]
# ### The methods that read sequences
#
# Beating a network that has not learnt says nothing, so we check each rival on the training cells
# alone. We deal them into five groups, train on four, and score on the fifth, in turn. A network
# has learnt if its error on the held-out cells is well under that of predicting the mean.
#
# The paper gives these networks the local features, but says no more, and their code is not
# released. The hybrid's form of those features suits them badly. As we saw, a broken curve sets the
# range of a channel there, which squeezes the differences between cells, and our training on it is
# unsteady. We therefore score the recurrent networks on mended curves, standardised, and ask the
# hybrid to beat both forms. We also keep their learning rate low, because a high one magnifies
# rounding errors until two processors give different verdicts. The CNN-LSTM still does so a little,
# and its notes in Table II say which verdicts are on the edge.

# %% tags=["hide-input"]
show_figure(
    figures.learning_curves(tried.curves),
    "The recurrent networks on held-out training cells, with each form of the local features.",
    alt="Three plots of held-out error against epoch, with a level line at 100%.",
)

# %% tags=["hide-input"]
learning = tables.learning(study, training_target(data))
show_table(learning, "RMSE in log life on the training cells, in % of the mean's.", "{:.0f}")
failed = learning.index[learning["Held out"].fillna(learning["In the fit"]) >= 100 * LEARNT_BELOW]
worse = [name for name in tried.recorded if scored.loc[name, RMSES[1]] > guess[RMSES[1]]]
show_text(
    f"We take an error under {LEARNT_BELOW:.0%} of the mean's as learning. "
    + (
        f"By that rule these have **failed to learn**: {', '.join(failed)}. "
        if len(failed)
        else "By that rule all of them have learnt. "
    )
    + f"On the secondary test, these do worse than the mean: {', '.join(worse)}." * bool(worse)
)

# %% [markdown]
# The paper gives neither the sizes nor the training of these networks. Here we give them the
# hybrid's own inputs, and train the two LSTMs three times as long. For PSR-SVR we try each
# setting of our grid. The errors vary so much from seed to seed that a single tick comes easily.

# %% tags=["hide-input"]
variants = {"the hybrid's inputs": tried.recorded, "trained longer": tried.longer}
show_table(tables.beside_paper(variants), f"The recurrent networks, varied. {units}")
show_text(outcome(comparison, "The methods that read sequences"))

# %% [markdown]
# The authors built GRU-RNN and PSR-SVR on voltage against time, and ours only stand in for them on
# values per cycle. That may well be why they differ, but we have no experiment that shows it.

# %% [markdown]
# ## Exercises
#
# In [the lab](labs/xu2023.ipynb) you write the convolution, the restarts and the ensemble yourself,
# with a check after each step.
#
# **1. How different are the snapshots?** An ensemble gains only if its members disagree. Compare
# the spread between one run's snapshots with that between seeds, and score the last snapshot alone.

# %% tags=["solution"]
# Solution
log_lives = study.methods["Proposed"].log_lives  # Seeds, kept snapshots, cells.
within = 10 ** log_lives.std(axis=1).mean() - 1
between = 10 ** log_lives.mean(axis=1).std(axis=0).mean() - 1
last, together = (errors_of_each(p, data.catalogue) for p in (log_lives[:, -1], log_lives.mean(1)))

show_text(f"""
    With {log_lives.shape[1]} kept in each run, snapshots differ by {within:.1%} of life, and seeds
    by {between:.1%}, whereas the model errs by {scored.loc["Proposed", "MAPE primary"]:.1f}%.
    Averaging can remove only the part of an error on which the members disagree. The primary RMSE
    is {together["RMSE primary"].mean():.1f} cycles for the snapshots' mean prediction, and
    {last["RMSE primary"].mean():.1f} for the last one alone.
""")

# %% [markdown]
# **2. Do separately trained networks only need longer?** In our Table III each of five networks is
# trained for only a part of one snapshot run. `study.experiments.single` has the domain branch's
# errors with such short members, and with each member trained as long as the whole run. Compare
# both with its snapshots.

# %% tags=["solution"]
# Solution
short, long = (tried.single[f"{length} members"].mean() for length in ("short", "long"))

show_text(f"""
    The primary RMSE is {short["RMSE primary"]:.0f} cycles with short members,
    {long["RMSE primary"]:.0f} with long ones, and {scored.loc["NN-C", "RMSE primary"]:.0f} with
    snapshots. The gap between the first two comes from the length of training alone. So a
    comparison of ensembles must say how long the members were trained, which the paper does not.
""")

# %% [markdown]
# **3. How firm is the selection?** Repeat the Spearman step on 50 resamples of the training cells,
# drawn with replacement. How many features are kept nearly always, and how many only sometimes?

# %% tags=["solution"]
# Solution
resamples = np.random.default_rng(seed).choice(len(domain), (50, len(domain)))
chosen = [choose(domain.iloc[rows], log_life[rows], "spearman", False) for rows in resamples]
shares = pd.Series(np.concatenate(chosen)).value_counts() / len(resamples)

show_text(f"""
    {(shares > 0.8).sum()} features are kept in over 80% of the resamples, and
    {shares.between(0.2, 0.8).sum()} in between 20% and 80%. With {len(domain)} cells, chance
    decides whether those pass the threshold. A deviation over seeds, as in Table III, leaves all of
    that uncertainty out, because every seed is given the same features.
""")
