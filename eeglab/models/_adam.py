"""Adam, the optimiser of Kingma and Ba (2015), at their settings."""

import numpy as np
from numpy.typing import NDArray

Single = NDArray[np.float32]
MEAN_KEPT, SQUARE_KEPT = 0.9, 0.999


def adam(slope: Single, mean: Single, square: Single, count: int, rate: float) -> Single:
    """Update the running `mean` and mean `square` of the slope, and return the step to take."""
    mean += (1 - MEAN_KEPT) * (slope - mean)
    square += (1 - SQUARE_KEPT) * (slope * slope - square)
    size = np.sqrt(square / (1 - SQUARE_KEPT**count)) + 1e-8
    return rate / (1 - MEAN_KEPT**count) * mean / size
