"""Principal components of a network's activity, and linear read-outs trained on them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from eeglab._core.checks import Array, check_between
from eeglab._core.signals import as_signal

# Directions with less than this share of the largest variance hold only rounding error.
_NEGLIGIBLE = 1e-12
_MANY_FEATURES = 500  # from here on, finding the principal axes is most of a fit's cost


@dataclass(frozen=True)
class Readout:
    """A weighted sum of features plus a constant; call it on features (n_features, n_times)."""

    weights: Array  # (n_features,), or (n_channels, n_features)
    intercept: Array  # (), or (n_channels,)

    def __call__(self, features: ArrayLike) -> Array:
        rows = np.atleast_2d(np.asarray(features, dtype=np.float64))
        if len(rows) != self.weights.shape[-1]:
            raise ValueError(
                f"features has shape {rows.shape}; pass the {self.weights.shape[-1]} features "
                "that the read-out was fitted on, as (n_features, n_times)."
            )
        return self.weights @ rows + self.intercept[..., None]


def principal_components(activity: ArrayLike, share: float = 0.99) -> Array:
    """Return the fewest principal components that hold `share` of the variance, largest first.

    `activity` is (n_nodes, n_times) and the result (n_components, n_times). Each node's mean is
    removed, and a component keeps its variance (Nguyen 2022, equation 3.19).

    >>> t = np.arange(200)
    >>> principal_components([np.sin(t), 2 * np.sin(t), np.cos(t)]).shape
    (2, 200)
    """
    check_between("share", share, 0, 1)
    nodes = np.atleast_2d(as_signal(activity, min_length=2, name="activity"))
    centred = nodes - nodes.mean(axis=1, keepdims=True)
    variances, directions = _principal_axes(centred @ centred.T)
    if len(variances) == 0:
        raise ValueError("activity is constant, so it has no components; pass nodes that vary.")
    n_components = np.searchsorted(np.cumsum(variances) / variances.sum(), share) + 1
    return directions[:, :n_components].T @ centred


def fit_readout(features: ArrayLike, targets: ArrayLike, *, ridge: float = 0.0) -> Readout:
    """Return the least-squares read-out from `features` to `targets`, with an intercept.

    `features` is (n_features, n_times); `targets` is (n_times,) or (n_channels, n_times), and all
    channels share one factorisation. `ridge` is in units of the mean variance of the features: 0 is
    the pseudo-inverse, 1 halves the weight of an average feature, and infinity leaves the mean.

    Directions a million times weaker in amplitude than the strongest are dropped. Nearly
    collinear features can still fit well and then extrapolate wildly; the cure is ridge.

    >>> t = np.arange(5.0)
    >>> fit_readout([t], 2 * t + 1)([[10.0]]).round(6)
    array([21.])
    """
    return ridge_path(features, targets, [ridge])[0]


def ridge_path(features: ArrayLike, targets: ArrayLike, ridges: Iterable[float]) -> list[Readout]:
    """Return `fit_readout` for each of `ridges`, which share most of the work."""
    inputs = np.atleast_2d(as_signal(features, min_length=2, name="features"))
    outputs = as_signal(targets, min_length=2, name="targets")
    if outputs.shape[-1] != inputs.shape[-1]:
        raise ValueError(
            f"targets has {outputs.shape[-1]} samples and features has {inputs.shape[-1]}; "
            "pass the same stretch of time for both, with time along the last axis."
        )
    input_mean, output_mean = inputs.mean(axis=1), outputs.mean(axis=-1)
    centred = inputs - input_mean[:, None]
    gram, products = centred @ centred.T, (outputs - output_mean[..., None]) @ centred.T
    ridges = list(ridges)
    for ridge in ridges:
        check_between("ridge", ridge, 0, np.inf)
    direct = len(gram) >= _MANY_FEATURES and np.isfinite(ridges).all() and _well_conditioned(gram)
    return [
        Readout(weights, np.asarray(output_mean - weights @ input_mean))
        for weights in (_by_cholesky if direct else _by_axes)(gram, products, ridges)
    ]


def _by_axes(gram: Array, products: Array, ridges: list[float]) -> Iterator[Array]:
    variances, directions = _principal_axes(gram)
    projected = products @ directions
    for ridge in ridges:
        penalty = ridge * variances.sum() / len(gram) if len(variances) else 0.0
        yield (projected / (variances + penalty)) @ directions.T


def _by_cholesky(gram: Array, products: Array, ridges: list[float]) -> Iterator[Array]:
    """Yield the weights of `_by_axes`, much sooner, where that would drop no direction."""
    from scipy.linalg import cho_factor, cho_solve

    for ridge in ridges:
        penalised = gram + ridge * gram.diagonal().mean() * np.eye(len(gram))
        yield cho_solve(cho_factor(penalised), products.T).T


def _well_conditioned(gram: Array) -> bool:
    from scipy.linalg import lapack

    factor, failed = lapack.dpotrf(gram)
    # LAPACK only estimates the ratio of the least to the greatest variance, hence the margin.
    return not failed and lapack.dpocon(factor, np.linalg.norm(gram, 1))[0] > 100 * _NEGLIGIBLE


def _principal_axes(gram: Array) -> tuple[Array, Array]:
    """Return the sums of squares along the principal axes, largest first, and the axes."""
    # The eigenvectors of the small Gram matrix cost a fifth of a singular value decomposition.
    variances, directions = np.linalg.eigh(gram)
    kept = np.flatnonzero(variances > _NEGLIGIBLE * variances[-1])[::-1]
    directions = directions[:, kept]
    # An eigenvector's sign depends on the linear algebra library; fix it.
    largest = directions[np.abs(directions).argmax(axis=0), np.arange(len(kept))]
    return variances[kept], directions * np.sign(largest)
