"""What a model of EEG has to beat: autoregression, and surrogates of the recording itself."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import lfilter, lfiltic

from eeglab._core.checks import Array, check_choice, check_integer, check_positive
from eeglab._core.seeds import split
from eeglab._core.signals import Signal, as_channel, as_signal
from eeglab.models._shape import check_run, parameter, shown, training


@shown
@dataclass(frozen=True)
class Autoregression:
    """Each sample is a weighted sum of the last ones, plus white noise. A baseline.

    x[t] - mean = sum_k coefficients[k] (x[t - 1 - k] - mean) + noise_sd * noise. `fit` uses the
    method of Burg (1975). Before `fit`, it is a damped rhythm of 10 Hz.

    Parameters
    ----------
    coefficients
        The weights of the past samples, latest first.
    mean, noise_sd
        The level and the size of the noise, in µV.
    order
        How many past samples count. Given `coefficients`, it is their number.
    sfreq
        The rate, in Hz.

    Examples
    --------
    >>> truth = Autoregression(np.array([1.5, -0.8]))
    >>> Autoregression(order=2).fit(truth.simulate(20_000), 250).coefficients.round(1)
    array([ 1.5, -0.8])
    """

    coefficients: Array = parameter(None)
    mean: float = parameter(0.0, "µV")
    noise_sd: float = parameter(2.0, "µV")
    order: int = parameter(30, kw_only=True)
    sfreq: float = parameter(250.0, "Hz", kw_only=True)

    def __post_init__(self) -> None:
        weights = self.coefficients
        if weights is None:
            check_integer("order", self.order)
            check_positive("sfreq", self.sfreq)
            pole = np.exp((20j * np.pi - 10) / self.sfreq)
            ringing = [2 * pole.real, -(abs(pole) ** 2)] if self.order > 1 else [abs(pole)]
            weights = np.pad(ringing, (0, self.order - len(ringing)))
        object.__setattr__(self, "coefficients", np.asarray(weights, dtype=float))
        object.__setattr__(self, "order", len(weights))

    def fit(self, x: Signal, sfreq: float | None = None) -> "Autoregression":
        """Return the model of this order that best forecasts one channel."""
        signal, sfreq = training(x, sfreq)
        return replace(fit_autoregression(signal, self.order), sfreq=sfreq)

    def forecast(self, history: ArrayLike, n_ahead: int) -> Array:
        """Return the expected next `n_ahead` samples: the model running on without noise.

        >>> Autoregression(np.array([0.5]), mean=0.0, noise_sd=1.0).forecast([3, 8], 3)
        array([4., 2., 1.])
        """
        check_integer("n_ahead", n_ahead)
        return self._run(np.zeros(n_ahead), history)

    def simulate(self, n_times: int, seed: int = 0, *, history: ArrayLike | None = None) -> Array:
        """Return `n_times` microvolts, driven by noise: after `history`, or else a burn-in."""
        check_run(self, n_times, seed)
        burn_in = 2000 if history is None else 0
        noise = self.noise_sd * np.random.default_rng(seed).standard_normal(burn_in + n_times)
        past = np.full(self.order, self.mean) if history is None else history
        return self._run(noise, past)[burn_in:]

    def _run(self, noise: Array, history: ArrayLike) -> Array:
        past = as_channel(history, min_length=self.order, name="history") - self.mean
        denominator = np.r_[1.0, -self.coefficients]
        memory = lfiltic([1.0], denominator, past[::-1][: self.order])
        return lfilter([1.0], denominator, noise, zi=memory)[0] + self.mean


@shown
@dataclass(frozen=True, eq=False)
class Surrogate:
    """The recording itself, with its phases drawn at random. A baseline, which needs `fit`.

    Parameters
    ----------
    kind
        "phase" keeps the spectrum exactly (Theiler et al. 1992). "iaaft" keeps the values
        exactly and the spectrum nearly (Schreiber and Schmitz 1996).
    sfreq
        The rate, in Hz. `fit` sets it.

    Examples
    --------
    >>> x = np.arange(1000.0) % 37
    >>> bool((np.sort(Surrogate().fit(x, 250).simulate(1000)) == np.sort(x)).all())
    True
    """

    kind: str = parameter("iaaft")
    sfreq: float = parameter(250.0, "Hz")
    learned: Array | None = field(default=None, kw_only=True)

    def fit(self, x: Signal, sfreq: float | None = None) -> "Surrogate":
        """Return the model that holds one channel."""
        signal, sfreq = training(x, sfreq, seconds=0.5)
        return replace(self, sfreq=sfreq, learned=signal)

    def simulate(self, n_times: int, seed: int = 0) -> Array:
        """Return `n_times` microvolts. Past the recording's length, fresh surrogates are joined."""
        check_run(self, n_times, seed, self.learned)
        check_choice("kind", self.kind, ("iaaft", "phase"))
        assert self.learned is not None
        shuffle = iaaft_surrogate if self.kind == "iaaft" else phase_surrogate
        seeds = [seed, *split(seed, (n_times - 1) // len(self.learned))]
        return np.concatenate([shuffle(self.learned, each) for each in seeds])[:n_times]


def fit_autoregression(x: ArrayLike, order: int = 30) -> Autoregression:
    """Return the autoregressive model of one channel, by Burg's method.

    Unlike least squares, Burg's method gives a stable model, so it can run free for any length.

    >>> truth = Autoregression(np.array([1.5, -0.8]), mean=0.0, noise_sd=1.0)
    >>> fit_autoregression(truth.simulate(20_000), order=2).coefficients.round(1)
    array([ 1.5, -0.8])
    """
    return fit_autoregressions(x, [order])[0]


def fit_autoregressions(x: ArrayLike, orders: Sequence[int]) -> list[Autoregression]:
    """Return `fit_autoregression` of each order. Burg's method passes the lower ones on its way."""
    for order in orders:
        check_integer("order", order)
    signal = as_channel(x, min_length=2 * max(orders) + 1)
    forward = backward = signal - signal.mean()
    variance = forward @ forward / len(signal)
    # Beyond this the signal is predicted to rounding error, and further terms would fit that.
    floor = 1e-14 * variance
    coefficients, models = np.zeros(max(orders)), {}
    for k in range(max(orders)):
        if variance > floor:
            forward, backward = forward[1:], backward[:-1]
            reflection = 2 * (forward @ backward) / (forward @ forward + backward @ backward)
            forward, backward = forward - reflection * backward, backward - reflection * forward
            coefficients[:k] -= reflection * coefficients[:k][::-1]
            coefficients[k] = reflection
            variance *= max(0.0, 1 - reflection**2)
        if k + 1 in orders:
            weights = coefficients[: k + 1].copy()
            models[k + 1] = Autoregression(weights, float(signal.mean()), float(np.sqrt(variance)))
    return [models[order] for order in orders]


def phase_surrogate(x: ArrayLike, seed: int = 0) -> Array:
    """Return `x` with the phase of each frequency turned at random.

    The mean and the power spectrum are kept exactly. All channels are turned by the same angles,
    which keeps their cross-spectra too; call it per channel for independent surrogates.

    >>> x = np.arange(8.0)
    >>> bool(np.isclose(phase_surrogate(x).std(), x.std()))
    True
    """
    signal = as_signal(x, min_length=4)
    n_times = signal.shape[-1]
    spectrum = np.fft.rfft(signal)
    n_free = (n_times - 1) // 2  # the mean and the Nyquist term must stay real
    angles = np.random.default_rng(seed).uniform(0, 2 * np.pi, n_free)
    spectrum[..., 1 : n_free + 1] *= np.exp(1j * angles)
    return np.fft.irfft(spectrum, n_times)


def iaaft_surrogate(x: ArrayLike, seed: int = 0, *, max_iterations: int = 200) -> Array:
    """Return a shuffle of `x` with nearly its power spectrum, each channel on its own.

    The iterated amplitude-adjusted Fourier transform imposes the spectrum and the values in turn,
    until the order of the values stops changing. It ends on the values, which are kept exactly.

    >>> np.sort(iaaft_surrogate([3.0, 1, 4, 1, 5, 9]))
    array([1., 1., 3., 4., 5., 9.])
    """
    signal = as_signal(x, min_length=4)
    check_integer("max_iterations", max_iterations)
    values, amplitudes = np.sort(signal), np.abs(np.fft.rfft(signal))
    surrogate = np.random.default_rng(seed).permuted(signal, axis=-1)
    for _ in range(max_iterations):
        spectrum = np.fft.rfft(surrogate)
        spectrum *= amplitudes / np.maximum(np.abs(spectrum), 1e-100)
        ranks = np.argsort(np.fft.irfft(spectrum, signal.shape[-1]))
        previous, surrogate = surrogate, np.empty_like(signal)
        np.put_along_axis(surrogate, ranks, values, axis=-1)
        if np.array_equal(surrogate, previous):
            break
    return surrogate
