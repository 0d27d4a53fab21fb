"""The thesis's network and its rivals, each trained on one set of trials and tried on another.

No classifier here is ever handed a test label.
"""

import threading
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from eeglab._core.cache import cached
from eeglab._core.checks import Array, check_choice

# Blocks are (filters, width, pool, dropout).
NETWORKS: dict[str, dict[str, Any]] = {
    # Nguyen 2022, section 5.3.3, gives no sizes. Of five tried, these read the CAS weights most
    # accurately on validation trials from sessions 1-3; pools of 2 leave many at chance.
    "two-block": {"blocks": [(16, 1, 8, 0.2), (16, 3, 4, 0.3)], "dropout": 0.4},
    # After Schirrmeister et al. 2017, for 100 Hz, without batch normalisation. With three channels
    # the temporal and the spatial filter merge into one.
    "shallow": {
        "blocks": [(40, 10, 29, 0.0)],
        "activation": "log power",
        "dropout": 0.5,
        "optimiser": "adam",
        "learning_rate": 0.002,
    },
    "deep": {
        "blocks": [(16, 9, 3, 0.0), (32, 5, 3, 0.5), (32, 5, 3, 0.5), (64, 3, 6, 0.5)],
        "activation": "elu",
        "optimiser": "adam",
        "learning_rate": 0.002,
    },
}
_MNE_LOG = threading.Lock()  # MNE's log level is shared by all threads


def design(name: str) -> Any:
    """Return one of `NETWORKS` as a `decoder.Design`."""
    from eeglab.models.classifier import Block, Design

    check_choice("name", name, NETWORKS)
    settings = dict(NETWORKS[name])
    return Design(tuple(Block(*sizes) for sizes in settings.pop("blocks")), **settings)


@cached
def network_guesses(
    name: str, known: NDArray, labels: NDArray, unknown: NDArray, **training: Any
) -> tuple[Array, pd.DataFrame]:
    """Return P(class 1) for each `unknown` trial, and the learning curves, a row per epoch.

    `training` goes to `eeglab.models.classifier.train`.
    """
    from eeglab.models.classifier import predict, train

    decoder = train(design(name), known, labels, **training)
    epochs = np.arange(len(decoder.training_loss)) + 1
    curves = {
        "epoch": epochs,
        "training_loss": decoder.training_loss,
        "validation_loss": decoder.validation_loss,
        "validation_accuracy": 100 * decoder.validation_accuracy,
        "kept": epochs == decoder.best_epoch,
    }
    return predict(decoder, unknown), pd.DataFrame(curves)


def csp_guesses(known: Array, labels: NDArray, unknown: Array) -> Array:
    """Return P(class 1) from a pair of common spatial patterns per band, and `lda_guesses`.

    Trials are (n_trials, n_bands, n_channels, n_times).
    """
    from mne import use_log_level
    from mne.decoding import CSP

    powers = []
    with _MNE_LOG, use_log_level("warning"):
        for band in range(known.shape[1]):
            csp = CSP(2, log=True, component_order="alternate", rank="full")
            csp.fit(known[:, band], labels)
            powers.append((csp.transform(known[:, band]), csp.transform(unknown[:, band])))
    known_power, unknown_power = (np.hstack(side) for side in zip(*powers, strict=True))
    return lda_guesses(known_power, labels, unknown_power)


def lda_guesses(known: Array, labels: NDArray, unknown: Array) -> Array:
    """Return P(class 1) from linear discriminant analysis, with Ledoit and Wolf's shrinkage."""
    from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

    lda = LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto")
    lda.fit(known.reshape(len(known), -1), labels)
    return lda.predict_proba(unknown.reshape(len(unknown), -1))[:, 1]
