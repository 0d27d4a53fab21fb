"""Recurrence plots and their quantification (RQA): when does a signal revisit an earlier state?"""

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from eeglab._core.checks import Array, check_choice, check_integer, check_positive
from eeglab._core.kernels import kernel
from eeglab._core.signals import Signal, as_channel
from eeglab.measures import _pyrqa
from eeglab.measures._channels import SHORTEST, PerChannel, find_flat, per_channel

Points = tuple[Array, ...]  # an array per coordinate
Indices = NDArray[np.int64]


@dataclass(frozen=True)
class Recurrence:
    """The measures of a recurrence plot. A line is a run of two or more points."""

    recurrence_rate: PerChannel  # share of the plot that is filled
    determinism: PerChannel  # share of the points that lie on diagonal lines
    mean_diagonal: PerChannel  # mean length of those lines, in samples
    longest_diagonal: PerChannel
    laminarity: PerChannel  # share of the points that lie on vertical lines
    trapping_time: PerChannel  # mean length of those lines, in samples
    longest_vertical: PerChannel


def recurrence_matrix(
    x: Signal, *, dimension: int = 2, delay: int = 1, radius: float = 0.1
) -> NDArray[np.bool_]:
    """Return the recurrence plot of one channel, as `rqa` defines it. It takes N^2 memory.

    After Eckmann, Kamphorst and Ruelle (1987).

    Parameters
    ----------
    x
        One channel in µV, as an array or a Raw.
    dimension, delay
        The samples in a state, and how many samples apart they lie.
    radius
        How near two states must be, in SDs.

    Examples
    --------
    >>> recurrence_matrix([0, 1, 0, 1, 0, 2])[0].astype(int)
    array([1, 0, 1, 0, 0])
    """
    channel = as_channel(x, min_length=_check_embedding(dimension, delay, radius))
    find_flat("The recurrence plot", channel)
    n = len(channel) - (dimension - 1) * delay
    squares = np.subtract.outer(channel, channel) ** 2
    lags = range(0, dimension * delay, delay)
    distances = sum(squares[lag : lag + n, lag : lag + n] for lag in lags)
    return distances < (radius * np.std(channel - channel[0])) ** 2


def rqa(
    x: Signal,
    *,
    dimension: int = 2,
    delay: int = 1,
    radius: float = 0.1,
    theiler: int = 1,
    backend: str = "numba",
) -> Recurrence:
    """Quantify the recurrence plot of each channel, without ever holding the plot in memory.

    The state at time i is (x[i], x[i + delay], ...), with `dimension` coordinates. Times i and j
    recur if their states are less than `radius` standard deviations (divisor N) apart, by
    Euclidean distance. The conventions are PyRQA's: the three diagonal measures leave out points
    with |i - j| < `theiler`, so 1 drops the main diagonal and 0 keeps it, while the recurrence
    rate and the vertical measures count every point. A ratio with nothing to count is NaN, with
    a warning, as is every measure of a flat channel.

    Parameters
    ----------
    x
        An array in µV, (n_times,) or (n_channels, n_times), or a Raw.
    dimension, delay
        The samples in a state, and how many samples apart they lie.
    radius
        How near two states must be, in SDs.
    theiler
        The diagonals left out, in samples.
    backend
        "numba", or "pyrqa", which needs OpenCL and is meant for a GPU.

    Returns
    -------
    Recurrence
        The measures of Marwan et al. (2007): `recurrence_rate`, `determinism` and `laminarity` as
        shares; `mean_diagonal`, `longest_diagonal`, `trapping_time` and `longest_vertical` in
        samples.

    Examples
    --------
    >>> result = rqa([0, 0, 0, 1, 0, 0, 0], dimension=1)
    >>> round(result.recurrence_rate * 49), result.longest_diagonal, result.longest_vertical
    (37, 3.0, 3.0)
    """
    min_length = _check_embedding(dimension, delay, radius)
    check_integer("theiler", theiler, 0)
    check_choice("backend", backend, ("numba", "pyrqa"))
    quantify = _quantify if backend == "numba" else _pyrqa.quantify
    values = per_channel(
        "Recurrence",
        lambda channel: quantify(channel, dimension, delay, radius * channel.std(), theiler),
        x,
        min_length=min_length,
        shape=(len(fields(Recurrence)),),
        undefined="its plot has no diagonal or no vertical line; pass a larger radius",
    )
    return Recurrence(*(values.T if values.ndim == 2 else values.tolist()))


def _check_embedding(dimension: int, delay: int, radius: float) -> int:
    """Check the arguments, and return the length of signal that they need."""
    check_integer("dimension", dimension)
    check_integer("delay", delay)
    check_positive("radius", radius)
    return max((dimension - 1) * delay + 2, SHORTEST)


def _quantify(x: Array, dimension: int, delay: int, radius: float, theiler: int) -> list[float]:
    n = len(x) - (dimension - 1) * delay
    # Two NaNs, which recur with nothing, end every line at the edges of the plot.
    # Each dimension is compiled anew, so one coordinate borrows the loops of two, with zeros.
    padded = np.zeros((max(dimension, 2), n + 2))
    padded[:, n:] = np.nan
    for k in range(dimension):
        padded[k, :n] = x[k * delay : k * delay + n]
    times = np.argsort(x[:n])
    now, then, after = (tuple(row[step:][times] for row in padded) for step in range(3))
    starts, stops = _neighbourhoods(now[0], radius)
    counts = _count_runs(now, then, after, times, stops, radius**2, theiler)
    values = [counts[3] / n**2]
    for slope, window, (points, twos, threes) in (1, theiler, counts[:3]), (0, 0, counts[3:]):
        # A line of length l holds l - 1 runs of two points, and l - 2 runs of three.
        lines = twos - threes
        on_lines = twos + lines
        values += [
            on_lines / points if points else np.nan,
            on_lines / lines if lines else np.nan,
            _longest_line(tuple(padded), times, starts, stops, radius**2, window, slope),
        ]
    return values


@kernel()
def _neighbourhoods(ordered: Array, radius: float) -> tuple[Indices, Indices]:
    """Return, for each sorted value, the range of positions whose values lie within `radius`."""
    starts, stops = np.empty(len(ordered), np.int64), np.empty(len(ordered), np.int64)
    start = stop = 0
    for i, value in enumerate(ordered):
        while value - ordered[start] > radius:
            start += 1
        while stop < len(ordered) and ordered[stop] - value <= radius:
            stop += 1
        starts[i], stops[i] = start, stop
    return starts, stops


@kernel()
def _recur(a: Points, i: int, b: Points, j: int, limit: float) -> bool:
    squares = (a[0][i] - b[0][j]) ** 2
    for k in range(1, len(a)):
        squares += (a[k][i] - b[k][j]) ** 2
    return squares < limit


@kernel()
def _count_runs(
    now: Points,
    then: Points,
    after: Points,
    times: Indices,
    stops: Indices,
    limit: float,
    theiler: int,
) -> tuple[int, int, int, int, int, int]:
    """Count the runs of one, two and three points: diagonal ones first, then vertical ones.

    The states are sorted by their first coordinate, and `then` and `after` hold the two that
    follow each in time. Each pair is visited once and stands for both halves of the plot. The
    scan has no branch and unsigned indices, so it is vectorised.
    """
    n = len(times)
    d1, d2, d3 = (0, 0, 0) if theiler else (n, n - 1, n - 2)
    v1, v2, v3 = n, 0, 0
    for i in range(n):
        stays = _recur(now, i, then, i, limit)
        v2 += stays
        v3 += stays & _recur(now, i, after, i, limit)
        for j in range(np.uint64(i + 1), np.uint64(stops[i])):
            point = _recur(now, i, now, j, limit)
            run = point & (abs(times[i] - times[j]) >= theiler)
            d1 += 2 * run
            run &= _recur(then, i, then, j, limit)
            d2 += 2 * run
            d3 += 2 * (run & _recur(after, i, after, j, limit))
            up = point & _recur(now, i, then, j, limit)
            across = point & _recur(then, i, now, j, limit)
            v1 += 2 * point
            v2 += up + across
            v3 += (up & _recur(now, i, after, j, limit)) + (
                across & _recur(after, i, now, j, limit)
            )
    return d1, d2, d3, v1, v2, v3


@kernel()
def _longest_line(
    states: Points,
    times: Indices,
    starts: Indices,
    stops: Indices,
    limit: float,
    theiler: int,
    slope: int,
) -> int:
    """Return the longest diagonal (`slope` 1) or vertical (`slope` 0) run of points.

    A run longer than the best so far cannot fit between rows that lie best + 1 apart, so only
    those rows are visited, and it must reach half that far on one side of such a row, so few runs
    are followed. Indices -1 and n point into the padding, which ends a run.
    """
    n = len(times)
    position = np.empty_like(times)
    for index, time in enumerate(times):
        position[time] = index
    best = row = 0
    while row < n:
        half = (best + 1) // 2
        above, below = max(row - half, -1), min(row + half, n)
        for column in times[starts[position[row]] : stops[position[row]]]:
            reaches = _recur(states, above, states, max(column - slope * half, -1), limit)
            reaches |= _recur(states, below, states, min(column + slope * half, n), limit)
            reaches &= abs(row - column) >= theiler
            if not reaches & _recur(states, row, states, column, limit):
                continue
            ahead = behind = 1
            while _recur(states, row + ahead, states, column + slope * ahead, limit):
                ahead += 1
            while _recur(states, row - behind, states, column - slope * behind, limit):
                behind += 1
            best = max(best, ahead + behind - 1)
        row += best + 1
    return best
