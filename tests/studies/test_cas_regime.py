import networkx as nx
import numpy as np
import pytest

from eeglab.models import hindmarsh_rose
from eeglab.studies.ch2_networks import cas, cas_regime


@pytest.fixture(autouse=True)
def private_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("EEGLAB_CACHE", str(tmp_path))


@pytest.mark.parametrize("topology", ["random", "small_world"])
def test_graph_statistics_match_networkx(topology):
    network = cas.Network(topology=topology, n_nodes=80)
    graph = nx.from_scipy_sparse_array(network.adjacency())
    ours = cas_regime.graph_statistics(network, 1).iloc[0]
    assert ours.path_length == pytest.approx(nx.average_shortest_path_length(graph))
    assert ours.clustering == pytest.approx(nx.average_clustering(graph))


@pytest.mark.parametrize(
    ("current", "kind"),
    [(0.5, "fixed point"), (2.0, "periodic"), (3.25, "irregular"), (4.0, "periodic")],
)
def test_the_known_regimes_of_one_neuron(current, kind):
    x = hindmarsh_rose.neuron(40_000, interval=0.1, current=current, transient=10_000)[0]
    assert cas_regime.orbit_kind(x) == kind


def test_uncoupled_oscillators_meet_both_criteria():
    network = cas.Network("kuramoto", coupling=0.0, n_nodes=200)
    degree, field = cas_regime.local_mean_fields(network)
    assert np.mean(degree * field.var(axis=1)) == pytest.approx(0.5, rel=0.05)  # a sine's variance
    assert set(cas_regime.pattern_kinds(network).kind) == {"periodic"}


@pytest.mark.parametrize("node", ["hindmarsh_rose", "kuramoto"])
def test_integration_converges_at_the_strongest_coupling(node):
    default, halved = cas_regime.convergence(cas.Network(node, coupling=1.2, n_nodes=60)).error
    assert default < 0.01
    assert default / halved > 10


def test_noise_regressors_explain_their_share():
    eeg = np.random.default_rng(1).normal(size=(40, 300))
    errors = cas_regime.fit_errors(cas.Network(n_nodes=150), eeg, 200, (1, 150))
    ratio = errors["White noise", 150].mean() / errors["White noise", 1].mean()
    assert ratio == pytest.approx(np.sqrt(49 / 198), rel=0.08)  # degrees of freedom left


def test_path_length_leaves_out_pairs_that_are_not_connected():
    graph = nx.disjoint_union_all([nx.path_graph(3), nx.empty_graph(1), nx.path_graph(2)])
    assert cas_regime._path_length(nx.to_scipy_sparse_array(graph)) == (1 + 1 + 2 + 1) / 4
