"""A bank of power-coupled Hopf oscillators that learns frequencies (Ghosh et al. 2025).

Oscillator i has the complex state z_i = r_i exp(i theta_i) and obeys

    dz_i/dt = (mu + i w_i + beta |z_i|^2) z_i + A sum_j exp(i psi_ij) z_j^(w_i/w_j) + forcing e(t).

`adapt` is the first phase of learning, in which e(t) is the error of the bank's summed output.
`run` lets the bank run free; `hopf_readout` turns that into EEG, which is the second phase.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eeglab._core.checks import Array, check_between, check_choice, check_integer, check_positive
from eeglab._core.seeds import stream
from eeglab._core.signals import as_channel
from eeglab.models._hopf_kernel import Constants, integrate

States = NDArray[np.complex128]
Links = NDArray[np.intp]

BAND = (0.5 / (2 * np.pi), 129 / (2 * np.pi))  # Hz: the published 0.5 to 129 rad/s
TEACHER_PEAK = 2.5  # the published rates suit a teacher whose largest value is this
REFRESH = 0.02  # s, between two updates of the coupling


@dataclass(frozen=True)
class Bank:
    """Oscillators and their links. Build one with `make_bank`."""

    frequencies: Array  # Hz
    amplitudes: Array  # each oscillator's weight in the output of the first phase
    links: Links  # (2, n_links): the oscillator that listens, and the one that it listens to
    angles: Array  # psi of each link, in radians
    coupling: float
    mu: float
    beta: float

    def __post_init__(self) -> None:
        check_positive("mu", self.mu)
        check_positive("minus beta", -self.beta)
        check_between("coupling", self.coupling, 0, np.inf)
        # The compiled loop does not check its indices.
        n = len(self.frequencies)
        if len(self.amplitudes) != n or self.links.shape != (2, len(self.angles)):
            raise ValueError(
                f"The bank has {n} frequencies, {len(self.amplitudes)} amplitudes, links of shape "
                f"{self.links.shape} and {len(self.angles)} angles; build it with make_bank."
            )

    @property
    def radius(self) -> float:
        """The radius at which a lone oscillator settles, sqrt(-mu / beta)."""
        return float(np.sqrt(-self.mu / self.beta))


@dataclass(frozen=True)
class Adaptation:
    """The outcome of the first phase."""

    bank: Bank
    fit: Array  # the output during the last epoch
    errors: Array  # per epoch: root-mean-square error, in the teacher's unit
    frequencies: Array  # (epochs + 1, n_oscillators), in Hz: at the start and after each epoch


def chain_links(n_oscillators: int, reach: int = 4) -> Links:
    """Link each oscillator, both ways, to those up to `reach` places from it.

    >>> chain_links(3, reach=1).tolist()
    [[0, 1, 1, 2], [1, 0, 2, 1]]
    """
    places = np.arange(n_oscillators)
    gap = np.abs(places[:, None] - places)
    return np.array(np.nonzero((gap > 0) & (gap <= reach)))


def draw_frequencies(
    n_oscillators: int = 200, *, band: tuple[float, float] = BAND, seed: int = 0
) -> Array:
    """Return frequencies uniform over `band`, in Hz and in rising order."""
    check_integer("n_oscillators", n_oscillators)
    if not 0 < band[0] < band[1] < np.inf:
        raise ValueError(f"band is {band!r}; pass (low, high) in Hz with 0 < low < high.")
    return np.sort(stream(seed, 0).uniform(*band, n_oscillators))


def make_bank(
    frequencies: ArrayLike,
    *,
    links: ArrayLike | None = None,
    coupling: float = 0.001,
    mu: float = 1.0,
    beta: float = -20.0,
    seed: int = 0,
) -> Bank:
    """Return an untrained bank with these `frequencies` (Hz) and random coupling angles.

    `links` has shape (2, n_links), listeners first; the default is `chain_links`.

    >>> round(make_bank([2, 6, 11]).radius, 4)
    0.2236
    """
    hertz = as_channel(frequencies, name="frequencies").copy()
    if hertz.min() <= 0:
        raise ValueError(f"frequencies include {hertz.min():g}; pass values above 0, in Hz.")
    n = len(hertz)
    pairs = chain_links(n) if links is None else np.asarray(links)
    if pairs.ndim != 2 or len(pairs) != 2 or not np.isin(pairs, np.arange(n)).all():
        raise ValueError(
            f"links has shape {pairs.shape}; pass shape (2, n_links), "
            f"holding whole numbers from 0 to {n - 1}."
        )
    pairs = pairs.astype(np.intp)
    offsets = stream(seed, 1).uniform(0, 2 * np.pi, n)
    angles = np.angle(np.exp(1j * (offsets[pairs[0]] - offsets[pairs[1]])))
    return Bank(hertz, np.full(n, 0.2), pairs, angles, coupling, mu, beta)


def adapt(
    bank: Bank,
    teacher: ArrayLike,
    sfreq: float,
    *,
    epochs: int = 30,
    frequency_rate: float = 0.05,
    amplitude_rate: float = 0.05,
    angle_rate: float = 0.05,
    forcing: float = 0.5,
    start: str = "aligned",
    refresh: float = REFRESH,
    seed: int = 0,
) -> Adaptation:
    """Learn frequencies, amplitudes and coupling angles from one channel.

    The output is sum_i a_i cos(theta_i) and e is `teacher` minus that. Then
    dw_i/dt = -frequency_rate e sin(theta_i), da_i/dt = amplitude_rate e cos(theta_i), and the
    angles follow a Hebbian rule. Rates are per second: 0.05 is the published 1e-4 per step at
    500 Hz. Scale the teacher to a peak near `TEACHER_PEAK`.

    Each epoch starts "aligned" (resting radius, phase 0) or, as published, "random" (radius 1,
    fresh random phases), which discards the phase relations learned so far. The coupling varies
    slowly and is recomputed every `refresh` seconds; 0 recomputes it at every step.
    """
    target = as_channel(teacher, min_length=2, name="teacher")
    check_integer("epochs", epochs)
    check_choice("start", start, ("aligned", "random"))
    check_between("frequency_rate", frequency_rate, 0, np.inf)
    check_between("amplitude_rate", amplitude_rate, 0, np.inf)
    check_between("forcing", forcing, 0, np.inf)
    first_radius = bank.radius if start == "aligned" else 1.0
    fixed = _constants(bank, sfreq, refresh, first_radius)
    check_between("angle_rate", angle_rate, 0, 0.5 * sfreq / fixed.stride)
    fixed = fixed._replace(
        forcing=float(forcing),
        frequency_rate=frequency_rate / sfreq,
        amplitude_rate=amplitude_rate / sfreq,
        angle_rate=angle_rate / sfreq,
    )
    omega, amplitudes, links, phasors = _unpack(bank)
    n, rng = len(omega), stream(seed, 2)
    errors, history, unrecorded = [], [bank.frequencies], np.empty((0, n), complex)
    # Stable learning keeps the output near the larger of the teacher and its own first value.
    limit = 100 * (np.abs(target).max() + np.abs(amplitudes).sum())
    for _ in range(epochs):
        radius = np.full(n, first_radius)
        phase = np.zeros(n) if start == "aligned" else rng.uniform(0, 2 * np.pi, n)
        fit = integrate(radius, phase, omega, amplitudes, links, phasors, target, fixed, unrecorded)
        if not (np.abs(fit).max() < limit and np.isfinite(radius).all()):
            raise _diverged(
                sfreq, f"scale the teacher to a peak of {TEACHER_PEAK}, lower the rates"
            )
        errors.append(np.sqrt(np.mean((target - fit) ** 2)))
        history.append(omega / (2 * np.pi))
    angles = np.arctan2(phasors[1], phasors[0])
    learned = replace(bank, frequencies=history[-1], amplitudes=amplitudes, angles=angles)
    return Adaptation(learned, fit, np.array(errors), np.array(history))


def run(
    bank: Bank, n_times: int, sfreq: float, *, radius: float | None = None, refresh: float = REFRESH
) -> States:
    """Return the complex states, (n_oscillators, n_times), of the bank running free from phase 0.

    Oscillators start at `radius`, by default the resting one. `refresh` is as in `adapt`.

    >>> states = run(make_bank([10.0]), 5000, 500, radius=1.0)
    >>> round(float(abs(states[0, -1])), 4)
    0.2236
    """
    return next(_run_in_pieces(bank, n_times, sfreq, radius, refresh, longest=n_times))


def weighted_sum(bank: Bank, weights: States, n_times: int, sfreq: float) -> Array:
    """Return the real part of `weights @ run(...)`, without holding all the states at once."""
    pieces = _run_in_pieces(bank, n_times, sfreq, None, REFRESH, longest=1000)
    return np.concatenate([(weights @ states).real for states in pieces])


def _run_in_pieces(
    bank: Bank, n_times: int, sfreq: float, radius: float | None, refresh: float, longest: int
) -> Iterator[States]:
    """Yield the states of a free run, about `longest` samples at a time."""
    check_integer("n_times", n_times)
    radius = bank.radius if radius is None else radius
    check_positive("radius", radius)
    fixed = _constants(bank, sfreq, refresh, radius)
    n = len(bank.frequencies)
    variables = np.full(n, float(radius)), np.zeros(n), *_unpack(bank)
    length = longest + -longest % fixed.stride  # A piece begins as the coupling is refreshed.
    for first in range(0, n_times, length):
        states = np.empty((min(length, n_times - first), n), complex)
        integrate(*variables, np.zeros(len(states)), fixed, states)
        if not np.isfinite(states[-1]).all():
            raise _diverged(sfreq, "keep the radius below 1")
        yield states.T


def _unpack(bank: Bank) -> tuple[Array, Array, NDArray[np.uint32], Array]:
    """Return copies, for the kernel to overwrite: rad/s, amplitudes, links, their phasors."""
    return (
        2 * np.pi * bank.frequencies,
        np.array(bank.amplitudes, dtype=float),
        np.array(bank.links, dtype=np.uint32, order="C"),
        np.array([np.cos(bank.angles), np.sin(bank.angles)]),
    )


def _constants(bank: Bank, sfreq: float, refresh: float, first_radius: float) -> Constants:
    check_positive("sfreq", sfreq)
    check_between("refresh", refresh, 0, 1)
    # The floor under the radius would hide an unstable step, so it is refused beforehand.
    stiffness = max(bank.mu, -bank.beta * first_radius**2 - bank.mu)
    if sfreq <= stiffness:
        raise ValueError(
            f"The step 1/sfreq = {1 / sfreq:g} s is too large for mu = {bank.mu:g} and "
            f"beta = {bank.beta:g}: the integration would diverge. Resample above {stiffness:g} Hz."
        )
    fastest = bank.frequencies.max()
    if sfreq <= 2 * fastest:
        raise ValueError(
            f"The step 1/sfreq = {1 / sfreq:g} s is too large for an oscillator of {fastest:.3g} "
            f"Hz. Resample above {2 * fastest:.3g} Hz, or use slower oscillators."
        )
    return Constants(
        dt=1 / float(sfreq),
        mu=float(bank.mu),
        beta=float(bank.beta),
        coupling=float(bank.coupling),
        smallest_radius=min(0.1, bank.radius / 2),
        stride=max(1, round(refresh * sfreq)),
    )


def _diverged(sfreq: float, remedy: str) -> ValueError:
    return ValueError(
        f"The integration diverged with the step 1/sfreq = {1 / sfreq:g} s; "
        f"{remedy}, weaken the coupling, or resample to a higher sfreq."
    )
