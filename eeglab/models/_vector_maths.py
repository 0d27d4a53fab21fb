"""Elementary functions as series, for compiled loops: unlike the C library's, these vectorise.

Reordering their arithmetic would cost digits, so none inherits its caller's `fastmath`. A long
chain of steps is split over two loops, so that the processor can overlap more of their turns.
"""

from math import factorial

import numpy as np
from numba import njit

from eeglab._core.checks import Array
from eeglab._core.kernels import kernel

_ROOT_HALF = int(np.sqrt(0.5).view(np.int64))
# Coefficients, highest power first. All but the exponential's multiply powers of the square.
_COS = np.array([(-1) ** k / factorial(2 * k) for k in range(9, -1, -1)])
_SIN = np.array([(-1) ** k / factorial(2 * k + 1) for k in range(9, -1, -1)])
_EXP = np.array([1 / factorial(k) for k in range(12, -1, -1)])
_ARTANH = np.array([1 / (2 * k + 1) for k in range(9, -1, -1)])


@njit(inline="always")
def _series(coefficients: Array, x: float) -> float:
    total = coefficients[0]
    for k in range(1, len(coefficients)):
        total = total * x + coefficients[k]
    return total


@kernel(fastmath={"contract"}, error_model="numpy")
def cos_sin(angles: Array, cos: Array, sin: Array) -> None:
    """Fill `cos` and `sin`, by the Taylor series of the half angle."""
    for i in range(len(angles)):
        turns = angles[i] * (1 / (2 * np.pi))
        sin[i] = np.pi * (turns - np.rint(turns))
    for i in range(len(angles)):
        half = sin[i]
        c, s = _series(_COS, half * half), half * _series(_SIN, half * half)
        cos[i], sin[i] = 1 - 2 * s * s, 2 * s * c


@kernel(fastmath={"contract"}, error_model="numpy")
def exp_in_place(x: Array) -> None:
    """Replace `x` by its exponential, to 13 digits within ±40. Lower values count as -40."""
    for i in range(len(x)):
        x[i] = _series(_EXP, (-40.0 if x[i] < -40 else x[i]) * (1 / 128))
    for i in range(len(x)):
        y = x[i]
        for _ in range(7):
            y *= y
        x[i] = y


@kernel(fastmath={"contract"}, error_model="numpy")
def log_in_place(x: Array) -> None:
    """Replace finite, positive `x` by its logarithm. Zero gives -709, not minus infinity."""
    for i in range(len(x)):
        # The bits of a float split it into 2^power times a rest between sqrt(1/2) and sqrt(2).
        bits = np.float64(x[i]).view(np.int64)
        power = (bits - _ROOT_HALF) >> 52
        rest = np.int64(bits - (power << 52)).view(np.float64)
        ratio = (rest - 1) / (rest + 1)  # ln(rest) = 2 artanh(ratio)
        x[i] = np.int32(power) * np.log(2.0) + 2 * ratio * _series(_ARTANH, ratio * ratio)
