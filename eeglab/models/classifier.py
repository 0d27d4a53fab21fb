"""Small convolutional networks that tell two classes of trial apart."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import chain, count
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import expit

from eeglab._core.checks import Array, check_between, check_choice, check_integer, check_positive
from eeglab.models._adam import adam
from eeglab.models._classifier_kernel import ACTIVATIONS, Layer
from eeglab.models._small_product import Offsets, Single

Weights = list[tuple[Any, Any]]  # a (kernel, bias) pair per block, then the dense layer's
BATCH = 32


@dataclass(frozen=True)
class Block:
    """A convolution along the last axis of a trial, then a non-linearity, pooling and dropout."""

    filters: int
    width: int
    pool: int
    dropout: float

    def __post_init__(self) -> None:
        for name in ("filters", "width", "pool"):
            check_integer(name, getattr(self, name))
        check_between("dropout", self.dropout, 0, 0.95)


@dataclass(frozen=True)
class Design:
    """Blocks, then a dense layer with one sigmoid output; and how they are trained.

    "relu" and "elu" go with max-pooling; "log power" squares, averages and takes the logarithm.
    `dropout` acts on the dense layer's input. "sgd" has momentum 0.9.
    """

    blocks: tuple[Block, ...]
    activation: str = "relu"
    dropout: float = 0.0
    optimiser: str = "sgd"
    learning_rate: float = 0.01

    def __post_init__(self) -> None:
        check_integer("the number of blocks", len(self.blocks))
        check_choice("activation", self.activation, ACTIVATIONS)
        check_between("dropout", self.dropout, 0, 0.95)
        check_choice("optimiser", self.optimiser, ("sgd", "adam"))
        check_positive("learning_rate", self.learning_rate)


@dataclass(frozen=True)
class Decoder:
    """A trained network, with its training trials' mean and SD and its learning curves."""

    design: Design
    weights: Weights
    mean: NDArray[np.float32]
    sd: NDArray[np.float32]
    best_epoch: int
    training_loss: Array  # one value per epoch, with dropout on
    validation_loss: Array
    validation_accuracy: Array


def train(
    design: Design,
    trials: ArrayLike,
    labels: ArrayLike,
    *,
    epochs: int,
    patience: int | None = None,
    validation: float = 0.2,
    seed: int = 0,
) -> Decoder:
    """Fit a network to `trials`, (n_trials, n_rows, n_columns), and their `labels`, 0 or 1.

    A `validation` share of each class is set aside. The weights kept are those of the epoch with
    the least loss on it; training stops `patience` epochs after that one, or at `epochs`.
    Every feature is standardised with the mean and SD of the trials that are trained on.
    """
    x, y = _as_trials(trials), np.asarray(labels)
    if y.shape != (len(x),) or set(y.tolist()) != {0, 1}:
        raise ValueError(
            f"labels has shape {y.shape} and values {np.unique(y)[:5]}; pass a 0 or 1 for each "
            f"of the {len(x)} trials, with both classes present."
        )
    check_integer("epochs", epochs)
    patience = epochs if patience is None else patience
    check_integer("patience", patience)
    rng = np.random.default_rng(seed)
    taught, held = _hold_out(y, validation, rng)
    mean, sd = _standardise_in_place(x, taught)
    y = y.astype(np.float32)

    _, n_columns, n_rows = x.shape
    network = _Network(design, _initial_weights(design, n_columns, n_rows, rng), n_columns)
    descend, best_epoch, best = _optimiser(design, len(network.flat)), 0, network.flat
    curves: list[tuple[float, float, float]] = []
    for epoch in range(epochs):
        # The last batch is topped up from the first, so that every step weighs as many trials.
        batches = np.resize(rng.permutation(taught), (-(-len(taught) // BATCH), BATCH))
        said = []
        for batch in batches:
            said.append(network.learn(x, batch, y, rng))
            network.flat -= descend(network.gradient)
        unseen = network.logits(x, held)
        held_loss = _cross_entropy(unseen, y[held])
        if not np.isfinite(held_loss):
            raise ValueError(
                f"learning_rate is {design.learning_rate:g}, and training diverged; lower it."
            )
        loss = _cross_entropy(np.array(said), y[batches])
        curves.append((loss, held_loss, np.mean((unseen > 0) == y[held])))
        if held_loss <= curves[best_epoch][1]:
            best_epoch, best = epoch, network.flat.copy()
        if epoch - best_epoch >= patience:
            break
    kept = _views(best, network.weights)
    return Decoder(design, kept, mean, sd, best_epoch + 1, *np.array(curves).T)


def predict(decoder: Decoder, trials: ArrayLike) -> Array:
    """Return the probability that each trial belongs to class 1."""
    x = _as_trials(trials)
    if x.shape[1:] != decoder.mean.shape:
        raise ValueError(
            f"trials has shape {np.shape(trials)}; pass trials of shape {decoder.mean.T.shape}, "
            "as in training."
        )
    network = _Network(decoder.design, decoder.weights, x.shape[1])
    return expit(network.logits((x - decoder.mean) / decoder.sd, np.arange(len(x))))


class _Network:
    """A design's layers, for trials of one shape. `weights` are views of the one array `flat`."""

    def __init__(self, design: Design, weights: Weights, n_columns: int) -> None:
        self.design = design
        self.flat = np.concatenate(list(map(np.ravel, chain(*weights))), dtype=np.float32)
        self.gradient = np.zeros_like(self.flat)
        self.weights, self._slopes = _views(self.flat, weights), _views(self.gradient, weights)
        self._layers = [
            Layer(kernel.shape, block.pool, length, design.activation, BATCH)
            for block, (kernel, _), length in zip(
                design.blocks, weights, _lengths(design, n_columns), strict=False
            )
        ]

    def logits(self, x: Single, rows: Offsets) -> Array:
        """Return the logit of each of `x[rows]`."""
        batches = np.split(rows, range(BATCH, len(rows), BATCH))
        return np.concatenate([self._forwards(x, batch)[1] for batch in batches], dtype=float)

    def learn(self, x: Single, rows: Offsets, labels: Single, rng: np.random.Generator) -> Single:
        """Return a batch's logits under dropout, and set `gradient` to that of their loss."""
        features, logits = self._forwards(x, rows, rng)
        errors = (expit(logits) - labels[rows]) / len(rows)
        self.gradient[:] = 0
        self._slopes[-1][0][:], self.gradient[-1] = errors @ features, errors.sum()
        blame = errors[:, None] * self.weights[-1][0]
        for index in reversed(range(len(self._layers))):
            blame = self._layers[index].backwards(blame, *self._slopes[index], further=index > 0)
        return logits

    def _forwards(
        self, x: Single, rows: Offsets, rng: np.random.Generator | None = None
    ) -> tuple[Single, Single]:
        x = x.reshape(len(x), -1)
        for block, layer, weights in zip(
            self.design.blocks, self._layers, self.weights, strict=False
        ):
            x, rows = layer.forwards(x, rows, *weights), np.arange(len(rows))
            if rng:
                layer.drop(block.dropout, rng)
        if rng:
            layer.drop(self.design.dropout, rng)
        dense, bias = self.weights[-1]
        return x, x @ dense + bias


def _views(flat: Single, like: Weights) -> Weights:
    parts = iter(np.split(flat, np.cumsum([each.size for each in chain(*like)])))
    return [(next(parts).reshape(a.shape), next(parts).reshape(b.shape)) for a, b in like]


def _cross_entropy(said: Array, labels: Single) -> float:
    return float(np.mean(np.logaddexp(0, said) - labels * said))


def _optimiser(design: Design, n_weights: int) -> Callable[[Single], Single]:
    """Return a function from each gradient in turn to the step down it."""
    mean, square, steps = np.zeros(n_weights, np.float32), np.zeros(n_weights, np.float32), count(1)

    def momentum(gradient: Single) -> Single:
        mean[:] = 0.9 * mean + gradient
        return design.learning_rate * mean

    def adaptive(gradient: Single) -> Single:
        return adam(gradient, mean, square, next(steps), design.learning_rate)

    return momentum if design.optimiser == "sgd" else adaptive


def _as_trials(trials: ArrayLike) -> NDArray[np.float32]:
    """Return trials as (n_trials, n_columns, n_rows): rows are the convolution's channels."""
    x = np.asarray(trials, dtype=np.float32)
    if x.ndim != 3 or x.size == 0:
        raise ValueError(f"trials has shape {x.shape}; pass (n_trials, n_rows, n_columns).")
    bad = np.flatnonzero(~np.isfinite(x).all(axis=(1, 2)))
    if bad.size:
        raise ValueError(
            f"trials has NaN or infinite values in {bad.size} trial(s), the first at index "
            f"{bad[0]}; leave them out."
        )
    return x.swapaxes(1, 2).copy()


def _standardise_in_place(x: NDArray[np.float32], taught: NDArray) -> tuple[NDArray, NDArray]:
    """Return the mean and SD of `x[taught]` that were used. Trials are many, so none is copied."""
    total, squares = np.zeros(x.shape[1:]), np.zeros(x.shape[1:], np.float32)
    for trial in taught:
        total += x[trial]
    mean = (total / len(taught)).astype(np.float32)
    x -= mean
    for trial in taught:
        squares += x[trial] ** 2
    sd = np.sqrt(squares / len(taught))
    sd[sd == 0] = 1
    x /= sd
    return mean, sd


def _hold_out(y: NDArray, share: float, rng: np.random.Generator) -> tuple[NDArray, NDArray]:
    check_between("validation", share, 0.01, 0.5)
    classes = [rng.permutation(np.flatnonzero(y == label)) for label in (0, 1)]
    if (fewest := min(map(len, classes))) < 2:
        raise ValueError(f"labels has a class of {fewest} trial; pass at least 2 of each.")
    held = np.concatenate([members[: max(1, round(share * len(members)))] for members in classes])
    return np.setdiff1d(np.arange(len(y)), held), held


def _lengths(design: Design, n_columns: int) -> list[int]:
    """Return how many pools each block puts out."""
    lengths, needed = [n_columns], 1
    for block in reversed(design.blocks):
        needed = needed * block.pool + block.width - 1
    if n_columns < needed:
        raise ValueError(
            f"trials has {n_columns} columns and these blocks need {needed}; "
            "pass longer trials, or pool less."
        )
    for block in design.blocks:
        lengths.append((lengths[-1] - block.width + 1) // block.pool)
    return lengths[1:]


def _initial_weights(
    design: Design, n_columns: int, n_rows: int, rng: np.random.Generator
) -> Weights:
    """Glorot's uniform kernels. The dense layer starts at zero, so every guess starts at 1/2."""
    weights: Weights = []
    for block in design.blocks:
        limit = np.sqrt(6 / (block.width * (n_rows + block.filters)))
        kernel = rng.uniform(-limit, limit, (block.width, n_rows, block.filters))
        weights.append((kernel, np.zeros(block.filters)))
        n_rows = block.filters
    return [*weights, (np.zeros(_lengths(design, n_columns)[-1] * n_rows), np.zeros(()))]
