"""Chaotic maps coupled through their mean field (Escalona-Morán et al.).

    x_i <- (1 - coupling) f_i(x_i) + coupling * h,    h = the mean of f_j(x_j)

The paper's local map is b + ln|x|, with b uniform in [-1, 1]. The tent map 1 - a|x|, with a
uniform in [1.5, 2], is a second one that is chaotic throughout its range.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from eeglab._core.checks import Array, check_between, check_choice, check_integer
from eeglab._core.kernels import kernel
from eeglab.models._vector_maths import log_in_place

_Links = tuple[NDArray[np.uint32], NDArray[np.uint32]]  # where each list starts; the lists

# The range of each local map's parameter, and of its starting states.
LOCAL_MAPS = {"logarithmic": ((-1, 1), (-8, 8)), "tent": ((1.5, 2), (-1, 1))}


@dataclass(frozen=True)
class MapRun:
    """The kept steps of one run."""

    mean_field: Array
    one_map: Array  # The state of map 0.
    lyapunov: Array  # Per map, given the field that drives it; positive means chaotic.
    noise: float  # The SD that the mean field would have if the maps were independent.


def simulate(
    coupling: float,
    *,
    n_maps: int = 10_000,
    n_dropped: int = 1000,
    n_kept: int = 100,
    local_map: str = "logarithmic",
    network: csr_array | None = None,
    seed: int = 0,
) -> MapRun:
    """Iterate the maps. With a `network`, each feels the mean of its neighbours, not of all.

    Any nonzero entry is a link. The seed draws the maps' parameters and then their starting states.

    >>> h = simulate(0.2, n_maps=2000).mean_field
    >>> bool(abs(h[1] - h[0]) > 1 and abs(h[2] - h[0]) < 0.2)  # period two
    True
    """
    check_between("coupling", coupling, 0, 1)
    check_choice("local_map", local_map, LOCAL_MAPS)
    check_integer("n_maps", n_maps)
    check_integer("n_dropped", n_dropped, 0)
    check_integer("n_kept", n_kept)
    links = None if network is None else _neighbour_lists(network, n_maps)
    rng = np.random.default_rng(seed)
    parameter, x = (rng.uniform(low, high, n_maps) for low, high in LOCAL_MAPS[local_map])
    mean_field, one_map, log_slopes = np.empty(n_kept), np.empty(n_kept), np.zeros(n_maps)
    tent, kept = local_map == "tent", (mean_field, one_map, log_slopes)
    variance = _iterate(x, parameter, tent, float(coupling), links, n_dropped, kept)
    if tent:
        log_slopes = n_kept * np.log(parameter)
    contraction = np.log1p(-coupling) if coupling < 1 else -np.inf
    return MapRun(
        mean_field, one_map, contraction + log_slopes / n_kept, (max(variance, 0) / n_maps) ** 0.5
    )


def collective_period(run: MapRun, *, longest: int = 8, tolerance: float = 5.0) -> int:
    """Return the mean field's period, or 0 if it has none up to `longest`.

    A finite network never repeats exactly. The period is the shortest cycle that the mean field
    follows to within `tolerance` times the noise of as many independent maps.
    """
    h = run.mean_field
    for period in range(1, min(longest, len(h) // 4) + 1):
        cycles = h[: len(h) // period * period].reshape(-1, period)
        if np.sqrt(cycles.var(axis=0, ddof=1).mean()) <= tolerance * run.noise:
            return period
    return 0


def _neighbour_lists(network: csr_array, n_maps: int) -> _Links:
    if network.shape != (n_maps, n_maps):
        raise ValueError(f"network has shape {network.shape}; pass one of {n_maps} nodes.")
    linked = csr_array(network != 0)
    degree = np.diff(linked.indptr)
    if not degree.all():
        raise ValueError(f"Node {degree.argmin()} of network has no neighbour; add links.")
    return linked.indptr.astype(np.uint32), linked.indices.astype(np.uint32)


@kernel(fastmath={"reassoc"})
def _iterate(
    x: Array,
    parameter: Array,
    tent: bool,
    coupling: float,
    links: _Links | None,
    n_dropped: int,
    kept: tuple[Array, Array, Array],
) -> float:
    """Run from `x`, fill `kept`, and return the variance across maps, averaged over kept steps.

    Both maps need only |x|, so `f` holds that and f(x) in turn, which spares a pass over memory.
    """
    mean_field, one_map, log_slopes = kept
    f, first, variance = np.empty(len(x)), x[0], 0.0
    for i in range(len(x)):
        f[i] = abs(x[i])
    for step in range(-n_dropped, len(mean_field)):
        if not tent:
            log_in_place(f)
        total = squares = 0.0
        for i in range(len(x)):
            f[i] = 1 - parameter[i] * f[i] if tent else parameter[i] + f[i]
            total += f[i]
            squares += f[i] * f[i]
        h = total / len(x)
        if step >= 0:
            mean_field[step], one_map[step] = h, first
            variance += (squares / len(x) - h * h) / len(mean_field)
            for i in range(len(x)):
                log_slopes[i] += parameter[i] - f[i]  # of the logarithmic map: -ln|x|
        if links is None:
            first = (1 - coupling) * f[0] + coupling * h
            for i in range(len(x)):
                f[i] = abs((1 - coupling) * f[i] + coupling * h)
        else:
            felt = _average(links, f)
            first = (1 - coupling) * f[0] + coupling * felt[0]
            for i in range(len(x)):
                f[i] = abs((1 - coupling) * f[i] + coupling * felt[i])
    return variance


@kernel(fastmath=False)  # or it would inherit its caller's
def _average(links: _Links, values: Array) -> Array:
    """Return each map's mean over its neighbours. This is most of a network's cost."""
    starts, neighbours = links
    means = np.empty(len(values))
    for node in range(len(values)):
        total = 0.0
        for link in range(starts[node], starts[node + 1]):
            total += values[neighbours[link]]
        means[node] = total / (starts[node + 1] - starts[node])
    return means
