import numpy as np
import pytest
from scipy.integrate import solve_ivp

from eeglab.models import hindmarsh_rose
from eeglab.models.networks import random_network


def reference(start, coupling_term, current=3.25, n_times=21):
    def slope(_, state):
        x, y, z = state.reshape(3, -1)
        dx = y - x**3 + 3 * x**2 - z + current + coupling_term(x)
        return np.concatenate([dx, 1 - 5 * x**2 - y, 0.005 * (4 * (x + 1.618) - z)])

    times = np.arange(n_times)
    solution = solve_ivp(
        slope, (0, times[-1]), np.ravel(start), "DOP853", times, rtol=1e-11, atol=1e-11
    )
    return solution.y.reshape(3, -1, n_times)


def synapses(adjacency, coupling):
    return lambda x: coupling * (adjacency * (x[None, :] - x[:, None])).sum(axis=1)


@pytest.mark.parametrize(("n_nodes", "coupling"), [(16, 0), (13, 0.001), (14, 0.1), (31, 1.2)])
def test_network_matches_scipy(n_nodes, coupling):
    links = random_network(n_nodes, 4 * n_nodes, seed=1)
    start = hindmarsh_rose.initial_state(n_nodes)
    expected = reference(start, synapses(links.toarray(), coupling))[0]
    for step, tolerance in [(None, 0.01), (0.002, 1e-6)]:  # a spike is 3 high
        x = hindmarsh_rose.simulate(links, coupling, 21, transient=0, step=step)
        np.testing.assert_allclose(x, expected, atol=tolerance)


@pytest.mark.parametrize("coupling", [0.001, 0.1, 1.2])
def test_error_falls_with_the_fourth_power_of_the_step(coupling):
    links = random_network(20, 60)
    expected = reference(hindmarsh_rose.initial_state(20), synapses(links.toarray(), coupling))[0]
    coarse, fine = (
        np.abs(hindmarsh_rose.simulate(links, coupling, 21, transient=0, step=h) - expected).max()
        for h in (0.01, 0.005)
    )
    assert 12 < coarse / fine < 20


@pytest.mark.parametrize("coupling", [0.3, 3, 30])
@pytest.mark.parametrize(
    "links", [np.kron([[0, 1], [1, 0]], np.ones((5, 5))), np.roll(np.eye(6), 1, axis=1)]
)
def test_default_step_holds_on_the_least_stable_networks(links, coupling):
    # Two-sided and one-way networks put eigenvalues on the rim of Gershgorin's discs.
    expected = reference(hindmarsh_rose.initial_state(len(links)), synapses(links, coupling))[0]
    x = hindmarsh_rose.simulate(links, coupling, 21, transient=0)
    np.testing.assert_allclose(x, expected, atol=0.03)


def test_one_way_links_and_lone_nodes():
    links = np.array([[0, 1, 0], [0, 0, 0], [0, 0, 0]])
    expected = reference(hindmarsh_rose.initial_state(3), synapses(links, 0.5))[0]
    x = hindmarsh_rose.simulate(links, 0.5, 21, transient=0, step=0.002)
    np.testing.assert_allclose(x, expected, atol=1e-6)


def test_neuron_matches_scipy():
    start = [-1.0, -4.0, 3.0]
    ours = hindmarsh_rose.neuron(21, current=3.23, transient=0, step=0.005, start=start)
    np.testing.assert_allclose(ours, reference(start, lambda x: 0, 3.23)[:, 0], atol=1e-6)


def test_cas_pattern_matches_scipy():
    strength, field = np.array([0.01, 2.0]), np.array([-0.8, -0.5])
    expected = reference(hindmarsh_rose.initial_state(2), lambda x: strength * (field - x))[0]
    ours = hindmarsh_rose.cas_pattern(strength, field, 21, transient=0, step=0.005)
    np.testing.assert_allclose(ours, expected, atol=1e-6)


def test_transient_and_interval_only_choose_the_samples():
    every = hindmarsh_rose.neuron(41, interval=0.5, transient=0)
    np.testing.assert_array_equal(hindmarsh_rose.neuron(11, transient=10), every[:, 20::2])


def test_seed_alone_decides_the_run():
    links = random_network(12, 30)
    first = hindmarsh_rose.simulate(links, 0.01, 20, seed=3)
    np.random.random()  # noqa: NPY002
    np.testing.assert_array_equal(first, hindmarsh_rose.simulate(links, 0.01, 20, seed=3))
    assert not np.allclose(first, hindmarsh_rose.simulate(links, 0.01, 20, seed=4))


def test_divergence_names_the_step():
    with pytest.raises(ValueError, match=r"step is 0\.5.*smaller step"):
        hindmarsh_rose.simulate(random_network(12, 30), 0.001, 50, step=0.5)


def test_step_that_would_ring_is_refused():
    with pytest.raises(ValueError, match=r"step is 0\.02.*smaller step"):
        hindmarsh_rose.simulate([[0, 1], [1, 0]], 20, 50, step=0.02)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"adjacency": np.ones((2, 3))}, r"adjacency has shape \(2, 3\)"),
        ({"adjacency": [[0, 0.5], [0.5, 0]]}, r"adjacency holds 0\.5"),
        ({"coupling": -1}, "coupling is -1"),
        ({"n_times": 0}, "n_times is 0"),
        ({"interval": 0}, "interval is 0"),
        ({"start": np.zeros((2, 3))}, r"start has shape \(2, 3\)"),
        ({"start": np.full((3, 2), np.nan)}, "start holds NaN"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        hindmarsh_rose.simulate(**{"adjacency": [[0, 1], [1, 0]], "coupling": 0.1} | arguments)
