"""Training the Hopf network's hidden layer, in single precision. `hopf_readout` documents it.

The gradient is written out, as JAX would compile for over a second for each size of network.
A complex array is kept as its real part above its imaginary part.
"""

import numpy as np

from eeglab._core.checks import Array
from eeglab._core.progress import progress
from eeglab.models._adam import Single, adam

ADAM_RATE = 0.01


def train(
    hidden: Single, output: Single, states: Single, wanted: Single, epochs: int, rate: float | None
) -> Array:
    """Change the weights in place, and return the mean squared error before each epoch.

    The shapes are (2, n_hidden, n_oscillators), (2, n_channels, n_hidden), (2, n_oscillators,
    n_times) and (n_channels, n_times). With a `rate` it is plain descent, and without one Adam.
    """
    # Gauss's way to multiply complex numbers takes three real products in place of four.
    inputs = np.array([states[0], states[0] + states[1], states[1] - states[0]]) / 4
    products = np.empty((3, hidden.shape[1], wanted.shape[1]), np.float32)
    units = np.empty_like(products[:2])
    layers = [(weights, *np.zeros((2, *weights.shape), np.float32)) for weights in (hidden, output)]
    squares = np.empty(epochs)
    for epoch in progress(range(epochs), "Training"):
        squares[epoch], *slopes = _gradient(hidden, output, inputs, wanted, products, units)
        for (weights, mean, square), slope in zip(layers, slopes, strict=True):
            weights -= rate * slope if rate else adam(slope, mean, square, epoch + 1, ADAM_RATE)
    return squares


def _gradient(
    hidden: Single, output: Single, inputs: Single, wanted: Single, products: Single, units: Single
) -> tuple[float, Single, Single]:
    """Return the mean squared error and its slopes by both layers. The last two are scratch."""
    np.matmul(np.array([hidden[0] + hidden[1], -hidden[1], hidden[0]]), inputs, out=products)
    np.tanh(np.add(products[0], products[1:], out=units), out=units)
    mixing, rows = np.hstack([output[0], -output[1]]) / 4, units.reshape(-1, wanted.shape[1])
    made = np.tanh(mixing @ rows)
    miss = made - wanted
    at_output = miss * (1 - made * made) * (2 / miss.size)
    by_mixing = np.hsplit(at_output @ rows.T / 4, 2)

    # The same steps backwards, each in the place of the values that it is the slope by.
    np.matmul(mixing.T, at_output, out=products[1:].reshape(rows.shape))
    products[1:] *= np.subtract(1, np.square(units, out=units), out=units)
    np.add(products[1], products[2], out=products[0])
    both, imaginary, real = products @ inputs.mT
    by_hidden = np.array([both + real, both - imaginary])
    return float(np.mean(miss * miss)), by_hidden, np.array([by_mixing[0], -by_mixing[1]])
