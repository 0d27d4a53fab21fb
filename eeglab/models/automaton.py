"""The cellular automaton of Khaleghi et al. (2021), on the networks of Piracoca Mora (2023).

A cell is in one of eleven phases: 0 rests, 1-4 fire, 5 is hyperpolarised and 6-10 are refractory.
Its drive is (firing excitatory neighbours) - (firing inhibitory ones) - 0.1 (hyperpolarised ones).
All cells update together. A resting cell fires if its drive reaches `rest_threshold`, a refractory
one if it reaches `relative_threshold`; otherwise every phase but 0 advances, and 10 returns to 0.
"""

from dataclasses import dataclass
from math import ceil
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from eeglab._core.checks import Array, check_between, check_choice, check_integer
from eeglab._core.kernels import kernel
from eeglab._core.seeds import stream
from eeglab.models._printed_draws import draws
from eeglab.models.networks import Nodes, local_network, random_network, ring_links

POTENTIALS = np.array([-70, 40, 40, 40, 40, -90, -75, -75, -75, -75, -75])  # mV, by phase
STARTING_SHARES = np.array([0.2, 0.1, 0.1, 0.1, 0.1, 0.05, 0.07, 0.07, 0.07, 0.07, 0.07])
REGIMES = ("silent", "periodic", "irregular")
_LINKS, _TYPES, _PHASES = range(3)  # what a seed draws


@dataclass(frozen=True)
class Activity:
    """A run of the automaton. Step 0 is the starting state."""

    signal: Array  # (n_steps,): the sum of all cells' potentials, in mV
    firing: Array  # (n_steps,): the share of cells that fire
    phases: NDArray[np.int8]  # (n_cells, n_steps), or (n_cells, 0) unless `record` was set

    def period(self, tail: int = 400, longest: int = 150) -> int:
        """Return the signal's period over its last `tail` steps: 1 if constant, 0 if none is
        shorter than `longest`."""
        check_integer("longest", longest, 2)
        check_integer("tail", tail, 2 * longest)
        if len(self.signal) < tail:
            raise ValueError(f"The run has {len(self.signal)} steps; at least {tail} are needed.")
        if self._has_died():
            return 1
        end = self.signal[-tail:]
        candidates = np.flatnonzero(end[1:longest] == end[0]) + 1
        return next((int(lag) for lag in candidates if (end[lag:] == end[:-lag]).all()), 0)

    @property
    def regime(self) -> str:
        """One of `REGIMES`, judged on the last 400 steps. A run that dies in them is silent."""
        if self.period() == 0:
            return "irregular"
        return "silent" if self._has_died() else "periodic"

    def _has_died(self) -> bool:
        return not self.firing[-len(POTENTIALS) :].any()  # by then every cell rests


@dataclass(frozen=True)
class Setting:
    """Everything that defines an automaton but its seed. The defaults are the thesis's text."""

    network: str = "random"  # or "ring", which `rewiring` and `spread` shape: see `local_network`
    rewiring: float = 0.0
    spread: float = 0.0
    rest_threshold: float = 3.0
    relative_threshold: float = 5.0
    inhibitory_share: float = 0.5
    synapse_sign: str = "cell"  # see `evolve`
    type_seed: int | None = None  # fixes which cells inhibit; with None each run draws them anew
    n_cells: int = 1600
    n_links: int = 32_000
    printed: bool = (
        False  # take the types, the start and the order of links of the thesis's program
    )


PUBLISHED = {
    "random": Setting(),
    "small-world": Setting("ring", rewiring=0.1),  # the thesis does not give its probability
    "local": Setting("ring", spread=1.0, rest_threshold=1.4, relative_threshold=2.1),
    "lattice": Setting("ring", rest_threshold=1.4, relative_threshold=2.1),
}
PROGRAM: dict[str, Any] = {"synapse_sign": "slot", "printed": True}  # where its listing differs


def build_network(setting: Setting, seed: int = 0) -> sparse.csr_array:
    """Return the network that `simulate` uses for this setting and seed."""
    check_choice("network", setting.network, ("random", "ring"))
    rng = stream(seed, _LINKS)
    size = setting.n_cells, setting.n_links
    if setting.network == "ring" and setting.printed:
        links = ring_links(*size, rng, spread=setting.spread, rewiring=setting.rewiring)
        return _in_listed_order(setting.n_cells, *links)
    if setting.network == "ring":
        return local_network(*size, rng, spread=setting.spread, rewiring=setting.rewiring)
    network = random_network(*size, rng)
    return _in_drawn_order(network, rng) if setting.synapse_sign == "slot" else network


def simulate(
    setting: Setting = PUBLISHED["random"],
    n_steps: int = 1000,
    *,
    seed: int = 0,
    record: bool = False,
    network: sparse.csr_array | None = None,
) -> Activity:
    """Draw a network, cell types and starting phases from `seed`, and run the automaton.

    A sweep over thresholds can save time by passing the same `network` from `build_network`.

    >>> simulate().regime, simulate(Setting(inhibitory_share=0.4)).regime
    ('silent', 'irregular')
    """
    check_between("inhibitory_share", setting.inhibitory_share, 0, 1)
    network = build_network(setting, seed) if network is None else network
    types = stream(seed if setting.type_seed is None else setting.type_seed, _TYPES)
    chance = stream(seed, _PHASES).random(setting.n_cells), types.random(setting.n_cells)
    start, kind = draws(2 * setting.n_cells).reshape(2, -1) if setting.printed else chance
    return evolve(
        network,
        kind < setting.inhibitory_share,
        np.searchsorted(STARTING_SHARES.cumsum()[:-1], start, side="right"),
        n_steps,
        rest_threshold=setting.rest_threshold,
        relative_threshold=setting.relative_threshold,
        synapse_sign=setting.synapse_sign,
        record=record,
    )


def evolve(
    network: sparse.csr_array | ArrayLike,
    inhibitory: ArrayLike,
    phases: ArrayLike,
    n_steps: int,
    *,
    rest_threshold: float = 3.0,
    relative_threshold: float = 5.0,
    synapse_sign: str = "cell",
    record: bool = False,
) -> Activity:
    """Run the automaton from the given `phases`. Row i of `network` marks whom cell i listens to.

    With `synapse_sign="cell"`, the thesis's text, a neighbour inhibits if it is an `inhibitory`
    cell. With `"slot"`, its printed program, the k-th neighbour in a cell's stored list inhibits if
    cell number k is inhibitory. Drives are counted in whole tenths, so a tie is exactly a tie.

    >>> pair = [[0, 1], [1, 0]]
    >>> evolve(pair, [False, False], [1, 0], 4, rest_threshold=1, record=True).phases
    array([[1, 2, 3, 4],
           [0, 1, 2, 3]], dtype=int8)
    """
    check_integer("n_steps", n_steps)
    check_between("rest_threshold", rest_threshold, -1e6, 1e6)
    check_between("relative_threshold", relative_threshold, -1e6, 1e6)
    check_choice("synapse_sign", synapse_sign, ("cell", "slot"))
    links = _as_links(network)
    n_cells = links.shape[0]
    inhibits = _per_cell("inhibitory", inhibitory, n_cells, 1)
    start = _per_cell("phases", phases, n_cells, 10)

    typed_as = links.indices
    if synapse_sign == "slot":
        typed_as = np.arange(links.nnz) - np.repeat(links.indptr[:-1], np.diff(links.indptr))
    signs = (1 - 2 * inhibits)[typed_as]
    outgoing = sparse.csr_array((signs, links.indices, links.indptr), shape=links.shape).tocsc()
    history = np.empty((n_steps if record else 0, n_cells), np.int8)
    signal, firing = _run(
        outgoing.indptr.astype(np.uint64),
        (outgoing.indices + n_cells * (outgoing.data < 0)).astype(np.uint32),
        start,
        ceil(10 * rest_threshold - 1e-9),
        ceil(10 * relative_threshold - 1e-9),
        n_steps,
        history,
    )
    return Activity(signal, firing / n_cells, history.T)


def _in_drawn_order(network: sparse.csr_array, rng: np.random.Generator) -> sparse.csr_array:
    """List each cell's neighbours in the order in which the links were drawn, as the program does.

    A sorted list would put a cell into nearly the same slot for all who listen to it.
    """
    upper = sparse.triu(network, format="csr")
    upper.data = 1.0 + rng.permutation(upper.nnz)
    drawn = upper + upper.T
    rows = np.repeat(np.arange(drawn.shape[0]), np.diff(drawn.indptr))
    order = np.argsort(rows * (upper.nnz + 1.0) + drawn.data)
    return sparse.csr_array((network.data, drawn.indices[order], drawn.indptr), shape=drawn.shape)


def _in_listed_order(n_cells: int, near: Nodes, far: Nodes) -> sparse.csr_array:
    """List each cell's neighbours in the order of the list of links, as the program does."""
    listeners, speakers = np.column_stack([near, far]).ravel(), np.column_stack([far, near]).ravel()
    starts = np.r_[0, np.bincount(listeners, minlength=n_cells).cumsum()]
    listed = speakers[np.argsort(listeners, kind="stable")]
    return sparse.csr_array((np.ones(len(listed)), listed, starts), shape=(n_cells, n_cells))


def _as_links(network: sparse.csr_array | ArrayLike) -> sparse.csr_array:
    links = sparse.csr_array(network)
    if links.ndim != 2 or links.shape[0] != links.shape[1] or not links.shape[0]:
        raise ValueError(f"network has shape {links.shape}; pass a square matrix.")
    if (links.data != 1).any():
        weight = links.data[links.data != 1][0]
        raise ValueError(f"network has a link of weight {weight}; pass `network != 0`.")
    if (degree := np.diff(links.indptr).max()) >= 2**15:
        raise ValueError(f"network has a cell with {degree} links; keep them under {2**15}.")
    return links


def _per_cell(name: str, values: ArrayLike, n_cells: int, largest: int) -> NDArray[np.int8]:
    array = np.asarray(values)
    if array.shape != (n_cells,):
        raise ValueError(f"{name} has shape {array.shape}; pass one value per cell, ({n_cells},).")
    if not (valid := np.isin(array, np.arange(largest + 1))).all():
        raise ValueError(f"{name} holds {array[~valid][0]}; pass whole numbers, 0 to {largest}.")
    return array.astype(np.int8)


@kernel()
def _same(a: NDArray[np.int8], b: NDArray[np.int8]) -> bool:
    cell = 0
    while cell < len(a) and a[cell] == b[cell]:
        cell += 1
    return cell == len(a)


@kernel()
def _copy(source: NDArray[np.int8], target: NDArray[np.int8]) -> None:
    for cell in range(len(source)):  # numba takes seconds to compile `target[:] = source`
        target[cell] = source[cell]


@kernel()
def _run(
    starts: NDArray[np.uint64],
    listeners: NDArray[np.uint32],
    phases: NDArray[np.int8],
    rest_tenths: int,
    relative_tenths: int,
    n_steps: int,
    history: NDArray[np.int8],
) -> tuple[Array, Array]:
    """Advance `phases` in place, and return the summed potential and the count of firing cells.

    A cell that starts to fire is bound to pass through phases 1-5, so it tells its listeners once.
    `heard[s % 5]` counts the neighbours that began at step s: for each cell those that excite, and
    then for each those that inhibit. An entry of `listeners` is a place in that row.
    Sums are kept to few bits, so that many cells fit into one vector register.
    Once the phases return to a saved state, the rest of the run is copied from its past.
    """
    n_cells = len(phases)
    heard = np.zeros((5, 2 * n_cells), np.int16)
    active, starters = np.empty(2 * n_cells, np.int16), np.empty(n_cells + 1, np.uint32)
    signal, firing = np.empty(n_steps), np.empty(n_steps)
    saved, saved_at = phases.copy(), 0
    for step in range(-4, n_steps):  # the steps before 0 replay how the starting phases came about
        if step > 0 and _same(phases, saved):
            for later in range(step, n_steps):
                earlier = later - (step - saved_at)
                signal[later], firing[later] = signal[earlier], firing[earlier]
                if len(history):
                    _copy(history[earlier], history[later])
            break
        if step > 16 + 1.25 * saved_at:  # ever longer waits catch ever longer cycles
            saved, saved_at = phases.copy(), step

        news = heard[step % 5]
        news[:] = 0
        n_starters, first_phase = 0, 1 + max(-step, 0)
        for cell in range(n_cells):
            starters[np.uint64(n_starters)] = cell
            n_starters += phases[cell] == first_phase
        for starter in starters[:n_starters]:
            for link in range(starts[starter], starts[starter + np.uint32(1)]):
                news[listeners[link]] += 1
        if step < 0:
            continue
        if len(history):
            _copy(phases, history[step])

        second, third = heard[(step - 1) % 5], heard[(step - 2) % 5]
        fourth, fifth = heard[(step - 3) % 5], heard[(step - 4) % 5]
        for place in range(2 * n_cells):
            active[place] = news[place] + second[place] + third[place] + fourth[place]
        n_resting = n_active = n_hyperpolarised = np.int32(0)
        for cell in range(n_cells):
            phase, other = phases[cell], np.uint64(n_cells + cell)
            n_resting = np.int32(n_resting + (phase == 0))
            n_active = np.int32(n_active + ((phase >= 1) & (phase <= 4)))
            n_hyperpolarised = np.int32(n_hyperpolarised + (phase == 5))
            drive = np.int32(10 * (active[cell] - active[other]) - fifth[cell] - fifth[other])
            fires = ((phase == 0) & (drive >= np.int32(rest_tenths))) | (
                (phase > 5) & (drive >= np.int32(relative_tenths))
            )
            phases[cell] = 1 if fires else (phase + 1) * ((phase > 0) & (phase < 10))
        n_refractory = n_cells - n_resting - n_active - n_hyperpolarised
        firing[step] = n_active
        signal[step] = (
            POTENTIALS[0] * n_resting
            + POTENTIALS[1] * n_active
            + POTENTIALS[5] * n_hyperpolarised
            + POTENTIALS[6] * n_refractory
        )
    return signal, firing
