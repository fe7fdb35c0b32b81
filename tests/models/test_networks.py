import jax
import jax.numpy as jnp
import numpy as np
import optax
import pytest

from analysis.models.networks import hybrid
from analysis.models.networks.recurrent import RecurrentRegressor
from analysis.models.networks.snapshots import SnapshotNetwork

RANDOM = np.random.default_rng(0)
SEQUENCES, SCALARS = RANDOM.uniform(size=(12, 2, 99)), RANDOM.normal(size=(12, 3))
X, Y = np.hstack([SEQUENCES.reshape(12, -1), SCALARS]), 3 + 0.2 * SCALARS[:, 0]


def textbook(network, dropout=1):
    """The same network from XLA's own convolution and pooling, on all 99 steps."""
    values = jnp.asarray(SEQUENCES.transpose(0, 2, 1), jnp.float32)
    for layer in network.convolutions:
        kernel, layout = layer.weight.reshape(5, -1, 32), ("NWC", "WIO", "NWC")
        values = jax.lax.conv_general_dilated(values, kernel, (1,), "VALID", None, None, layout)
        values = jax.nn.relu(values + layer.bias)
        values = jax.lax.reduce_window(values, -np.inf, jax.lax.max, (1, 3, 1), (1, 3, 1), "VALID")
    first, second = network.scalar_layers
    domain = second(jax.nn.sigmoid(SCALARS @ first.weight[:3] + first.bias))
    joined = jnp.hstack([network.sequence_head(values[:, 0]), domain])
    return network.output(joined * dropout)[:, 0]


def test_training_equals_a_textbook_network_under_optax_sgd():
    network = hybrid.HybridNetwork(np.random.default_rng(1), 2, 99, 3)
    inputs, rates = hybrid.prepare(SEQUENCES, SCALARS), hybrid.cosine_rates(8)
    state = hybrid.optimiser_state(network)
    dropouts = network.dropout_factors(np.random.default_rng(2), 8, 12)
    ours, _ = hybrid.descend(network, state, inputs, Y, np.full(12, 1 / 12), rates, dropouts)

    sgd = optax.sgd(optax.cosine_decay_schedule(0.1, 8, alpha=1e-5), momentum=0.9)
    optimiser = optax.chain(optax.clip_by_global_norm(1), optax.add_decayed_weights(1e-3), sgd)

    @jax.jit
    def epoch(network, state, dropout):
        gradient = jax.grad(lambda net: jnp.mean((textbook(net, dropout) - Y) ** 2))(network)
        steps, state = optimiser.update(gradient, state, network)
        return optax.apply_updates(network, steps), state

    state = optimiser.init(network)
    for dropout in dropouts:
        network, state = epoch(network, state, dropout)
    for left, right in zip(*map(jax.tree.leaves, (ours, network)), strict=True):
        assert np.allclose(left, right, atol=1e-5)
    assert np.allclose(jax.device_get(ours)(inputs), textbook(network), atol=1e-4)


def test_dropout_silences_each_branch_at_its_own_rate_and_keeps_the_mean():
    random = np.random.default_rng(0)
    factors = hybrid.HybridNetwork(random, 2, 99, 3).dropout_factors(random, 100, 50)
    branches = factors.reshape(-1, 2, 16)
    assert (branches == 0).mean(axis=(0, 2)) == pytest.approx([0.5, 0.1], abs=0.01)
    assert branches.mean(axis=(0, 2)) == pytest.approx([1, 1], abs=0.02)


def test_only_the_first_79_of_99_steps_reach_the_output():
    assert hybrid.steps_used(99) == 79
    # Each layer needs 3 n + 4 steps to give n: 1, 7, 25, 79.
    assert hybrid.encoded_steps(79) == 1 + hybrid.encoded_steps(78)


def test_the_same_seed_gives_the_same_snapshots():
    first, again, other = (
        SnapshotNetwork(2, 99, 4, 50, 2, seed).fit(X, Y).predict_snapshots(X) for seed in (0, 0, 1)
    )
    assert first.shape == (2, 12)
    assert np.array_equal(first, again)
    assert not np.allclose(first, other)
    assert np.abs(first - Y).mean() < np.abs(Y - Y.mean()).mean() / 2


def test_held_out_rows_teach_nothing():
    spoilt_inputs, spoilt_target = X.copy(), Y.copy()
    spoilt_inputs[:2], spoilt_target[:2] = 9, 9
    network = SnapshotNetwork(2, 99, 1, 50)
    clean = network.fit(X, Y, held_out=[0, 1]).predict(X)
    spoilt = network.fit(spoilt_inputs, spoilt_target, held_out=[0, 1]).predict(X)
    assert spoilt == pytest.approx(clean, abs=1e-5)


@pytest.mark.parametrize(("cell", "convolution"), [("lstm", True), ("gru", False)])
def test_recurrent_networks_learn_a_slope(cell, convolution):
    slopes = np.random.default_rng(0).uniform(-1, 1, 40)
    lines = np.outer(slopes, np.linspace(0, 1, 20))
    network = RecurrentRegressor(cell, convolution=convolution).fit(lines[:30], slopes[:30])
    assert network.score(lines[30:], slopes[30:]) > 0.9


def test_a_recurrent_history_ends_with_the_prediction_and_ignores_held_out_rows():
    lines = np.outer(np.linspace(-1, 1, 40), np.linspace(0, 1, 20))
    spoilt = np.r_[99, lines[1:, -1]]
    network = RecurrentRegressor("gru", epochs=20, scaling="standard")
    history = network.fit(lines, lines[:, -1], held_out=[0]).history_
    assert history.shape == (21, 40)
    assert history[-1] == pytest.approx(network.predict(lines))
    assert network.fit(lines, spoilt, held_out=[0]).history_ == pytest.approx(history, abs=1e-5)


def test_the_scalars_dropout_can_be_turned_off():
    network = hybrid.HybridNetwork(np.random.default_rng(0), 2, 99, 3)
    factors = network.dropout_factors(np.random.default_rng(0), 20, 12, scalar_rate=0)
    assert (factors[..., 16:] == 1).all() and set(factors[..., :16].ravel()) == {0, 2}
    fitted = (SnapshotNetwork(0, 0, 1, 50, scalar_dropout=p).fit(SCALARS, Y) for p in (0, 0.1))
    assert not np.allclose(*(own.predict(SCALARS) for own in fitted))
