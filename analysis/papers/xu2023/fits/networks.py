"""Each of Xu's networks, trained by its plan. All take and give log10 of life."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sklearn.model_selection import KFold

from analysis.evaluation.metrics import rmse
from analysis.evaluation.ranges import derive_seeds
from analysis.features.per_cycle import CYCLES
from analysis.papers.xu2023.fits.hybrid import (
    CODE_DROPOUT,
    CODE_SCALING,
    Schedule,
    channel_count,
    make_network,
)

MEMBERS = 5
FOLDS = 5
SNAPSHOTS, PLAIN_AVERAGE, WEIGHTED_AVERAGE = "snapshots", "plain average", "weighted average"
RECURRENT = ("LSTM", "CNN-LSTM", "GRU-RNN")
# At 0.01 the training error jumped about from epoch to epoch.
RECURRENT_RATE = 0.003
GRU_CHANNELS = 15
# The two forms of the local features. The released code makes the first.
RECORDED, MENDED = "as recorded, scaled to 0–1", "mended, standardised"


class Plan(NamedTuple):
    """A network to train with each seed. Equal plans are trained once.

    Attributes:
        recipe: ``SNAPSHOTS``, one of the two averages, or one of ``RECURRENT``.
        local: ``RECORDED`` or ``MENDED``, or nothing for a network without local features. A
            convolutional branch scales either form to 0–1.
        features: The domain features that it reads.
        schedule: How long, and how often, it is trained.
        scaling: Of the domain features.
        dropout: Of the domain branch.
        cross_validated: Give its ``learning_curve``, and not its predictions.
    """

    recipe: str
    local: str
    features: tuple[str, ...]
    schedule: Schedule
    scaling: str = CODE_SCALING
    dropout: float = CODE_DROPOUT
    cross_validated: bool = False

    @property
    def architecture(self) -> str:
        """Plans of one architecture can share a compiled network."""
        if self.recipe in RECURRENT:
            return self.recipe
        return " and ".join(["local"] * bool(self.local) + ["domain"] * bool(self.features))

    def network(self, inputs: pd.DataFrame, seed: int) -> Any:
        return make_network(inputs, self.schedule, seed, self.scaling, self.dropout)


def train(plan: Plan, inputs: pd.DataFrame, target: pd.Series, seed: int) -> np.ndarray:
    """Predictions by seed, any snapshot, and cell, in one task so that only one worker compiles."""
    if plan.cross_validated:
        return learning_curve(plan, inputs, target, seed)
    trainer = {SNAPSHOTS: _snapshots, **dict.fromkeys(RECURRENT, _recurrent)}
    once, seeds = trainer.get(plan.recipe, _averaged), derive_seeds(seed, plan.schedule.seeds)
    return np.array([once(plan, inputs, target, own) for own in seeds])


def member_epochs(schedule: Schedule) -> int:
    """The members of an average share the epochs of one snapshot run, in whole cycles."""
    return max(schedule.cycles // MEMBERS, 1) * schedule.cycle_epochs


def _snapshots(plan: Plan, inputs: pd.DataFrame, target: pd.Series, seed: int) -> np.ndarray:
    network = plan.network(inputs, seed).set_params(snapshots=plan.schedule.cycles)
    return network.fit(inputs.loc[target.index], target).predict_snapshots(inputs)


def _averaged(plan: Plan, inputs: pd.DataFrame, target: pd.Series, seed: int) -> np.ndarray:
    """If weighted, each member holds out a fifth of the cells, and counts by its inverse RMSE."""
    training, weighted = inputs.loc[target.index], plan.recipe == WEIGHTED_AVERAGE
    folds = KFold(MEMBERS, shuffle=True, random_state=seed).split(training)
    predictions, weights = [], []
    for member_seed, (_, held_out) in zip(derive_seeds(seed, MEMBERS), folds, strict=True):
        network = plan.network(inputs, member_seed)
        network.set_params(cycles=1, cycle_epochs=member_epochs(plan.schedule), snapshots=1)
        network.fit(training, target, held_out if weighted else ())
        predictions.append(pd.Series(network.predict(inputs), inputs.index))
        checked = target.iloc[held_out]
        weights.append(1 / rmse(checked, predictions[-1][checked.index]) if weighted else 1)
    return np.average(predictions, axis=0, weights=weights)


def _fit_recurrent(
    plan: Plan, inputs: pd.DataFrame, target: pd.Series, seed: int, held_out: Any = ()
) -> tuple[Any, pd.DataFrame]:
    """The fitted network, and the columns of ``inputs`` that it reads."""
    from analysis.models.networks.recurrent import RecurrentRegressor

    if plan.recipe == "GRU-RNN":
        inputs = best_channels(inputs, target.drop(target.index[list(held_out)]), seed)
    network = RecurrentRegressor(
        "gru" if plan.recipe == "GRU-RNN" else "lstm",
        channel_count(inputs),
        plan.recipe == "CNN-LSTM",
        plan.schedule.recurrent_epochs,
        seed,
        RECURRENT_RATE,
        "min-max" if plan.local == RECORDED else "standard",
    )
    return network.fit(inputs.loc[target.index], target, held_out), inputs


def _recurrent(plan: Plan, inputs: pd.DataFrame, target: pd.Series, seed: int) -> np.ndarray:
    network, inputs = _fit_recurrent(plan, inputs, target, seed)
    return network.predict(inputs)


def best_channels(inputs: pd.DataFrame, target: pd.Series, seed: int) -> pd.DataFrame:
    """Keep the 15 channels that a random forest relies on most, summed over their cycles."""
    if channel_count(inputs) <= GRU_CHANNELS:
        return inputs
    from sklearn.ensemble import RandomForestRegressor

    forest = RandomForestRegressor(100, max_features="sqrt", random_state=seed)
    importances = forest.fit(inputs.loc[target.index], target).feature_importances_
    by_channel = importances.reshape(-1, len(CYCLES)).sum(axis=1)
    kept = by_channel.argsort(kind="stable")[-GRU_CHANNELS:]
    return inputs.loc[:, np.isin(np.arange(inputs.shape[1]) // len(CYCLES), kept)]


def learning_curve(plan: Plan, inputs: pd.DataFrame, target: pd.Series, seed: int) -> np.ndarray:
    """The cross-validated RMSE, over that of predicting the mean.

    A recurrent network has a value after each epoch, and any other just one, at the end.
    """
    truth, training = target.to_numpy(), inputs.loc[target.index]
    folds = KFold(FOLDS, shuffle=True, random_state=seed).split(truth)
    errors, plain_errors = [], []
    for fold_seed, (rest, held_out) in zip(derive_seeds(seed, FOLDS), folds, strict=True):
        if plan.recipe in RECURRENT:
            history = _fit_recurrent(plan, training, target, fold_seed, held_out)[0].history_
        else:
            network = plan.network(training, fold_seed).fit(training, target, held_out)
            history = network.predict(training)[None]
        errors.append((history - truth)[:, held_out])
        plain_errors.append(truth[rest].mean() - truth[held_out])
    return np.linalg.norm(np.hstack(errors), axis=1) / np.linalg.norm(np.hstack(plain_errors))
