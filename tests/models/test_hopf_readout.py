import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.linear_model import Ridge

from eeglab.models._hidden_layer import train
from eeglab.models.hopf import make_bank, run
from eeglab.models.hopf_readout import fit_descent, fit_hidden, fit_ridge, generate, read

TIMES = np.arange(750) / 250
STATES = 0.2 * np.exp(2j * np.pi * np.outer([2, 3.3, 6, 11], TIMES))
WEIGHTS = np.array([[1, 2j, 0, -0.5], [0.3j, 0, 1 - 1j, 1]])
TARGET = (WEIGHTS @ STATES).real[:, :500]


def test_ridge_agrees_with_scikit_learn():
    design = np.vstack([STATES.real, STATES.imag]).T
    peer = Ridge(alpha=0.1 * 500 * 0.2**2 / 2, fit_intercept=False).fit(design[:500], TARGET.T)
    assert_allclose(read(fit_ridge(STATES, TARGET), STATES), peer.predict(design).T, atol=1e-10)


def test_a_small_penalty_recovers_known_weights():
    assert_allclose(fit_ridge(STATES, TARGET, penalty=1e-9).output, WEIGHTS, atol=1e-6)


def test_descent_takes_the_published_step():
    states = run(make_bank([2, 3.3, 6, 11]), 5000, 500)
    target = (WEIGHTS @ states).real
    first, second = (fit_descent(states, target, epochs=n) for n in (1, 2))
    turned = np.exp(1j * np.angle(first.output))[:, :, None] * states
    error = target - read(first, states)
    gain = np.abs(first.output) + 3e-5 * np.einsum("ct,cit->ci", error, turned.real)
    turn = -1e-6 * np.abs(first.output) * np.einsum("ct,cit->ci", error, turned.imag)
    assert_allclose(np.abs(second.output), gain, atol=1e-6)
    assert_allclose(np.angle(second.output / first.output), turn, atol=1e-6)
    assert second.errors[1] == pytest.approx(np.sqrt(np.mean(error**2)), rel=1e-5)


def test_hidden_descent_takes_the_step_of_complex_backpropagation():
    first, second = (
        fit_hidden(STATES, TARGET, n_hidden=3, optimiser="descent", epochs=n, stride=1)
        for n in (1, 2)
    )
    z, fit = STATES[:, :500], read(first, STATES[:, :500])
    drive = first.hidden @ z / 4
    units = np.tanh(drive.real) + 1j * np.tanh(drive.imag)
    at_output = (fit - TARGET) * (1 - fit**2) / 4
    back = first.output.conj().T @ at_output
    at_hidden = (back.real * (1 - units.real**2) + 1j * back.imag * (1 - units.imag**2)) / 4
    rate = 0.001 * 5000 / 500
    assert_allclose(second.output, first.output - rate * at_output @ units.conj().T, atol=1e-6)
    assert_allclose(second.hidden, first.hidden - rate * at_hidden @ z.conj().T, atol=1e-6)
    assert np.abs(second.hidden - first.hidden).max() > 1e-3


def test_only_the_hidden_layer_can_make_a_harmonic():
    harmonic = 0.3 * np.cos(2 * np.pi * 6 * TIMES)
    linear = read(fit_ridge(STATES[:1], harmonic), STATES[:1])
    hidden = read(fit_hidden(STATES[:1], harmonic, n_hidden=20), STATES[:1])
    assert np.std(linear - harmonic) > 0.99 * harmonic.std()
    assert np.std(hidden - harmonic) < 0.3 * harmonic.std()


def test_generate_continues_a_rhythm_that_the_bank_holds_in_its_own_unit():
    x = 7 + 40 * np.cos(2 * np.pi * 10 * np.arange(1500) / 250)
    future = generate(x[:1000], 250, 500, n_oscillators=1, band=(9.95, 10.05))
    assert_allclose(future, x[1000:], atol=6)


def test_generate_keeps_shapes_and_repeats_with_its_seed():
    x = TARGET[0, :250]
    first = generate(x, 250, 100, n_oscillators=20)
    np.random.random()  # noqa: NPY002
    assert_array_equal(generate(x[None], 250, 100, n_oscillators=20), first[None])
    assert not np.allclose(generate(x, 250, 100, n_oscillators=20, seed=1), first)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: generate(TARGET[0, :250, None], 250, 10), "transpose"),
        (lambda: generate(np.ones(250), 250, 10), "flat"),
        (lambda: fit_ridge(STATES[:, :100], TARGET), "at least the target's 500"),
        (lambda: fit_hidden(STATES, 10 * TARGET), "divide each channel"),
        (lambda: fit_hidden(STATES, TARGET, optimiser="sgd"), "optimiser"),
        (lambda: fit_descent(100 * STATES, TARGET), "step is too large"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_adam_takes_the_steps_of_optax_on_the_gradient_of_jax():
    import jax
    import optax

    rng, z = np.random.default_rng(0), STATES[:, :500]
    ours = [rng.normal(size=shape).astype(np.float32) for shape in ((2, 3, 4), (2, 2, 3))]
    weights, rule = [jax.numpy.array(layer.copy()) for layer in ours], optax.adam(0.01)

    def mean_square(weights):
        hidden, output = (real + 1j * imaginary for real, imaginary in weights)
        drive, tanh = hidden @ z / 4, jax.numpy.tanh
        made = tanh((output @ (tanh(drive.real) + 1j * tanh(drive.imag))).real / 4)
        return ((made - TARGET) ** 2).mean()

    @jax.jit
    def step(weights, memory):
        loss, gradient = jax.value_and_grad(mean_square)(weights)
        change, memory = rule.update(gradient, memory)
        return optax.apply_updates(weights, change), memory, loss

    memory, losses = rule.init(weights), np.empty(30)
    for epoch in range(30):
        weights, memory, losses[epoch] = step(weights, memory)
    squares = train(*ours, np.float32([z.real, z.imag]), np.float32(TARGET), 30, None)
    assert_allclose(squares, losses, rtol=1e-4)
    for mine, theirs in zip(ours, weights, strict=True):
        assert_allclose(mine, theirs, atol=1e-4)
