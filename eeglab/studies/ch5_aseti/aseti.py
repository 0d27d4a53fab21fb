"""ASETI on whole groups of recordings: maps, sensitivity, and a contest with band power."""

import warnings
from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from eeglab._core.cache import cached
from eeglab._core.checks import Array
from eeglab._core.parallel import sweep
from eeglab.datasets.records import Recording
from eeglab.measures._channels import UndefinedMeasureWarning
from eeglab.measures.artefacts import quiet_epochs
from eeglab.measures.aseti import CALIBRATED_SFREQ, calibrated_swept_area, condition, swept_area
from eeglab.measures.spectrum import BANDS, band_power

EPOCH_SECONDS = 2.0


@cached
def site_areas(recordings: Sequence[Recording]) -> pd.DataFrame:
    """Return the calibrated Atb per second: a row per (condition, subject), a column per site."""
    return pd.DataFrame(sweep(_by_site, recordings, "People"), _index(recordings)).sort_index()


def quiet_site_areas(recordings: Sequence[Recording], limit: float) -> pd.DataFrame:
    """Return `site_areas` as a mean over the 2 s epochs that stay within +-`limit` uV.

    Epochs are measured one by one, since joining them would invent intervals. So short a stretch
    reads somewhat low: compare these values only with each other. With no such epoch, all are NaN.
    An epoch in which a site has too few peaks is left out of that site's mean.
    """
    return _quiet(recordings, limit)[0]


def quiet_features(recordings: Sequence[Recording], limit: float) -> pd.DataFrame:
    """Return each recording's clean seconds, and its Atb and relative band powers over them.

    Both are means over all sites and over the epochs of `quiet_site_areas`.
    """
    areas, features = _quiet(recordings, limit)
    return features.assign(atb=areas.mean(axis=1))


def pair_wins(patients: Array, controls: Array) -> Array:
    """Return, for every patient and control, whether a classifier ranks the patient higher.

    Rows of the arguments are people and columns features. Each pair is left out in turn from a
    logistic regression, so the mean of the result, (n_patients, n_controls), is a held-out AUC.
    """
    people = np.vstack([patients, controls])
    is_patient = np.arange(len(people)) < len(patients)
    wins = []
    for patient in np.flatnonzero(is_patient):
        pairs = [(patient, control) for control in np.flatnonzero(~is_patient)]
        kept = np.array([np.delete(np.arange(len(people)), pair) for pair in pairs])
        others = people[kept]
        sd = others.std(axis=1, keepdims=True)
        weights = _logistic((others - others.mean(axis=1, keepdims=True)) / sd, is_patient[kept])
        lead = np.vecdot(weights, (people[patient] - people[~is_patient]) / sd[:, 0])
        wins.append((1 + np.sign(lead)) / 2)
    return np.array(wins)


def _logistic(features: Array, labels: NDArray[np.bool_]) -> Array:
    """Return the weights of a regression for each of `features`, (n_fits, n_people, n_features).

    It is scikit-learn's `LogisticRegression`, by Newton's method, for many small fits at once.
    """
    terms = np.dstack([features, np.ones(labels.shape)])
    penalty = np.r_[np.ones(features.shape[-1]), 0]  # the intercept is free
    weights = np.zeros((len(terms), len(penalty)))
    for _ in range(100):
        chance = (1 + np.tanh(np.vecdot(terms, weights[:, None]) / 2)) / 2
        slope = np.vecdot(terms.mT, (chance - labels)[:, None]) + penalty * weights
        curvature = (terms.mT * (chance * (1 - chance))[:, None]) @ terms + np.diag(penalty)
        step = np.linalg.solve(curvature, slope[..., None])[..., 0]
        weights -= step
        if np.abs(step).max() < 1e-8:
            return weights[:, :-1]
    raise ValueError("The regression does not settle; pass finite features that vary over people.")


@cached
def _quiet(recordings: Sequence[Recording], limit: float) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the areas by site and the other features together, as the filter is most of both."""
    with warnings.catch_warnings(action="ignore", category=UndefinedMeasureWarning):
        found = sweep(partial(_measure_quiet, limit=limit), recordings, "People")
    areas, features = zip(*found, strict=True)
    index = _index(recordings)
    by_site = pd.DataFrame(list(areas)).set_axis(index).sort_index()
    return by_site, pd.DataFrame(list(features), index, ["quiet_s", *BANDS])


def _measure_quiet(recording: Recording, limit: float) -> tuple[pd.Series, dict[str, float]]:
    signals = condition(recording.signals, recording.sfreq)
    epochs = quiet_epochs(signals, CALIBRATED_SFREQ, limit=limit, seconds=EPOCH_SECONDS)
    areas, features = np.empty(epochs.shape[:2]), {"quiet_s": len(epochs) * EPOCH_SECONDS}
    if len(epochs):
        rows = np.concatenate(epochs)
        areas = swept_area(rows, CALIBRATED_SFREQ).reshape(areas.shape)
        powers = band_power(rows, CALIBRATED_SFREQ, relative=True)
        features |= dict(zip(BANDS, powers.mean(axis=0), strict=True))
    return pd.DataFrame(areas, columns=recording.channels).mean() / EPOCH_SECONDS, features


def _by_site(recording: Recording) -> dict[str, float]:
    areas = calibrated_swept_area(recording.signals, recording.sfreq)
    return dict(zip(recording.channels, areas, strict=True))


def _index(recordings: Sequence[Recording]) -> pd.MultiIndex:
    keys = [(recording.condition, recording.subject) for recording in recordings]
    return pd.MultiIndex.from_tuples(keys, names=["condition", "subject"])
