"""ASETI (Hernández López et al.): the area swept by the intervals between a signal's peaks."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eeglab._core.checks import Array
from eeglab._core.signals import Signal, as_channel, as_signal, rate
from eeglab.measures import filters
from eeglab.measures._channels import PerChannel, find_flat, warn_undefined
from eeglab.measures.filters import condition

ZONES = ("red", "yellow", "green", "blue")
PUBLISHED_LIMITS = (250.0, 320.0, 550.0)
# Like the published scale, these put next to no healthy site in red and about 1 in 20 in yellow.
ZONE_QUANTILES = (0.01, 0.05, 0.95)

CALIBRATED_SFREQ, CALIBRATED_BAND = filters.SFREQ, filters.BAND
CALIBRATED_ORDER, CALIBRATED_MIN_SECONDS = filters.ORDER, filters.MIN_SECONDS

_PEAKS_PER_TRIANGLE = 5


def peak_indices(x: Signal) -> NDArray[np.intp]:
    """Return the samples strictly above both neighbours. A flat top is not a peak.

    >>> peak_indices([0, 2, 1, 3, 3, 0, 1, 0]).tolist()
    [1, 6]
    """
    signal = as_channel(x, min_length=3)
    inner = signal[1:-1]
    return np.flatnonzero((inner > signal[:-2]) & (inner > signal[2:])) + 1


def attractor(x: Signal, sfreq: float | None = None) -> Array:
    """Return every three peak-to-peak intervals in a row as a point: (n_peaks - 3, 3), in s."""
    intervals = np.diff(peak_indices(x)) / rate(x, sfreq)
    return np.column_stack([intervals[:-2], intervals[1:-1], intervals[2:]])


def triangle_areas(points: Array) -> Array:
    """Return the area of each triangle between two consecutive 3-D points and the centroid.

    >>> triangle_areas(np.array([[2.0, 0, 0], [0, 2, 0], [-2, -2, 0]])).tolist()
    [2.0, 2.0]
    """
    spokes = points - points.mean(axis=0)
    return np.linalg.norm(np.cross(spokes[:-1], spokes[1:]), axis=1) / 2


def swept_area(x: Signal, sfreq: float | None = None) -> PerChannel:
    """Return Atb of each channel as published, in s^2: the sum of its attractor's triangles.

    Atb ignores amplitude, grows in proportion to duration, and depends on rate and filter; to
    compare recordings use `calibrated_swept_area`. With fewer than five peaks, as in a flat
    signal, there is no triangle: the result is NaN, with a warning.

    After Hernández López et al.

    Parameters
    ----------
    x, sfreq
        An array in µV and its rate in Hz, or a Raw alone.

    Examples
    --------
    >>> swept_area([0, 1] * 10, sfreq=100)  # equal intervals sweep nothing
    0.0
    """
    sfreq = rate(x, sfreq)
    signal = as_signal(x, min_length=2 * _PEAKS_PER_TRIANGLE + 1)
    channels, name = np.atleast_2d(signal), "The swept area"
    areas = _swept_areas(channels) / sfreq**2
    few_peaks = np.isnan(areas) & ~find_flat(name, channels)
    warn_undefined(name, few_peaks, f"it has fewer than {_PEAKS_PER_TRIANGLE} peaks")
    return areas if signal.ndim == 2 else float(areas[0])


def calibrated_swept_area(x: Signal, sfreq: float | None = None) -> PerChannel:
    """Return Atb per second of each channel at 250 Hz and 0.5-30 Hz, in s^2 per s.

    Unlike `swept_area`, this is comparable between durations and rates. It needs 2 s or more.

    The area is that of Hernández López et al.; the calibration is ours.

    Parameters
    ----------
    x, sfreq
        An array in µV and its rate in Hz, or a Raw alone.

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(size=15_000)
    >>> 0 < calibrated_swept_area(noise, 500) < 0.02
    True
    """
    signal = condition(x, sfreq)
    return swept_area(signal, CALIBRATED_SFREQ) / (signal.shape[-1] / CALIBRATED_SFREQ)


def reference_limits(healthy: ArrayLike) -> Array:
    """Return three limits for `zones` from healthy values of any shape, pooled over sites."""
    return np.nanquantile(np.asarray(healthy, dtype=float), ZONE_QUANTILES)


def zones(values: ArrayLike, limits: ArrayLike = PUBLISHED_LIMITS) -> NDArray[np.intp]:
    """Return each value's index into `ZONES`, or -1 for NaN.

    With limits (a, b, c): red <= a < yellow <= b < green < c <= blue. The default limits suit
    the paper's own values only; for any other recording use `reference_limits`.

    >>> zones([250, 251, 320, 321, 549, 550, np.nan]).tolist()
    [0, 1, 1, 2, 2, 3, -1]
    """
    edges = np.asarray(limits, dtype=float)
    if edges.shape != (3,) or not np.all(np.diff(edges) >= 0):
        raise ValueError(f"limits is {limits!r}; pass three numbers in rising order.")
    areas = np.asarray(values, dtype=float)
    index = (areas > edges[0]).astype(np.intp) + (areas > edges[1]) + (areas >= edges[2])
    return np.where(np.isnan(areas), -1, index)


def _swept_areas(channels: Array) -> Array:
    """Return the sum of each row's `triangle_areas`, in samples squared, for all rows at once."""
    inner, n = channels[:, 1:-1], len(channels)
    peaks = np.flatnonzero((inner > channels[:, :-2]) & (inner > channels[:, 2:]))
    rows, intervals = peaks // inner.shape[1], np.diff(peaks)
    starts = np.flatnonzero(rows[:-3] == rows[3:])  # of four peaks in one row, which make a point
    owners = rows[starts]
    counts = np.bincount(owners, minlength=n)
    axes = (intervals[starts + k] for k in range(3))
    x, y, z = (a - np.bincount(owners, a, n)[owners] / counts[owners] for a in axes)
    crossed = sum((a[:-1] * b[1:] - b[:-1] * a[1:]) ** 2 for a, b in ((y, z), (z, x), (x, y)))
    triangles = np.sqrt(crossed) / 2 * (owners[:-1] == owners[1:])
    return np.where(counts > 1, np.bincount(owners[1:], triangles, n), np.nan)
