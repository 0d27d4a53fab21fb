"""The preparation that comes before a measure. All of it works along the last axis."""

from fractions import Fraction
from functools import lru_cache

import numpy as np

from eeglab._core.checks import Array, check_integer, check_positive
from eeglab._core.signals import Signal, as_signal, rate, samples

# The rate and band at which recordings are compared.
SFREQ, BAND = 250.0, (0.5, 30.0)
ORDER = 8  # steep, because even a microvolt of surviving mains hum adds peaks
MIN_SECONDS = 2.0


def bandpass(
    x: Signal,
    sfreq: float | None = None,
    low: float = BAND[0],
    high: float = BAND[1],
    *,
    order: int = 4,
    causal: bool = False,
) -> Array:
    """Return `x` after a Butterworth band-pass from `low` to `high` Hz.

    By default the filter runs forwards and backwards: it delays nothing, but it leaks the future
    into the past, so forecasts need `causal=True`. The causal filter starts as if the first sample
    had always been there, so that an offset does not ring.

    Parameters
    ----------
    x, sfreq
        An array in µV and its rate in Hz, or a Raw alone.
    low, high
        The band's edges, in Hz.
    order
        That of the filter of Butterworth (1930), for one pass.
    causal
        Whether to run forwards only.

    Examples
    --------
    >>> hum = np.sin(2 * np.pi * 50 * np.arange(5000) / 500)
    >>> bool(bandpass(hum, 500, 1, 30)[2000:3000].std() < 0.01)
    True
    """
    from scipy import signal

    sfreq = rate(x, sfreq)
    check_integer("order", order)
    if not 0 < low < high < sfreq / 2:
        raise ValueError(
            f"The band is {low} to {high} Hz; pass 0 < low < high < sfreq / 2 = {sfreq / 2:g}."
        )
    rows, shape = _as_rows(x, min_length=1 if causal else 6 * order + 4)
    sections = _butterworth(order, float(low), float(high), sfreq).copy()
    apply = signal.sosfilt if causal else signal.sosfiltfilt
    return np.ascontiguousarray(apply(sections, rows - rows[..., :1])).reshape(shape)


def resample(x: Signal, sfreq: float | None = None, new_sfreq: float = SFREQ) -> Array:
    """Return `x` at `new_sfreq` Hz, by polyphase filtering, which guards against aliasing.

    Parameters
    ----------
    x, sfreq
        An array in µV and its rate in Hz, or a Raw alone.
    new_sfreq
        The rate of the array returned, in Hz.

    Examples
    --------
    >>> resample(np.arange(1000), 500, 125).shape
    (250,)
    """
    from scipy import signal

    sfreq = rate(x, sfreq)
    check_positive("new_sfreq", new_sfreq)
    rows, shape = _as_rows(x, min_length=2)
    ratio = Fraction(new_sfreq / sfreq).limit_denominator(2000)
    # The filter's ripple would turn a large offset into a tone.
    offset = rows.mean(axis=-1, keepdims=True)
    new = signal.resample_poly(rows - offset, *ratio.as_integer_ratio(), axis=-1, padtype="line")
    return (new + offset).reshape(*shape[:-1], -1)


def standardise(x: Signal) -> Array:
    """Return `x` with mean 0 and standard deviation 1. A flat channel stays flat, at 0.

    Parameters
    ----------
    x
        An array in µV, (n_times,) or (n_channels, n_times), or a Raw.

    Examples
    --------
    >>> standardise([1, 3]).tolist()
    [-1.0, 1.0]
    """
    rows, shape = _as_rows(x, min_length=2)
    flat = np.ptp(rows, axis=-1, keepdims=True) == 0
    spread = np.where(flat, np.inf, rows.std(axis=-1, keepdims=True))
    return ((rows - rows.mean(axis=-1, keepdims=True)) / spread).reshape(shape)


def condition(x: Signal, sfreq: float | None = None) -> Array:
    """Return unfiltered signals resampled to 250 Hz and band-passed to 0.5-30 Hz."""
    sfreq = rate(x, sfreq)
    if sfreq <= 2 * BAND[1]:
        raise ValueError(
            f"sfreq is {sfreq:g} Hz; recordings are compared in the band up to {BAND[1]:g} Hz, so "
            f"pass one made above {2 * BAND[1]:g} Hz."
        )
    signal = as_signal(x, min_length=int(MIN_SECONDS * sfreq))
    # Removing the median leaves a flat channel exactly zero, so rounding cannot give it peaks.
    centred = signal - np.median(signal, axis=-1, keepdims=True)
    return bandpass(resample(centred, sfreq), SFREQ, order=ORDER)


@lru_cache
def _butterworth(order: int, low: float, high: float, sfreq: float) -> Array:
    """Design a filter once: that takes longer than to run it on a short signal."""
    from scipy import signal

    return signal.butter(order, (low, high), "bandpass", fs=sfreq, output="sos")


def _as_rows(x: Signal, min_length: int) -> tuple[Array, tuple[int, ...]]:
    x = samples(x)
    shape = np.shape(x)
    rows = np.reshape(x, (-1, shape[-1])) if len(shape) > 2 else x
    return as_signal(rows, min_length=min_length), shape
