import jax
import numpy as np
import optax
import pytest
from scipy.signal import correlate

from eeglab._released.decoder import convolve, max_pool
from eeglab.models import classifier
from eeglab.models._small_product import product
from eeglab.models.classifier import Block, Design, predict, train

TINY = Design((Block(4, 2, 4, 0.2), Block(4, 2, 2, 0.3)), dropout=0.4)


def louder_row(n_trials, seed):
    """Return noise whose class shows only in power: row 0 or row 1 is twice as loud."""
    rng = np.random.default_rng(seed)
    labels = np.arange(n_trials) % 2
    trials = rng.normal(size=(n_trials, 2, 40))
    trials[np.arange(n_trials), labels] *= 2
    return trials, labels


@pytest.fixture(scope="module")
def decoder():
    return train(TINY, *louder_row(200, 0), epochs=60)


def test_convolution_equals_scipy():
    rng = np.random.default_rng(0)
    x, kernel = rng.normal(size=(2, 20, 3)), rng.normal(size=(5, 3, 4))
    expected = [[correlate(trial, kernel[..., f], "valid")[:, 0] for f in range(4)] for trial in x]
    np.testing.assert_allclose(jax.jit(convolve)(x, kernel).swapaxes(1, 2), expected, atol=1e-5)


def test_the_gradient_of_pooling_equals_jaxs_own():
    pools = np.random.default_rng(0).normal(size=(2, 3, 4, 5)).astype(np.float32)
    ours = jax.jit(jax.grad(lambda x: (max_pool(x) ** 3).sum()))
    theirs = jax.jit(jax.grad(lambda x: (x.max(axis=2) ** 3).sum()))
    np.testing.assert_allclose(ours(pools), theirs(pools), rtol=1e-6)


@pytest.mark.parametrize("shape", [(3, 5, 20), (9, 4, 7), (4, 1, 16), (13, 30, 40)])
def test_a_small_product_equals_numpys_and_writes_nowhere_else(shape):
    (n, k, width), rng = shape, np.random.default_rng(0)
    a, b = rng.standard_normal((n, k), np.float32), rng.standard_normal((k, width), np.float32)
    out = np.full((n + 2, width), 7, np.float32)
    product(a.T.ravel(), np.arange(n), n * np.arange(k), b.ravel(), width, out[1:-1].ravel())
    np.testing.assert_allclose(out[1:-1], a @ b, atol=1e-4)
    assert (out[[0, -1]] == 7).all()


@pytest.mark.parametrize("activation", ["relu", "elu", "log power"])
def test_the_gradient_under_dropout_equals_jaxs(activation):
    design = Design((Block(20, 3, 4, 0.25), Block(5, 2, 3, 0.5)), activation, dropout=0.125)
    rng, rows = np.random.default_rng(0), np.arange(32)[::-1].copy()
    x, labels = rng.standard_normal((32, 45, 3), np.float32), np.float32(np.arange(32) % 2)
    shapes = [((3, 3, 20), 20), ((2, 20, 5), 5), (15, ())]
    weights = [tuple(np.float32(rng.normal(0, 0.3, shape)) for shape in pair) for pair in shapes]
    bits = np.random.default_rng(1).bit_generator.random_raw(8 * 230).view(np.uint16) / 2**16
    first, second, last = np.split(bits, [32 * 200, 32 * 215])

    def loss(weights):
        h = x[rows]
        for block, (kernel, bias), draws in zip(
            design.blocks, weights, (first, second), strict=False
        ):
            h = jax.lax.conv_general_dilated(
                h, kernel, (1,), "VALID", None, None, ("NWC", "WIO", "NWC")
            )
            pools = h[:, : h.shape[1] // block.pool * block.pool].reshape(
                32, -1, block.pool, block.filters
            )
            if activation == "log power":
                h = jax.numpy.log((pools**2).mean(axis=2) + 1e-6) + bias
            else:
                h = getattr(jax.nn, activation)(pools + bias).max(axis=2)
            h *= (draws.reshape(h.shape) >= block.dropout) / (1 - block.dropout)
        h = h.reshape(32, -1) * (last.reshape(32, -1) >= 0.125) / 0.875
        return optax.sigmoid_binary_cross_entropy(
            h @ weights[-1][0] + weights[-1][1], labels[rows]
        ).mean()

    network = classifier._Network(design, weights, 45)
    network.learn(x, rows, labels, np.random.default_rng(1))
    theirs = np.concatenate([g.ravel() for g in jax.tree.leaves(jax.jit(jax.grad(loss))(weights))])
    np.testing.assert_allclose(network.gradient, theirs, atol=1e-3 * np.abs(theirs).max())


@pytest.mark.parametrize(
    ("name", "peer"), [("sgd", optax.sgd(0.01, 0.9)), ("adam", optax.adam(0.01))]
)
def test_the_optimisers_step_as_optax_does(name, peer):
    gradients = np.random.default_rng(0).standard_normal((5, 4), np.float32)
    descend, state = (
        classifier._optimiser(Design(TINY.blocks, optimiser=name), 4),
        peer.init(gradients[0]),
    )
    for gradient in gradients:
        update, state = peer.update(gradient, state)
        np.testing.assert_allclose(-descend(gradient), update, rtol=1e-3)


def test_training_leaves_its_input_alone_and_knows_its_scale():
    trials, labels = louder_row(200, 0)
    trials = (3 * trials + 10).astype(np.float32)
    before = trials.copy()
    decoder = train(TINY, trials, labels, epochs=1)
    np.testing.assert_array_equal(trials, before)
    assert decoder.mean.mean() == pytest.approx(10, abs=0.2)
    assert decoder.sd.mean() == pytest.approx(3 * np.sqrt(2.5), rel=0.03)


def test_prediction_equals_the_layers_in_textbook_order(decoder):
    trial = louder_row(1, 1)[0]
    x = (trial[0].T - decoder.mean) / decoder.sd
    *layers, (dense, offset) = jax.tree.map(np.asarray, decoder.weights)
    for block, (kernel, bias) in zip(TINY.blocks, layers, strict=True):
        maps = np.hstack([correlate(x, kernel[..., f], "valid") for f in range(block.filters)])
        maps = np.maximum(maps + bias, 0)
        starts = range(0, len(maps) - block.pool + 1, block.pool)
        x = np.array([maps[start : start + block.pool].max(axis=0) for start in starts])
    expected = 1 / (1 + np.exp(-(x.ravel() @ dense + offset)))
    assert predict(decoder, trial)[0] == pytest.approx(expected, abs=1e-5)


def test_a_difference_in_power_is_learnt(decoder):
    trials, labels = louder_row(300, 1)
    assert np.mean((predict(decoder, trials) > 0.5) == labels) > 0.95


def test_log_power_network_learns_it_too():
    design = Design((Block(4, 2, 39, 0.0),), "log power", optimiser="adam", learning_rate=0.03)
    decoder = train(design, *louder_row(100, 0), epochs=20)
    trials, labels = louder_row(300, 1)
    assert np.mean((predict(decoder, trials) > 0.5) == labels) > 0.95


def test_a_guess_does_not_depend_on_the_other_test_trials(decoder):
    trials = louder_row(40, 1)[0]
    among_others = predict(decoder, np.concatenate([100 * trials + 7, trials]))[40:]
    np.testing.assert_allclose(among_others, predict(decoder, trials), atol=1e-6)


def test_early_stopping_keeps_the_best_epoch():
    trials, labels = louder_row(60, 0)
    labels = np.random.default_rng(0).permutation(labels)
    stopped = train(TINY, trials, labels, epochs=200, patience=5)
    assert stopped.best_epoch == stopped.validation_loss.argmin() + 1
    assert len(stopped.validation_loss) == stopped.best_epoch + 5
    cut_short = train(TINY, trials, labels, epochs=stopped.best_epoch)
    np.testing.assert_array_equal(predict(stopped, trials), predict(cut_short, trials))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda x, y: train(TINY, x[0], y, epochs=1), "trials has shape"),
        (lambda x, y: train(TINY, x, y + 1, epochs=1), "pass a 0 or 1"),
        (lambda x, y: train(TINY, x[..., :12], y, epochs=1), "need 13"),
        (lambda x, y: train(TINY, x * np.nan, y, epochs=1), "NaN"),
        (lambda x, y: train(TINY, x, y, epochs=0), "epochs is 0"),
        (lambda x, y: train(TINY, x[:3], y[:3], epochs=1), "at least 2 of each"),
        (lambda x, y: Design(TINY.blocks, "tanh"), "activation"),
        (lambda x, y: Block(4, 2, 4, 1.0), "dropout is 1.0"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call(*louder_row(20, 0))


def test_trials_of_another_shape_are_refused(decoder):
    with pytest.raises(ValueError, match=r"shape \(2, 40\)"):
        predict(decoder, np.zeros((5, 40, 2)))
