"""Decoding imagined movement (Nguyen 2022, chapter 5): every method on the same splits."""

import time
from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from eeglab._core.cache import cached
from eeglab._core.checks import Array, check_choice
from eeglab._core.parallel import sweep
from eeglab._core.seeds import stream
from eeglab.datasets.records import Session
from eeglab.studies.ch7_decoding import imagery_features as features
from eeglab.studies.ch7_decoding.imagery_classifiers import (
    csp_guesses,
    design,
    lda_guesses,
    network_guesses,
)

# Each method and its classifier.
METHODS = {
    "CAS": "two-block",
    "Cosines": "two-block",
    "Random basis": "two-block",
    "Fourier": "two-block",
    "Shallow CNN": "shallow",
    "Deep CNN": "deep",
    "Filter-bank CSP": "csp",
    "Band power": "lda",
    "Shuffled labels": "two-block",
}
# These scale each session by its own trials, the test session's too, though not by their labels.
ADAPTED = {
    "CAS, per session": "two-block",
    "Random basis, per session": "two-block",
    "Band power, per session": "lda",
    "Riemannian, per session": "lda",
}
_CLASSIFIERS = METHODS | ADAPTED
# An epoch over eight subjects is some fifteen times as long as one over a subject's own sessions.
SCHEMES: dict[str, dict] = {
    "own sessions": {"epochs": 300, "patience": 40, "validation": 0.2},
    "other subjects": {"epochs": 100, "patience": 8, "validation": 0.1},
}


@cached
def decode(
    sessions: Sequence[Session],
    basis: Array,
    methods: dict[str, Sequence[str]],
    *,
    training_sessions: Sequence[int] = (1, 2, 3),
    seed: int = 0,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the guess for every test trial, and the networks' learning curves.

    `basis` holds the CAS components, (n_components, 750). `methods` lists, for each of `SCHEMES`
    wanted, the `METHODS` or `ADAPTED` to run.
    "own sessions" trains on a subject's `training_sessions` and tests
    on the rest; "other subjects" trains on everyone else and tests on all the subject's sessions.
    "Shuffled labels" is "CAS" with the training labels in random order.
    """
    for scheme, names in methods.items():
        check_choice("scheme", scheme, SCHEMES)
        for name in names:
            check_choice("method", name, _CLASSIFIERS)
    if not any(methods.values()):
        raise ValueError(f"methods is {methods}, which names no method; list at least one.")
    trials = _describe_trials(sessions)
    numbers = set(trials.session.tolist())
    if not training_sessions or not set(training_sessions) < numbers:
        raise ValueError(
            f"training_sessions is {list(training_sessions)}; pass some, but not all, of "
            f"{sorted(numbers)}."
        )
    n_rows, n_times = basis.shape
    bases = {
        "Cosines": features.cosine_basis(n_rows, n_times),
        "Random basis": features.random_basis(n_rows, n_times, seed),
    }
    guesses, curves, groups = [], [], _in_groups(sessions)
    for method in _CLASSIFIERS:
        schemes = [scheme for scheme, names in methods.items() if method in names]
        if not schemes:
            continue
        plain = method.removesuffix(", per session")
        shared = plain in ("CAS", "Shuffled labels")
        inputs = _cas_inputs if shared else partial(_inputs, plain)
        x = np.concatenate(sweep(partial(inputs, bases.get(plain, basis)), groups))
        if method in ADAPTED:
            for rows in trials.groupby(["subject", "session"]).indices.values():
                x[rows] = (x[rows] - x[rows].mean(axis=0)) / x[rows].std(axis=0)
        fold = partial(_fold, method, x, trials, training_sessions, seed)
        splits = [(scheme, subject) for scheme in schemes for subject in trials.subject.unique()]
        # Backwards, so that the short runs on own sessions come last and keep every core busy.
        for guess, curve in sweep(fold, splits[::-1], method)[::-1]:
            guesses.append(guess)
            curves.append(curve)
    return pd.concat(guesses, ignore_index=True), pd.concat(curves, ignore_index=True)


def milliseconds_per_trial(session: Session, basis: Array) -> float:
    """Return the processor time from a session's trials to their guesses, per trial."""
    from eeglab.models.classifier import predict, train

    decoder = train(design("two-block"), _inputs("CAS", basis, [session]), session.labels, epochs=1)
    times = []
    for _ in range(5):
        start = time.process_time()
        predict(decoder, _inputs("CAS", basis, [session]))
        times.append(time.process_time() - start)
    return 1000 * float(np.median(times)) / len(session.labels)


def describe_copy(sessions: Sequence[Session]) -> str:
    """Say which copy of the data set these sessions come from."""
    return {
        "publisher": "the publisher's files",
        "epoched": "a third party's epochs, already filtered to about 7–25 Hz",
    }.get(sessions[0].layout, "a synthetic stand-in")


def score(guesses: pd.DataFrame) -> pd.DataFrame:
    """Return the accuracy in % and Cohen's kappa of `decode`'s guesses, per method and subject."""
    right, said = guesses.label == 1, guesses.probability > 0.5
    groups = guesses.assign(hit=right == said, right=right, said=said).groupby(
        ["scheme", "method", "subject"], sort=False
    )
    share = groups[["hit", "right", "said"]].mean()
    chance = share.right * share.said + (1 - share.right) * (1 - share.said)
    kappa = (share.hit - chance) / (1 - chance)
    table = {"n_trials": groups.size(), "accuracy": 100 * share.hit, "kappa": kappa}
    return pd.DataFrame(table).reset_index()


@cached
def band_fit(sessions: Sequence[Session], bases: Sequence[Array]) -> NDArray[np.float32]:
    """Return how well each basis fits, as Pearson's r: (n_bases, n_trials, n_bands, n_channels)."""
    return np.concatenate(sweep(partial(_fits, bases), _in_groups(sessions), "Fitting"), axis=1)


def _in_groups(sessions: Sequence[Session]) -> list[Sequence[Session]]:
    """Several sessions at a time, so that a basis is factorised seldom and memory stays small."""
    return [sessions[first : first + 4] for first in range(0, len(sessions), 4)]


def _fits(bases: Sequence[Array], sessions: Sequence[Session]) -> NDArray[np.float32]:
    bands = _bands(sessions).astype(np.float32)
    return np.array([features.fit_correlation(bands, basis) for basis in bases], dtype=np.float32)


def _bands(sessions: Sequence[Session]) -> Array:
    return np.concatenate([features.split_bands(each.trials, each.sfreq) for each in sessions])


def _describe_trials(sessions: Sequence[Session]) -> pd.DataFrame:
    rows = [
        pd.DataFrame({"subject": each.subject, "session": each.number, "label": each.labels})
        for each in sessions
    ]
    return pd.concat(rows, ignore_index=True)


def _inputs(method: str, basis: Array, sessions: Sequence[Session]) -> NDArray:
    sfreq = sessions[0].sfreq
    if method == "Riemannian":
        return np.concatenate([features.tangent_vectors(_bands([each])) for each in sessions])
    if METHODS[method] in ("shallow", "deep"):
        signals = [features.broadband(each.trials, sfreq) for each in sessions]
        return np.concatenate(signals, dtype=np.float32)
    if method == "Filter-bank CSP":
        banks = (features.split_bands(s.trials, sfreq, features.FILTER_BANK) for s in sessions)
        return np.concatenate([features.condense(bank) for bank in banks])
    bands = _bands(sessions)
    if method == "Band power":
        return np.log(bands.var(axis=-1))
    if method == "Fourier":
        x = features.fourier_magnitudes(bands, sfreq, len(basis))
    else:
        x = features.regression_weights(bands.astype(np.float32), basis)
    return x.reshape(len(x), -1, len(basis)).astype(np.float32, copy=False)


@cached
def _cas_inputs(basis: Array, sessions: Sequence[Session]) -> NDArray:
    """These are kept, as every further training and every variant of CAS needs them again."""
    return _inputs("CAS", basis, sessions)


def _fold(
    method: str,
    x: NDArray,
    trials: pd.DataFrame,
    training_sessions: Sequence[int],
    seed: int,
    split: tuple[str, str],
) -> tuple[pd.DataFrame, pd.DataFrame]:
    scheme, subject = split
    own = (trials.subject == subject).to_numpy()
    early = trials.session.isin(training_sessions).to_numpy()
    known, unknown = (own & early, own & ~early) if scheme == "own sessions" else (~own, own)
    labels = trials.label.to_numpy()[known]
    if method == "Shuffled labels":
        labels = stream(seed, int(own.argmax())).permutation(labels)
    classifier, problem, curves = (
        _CLASSIFIERS[method],
        (x[known], labels, x[unknown]),
        pd.DataFrame(),
    )
    if classifier == "csp":
        probability = csp_guesses(*problem)
    elif classifier == "lda":
        probability = lda_guesses(*problem)
    else:
        probability, curves = network_guesses(classifier, *problem, **SCHEMES[scheme], seed=seed)
    names = {"scheme": scheme, "method": method, "subject": subject}
    return trials[unknown].assign(**names, probability=probability), curves.assign(**names)
