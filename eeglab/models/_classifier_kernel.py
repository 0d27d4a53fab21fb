"""The two passes through a block of convolution, pooling, activation and dropout.

They take a trial at a time, which stays in the processor's cache where a whole batch does not. On
such small networks that is about twice as fast as JAX, against whose gradient they are tested.
"""

import numpy as np
from numpy.typing import NDArray

from eeglab._core.kernels import kernel
from eeglab.models._small_product import Offsets, Single, product

ACTIVATIONS = ("relu", "elu", "log power")
_RELU, _ELU, _LOG_POWER = range(3)
_FAST = {"contract"}


class Layer:
    """One block, with room for a batch. A trial's input and output are flat: (place, channel)."""

    def __init__(self, shape: tuple[int, ...], pool: int, length: int, activation: str, n: int):
        width, n_inputs, filters = shape  # of its kernel
        # The first place of every pool comes first, so that pooling runs along whole rows.
        places = np.arange(length * pool).reshape(length, pool).T.ravel()
        self.reading = n_inputs * places, np.arange(width * n_inputs), ACTIVATIONS.index(activation)
        # Of a maximum only the place is kept, so one trial's room for responses serves all.
        kept = n if activation == "log power" else 1
        self.responses = np.empty((kept, pool, length * filters), np.float32)
        self.pooled, self.output, self.slope = np.empty((3, n, length * filters), np.float32)

    def forwards(self, x: Single, rows: Offsets, weights: Single, bias: Single) -> Single:
        """Return the output for `x[rows]`."""
        self.given = x, rows, weights.ravel()
        room = self.responses, self.pooled, self.output, self.slope
        _forwards(*self.given, bias, *self.reading, *room)
        return self.output[: len(rows)]

    def drop(self, rate: float, rng: np.random.Generator) -> None:
        """Silence a share of the output. Sixteen raw bits decide a unit, as a float costs more."""
        bits = rng.bit_generator.random_raw(self.output.size // 4).view(np.uint16)
        _drop(self.output.ravel(), self.slope.ravel(), bits, round(rate * 2**16), 1 / (1 - rate))

    def backwards(self, blame: Single, weights: Single, bias: Single, further: bool) -> Single:
        """From the loss's slope by the output, add its slopes by the weights and the bias to those
        two arrays. If `further`, return its slope by the input."""
        before = np.zeros((len(blame), self.given[0].shape[1] * further), np.float32)
        kept = self.responses, self.pooled, self.slope
        _backwards(*self.given, *self.reading, *kept, blame, weights.ravel(), bias, before)
        return before


@kernel(fastmath=_FAST, error_model="numpy")
def _forwards(
    x: Single,
    rows: Offsets,
    weights: Single,
    bias: Single,
    places: Offsets,
    taps: Offsets,
    activation: int,
    responses: Single,
    pooled: Single,
    output: Single,
    slope: Single,
) -> None:
    """Fill the last four. `pooled` is a pool's sum of squares, or where its maximum lies."""
    _, pool, n_units = responses.shape
    biases, largest = np.empty(n_units, np.float32), np.empty(n_units, np.float32)
    for first in range(0, n_units, len(bias)):
        for k in range(len(bias)):
            biases[first + k] = bias[k]
    for i in range(len(rows)):
        product(x[rows[i]], places, taps, weights, len(bias), responses[i % len(responses)].ravel())
        if activation == _LOG_POWER:
            for k in range(n_units):
                pooled[i, k] = 1e-6 * pool
            for phase in range(pool):
                for k in range(n_units):
                    pooled[i, k] += responses[i, phase, k] * responses[i, phase, k]
            for k in range(n_units):
                output[i, k], slope[i, k] = np.log(pooled[i, k] / np.float32(pool)) + biases[k], 1
            continue
        for k in range(n_units):
            largest[k], pooled[i, k] = responses[0, 0, k], 0
        for phase in range(1, pool):
            for k in range(n_units):  # Arithmetic, because `max` and `if` do not vectorise well.
                won = np.float32(responses[0, phase, k] > largest[k])
                largest[k] += won * (responses[0, phase, k] - largest[k])
                pooled[i, k] += won * (np.float32(phase) - pooled[i, k])
        # Bias and activation keep order, so they can follow the maximum, on fewer numbers.
        for k in range(n_units):
            largest[k] += biases[k]
            slope[i, k] = largest[k] > 0
            output[i, k] = slope[i, k] * largest[k]
        for k in range(n_units if activation == _ELU else 0):
            slope[i, k] = np.exp(largest[k] - output[i, k])
            output[i, k] += slope[i, k] - np.float32(1)


@kernel()
def _drop(output: Single, slope: Single, bits: NDArray[np.uint16], least: int, gain: float) -> None:
    for k in range(len(output)):
        factor = np.float32(gain) * np.float32(bits[k] >= np.uint16(least))
        output[k] *= factor
        slope[k] *= factor


@kernel(fastmath=_FAST, error_model="numpy")
def _backwards(
    x: Single,
    rows: Offsets,
    weights: Single,
    places: Offsets,
    taps: Offsets,
    activation: int,
    responses: Single,
    pooled: Single,
    slope: Single,
    blame: Single,
    by_weights: Single,
    by_bias: Single,
    by_input: Single,
) -> None:
    (_, pool, n_units), filters, n_taps = responses.shape, len(by_bias), len(taps)
    by_response, by_unit = np.empty((pool, n_units), np.float32), np.zeros(n_units, np.float32)
    own, turned = np.empty_like(weights), np.empty_like(weights)
    shares = np.empty(len(places) * n_taps, np.float32)
    starts, each_filter = np.arange(0, len(places) * filters, filters), np.arange(filters)
    for k in range(len(weights)):
        turned[k % filters * n_taps + k // filters] = weights[k]
    for i in range(len(rows)):
        for k in range(n_units):
            slope[i, k] *= blame[i, k]
            by_unit[k] += slope[i, k]
        if activation == _LOG_POWER:
            for k in range(n_units):
                slope[i, k] *= np.float32(2) / pooled[i, k]
            for phase in range(pool):
                for k in range(n_units):
                    by_response[phase, k] = slope[i, k] * responses[i, phase, k]
        else:
            for phase in range(pool):
                for k in range(n_units):
                    won = np.float32(pooled[i, k] == np.float32(phase))
                    by_response[phase, k] = slope[i, k] * won
        product(x[rows[i]], taps, places, by_response.ravel(), filters, own)
        for k in range(len(own)):
            by_weights[k] += own[k]
        if by_input.size:
            product(by_response.ravel(), starts, each_filter, turned, n_taps, shares)
            for place in range(len(places)):
                start, first = np.uint64(places[place]), np.uint64(place * n_taps)
                for k in range(np.uint64(n_taps)):  # Unsigned, or numba would test for negatives.
                    by_input[i, start + k] += shares[first + k]
    for k in range(n_units):
        by_bias[k % filters] += by_unit[k]
