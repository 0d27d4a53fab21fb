"""The compiled time loop of the Hopf network. `hopf.py` checks the arguments and documents them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from eeglab._core.checks import Array
from eeglab._core.kernels import kernel
from eeglab.models._vector_maths import cos_sin, exp_in_place, log_in_place

# Sums may be reordered, so that loops vectorise, but NaN and infinity keep their meaning.
_FAST = {"reassoc", "contract", "arcp", "nsz"}
SLOWEST = 0.1  # rad/s; the coupling divides by the frequency


class Constants(NamedTuple):
    """What stays fixed during a pass. Rates are per step."""

    dt: float
    mu: float
    beta: float
    coupling: float
    smallest_radius: float
    stride: int
    forcing: float = 0.0
    frequency_rate: float = 0.0
    amplitude_rate: float = 0.0
    angle_rate: float = 0.0


@kernel(inline="always")  # so that it is optimised once, with the options of `integrate`
def _couple(
    radius: Array,
    phase: Array,
    omega: Array,
    links: NDArray[np.uint32],
    phasors: Array,
    fixed: Constants,
    pull: Array,
    scratch: Array,
) -> None:
    """Sum the radial and angular `pull` on each oscillator, and take one Hebbian step.

    A link's angle is kept as its cosine and sine, so the step needs no arctangent. The last two
    rows of `pull` are scratch.
    """
    target, source = links[0], links[1]
    size, lag, cos, sin = scratch[0], scratch[1], scratch[2], scratch[3]
    along, across = scratch[4], scratch[5]
    radial, angular, log_radius, clock = pull[0], pull[1], pull[2], pull[3]
    for i in range(len(omega)):  # Whole-array expressions would be slower to compile.
        radial[i] = angular[i] = 0.0
        log_radius[i], clock[i] = radius[i], phase[i] / omega[i]
    if fixed.coupling == 0:
        return
    log_in_place(log_radius)
    for i in range(len(omega)):
        log_radius[i] /= omega[i]
    # Loops that look up oscillators do little else, so that the others vectorise.
    for k in range(len(target)):
        i, j = target[k], source[k]
        size[k], lag[k] = omega[i] * log_radius[j], omega[i] * clock[j] - phase[i]
    exp_in_place(size)
    cos_sin(lag, cos, sin)
    link_cos, link_sin = phasors[0], phasors[1]
    for k in range(len(target)):
        along[k] = size[k] * (cos[k] * link_cos[k] - sin[k] * link_sin[k])
    for k in range(len(target)):
        across[k] = size[k] * (sin[k] * link_cos[k] + cos[k] * link_sin[k])
    k = 0
    while k < len(target):  # a listener's links usually come in a row
        i, real, imaginary = target[k], 0.0, 0.0
        own = radius[i]
        while k < len(target) and target[k] == i:
            real, imaginary = real + along[k], imaginary + across[k]
            size[k] *= own
            k += 1
        radial[i] += fixed.coupling * real
        angular[i] += fixed.coupling * imaginary
    rate = fixed.angle_rate * fixed.stride
    if rate > 0:
        kept = (1 - rate) * fixed.coupling
        for k in range(len(target)):
            real = kept * link_cos[k] + rate * size[k] * cos[k]
            imaginary = kept * link_sin[k] - rate * size[k] * sin[k]
            shrink = 1 / np.sqrt(real * real + imaginary * imaginary)
            link_cos[k], link_sin[k] = real * shrink, imaginary * shrink


@kernel(fastmath=_FAST, error_model="numpy")
def integrate(
    radius: Array,
    phase: Array,
    omega: Array,
    amplitude: Array,
    links: NDArray[np.uint32],
    phasors: Array,
    teacher: Array,
    fixed: Constants,
    states: NDArray[np.complex128],
) -> Array:
    """Take an Euler step per sample of `teacher`, in place, and return the summed output.

    `states`, of shape (n_times, n_oscillators), is filled unless it is empty.
    """
    n, dt, mu, beta = len(omega), fixed.dt, fixed.mu, fixed.beta
    output, cos, sin = np.empty(len(teacher)), np.empty(n), np.empty(n)
    pull, scratch = np.empty((4, n)), np.empty((6, links.shape[1]))
    radial, angular = pull[0], pull[1]
    for t in range(len(teacher)):
        if t % fixed.stride == 0:
            _couple(radius, phase, omega, links, phasors, fixed, pull, scratch)
        cos_sin(phase, cos, sin)
        if len(states):
            for i in range(n):
                states[t, i] = complex(radius[i] * cos[i], radius[i] * sin[i])
        total = 0.0
        for i in range(n):
            total += amplitude[i] * cos[i]
        output[t] = total
        error = teacher[t] - total
        push = fixed.forcing * error
        # Phases are never wrapped: the coupling multiplies them by ratios that are not whole.
        for i in range(n):
            phase[i] += dt * (omega[i] + (angular[i] - push * sin[i]) / radius[i])
        for i in range(n):
            r = radius[i]
            r += dt * ((mu + beta * r * r) * r + radial[i] + push * cos[i])
            radius[i] = fixed.smallest_radius if r < fixed.smallest_radius else r
        for i in range(n):
            omega[i] = max(omega[i] - fixed.frequency_rate * error * sin[i], SLOWEST)
            amplitude[i] += fixed.amplitude_rate * error * cos[i]
    return output
