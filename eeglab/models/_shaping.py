"""Noise with a given spectrum: what any stable linear model puts out."""

from collections.abc import Callable

import numpy as np
from scipy.fft import irfft, next_fast_len, rfftfreq

from eeglab._core.checks import Array

MARGIN = 8.0  # s: a Fourier series is periodic, so this much is cut off between its ends


def amplifier(frequencies: Array, band: tuple[float, float]) -> Array:
    """Return a power gain that is 1 across `band`, and a half at 0.5 and 1.5 times its edges.

    It stands for a recording's own filters, and silences a model where it was never fitted.
    """
    rise, fall = 2 * np.asarray(frequencies) / band[0], (frequencies / (1.5 * band[1])) ** 2
    for _ in range(3):  # to the 8th and the 16th power, several times faster than `**`
        rise, fall = rise * rise, fall * fall
    return rise / (1 + rise) / (1 + fall)


def series(n_times: int, sfreq: float) -> tuple[int, Array]:
    """Return the length of a Fourier series that holds `n_times` samples, and its frequencies."""
    length = next_fast_len(n_times + round(MARGIN * sfreq), real=True)
    return length, rfftfreq(length, 1 / sfreq)


def white_terms(
    rng: np.random.Generator, shape: tuple[int, ...], length: int, sfreq: float
) -> Array:
    """Return Fourier terms of noise whose one-sided density is 1 per Hz."""
    return np.sqrt(length * sfreq / 4) * rng.standard_normal((*shape, 2)).view(complex)[..., 0]


def shaped_noise(
    density: Callable[[Array], Array], n_times: int, sfreq: float, rng: np.random.Generator
) -> Array:
    """Return Gaussian noise with the one-sided power density `density(frequencies)`."""
    length, frequencies = series(n_times, sfreq)
    terms = white_terms(rng, (len(frequencies) - 1,), length, sfreq)
    return irfft(np.r_[0, terms * np.sqrt(density(frequencies[1:]))], length)[:n_times]
