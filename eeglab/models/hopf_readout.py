"""Read-outs that turn a free-running Hopf bank into EEG: the second phase of Ghosh et al. (2025).

`states` are complex, (n_oscillators, n_times), from `hopf.run`. `target` is (n_channels, n_times)
or (n_times,), and is fitted by the first `n_times` states, so the same run can hold the future.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from eeglab._core.checks import Array, check_choice, check_integer, check_positive
from eeglab._core.seeds import stream
from eeglab._core.signals import as_signal
from eeglab.models._hidden_layer import train
from eeglab.models.hopf import (
    BAND,
    TEACHER_PEAK,
    States,
    adapt,
    draw_frequencies,
    make_bank,
    run,
)

# The published rates multiply sums over this many samples; other lengths are scaled to match.
PUBLISHED_LENGTH = 5000
EPOCHS = {"adam": 1000, "descent": 5000}


@dataclass(frozen=True)
class Readout:
    """Complex weights from oscillators to channels, perhaps through a hidden layer."""

    output: States  # (n_channels, n_oscillators or n_hidden)
    hidden: States | None  # (n_hidden, n_oscillators)
    errors: Array  # per epoch: root-mean-square error on the samples used for training


def read(readout: Readout, states: States) -> Array:
    """Return the signals, (n_channels, n_times), that `readout` makes of `states`."""
    if readout.hidden is None:
        return np.ascontiguousarray((readout.output @ states).real)
    drive = readout.hidden @ states / 4
    return np.tanh((readout.output @ (np.tanh(drive.real) + 1j * np.tanh(drive.imag))).real / 4)


def fit_ridge(states: States, target: ArrayLike, *, penalty: float = 0.1) -> Readout:
    """Solve for the linear read-out in one step.

    `penalty` is relative to the mean power of a state. Random frequencies come in near pairs,
    so a tiny penalty fits a little better and continues far too large.
    """
    check_positive("penalty", penalty)
    design, wanted = _design(states, target)
    gram = design @ design.T
    ridge = penalty * np.trace(gram) / len(gram) * np.eye(len(gram))
    weights = np.linalg.solve(gram + ridge, design @ wanted.T).T
    error = np.sqrt(np.mean((weights @ design - wanted) ** 2))
    real, imaginary = np.hsplit(weights, 2)
    return Readout(real + 1j * imaginary, None, np.array([error]))


def fit_descent(states: States, target: ArrayLike, *, epochs: int = 5000, seed: int = 0) -> Readout:
    """Fit y = sum_i K_i r_i cos(theta_i + zeta_i) by the published descent on K and zeta."""
    check_integer("epochs", epochs)
    design, wanted = _design(states, target)
    n_channels, n_times = wanted.shape
    # The error is quadratic in the weights, so time can be summed out once and for all.
    gram = (design @ design.T / n_times).astype(np.float32)
    cross = (wanted @ design.T / n_times).astype(np.float32)
    power, n = np.sum(wanted**2) / n_times, len(states)
    rng = stream(seed, 3)
    gain = rng.uniform(0, 1, (n_channels, n)).astype(np.float32)
    shift = rng.uniform(0, 2 * np.pi, (n_channels, n)).astype(np.float32)
    errors = np.empty(epochs)
    for epoch in range(epochs):
        cos, sin = np.cos(shift), np.sin(shift)
        weights = np.hstack([gain * cos, gain * sin])
        downhill = cross - weights @ gram
        errors[epoch] = (power - np.vdot(weights, cross + downhill)) / n_channels
        if not errors[epoch] < 1e6 * errors[0]:
            raise ValueError(
                f"The descent diverged at epoch {epoch}: its published step is too large for "
                f"states of radius {np.abs(states).max():.2g}. Use fit_ridge."
            )
        along, across = downhill[:, :n], downhill[:, n:]
        shift += 1e-6 * PUBLISHED_LENGTH * gain * (across * cos - along * sin)
        gain += 3e-5 * PUBLISHED_LENGTH * (along * cos + across * sin)
    return Readout((gain * np.exp(1j * shift)).astype(complex), None, np.sqrt(errors.clip(0)))


def fit_hidden(
    states: States,
    target: ArrayLike,
    *,
    n_hidden: int = 100,
    optimiser: str = "adam",
    epochs: int | None = None,
    stride: int = 5,
    seed: int = 0,
) -> Readout:
    """Fit y = f(Re(W2 U)), where U = f(Re(W1 z)) + i f(Im(W1 z)) and f(x) = tanh(x / 4).

    The output cannot leave (-1, 1), so `target` must be scaled to that range. "descent" is the
    published optimiser (rate 0.001, 5000 epochs, weights uniform on 0 to 1); "adam" needs a fifth
    of the epochs. Training uses every `stride`-th sample; the paper uses all.
    """
    check_integer("n_hidden", n_hidden)
    check_integer("stride", stride)
    check_choice("optimiser", optimiser, EPOCHS)
    epochs = EPOCHS[optimiser] if epochs is None else epochs
    check_integer("epochs", epochs)
    design, wanted = _design(states, target)
    if np.abs(wanted).max() > 1:
        raise ValueError(
            f"target reaches {np.abs(wanted).max():.3g}, but the output cannot leave (-1, 1); "
            "divide each channel by its largest absolute value."
        )
    rng, n = stream(seed, 4), len(states)
    shapes = (2, n_hidden, n), (2, len(wanted), n_hidden)  # real and imaginary parts
    if optimiser == "descent":
        start = [rng.uniform(0, 1, shape) for shape in shapes]
    else:
        start = [rng.normal(0, 4 / n**0.5, shapes[0]), rng.normal(0, 1 / n_hidden**0.5, shapes[1])]
    hidden, output = (layer.astype(np.float32) for layer in start)
    heard, goal = design[:, ::stride].astype(np.float32), wanted[:, ::stride].astype(np.float32)
    # The published loss is half the sum of squares over channels and samples.
    rate = 0.001 * len(wanted) * PUBLISHED_LENGTH / 2 if optimiser == "descent" else None
    squares = train(hidden, output, np.array([heard[:n], -heard[n:]]), goal, epochs, rate)
    first, second = (np.array(each[0] + 1j * each[1], dtype=complex) for each in (hidden, output))
    return Readout(second, first, np.sqrt(squares))


def generate(
    x: ArrayLike,
    sfreq: float,
    n_times: int,
    *,
    n_oscillators: int = 200,
    band: tuple[float, float] = BAND,
    readout: str = "ridge",
    epochs: int = 30,
    seed: int = 0,
) -> Array:
    """Learn `x` in both phases, and return the `n_times` samples that follow it, in its unit.

    The first channel teaches the frequencies for `epochs`. `readout` is "ridge" (milliseconds),
    or the paper's "descent" or "hidden" (seconds). A good fit needs about one oscillator per
    second of `x` and hertz of `band`.

    >>> rhythm = 20 * np.cos(2 * np.pi * 10 * np.arange(1000) / 100)
    >>> generate(rhythm, 100, 500).shape
    (500,)
    """
    signal = as_signal(x, min_length=2)
    check_integer("n_times", n_times)
    check_choice("readout", readout, ("ridge", "descent", "hidden"))
    channels = np.atleast_2d(signal)
    mean, peak = centre_and_peak(channels)
    target, n_train = (channels - mean) / peak, channels.shape[1]
    bank = make_bank(draw_frequencies(n_oscillators, band=band, seed=seed), seed=seed)
    bank = adapt(bank, TEACHER_PEAK * target[0], sfreq, epochs=epochs).bank
    states = run(bank, n_train + n_times, sfreq)
    if readout == "ridge":
        fitted = fit_ridge(states, target)
    elif readout == "descent":
        fitted = fit_descent(states, target, seed=seed)
    else:
        fitted = fit_hidden(states, target, stride=max(1, int(sfreq / band[1] / 4.5)), seed=seed)
    future = mean + peak * read(fitted, states[:, n_train:])
    return future if signal.ndim == 2 else future[0]


def centre_and_peak(channels: Array) -> tuple[Array, Array]:
    """Return each channel's mean and largest distance from it, as columns."""
    flat = np.flatnonzero(np.ptp(channels, axis=1) == 0)
    if len(flat):
        raise ValueError(f"Channel {flat[0]} is flat, so there is nothing to learn; leave it out.")
    mean = channels.mean(axis=1, keepdims=True)
    return mean, np.abs(channels - mean).max(axis=1, keepdims=True)


def _design(states: States, target: ArrayLike) -> tuple[Array, Array]:
    """Return [Re z; -Im z], on which a complex weight's two parts act, and the 2-D target."""
    wanted = np.atleast_2d(as_signal(target, min_length=2, name="target"))
    n_times = wanted.shape[1]
    if np.ndim(states) != 2 or states.shape[1] < n_times:
        raise ValueError(
            f"states has shape {np.shape(states)}; pass (n_oscillators, n_times) with at least "
            f"the target's {n_times} samples."
        )
    return np.vstack([states.real[:, :n_times], -states.imag[:, :n_times]]), wanted
