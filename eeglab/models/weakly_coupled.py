"""The networks of Nguyen (2022): neurons or oscillators, very weakly coupled."""

from dataclasses import dataclass, field, replace
from math import ceil

from scipy import sparse

from eeglab._core.checks import Array, check_choice, check_integer
from eeglab._core.seeds import split, stream
from eeglab._core.signals import Signal
from eeglab.measures.filters import resample, standardise
from eeglab.models import hindmarsh_rose, kuramoto
from eeglab.models._shape import check_run, parameter, shown, training
from eeglab.models.networks import random_network, small_world_network
from eeglab.models.readout import Readout, fit_readout, principal_components

MEAN_DEGREE = 10
REWIRING = 0.01
THESIS_SFREQ = 173.61  # Hz: one of the network's samples to each of the Bonn recordings'
N_FITTED = 2000
LONGEST_SECONDS = 600  # every node's run is held in memory


@dataclass(frozen=True)
class Network:
    """A network in the regime of collective almost synchronisation (CAS), unless coupled harder.

    The thesis gives neither the `interval` between samples, in the model's time units, nor which
    `phase` of a Kuramoto node is read (see `kuramoto.observe`). `current` drives Hindmarsh-Rose
    nodes. `seed` draws the links, the initial states and the natural frequencies.
    """

    node: str = "hindmarsh_rose"
    topology: str = "random"
    coupling: float = 0.001
    n_nodes: int = 1000
    interval: float = 1.0
    current: float = hindmarsh_rose.CURRENT
    phase: str = "wrapped"
    seed: int = 0

    def __post_init__(self) -> None:
        check_choice("node", self.node, ("hindmarsh_rose", "kuramoto"))
        check_choice("topology", self.topology, ("random", "small_world"))
        check_choice("phase", self.phase, kuramoto.OUTPUTS)
        check_integer("n_nodes", self.n_nodes, MEAN_DEGREE + 2)

    def adjacency(self) -> sparse.csr_array:
        """Return the links. Both topologies have a mean degree of 10."""
        if self.topology == "random":
            return random_network(self.n_nodes, self.n_nodes * MEAN_DEGREE // 2, self.seed)
        return small_world_network(self.n_nodes, MEAN_DEGREE, REWIRING, self.seed)

    def simulate(self, n_times: int, *, step: float | None = None, transient: float = 500) -> Array:
        """Return each node's potential or phase, shape (n_nodes, n_times), without the cache."""
        arguments = (self.adjacency(), self.coupling, n_times)
        timing: dict = {"interval": self.interval, "step": step, "transient": transient}
        # The links were drawn from `seed` itself; the nodes get one of their own.
        seed = split(self.seed, 1)[0]
        if self.node == "kuramoto":
            return kuramoto.observe(kuramoto.simulate(*arguments, **timing, seed=seed), self.phase)
        return hindmarsh_rose.simulate(*arguments, **timing, current=self.current, seed=seed)


@shown
@dataclass(frozen=True, eq=False)
class WeaklyCoupled:
    """A network that never hears the EEG, and a weighted sum of its nodes (Nguyen 2022, chapter 3).

    As in the thesis it runs at 173.61 Hz, and `fit` learns 2,000 such samples: the signal's last
    11.5 s. Before `fit`, it is the plain mean of its nodes.

    Parameters
    ----------
    node, topology
        "hindmarsh_rose" or "kuramoto"; "random" or "small_world".
    coupling
        The strength of a link. The thesis calls 0.001 and less weak.
    n_nodes
        Each has ten links on average.
    ridge
        The penalty on the weights, relative to a component's mean variance. The thesis has 0,
        with which a short signal is continued far too large.
    seed
        Draws the links and the first state.
    sfreq
        The rate of what `simulate` returns, in Hz.

    Examples
    --------
    >>> WeaklyCoupled(n_nodes=50).simulate(500).shape
    (500,)
    """

    node: str = parameter("hindmarsh_rose")
    topology: str = parameter("random")
    coupling: float = parameter(0.001)
    n_nodes: int = parameter(1000)
    ridge: float = parameter(0.1)
    seed: int = parameter(0)
    sfreq: float = parameter(THESIS_SFREQ, "Hz")
    learned: tuple[Readout, int] | None = field(default=None, kw_only=True)  # and from how much

    def fit(self, x: Signal, sfreq: float | None = None) -> "WeaklyCoupled":
        """Return the network with its principal components fitted to the end of one channel."""
        signal, sfreq = training(x, sfreq)
        target = resample(signal, sfreq, THESIS_SFREQ)[-N_FITTED:]
        nodes = self._nodes(len(target))
        components = principal_components(nodes)
        fitted = fit_readout(components, target, ridge=self.ridge)(components)
        return replace(self, sfreq=sfreq, learned=(fit_readout(nodes, fitted), len(target)))

    def simulate(self, n_times: int, seed: int = 0) -> Array:
        """Return `n_times` microvolts, up to 10 minutes. The network has no noise: seed 0 is its
        continuation of what it fitted, and any other seed starts up to 30 s later."""
        check_run(self, n_times, seed)
        if n_times > LONGEST_SECONDS * self.sfreq:
            raise ValueError(
                f"n_times is {n_times}; pass at most {LONGEST_SECONDS * self.sfreq:.0f}."
            )
        readout, first = self.learned or (None, N_FITTED)
        first += int(stream(seed).integers(1, round(30 * THESIS_SFREQ))) if seed else 0
        nodes = self._nodes(first + ceil(n_times * THESIS_SFREQ / self.sfreq) + 10)
        signal = readout(nodes) if readout else 20 * standardise(nodes.mean(axis=0))
        return resample(signal[first:], THESIS_SFREQ, self.sfreq)[:n_times]

    def rebuild(self) -> Array:
        """Return its copy of the stretch that `fit` learned, in µV."""
        if self.learned is None:
            raise ValueError("This network has learned nothing yet; call fit(x, sfreq) first.")
        readout, n_fitted = self.learned
        return resample(readout(self._nodes(n_fitted)), THESIS_SFREQ, self.sfreq)

    def _nodes(self, n_times: int) -> Array:
        network = Network(self.node, self.topology, self.coupling, self.n_nodes, seed=self.seed)
        return network.simulate(n_times)
