"""Each of Xu's networks, trained once. All take and give log10 of life."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sklearn.model_selection import KFold

from analysis.evaluation.metrics import rmse
from analysis.evaluation.ranges import derive_seeds
from analysis.features.per_cycle import CYCLES

MEMBERS = 5
FOLDS = 5
RECURRENT = ("LSTM", "CNN-LSTM", "GRU-RNN")
# At 0.01 the training error jumped about from epoch to epoch.
RECURRENT_RATE = 0.003
GRU_CHANNELS = 15


class Schedule(NamedTuple):
    seeds: int
    cycles: int
    cycle_epochs: int
    recurrent_epochs: int

    @property
    def kept(self) -> int:
        """How many of the last snapshots form the ensemble."""
        return max(self.cycles // 2, 1)


# At half a quick run's epochs, the hybrid fits its training cells little better than their mean.
FULL, QUICK = Schedule(5, 20, 200, 150), Schedule(2, 2, 100, 10)


def channel_count(inputs: pd.DataFrame) -> int:
    return inputs.filter(like="@").shape[1] // len(CYCLES)


def make_network(
    inputs: pd.DataFrame, schedule: Schedule, seed: int, scaling: str = "min-max"
) -> Any:
    """The branches follow from the columns: per-cycle ones first, then scalars."""
    from analysis.models.networks.snapshots import SnapshotNetwork

    shape = channel_count(inputs), len(CYCLES)
    return SnapshotNetwork(
        *shape, schedule.cycles, schedule.cycle_epochs, schedule.kept, seed, scaling
    )


def snapshots(
    inputs: pd.DataFrame, target: pd.Series, schedule: Schedule, seed: int, scaling: str
) -> np.ndarray:
    """Every cell's prediction from every snapshot, the early ones included."""
    network = make_network(inputs, schedule, seed, scaling).set_params(snapshots=schedule.cycles)
    return network.fit(inputs.loc[target.index], target).predict_snapshots(inputs)


def averaged(
    inputs: pd.DataFrame,
    target: pd.Series,
    schedule: Schedule,
    seed: int,
    scaling: str,
    weighted: bool,
) -> np.ndarray:
    """Average five networks that together take as many epochs as one snapshot run.

    If ``weighted``, each holds out a fifth of the cells, and counts by its inverse RMSE on them.
    """
    training = inputs.loc[target.index]
    epochs = max(schedule.cycles // MEMBERS, 1) * schedule.cycle_epochs
    folds = KFold(MEMBERS, shuffle=True, random_state=seed).split(training)
    predictions, weights = [], []
    for member_seed, (_, held_out) in zip(derive_seeds(seed, MEMBERS), folds, strict=True):
        network = make_network(inputs, schedule, member_seed, scaling)
        network.set_params(cycles=1, cycle_epochs=epochs, snapshots=1)
        network.fit(training, target, held_out if weighted else ())
        predictions.append(pd.Series(network.predict(inputs), inputs.index))
        checked = target.iloc[held_out]
        weights.append(1 / rmse(checked, predictions[-1][checked.index]) if weighted else 1)
    return np.average(predictions, axis=0, weights=weights)[None]


def _fit_recurrent(
    name: str,
    inputs: pd.DataFrame,
    target: pd.Series,
    schedule: Schedule,
    seed: int,
    scaling: str,
    held_out: Any = (),
) -> tuple[Any, pd.DataFrame]:
    """The fitted network, and the columns of ``inputs`` that it reads."""
    from analysis.models.networks.recurrent import RecurrentRegressor

    if name == "GRU-RNN":
        inputs = best_channels(inputs, target.drop(target.index[list(held_out)]), seed)
    network = RecurrentRegressor(
        "gru" if name == "GRU-RNN" else "lstm",
        channel_count(inputs),
        name == "CNN-LSTM",
        schedule.recurrent_epochs,
        seed,
        RECURRENT_RATE,
        scaling,
    )
    return network.fit(inputs.loc[target.index], target, held_out), inputs


def recurrent(name: str, *arguments: Any) -> np.ndarray:
    """``name`` is one of ``RECURRENT``; the other arguments are those of ``snapshots``."""
    network, inputs = _fit_recurrent(name, *arguments)
    return network.predict(inputs)[None]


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


def learning_curve(
    name: str, inputs: pd.DataFrame, target: pd.Series, schedule: Schedule, seed: int, scaling: str
) -> np.ndarray:
    """The cross-validated RMSE, over that of predicting the mean.

    A recurrent network has a value after each epoch, and any other just one, at the end.
    """
    truth, training = target.to_numpy(), inputs.loc[target.index]
    folds = KFold(FOLDS, shuffle=True, random_state=seed).split(truth)
    errors, plain_errors = [], []
    for fold_seed, (rest, held_out) in zip(derive_seeds(seed, FOLDS), folds, strict=True):
        if name in RECURRENT:
            fit = _fit_recurrent(name, training, target, schedule, fold_seed, scaling, held_out)
            history = fit[0].history_
        else:
            network = make_network(training, schedule, fold_seed, scaling)
            history = network.fit(training, target, held_out).predict(training)[None]
        errors.append((history - truth)[:, held_out])
        plain_errors.append(truth[rest].mean() - truth[held_out])
    return np.linalg.norm(np.hstack(errors), axis=1) / np.linalg.norm(np.hstack(plain_errors))


def train(
    recipe: str,
    inputs: pd.DataFrame,
    target: pd.Series,
    schedule: Schedule,
    seeds: list[int],
    scaling: str = "min-max",
) -> np.ndarray:
    """Every seed of one recipe, in one task, so that only one worker compiles its network."""
    trainers: dict[str, Callable[..., np.ndarray]] = {
        "snapshots": snapshots,
        "plain average": partial(averaged, weighted=False),
        "weighted average": partial(averaged, weighted=True),
        **{name: partial(recurrent, name) for name in RECURRENT},
    }
    return np.array([trainers[recipe](inputs, target, schedule, seed, scaling) for seed in seeds])
