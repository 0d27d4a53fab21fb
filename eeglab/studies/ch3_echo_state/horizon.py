"""How far ahead EEG can be forecast from its own past.

Every model is fitted on the first `n_train` samples of a set of segments, and anything it chooses
is chosen on the last quarter of those. It then forecasts from every later origin. Forecasts have
shape (n_segments, n_origins, n_horizons); origin 0 is the last training sample.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray
from scipy.linalg import cho_factor, cho_solve, hankel
from scipy.signal import lfilter

from eeglab._core.cache import cached
from eeglab._core.checks import Array, check_choice, check_integer
from eeglab._core.parallel import sweep
from eeglab._core.signals import as_signal
from eeglab.models.baselines import Autoregression, fit_autoregressions
from eeglab.models.echo_state import WASHOUT, make_reservoir

MODELS = ("AR(30)", "AR, validated order", "Linear read-out", "Echo state network")
HORIZONS = (1, 2, 3, 5, 9, 13, 17, 26, 43, 87, 174)
ORDERS = (5, 10, 20, 30, 45, 60, 90)
N_DELAYS = 60
POOLINGS = (0.1, 1.0)  # weight of the whole set's data, where the segment's own has weight 1
RIDGES = (1e-4, 1e-3, 3e-2)  # penalties on the weights of the reservoir's units
BLENDS = (0.0, 0.2, 0.4, 0.6, 0.8)  # share of the AR(30) forecast in a read-out's
N_SHOWN = 400


@dataclass(frozen=True)
class Result:
    """One model on one set of segments."""

    skill: Array  # (n_segments, n_horizons): 1 - error / error of the training mean
    shown: NDArray[np.float32]  # the forecasts from the first `N_SHOWN` origins, in uV


def compare(
    sets: dict[str, Array],
    models: Sequence[str] = MODELS,
    *,
    n_train: int = 2000,
    horizons: Sequence[int] = HORIZONS,
    n_units: int = 150,
    seed: int = 0,
) -> dict[tuple[str, str], Result]:
    """Return the result of each model on each set of segments, keyed by (set, model)."""
    keys = list(product(sets, models))
    run = partial(_evaluate, n_train=n_train, horizons=tuple(horizons), n_units=n_units, seed=seed)
    results = sweep(run, [(sets[name], model) for name, model in keys], "Forecasting")
    return dict(zip(keys, results, strict=True))


def forecasts(
    segments: ArrayLike,
    model: str,
    *,
    n_train: int = 2000,
    horizons: Sequence[int] = HORIZONS,
    n_units: int = 150,
    seed: int = 0,
) -> Array:
    """Return forecasts of `segments` (n_segments, n_times), each of `horizons` samples ahead."""
    check_choice("model", model, MODELS)
    for horizon in horizons:
        check_integer("horizon", horizon)
    check_integer("n_train", n_train, 4 * max(WASHOUT, *horizons))
    eeg = np.atleast_2d(as_signal(segments, min_length=n_train + max(horizons), name="segments"))
    mean, sd = eeg[:, :n_train].mean(axis=1), eeg[:, :n_train].std(axis=1)
    if not sd.all():
        raise ValueError(f"segments is flat in row {sd.argmin()}; leave that row out.")
    z, ahead = (eeg - mean[:, None]) / sd[:, None], np.array(horizons)
    if model == "AR(30)":
        forecast = _ar30(z, n_train, ahead)
    elif model == "AR, validated order":
        forecast = _best_order(z, n_train, ahead)
    else:
        forecast = _direct(z, n_train, ahead, n_units if model == MODELS[-1] else 0, seed)
    return forecast * sd[:, None, None] + mean[:, None, None]


@cached
def _evaluate(
    case: tuple[Array, str], n_train: int, horizons: tuple[int, ...], n_units: int, seed: int
) -> Result:
    eeg, model = case
    ours = forecasts(eeg, model, n_train=n_train, horizons=horizons, n_units=n_units, seed=seed)
    truth = _future(eeg, np.array(horizons))[:, n_train - 1 :]
    flat = eeg[:, :n_train].mean(axis=1)[:, None, None]
    skill = 1 - _error(ours, truth) / _error(flat, truth)
    return Result(skill, ours[:, :N_SHOWN].astype(np.float32))


def _future(z: Array, ahead: NDArray[np.int64]) -> Array:
    """Return z[s, t + h] at [s, t, h], and NaN past the end."""
    padded = np.pad(z, ((0, 0), (0, ahead.max())), constant_values=np.nan)
    return padded[:, np.arange(z.shape[1])[:, None] + ahead]


def _past(x: Array, n_delays: int) -> Array:
    """Return x[t - d] at [t, d], and 0 before the start."""
    return sliding_window_view(np.r_[np.zeros(n_delays - 1), x], n_delays)[:, ::-1]


def _error(forecast: Array, truth: Array) -> Array:
    """Return the mean absolute error over the origins whose target was recorded."""
    recorded = ~np.isnan(truth)
    misses = np.abs(forecast - np.where(recorded, truth, 0))
    return np.einsum("...th,...th->...h", misses, recorded / recorded.sum(axis=-2, keepdims=True))


def _fitted(z: Array, n_fit: int, orders: Sequence[int]) -> list[Sequence[Autoregression]]:
    """Return for each order the autoregression of each segment."""
    return list(zip(*(fit_autoregressions(x[:n_fit], orders) for x in z), strict=True))


def _iterated(
    z: Array, n_fit: int, ahead: NDArray[np.int64], models: Sequence[Autoregression]
) -> Array:
    """Return what each segment's autoregression forecasts by running on its own output."""
    impulse = np.r_[1.0, np.zeros(ahead.max() - 1)]
    result = np.empty((len(z), z.shape[1] - n_fit + 1, len(ahead)))
    for x, model, forecast in zip(z, models, result, strict=True):
        # Running on is linear in the past, so each horizon has one weight per past sample.
        response = lfilter([1.0], np.r_[1.0, -model.coefficients], impulse)
        weights = _past(response, model.order)[ahead - 1] @ hankel(model.coefficients)
        past = _past(x - model.mean, model.order)[n_fit - 1 :].copy()
        forecast[:] = past @ weights.T + model.mean
    return result


def _ar30(z: Array, n_fit: int, ahead: NDArray[np.int64]) -> Array:
    return _iterated(z, n_fit, ahead, _fitted(z, n_fit, [30])[0])


def _best_order(z: Array, n_train: int, ahead: NDArray[np.int64]) -> Array:
    train, split = z[:, :n_train], n_train * 3 // 4
    truth = _future(train, ahead)[:, split - 1 :]
    tried = (_iterated(train, split, ahead, each) for each in _fitted(train, split, ORDERS))
    best = np.array(ORDERS)[np.argmin([_error(each, truth).mean(axis=0) for each in tried], axis=0)]
    result = np.empty((len(z), z.shape[1] - n_train + 1, len(ahead)))
    orders = np.unique(best).tolist()
    for order, models in zip(orders, _fitted(z, n_train, orders), strict=True):
        result[..., best == order] = _iterated(z, n_train, ahead[best == order], models)
    return result


def _direct(z: Array, n_train: int, ahead: NDArray[np.int64], n_units: int, seed: int) -> Array:
    """Return the forecasts of one read-out per segment and horizon, blended with AR(30)."""
    states: NDArray[np.floating] = np.empty((*z.T.shape, 0))
    if n_units:
        # These settings did best on the last quarter of the training windows of Bonn's seizures.
        reservoir = make_reservoir(n_units, 1, input_scale=3, leak=0.25, bias_scale=2, seed=seed)
        states = reservoir.run_many(z.T[:, :, None].astype(np.float32))

    def features(segment: int, start: int, stop: int | None) -> Array:
        delays = _past(z[segment], N_DELAYS)[start:stop]
        return np.hstack([np.ones((len(delays), 1)), delays, states[start:stop, segment]])

    train, split = z[:, :n_train], n_train * 3 // 4
    settings = list(product(POOLINGS, RIDGES if n_units else [0.0]))
    truth = _future(train, ahead)[:, split - 1 :]
    linear = _ar30(train, split, ahead)
    blends = np.array(BLENDS)[:, None, None, None]
    errors = np.zeros((len(BLENDS), len(settings), len(ahead)))
    grams = np.zeros((len(z), *[1 + N_DELAYS + n_units] * 2))
    fitted = _pooled_weights(features, train[:, :split], ahead, settings, grams, WASHOUT)
    for s, weights in enumerate(fitted):
        direct = features(s, split - 1, n_train) @ weights
        errors += _error(direct + blends * (linear[s] - direct), truth[s])
    blend, setting = np.divmod(errors.reshape(-1, len(ahead)).argmin(axis=0), len(settings))

    result = _ar30(z, n_train, ahead)
    used, position = np.unique(setting, return_inverse=True)
    fitted = _pooled_weights(features, train, ahead, [settings[i] for i in used], grams, split)
    for s, weights in enumerate(fitted):
        direct = features(s, n_train - 1, None) @ weights[position, :, np.arange(len(ahead))].T
        result[s] = direct + np.array(BLENDS)[blend] * (result[s] - direct)
    return result


def _pooled_weights(
    features: Callable[[int, int, int], Array],
    train: Array,
    ahead: NDArray[np.int64],
    settings: Sequence[tuple[float, float]],
    grams: Array,
    n_summed: int,
) -> list[Array]:
    """Return each segment's weights (n_settings, n_features, n_horizons), by ridge regression on
    its own samples and, more lightly, on those of the whole set.

    `grams` holds the sums of products of features up to sample `n_summed`, and gains the rest.
    """
    # A target past the end of training counts as the mean, so that horizons share one Gram matrix.
    targets = np.nan_to_num(_future(train, ahead))[:, WASHOUT:]
    products = []
    for segment, target in enumerate(targets):
        rows = features(segment, WASHOUT, train.shape[1])
        new = rows[n_summed - WASHOUT :]
        grams[segment] += new.T @ new
        products.append(rows.T @ target)
    pooled_gram, pooled_product = np.mean(grams, axis=0), np.mean(products, axis=0)
    is_unit = np.arange(len(pooled_gram)) > N_DELAYS

    def solve(gram: Array, own: Array, pooling: float, ridge: float) -> Array:
        matrix = gram + pooling * pooled_gram
        penalty = targets.shape[1] * (1 + pooling) * np.where(is_unit, ridge, 1e-5)
        matrix[np.diag_indices_from(matrix)] += penalty
        factor = cho_factor(matrix.T, lower=True, overwrite_a=True, check_finite=False)
        return cho_solve(factor, own + pooling * pooled_product, check_finite=False)

    return [
        np.array([solve(gram, own, *setting) for setting in settings])
        for gram, own in zip(grams, products, strict=True)
    ]
