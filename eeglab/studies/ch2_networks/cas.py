"""The four networks of Nguyen (2022), simulated once and shared.

A network never sees the EEG, so one simulation and one factorisation serve every recording.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eeglab._core.cache import cached
from eeglab._core.checks import Array, check_integer
from eeglab._core.signals import as_signal
from eeglab.models.readout import fit_readout, principal_components
from eeglab.models.weakly_coupled import Network

NETWORKS = {
    "Random HR": Network("hindmarsh_rose", "random"),
    "Small-world HR": Network("hindmarsh_rose", "small_world"),
    "Random Kuramoto": Network("kuramoto", "random"),
    "Small-world Kuramoto": Network("kuramoto", "small_world"),
}


def activity(network: Network, n_times: int = 3000) -> Array:
    """Return `network.simulate(n_times)` through the cache, rounded to single precision."""
    return _activity(_plainest(network), n_times).astype(np.float64)


def components(network: Network, n_times: int = 3000, share: float = 0.99) -> Array:
    """Return the principal components (n_components, n_times) that hold `share` of variance."""
    return _components(_plainest(network), n_times, share).astype(np.float64)


def fit_and_continue(
    network: Network, train: ArrayLike, n_ahead: int, *, ridge: float = 0.0
) -> Array:
    """Return the network's fit to `train`, followed by `n_ahead` samples under the same weights.

    `train` is (n_times,) or (n_channels, n_times); pass all channels at once, as they share the
    factorisation. Without ridge it needs many more samples than components (up to 1,000).
    """
    eeg = as_signal(train, min_length=2, name="train")
    check_integer("n_ahead", n_ahead, 0)
    n_train = eeg.shape[-1]
    basis = components(network, n_train + n_ahead)
    return fit_readout(basis[:, :n_train], eeg, ridge=ridge)(basis)


def _plainest(network: Network) -> Network:
    """Without coupling the links do nothing, so both topologies share one run."""
    return network if network.coupling else replace(network, topology="random")


# Single precision halves the cache, and is far finer than the error of the integration.
@cached
def _activity(network: Network, n_times: int) -> NDArray[np.float32]:
    return network.simulate(n_times).astype(np.float32)


@cached
def _components(network: Network, n_times: int, share: float) -> NDArray[np.float32]:
    return principal_components(network.simulate(n_times), share).astype(np.float32)
