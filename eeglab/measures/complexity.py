"""Statistical complexity of López-Ruiz, Mancini and Calbet (1995): entropy times disequilibrium."""

import numpy as np
from numpy.typing import NDArray

from eeglab._core.checks import Array, check_integer
from eeglab._core.signals import Signal, as_signal
from eeglab.measures._channels import SHORTEST, PerChannel, per_channel


def statistical_complexity(
    x: Signal, *, states: int = 50, limits: tuple[float, float] | None = None
) -> PerChannel:
    """Return C = H D for the histogram of each channel over `states` equal bins.

    With p the share of samples in each of the R bins, H = -sum(p ln p) / ln R and
    D = sum((p - 1/R)^2). C is zero for a single state and for equally likely states. The order
    of the samples plays no part.

    After López-Ruiz, Mancini and Calbet (1995). It has no unit.

    Parameters
    ----------
    x
        An array in µV, (n_times,) or (n_channels, n_times), or a Raw.
    states
        The number of bins, R.
    limits
        The (low, high) range in µV that the bins cover; pass one pair to compare signals on a
        shared partition. By default it is the channel's own, and a flat channel gives NaN.

    Examples
    --------
    >>> statistical_complexity([0, 1] * 4, states=4)  # H = 1/2, D = 1/4
    0.125
    >>> statistical_complexity([0, 1, 2, 3] * 2, states=4)
    0.0
    """
    check_integer("states", states, minimum=2)
    if limits is None:
        return per_channel(
            "Statistical complexity", lambda row: _complexity(np.histogram(row, states)[0]), x
        )
    signal = as_signal(x, min_length=SHORTEST)
    _check_limits(limits, signal)
    inner_edges = np.histogram_bin_edges(signal, states, limits)[1:-1]
    bins = np.searchsorted(inner_edges, np.atleast_2d(signal), side="right")
    values = [_complexity(np.bincount(row, minlength=states)) for row in bins]
    return values[0] if signal.ndim == 1 else np.array(values)


def _complexity(counts: NDArray[np.intp]) -> float:
    shares, states = counts / counts.sum(), len(counts)
    occupied = shares[shares > 0]
    entropy = (occupied * np.log(1 / occupied)).sum() / np.log(states)
    return float(entropy * ((shares - 1 / states) ** 2).sum())


def _check_limits(limits: tuple[float, float], signal: Array) -> None:
    if np.shape(limits) != (2,) or not -np.inf < limits[0] < limits[1] < np.inf:
        raise ValueError(f"limits is {limits!r}; pass finite (low, high) with low below high.")
    if signal.min() < limits[0] or signal.max() > limits[1]:
        raise ValueError(
            f"limits is ({limits[0]:g}, {limits[1]:g}) but x runs from {signal.min():g} to "
            f"{signal.max():g}; widen limits or clip x."
        )
