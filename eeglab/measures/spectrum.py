"""Power spectra and band power."""

from collections.abc import Mapping

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from eeglab._core.checks import Array, check_positive
from eeglab._core.signals import Signal, as_signal, rate, samples
from eeglab.measures._channels import SHORTEST, find_flat

# In Hz, as Piracoca Mora (2023) names them: this beta and gamma are narrower and lower than usual.
BANDS: Mapping[str, tuple[float, float]] = {
    "delta": (1, 4),
    "theta": (4, 8),
    "alpha": (8, 12),
    "sigma": (12, 16),
    "beta": (16, 24),
    "gamma": (24, 30),
}


def power_spectrum(
    x: Signal, sfreq: float | None = None, *, window: float = 2.0
) -> tuple[Array, Array]:
    """Return frequencies in Hz and Welch's one-sided power density in uV^2/Hz, along the last axis.

    Segments last `window` seconds (or the whole signal, if that is shorter) and overlap by half.
    Each loses its mean and is tapered by a Hann window, and their periodograms are averaged (Welch
    1967), as in `scipy.signal.welch`. A flat channel gives NaN and a warning.

    Parameters
    ----------
    x, sfreq
        An array in µV and its rate in Hz, or a Raw alone.
    window
        The length of a segment, in s.

    Examples
    --------
    >>> freqs, psd = power_spectrum(np.sin(2 * np.pi * 10 * np.arange(1000) / 100), 100)
    >>> float(freqs[psd.argmax()])
    10.0
    """
    from scipy.signal import periodogram

    signal, sfreq = as_signal(x, min_length=SHORTEST), rate(x, sfreq)
    check_positive("window", window)
    length = min(round(window * sfreq), signal.shape[-1])
    if length < SHORTEST:
        raise ValueError(f"window is {window!r}; pass at least {SHORTEST / sfreq:g} seconds.")
    # `welch` itself loops over the segments in Python, which takes twice as long.
    segments = sliding_window_view(signal, length, axis=-1)[..., :: length - length // 2, :]
    psd = periodogram(segments, sfreq, "hann")[1].mean(axis=-2)
    psd[find_flat("The power spectrum", signal)] = np.nan
    return np.arange(length // 2 + 1) * sfreq / length, psd


def decibels(
    x: Signal, sfreq: float, band: tuple[float, float] = (1, 30), window: float = 2.0
) -> tuple[Array, Array]:
    """Return the frequencies in `band`, ends included, and the density there in dB re 1 uV^2/Hz."""
    freqs, psd = power_spectrum(x, sfreq, window=window)
    kept = (freqs >= band[0]) & (freqs <= band[1])
    return freqs[kept], 10 * np.log10(psd[..., kept])


def band_power(
    x: Signal,
    sfreq: float | None = None,
    *,
    bands: Mapping[str, tuple[float, float]] = BANDS,
    relative: bool = False,
    window: float = 2.0,
) -> Array:
    """Return the power in each band, in uV^2, with shape (n_bands,) or (n_channels, n_bands).

    A band's power is the sum of `power_spectrum` over low <= f < high, times the spacing of the
    frequencies. With `relative`, each is divided by the total over `bands`, and has no unit.

    Parameters
    ----------
    x, sfreq
        An array in µV and its rate in Hz, or a Raw alone.
    bands
        Edges in Hz, by name. By default `BANDS`, the six of Piracoca Mora (2023).
    relative
        Whether to return shares.
    window
        The length of a segment, in s.

    Examples
    --------
    >>> sine = 2 * np.sin(2 * np.pi * 10 * np.arange(1000) / 100)
    >>> band_power(sine, 100).round(3)
    array([0., 0., 2., 0., 0., 0.])
    """
    x, sfreq = samples(x), rate(x, sfreq)
    freqs, psd = power_spectrum(x, sfreq, window=window)
    if not bands:
        raise ValueError(f"bands is {bands!r}; pass at least one, such as {{'alpha': (8, 12)}}.")
    power = np.empty((*psd.shape[:-1], len(bands)))
    for column, (name, (low, high)) in enumerate(bands.items()):
        if not 0 <= low < high <= sfreq / 2:
            raise ValueError(
                f"bands has {name} at {low:g}-{high:g} Hz; with sfreq {sfreq:g}, pass rising "
                f"edges from 0 to {sfreq / 2:g} Hz."
            )
        start, stop = np.searchsorted(freqs, (low, high))
        if start == stop:
            raise ValueError(
                f"x has length {np.shape(x)[-1]} and window is {window:g} s, which leaves no "
                f"frequency in the {name} band; both need at least "
                f"{np.ceil(sfreq / (high - low)):.0f} samples."
            )
        power[..., column] = psd[..., start:stop].sum(axis=-1) * freqs[1]
    return power / power.sum(axis=-1, keepdims=True) if relative else power
