"""A random forest for two classes and small tables.

It is scikit-learn's default forest: bootstrap samples, Gini impurity, the root of the number of
features tried at each split, trees grown until pure. On a hundred rows scikit-learn spends nearly
all its time setting each tree up, and the arena grows a hundred thousand of them.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eeglab._core.checks import Array, check_integer
from eeglab._core.kernels import kernel

Counts = NDArray[np.int64]


def vote(
    train: ArrayLike, labels: ArrayLike, test: ArrayLike, *, n_trees: int = 300, seed: int = 0
) -> tuple[Array, Array]:
    """Return the share of trees that call each `test` row True, and each feature's importance.

    Rows are cases and columns features. NaN counts as larger than any number. Importances are
    shares of the total fall in impurity.

    >>> votes, _ = vote([[0], [1], [2], [7], [8], [9]], [0, 0, 0, 1, 1, 1], [[-1], [10]])
    >>> votes.round().tolist()
    [0.0, 1.0]
    """
    check_integer("n_trees", n_trees)
    known, unknown = (
        np.nan_to_num(np.array(x, float, order="C"), nan=1e300) for x in (train, test)
    )
    truth = np.asarray(labels, dtype=bool)
    if known.ndim != 2 or unknown.shape[1:] != known.shape[1:] or truth.shape != known.shape[:1]:
        raise ValueError(
            f"train, labels and test have shapes {known.shape}, {truth.shape} and {unknown.shape}; "
            "pass (n_cases, n_features), (n_cases,) and (n_other_cases, n_features)."
        )
    order = np.argsort(known.T, axis=1).copy()
    votes, gains = np.zeros(len(unknown)), np.zeros(known.shape[1])
    cases, rng = np.vstack([known, unknown]).T.copy(), np.random.default_rng(seed)
    _grow(cases, order, truth.astype(np.int64), n_trees, rng, votes, gains)
    return votes / n_trees, gains / max(gains.sum(), 1e-300)


@kernel()
def _grow(
    cases: Array,
    order: Counts,
    labels: Counts,
    n_trees: int,
    rng: np.random.Generator,
    votes: Array,
    gains: Array,
) -> None:
    """Send the test cases down each tree as it grows, so that no tree has to be stored.

    `cases` is (feature, case), with the test cases last, and `order` sorts each feature's training
    cases. Nodes that wait to be split form a stack, and `node` is the place in it of each case's.
    """
    n_features, n_known = order.shape
    features, n_tried = np.arange(n_features), int(np.sqrt(n_features))
    node, drawn, weights = (
        np.empty(cases.shape[1], np.int64),
        np.empty_like(labels),
        np.empty_like(labels),
    )
    for _ in range(n_trees):
        node[:], drawn[:], top = 0, 0, 0
        for _ in range(n_known):
            drawn[int(rng.random() * n_known)] += 1
        while top >= 0:
            n, n_true = 0, 0
            for i in range(n_known):
                weights[i] = drawn[i] * (node[i] == top)
                n, n_true = n + weights[i], n_true + weights[i] * labels[i]
            best, chosen, cut = -1.0, -1, 0.0
            for k in range(n_features if 0 < n_true < n else 0):
                if k >= n_tried and chosen >= 0:
                    break
                swap = k + int(rng.random() * (n_features - k))
                features[k], features[swap] = features[swap], features[k]
                values, rising = cases[features[k]], order[features[k]]
                gain, threshold = _best_split(values, rising, weights, labels, n, n_true)
                if gain > best:
                    best, chosen, cut = gain, features[k], threshold
            if chosen >= 0:
                gains[chosen] += best
                for i in range(len(node)):
                    node[i] += (node[i] == top) & (cases[chosen, i] > cut)
                top += 1
                continue
            for i in range(len(votes)):
                votes[i] += n_true / n * (node[n_known + i] == top)
            for i in range(len(node)):
                node[i] -= (top + 1) * (node[i] == top)  # to -1: it has reached its leaf
            top -= 1


@kernel(error_model="numpy")
def _best_split(
    values: Array, rising: Counts, weights: Counts, labels: Counts, n: int, n_true: int
) -> tuple[float, float]:
    """Return the largest fall in impurity and its threshold, or -1 if the values are all equal."""
    best, threshold, low, k, left = -1.0, 0.0, 0.0, 0, 0
    for case in rising:
        if not weights[case]:
            continue
        high = values[case]
        if k and low < high:
            gain = left**2 / k + (n_true - left) ** 2 / (n - k) - n_true**2 / n
            if gain > best:
                middle = low / 2 + high / 2  # which may round up, between adjacent floats
                best, threshold = gain, middle if middle < high else low
        low, k, left = high, k + weights[case], left + weights[case] * labels[case]
    return best, threshold
