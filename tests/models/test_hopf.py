from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import solve_ivp

from eeglab.models.hopf import adapt, chain_links, draw_frequencies, make_bank, run, weighted_sum

SFREQ = 500
TIMES = np.arange(5000) / SFREQ
HERTZ, SIZES = np.array([2, 6, 11]), np.array([0.5, 0.3, 0.2])
THREE_SINES = SIZES @ np.cos(2 * np.pi * HERTZ[:, None] * TIMES)


def weight_matrix(bank):
    weights = np.zeros((len(bank.frequencies),) * 2, complex)
    weights[tuple(bank.links)] = bank.coupling * np.exp(1j * bank.angles)
    return weights


def powers(radius, phase, omega):
    """z_j^(w_i / w_j) for all pairs, on the branch that the unwrapped phase selects."""
    return np.exp(omega[:, None] / omega * (np.log(radius) + 1j * phase))


def test_three_sines_are_recovered_in_frequency_and_amplitude():
    learned = adapt(make_bank([2.2, 5.8, 11.2]), THREE_SINES, SFREQ, frequency_rate=0.5)
    assert_allclose(learned.bank.frequencies, HERTZ, atol=1e-3)
    assert_allclose(learned.bank.amplitudes, SIZES, atol=1e-3)
    assert_allclose(learned.fit, THREE_SINES, atol=5e-3)
    assert_array_equal(learned.frequencies[0], [2.2, 5.8, 11.2])


def test_rates_mean_the_same_at_another_sampling_rate():
    fast, slow = (
        adapt(make_bank([2.2, 5.8, 11.2]), THREE_SINES[::step], SFREQ / step, epochs=3).bank
        for step in (1, 2)
    )
    assert_allclose(slow.amplitudes, fast.amplitudes, atol=2e-3)
    assert np.abs(fast.amplitudes - 0.2).min() > 0.01


@pytest.mark.parametrize(("mu", "beta", "start"), [(1, -20, 1), (1, -20, 0.11), (4, -9, 0.2)])
def test_a_lone_oscillator_follows_the_closed_form_to_its_radius(mu, beta, start):
    z = run(make_bank([20], mu=mu, beta=beta), len(TIMES), SFREQ, radius=start)[0]
    rest = np.sqrt(-mu / beta)
    exact = (rest**-2 + (start**-2 - rest**-2) * np.exp(-2 * mu * TIMES)) ** -0.5
    assert_allclose(z, exact * np.exp(2j * np.pi * 20 * TIMES), atol=0.01)
    assert abs(z[-1]) == pytest.approx(rest, abs=1e-6)


def test_learning_agrees_with_the_all_pairs_formula():
    bank = make_bank(draw_frequencies(12, seed=1), coupling=0.05, seed=1)
    teacher, dt, rate = THREE_SINES[:400], 1 / SFREQ, 1e-4
    omega, amplitudes = 2 * np.pi * bank.frequencies, bank.amplitudes
    radius, phase, weights = np.full(12, bank.radius), np.zeros(12), weight_matrix(bank)
    fit = []
    for wanted in teacher:
        fit.append(amplitudes @ np.cos(phase))
        error, heard = wanted - fit[-1], powers(radius, phase, omega)
        drive = ((weights * heard).sum(axis=1) + 0.5 * error) * np.exp(-1j * phase)
        hebbian = (radius * np.exp(1j * phase))[:, None] * heard.conj()
        weights = np.abs(weights) * np.exp(1j * np.angle(weights + rate * (hebbian - weights)))
        radius, phase, omega, amplitudes = (
            np.maximum(radius + dt * ((1 - 20 * radius**2) * radius + drive.real), 0.1),
            phase + dt * (omega + drive.imag / radius),
            omega - rate * error * np.sin(phase),
            amplitudes + rate * error * np.cos(phase),
        )
    ours = adapt(bank, teacher, SFREQ, epochs=1, refresh=0)
    assert_allclose(ours.fit, fit, atol=1e-9)
    assert_allclose(2 * np.pi * ours.bank.frequencies, omega, atol=1e-9)
    assert_allclose(ours.bank.amplitudes, amplitudes, atol=1e-9)
    assert_allclose(weight_matrix(ours.bank), weights, atol=1e-9)
    assert np.abs(ours.bank.angles - bank.angles).max() > 0.01


def test_free_running_agrees_with_scipy_and_the_coupling_matters():
    bank = make_bank([3.0, 4.1, 6.5, 7.2], coupling=0.05, seed=2)
    omega, weights = 2 * np.pi * bank.frequencies, weight_matrix(bank)

    def slope(_, state):
        radius, phase = np.split(state, 2)
        drive = (weights * powers(radius, phase, omega)).sum(axis=1) * np.exp(-1j * phase)
        return np.r_[(1 - 20 * radius**2) * radius + drive.real, omega + drive.imag / radius]

    start = np.repeat([bank.radius, 0], 4)
    path = solve_ivp(slope, (0, 10), start, t_eval=TIMES, rtol=1e-9, atol=1e-9).y
    exact = path[:4] * np.exp(1j * path[4:])
    assert_allclose(run(bank, len(TIMES), SFREQ), exact, atol=3e-4)
    assert np.abs(run(replace(bank, coupling=0), len(TIMES), SFREQ) - exact).max() > 0.05


def test_refreshing_the_coupling_less_often_keeps_the_fit():
    bank = make_bank(draw_frequencies(50))
    exact, quick = (adapt(bank, THREE_SINES, SFREQ, epochs=3, refresh=gap) for gap in (0, 0.02))
    assert_allclose(quick.errors, exact.errors, rtol=1e-3)


def test_the_published_chain_has_eight_neighbours_but_for_its_ends():
    assert chain_links(200).shape == (2, 8 * 200 - 2 * (4 + 3 + 2 + 1))


def test_a_seed_fixes_random_starts_and_the_bank_is_left_alone():
    bank = make_bank(draw_frequencies(10))

    def fit(seed):
        return adapt(bank, THREE_SINES[:500], SFREQ, epochs=2, start="random", seed=seed).fit

    first = fit(0)
    np.random.random()  # noqa: NPY002
    assert_array_equal(fit(0), first)
    assert not np.allclose(fit(1), first)


def test_a_row_is_one_channel_and_a_column_is_refused():
    bank, x = make_bank([2, 6]), THREE_SINES[:250]
    assert_array_equal(adapt(bank, x[None], SFREQ).fit, adapt(bank, x, SFREQ).fit)
    with pytest.raises(ValueError, match="transpose"):
        adapt(bank, x[:, None], SFREQ)


@pytest.mark.parametrize(
    "call",
    [
        lambda: run(make_bank([1]), 100, 15, radius=1),
        lambda: run(make_bank([1], mu=600, beta=-12000), 100, SFREQ),
        lambda: run(make_bank([20]), 100, 30),
        lambda: run(make_bank([0.02, 20], mu=90), 1000, SFREQ),
        lambda: adapt(make_bank(draw_frequencies()), THREE_SINES, SFREQ, amplitude_rate=50),
        lambda: adapt(make_bank(draw_frequencies()), 1e5 * THREE_SINES, SFREQ),
    ],
)
def test_an_unstable_integration_names_the_step(call):
    with pytest.raises(ValueError, match="step 1/sfreq"):
        call()


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ({"frequencies": [0, 1]}, "frequencies"),
        ({"frequencies": [1, np.nan]}, "frequencies"),
        ({"links": [[0], [2]]}, "links"),
        ({"beta": 20}, "beta"),
        ({"mu": -1}, "mu"),
        ({"coupling": -1}, "coupling"),
    ],
)
def test_a_bad_bank_is_refused(arguments, named):
    with pytest.raises(ValueError, match=named):
        make_bank(**{"frequencies": [1, 2], **arguments})


@pytest.mark.parametrize("sfreq", [500, 173.61])
def test_a_weighted_sum_in_pieces_is_that_of_the_whole_run(sfreq):
    bank, weights = make_bank([2, 3.3, 6], coupling=0.1), np.array([1, 2j, -0.5])
    whole = (weights @ run(bank, 2503, sfreq)).real
    assert_allclose(weighted_sum(bank, weights, 2503, sfreq), whole, atol=1e-12)
