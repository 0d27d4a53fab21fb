"""One set of scores for Hopf networks, CAS networks and baselines, on the same segments."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eeglab._core.cache import cached
from eeglab._core.checks import Array, check_choice
from eeglab._core.parallel import sweep
from eeglab.measures.connectivity import phase_locking
from eeglab.measures.filters import resample
from eeglab.measures.forecast import forecast_scores
from eeglab.measures.fractal import higuchi, hurst
from eeglab.measures.spectrum import power_spectrum
from eeglab.models.baselines import phase_surrogate
from eeglab.statistics import Estimate, mean_interval
from eeglab.studies.ch2_networks import cas
from eeglab.studies.ch6_hopf.hopf import (
    N_TEST,
    N_TRAIN,
    READOUTS,
    SFREQ,
    Recipe,
    Segment,
    fit,
    reseeded,
)

SOURCES = ("EEG", *READOUTS, "replay", "surrogate", *cas.NETWORKS)
# At this rate 10 s and 5 s are the 2,000 and 1,000 samples for which Nguyen built the CAS networks.
CAS_SFREQ = 200


def output(segment: Segment, source: str, recipe: Recipe) -> Array:
    """Return what `source` offers for the whole segment, having seen only its first 10 s.

    "replay" continues with the first 5 s of training, and "surrogate" with those of a
    phase-randomised copy; both repeat the training part as it is. "EEG" is the truth.
    """
    check_choice("source", source, SOURCES)
    if source == "EEG":
        return segment.signals
    if source in READOUTS:
        return fit(segment, source, recipe).signals.astype(np.float64)
    if source in cas.NETWORKS:
        return _cas_outputs([segment], source)[0]
    seed = reseeded(recipe, segment).seed
    copy = segment.train if source == "replay" else phase_surrogate(segment.train, seed)
    return np.hstack([segment.train, copy])[:, : segment.signals.shape[1]]


def relative_error(model: ArrayLike, truth: Array) -> Array:
    """Return the root-mean-square error over the standard deviation of `truth`, per channel.

    The mean of `truth` scores 1.

    >>> float(relative_error([0, 0], np.array([-3.0, 3.0])))
    1.0
    """
    return np.sqrt(np.mean((np.asarray(model) - truth) ** 2, axis=-1)) / truth.std(axis=-1)


def spectrum(signals: ArrayLike) -> tuple[Array, Array]:
    """Return 1, 2, ... 20 Hz and the power density there, from windows of 1 s."""
    freqs, psd = power_spectrum(signals, SFREQ, window=1.0)
    return freqs[1:21], psd[..., 1:21]


def locking_agreement(model: Array, truth: Array) -> float:
    """Return the correlation between two signals' phase-locking values, over pairs of channels."""
    pairs = np.triu_indices(len(truth), 1)
    return float(np.corrcoef(phase_locking(model)[pairs], phase_locking(truth)[pairs])[0, 1])


def score_channels(segment: Segment, signals: Array) -> pd.DataFrame:
    """Return a row per channel that compares `signals` with the whole of `segment`.

    `rmse` and `nrmse` (see `relative_error`) describe the 10 s of training. The other columns,
    present if the segment has them, describe the next 5 s: `r`, the correlation with the EEG;
    `gain`, 1 minus the absolute error over that of the training mean, and `first_second_gain`;
    `power` (dB re 1 uV^2, 1-20 Hz), `hurst` and `higuchi`; and the mean absolute
    `spectrum_error` (dB) and `hurst_error`.
    """
    train, test = segment.train, segment.test
    fitted, future = signals[:, :N_TRAIN], signals[:, N_TRAIN:]
    nrmse = relative_error(fitted, train)
    columns = {"rmse": nrmse * train.std(axis=1), "nrmse": nrmse}
    if test.shape[1] == N_TEST:
        ours = forecast_scores(future, test, SFREQ, band=(1, 20), window=1.0)
        flat = forecast_scores(0 * test, test, SFREQ, waveform_only=True)
        columns |= {
            "r": ours.r,
            "gain": 1 - ours.error / flat.error,
            "first_second_gain": 1 - ours.first_second / flat.first_second,
            "power": 10 * np.log10(spectrum(future * segment.peak)[1].sum(axis=1)),
            "spectrum_error": ours.spectrum_error,
            "hurst": hurst(future),
            "hurst_error": ours.hurst_error,
            "higuchi": higuchi(future),
        }
    labels = {"subject": segment.subject, "condition": segment.condition, "start": segment.start}
    return pd.DataFrame({**labels, "channel": segment.channels, **columns})


def scores(segments: Sequence[Segment], sources: Sequence[str], recipe: Recipe) -> pd.DataFrame:
    """Return `score_channels` for every segment and source, with columns `source` and `segment`.

    `fit_locking` and `locking` hold the segment's `locking_agreement` in training and after it.
    """
    networks = [source for source in sources if source in cas.NETWORKS]
    others = tuple(source for source in sources if source not in networks)
    tables = sweep(partial(_score_segment, sources=others, recipe=recipe), segments, "Segments")
    by_network = sweep(partial(_score_network, list(segments)), networks, "CAS networks")
    for network, scored in zip(networks, by_network, strict=True):
        for by_source, table in zip(tables, scored, strict=True):
            by_source[network] = table
    ordered = [
        each[source].assign(segment=i) for i, each in enumerate(tables) for source in sources
    ]
    return pd.concat(ordered, ignore_index=True)


def by_segment(table: pd.DataFrame, score: str, columns: str = "source") -> pd.DataFrame:
    """Return the mean of `score` over channels, which are not independent: a row per segment."""
    means = table.pivot_table(score, ["condition", "subject", "start"], columns, sort=False)
    return means.rename_axis(columns=None)


def by_person(values: pd.Series) -> Estimate:
    """Return the mean of a column of `by_segment`, with an interval over people, not recordings."""
    return mean_interval(values.groupby("subject").mean())


def scrambled(segment: Segment, recipe: Recipe) -> Segment:
    """Return noise with the spectra and cross-spectra of a segment's training part."""
    noise = phase_surrogate(segment.train, reseeded(recipe, segment).seed)
    return replace(segment, signals=noise / np.abs(noise).max(axis=1, keepdims=True))


def _cas_outputs(segments: Sequence[Segment], network: str) -> list[Array]:
    """Fit the channels of all segments at once, as they share the costly factorisation."""
    trains = [resample(segment.train, SFREQ, CAS_SFREQ) for segment in segments]
    n_ahead, ends = N_TEST * CAS_SFREQ // SFREQ, np.cumsum([len(train) for train in trains])
    fitted = cas.fit_and_continue(cas.NETWORKS[network], np.vstack(trains), n_ahead)
    return [
        resample(rows, CAS_SFREQ, SFREQ)[:, : segment.signals.shape[1]]
        for segment, rows in zip(segments, np.split(fitted, ends[:-1]), strict=True)
    ]


@cached
def _score_network(segments: list[Segment], network: str) -> list[pd.DataFrame]:
    pairs = zip(segments, _cas_outputs(segments, network), strict=True)
    return [_table(segment, network, signals) for segment, signals in pairs]


def _score_segment(
    segment: Segment, sources: tuple[str, ...], recipe: Recipe
) -> dict[str, pd.DataFrame]:
    return {source: _score(segment, source, recipe) for source in sources}


@cached
def _score(segment: Segment, source: str, recipe: Recipe) -> pd.DataFrame:
    return _table(segment, source, output(segment, source, recipe))


def _table(segment: Segment, source: str, signals: Array) -> pd.DataFrame:
    table = score_channels(segment, signals).assign(source=source)
    if len(signals) > 2:
        table["fit_locking"] = locking_agreement(signals[:, :N_TRAIN], segment.train)
        if segment.test.shape[1] == N_TEST:
            table["locking"] = locking_agreement(signals[:, N_TRAIN:], segment.test)
    return table
