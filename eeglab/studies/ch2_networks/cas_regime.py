"""Whether a network is in the CAS regime, and whether its integration can be trusted."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import sparse

from eeglab._core.cache import cached
from eeglab._core.checks import Array
from eeglab._core.signals import as_channel
from eeglab.models import hindmarsh_rose, kuramoto
from eeglab.models.networks import small_world_network
from eeglab.models.readout import fit_readout, principal_components
from eeglab.models.weakly_coupled import MEAN_DEGREE, Network
from eeglab.studies.ch2_networks.cas import activity

N_TIMES = 1000  # samples on which a regime is judged


@cached
def graph_statistics(network: Network, n_seeds: int, rewiring: float | None = None) -> pd.DataFrame:
    """Return the mean `path_length` between connected nodes, and the mean `clustering`, for each of
    `n_seeds` draws of the links. With `rewiring`, they are those of a small world so rewired."""
    rows = []
    for seed in range(network.seed, network.seed + n_seeds):
        if rewiring is None:
            links = replace(network, seed=seed).adjacency()
        else:
            links = small_world_network(network.n_nodes, MEAN_DEGREE, rewiring, seed)
        degree = links.sum(axis=1)
        closed = (links @ links).multiply(links).sum(axis=1)
        rows.append(
            {
                "path_length": _path_length(links),
                "clustering": np.mean(closed / np.maximum(degree * (degree - 1), 1)),
            }
        )
    return pd.DataFrame(rows)


def signals(network: Network) -> Array:
    """Return each node's membrane potential, or the sine of its phase."""
    x = activity(network, N_TIMES)
    return np.sin(x) if network.node == "kuramoto" else x


def synchrony(x: Array) -> float:
    """Return the variance of the nodes' mean over the mean of their variances.

    It is 1 if all nodes move as one, and 1 / n_nodes if they are independent.

    >>> synchrony(np.array([[0.0, 1.0], [1.0, 0.0]]))
    0.0
    """
    return float(x.mean(axis=0).var() / x.var(axis=1).mean())


def local_mean_fields(network: Network) -> tuple[Array, Array]:
    """Return the degree and the local mean field of each node that has neighbours."""
    links = network.adjacency()
    degree = links.sum(axis=1)
    linked = degree > 0
    return degree[linked], (links @ signals(network))[linked] / degree[linked, None]


def orbit_kind(x: ArrayLike, tolerance: float = 0.01) -> str:
    """Return "fixed point", "periodic" or "irregular" for a finely sampled trajectory.

    An orbit is periodic if the intervals between its peaks repeat, at least twice over and each
    to within `tolerance` of itself.

    >>> t = np.arange(0, 300, 0.05)
    >>> orbit_kind(np.sin(t) + np.sin(2 * t)), orbit_kind(np.sin(t) + np.sin(2**0.5 * t))
    ('periodic', 'irregular')
    """
    trace = as_channel(x, min_length=3)
    if np.ptp(trace[len(trace) // 2 :]) < 1e-3:
        return "fixed point"
    rise, fall = trace[1:-1] - trace[:-2], trace[1:-1] - trace[2:]
    peaks = np.flatnonzero((rise > 0) & (fall >= 0))
    intervals = np.diff(peaks + rise[peaks] / (rise[peaks] + fall[peaks]))  # parabolic peak times
    for lag in range(1, len(intervals) // 3 + 1):
        if np.allclose(intervals[lag:], intervals[:-lag], rtol=tolerance, atol=0):
            return "periodic"
    return "irregular"


@cached
def pattern_kinds(network: Network, n_tested: int = 100) -> pd.DataFrame:
    """Return `strength`, `mean_field` and the `kind` of CAS pattern for the first `n_tested` nodes.

    Each Hindmarsh-Rose pattern starts at random and gets 10,000 time units to settle, so an orbit
    that it reaches is a stable one. A Kuramoto pattern turns unless its field can hold it still.
    """
    degree, field = (each[:n_tested] for each in local_mean_fields(network))
    strength, mean_field = network.coupling * degree, field.mean(axis=1)
    if network.node == "kuramoto":
        # The pull of the frozen field is the length of the neighbours' time-averaged phasor.
        phasors = np.exp(1j * activity(network, N_TIMES)).mean(axis=1)
        links = network.adjacency()
        linked = np.flatnonzero(links.sum(axis=1))[:n_tested]
        mean_field = np.abs(links @ phasors)[linked] / degree
        uncoupled = replace(network, coupling=0.0, phase="unwrapped").simulate(2)
        omega = np.diff(uncoupled)[linked, 0] / network.interval
        kinds = np.where(np.abs(omega) > strength * mean_field, "periodic", "fixed point").tolist()
    else:
        patterns = hindmarsh_rose.cas_pattern(
            strength, mean_field, 40_000, interval=0.1, current=network.current, transient=10_000
        )
        kinds = [orbit_kind(x) for x in patterns]
    return pd.DataFrame({"strength": strength, "mean_field": mean_field, "kind": kinds})


@cached
def convergence(network: Network) -> pd.DataFrame:
    """Return a row for the default step and for half of it.

    `error` is the largest departure of any node from a run at an eighth of the step, over the
    first 20 time units. Chaos parts any two runs in the end, so the other columns are statistics
    of a long run.
    """
    model = kuramoto if network.node == "kuramoto" else hindmarsh_rose
    longest = model.default_step(network.coupling * network.adjacency().sum(axis=1).max())
    step = network.interval / np.ceil(network.interval / longest - 1e-9)

    def read(x: Array) -> Array:
        return np.sin(x) if model is kuramoto else x

    reference = read(network.simulate(21, step=step / 8, transient=0))
    rows = []
    for each in (step, step / 2):
        short = read(network.simulate(21, step=each, transient=0))
        long = activity(network, N_TIMES) if each == step else network.simulate(N_TIMES, step=each)
        rows.append(
            {
                "step": each,
                "error": np.abs(short - reference).max(),
                "sd": read(long).std(),
                "synchrony": synchrony(read(long)),
                "components": len(principal_components(long)),
            }
        )
    return pd.DataFrame(rows)


@cached
def fit_errors(
    network: Network, segments: Array, n_train: int, counts: tuple[int, ...], seed: int = 0
) -> dict[tuple[str, int], Array]:
    """Return each segment's training error, in per cent of its range, by (regressors, count).

    The regressors are the leading "Principal components", "Random neurons" or "White noise".
    """
    rng = np.random.default_rng(seed)
    nodes, train = activity(network, segments.shape[1]), segments[:, :n_train]
    bases = {
        "Principal components": principal_components(nodes, share=1),
        "Random neurons": rng.permutation(nodes),
        "White noise": rng.standard_normal(nodes.shape),
    }
    errors = {}
    for name, basis in bases.items():
        for count in counts:
            rows = basis[:count, :n_train]
            error = np.abs(fit_readout(rows, train)(rows) - train).mean(axis=1)
            errors[name, count] = 100 * error / np.ptp(segments, axis=1)
    return errors


def _path_length(links: sparse.csr_array) -> float:
    """Search breadth first from all nodes at once: a row has a bit for each node in its reach."""
    n = links.shape[0]
    near = links + sparse.eye_array(n, format="csr")
    reach = np.packbits(np.eye(n, -(-n // 64) * 64, dtype=bool), axis=1).view(np.uint64)
    within = [n]  # the pairs that are at most so many hops apart
    while len(within) < 2 or within[-1] > within[-2]:
        reach = np.bitwise_or.reduceat(reach[near.indices], near.indptr[:-1])
        within.append(int(np.bitwise_count(reach).sum()))
    return float(np.average(np.arange(1, len(within)), weights=np.diff(within)))
