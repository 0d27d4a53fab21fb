"""Readers of the public data sets. Each checks content and shape, and crops before any filter."""

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO

import numpy as np
import pandas as pd

from eeglab._core.checks import Array
from eeglab._core.signals import as_signal
from eeglab.datasets import catalogue, twins
from eeglab.datasets.catalogue import File, Files
from eeglab.datasets.montages import EEGMAT, EEGMMIDB, EMOTIV, SLEEP, WANG
from eeglab.datasets.records import Recording
from eeglab.recordings.channels import standard_name

_EEGMMIDB_EVENTS = {"T0": "rest", "T1": "left", "T2": "right"}


def bonn(files: Files) -> Iterator[Recording]:
    """Yield the 500 single-channel segments, set by set, each with its group of twins."""
    group = {name: names[0] for names in twins.listed() for name in names}
    for condition, code in catalogue.BONN_SETS.items():
        for name in (f"{code}{number:03d}" for number in range(1, 101)):
            signal = _numbers(files[f"{name.lower()}.txt"], 4097)
            yield Recording(signal[None], 173.61, ("EEG",), name, condition, group=group[name])


def eegmat(files: Files) -> Iterator[Recording]:
    """Yield the first 30 s of each recording, at rest and during arithmetic."""
    for (subject, condition), name in catalogue.EEGMAT_FILES.items():
        yield _edf(files[name.lower()], EEGMAT, 500.0, 30, subject, condition)


def eegmmidb(files: Files) -> Iterator[Recording]:
    """Yield subject 1's two baseline runs and three runs of imagined fist movement."""
    for condition, name in catalogue.EEGMMIDB_FILES.items():
        seconds = 125 if condition.startswith("imagery") else 61
        yield _edf(files[name.lower()], EEGMMIDB, 160.0, seconds, "S001", condition)


def mumtaz(files: Files) -> Iterator[Recording]:
    """Yield the first 60 s of each recording. The headers may hold names, and are never shown."""
    for (subject, condition), name in catalogue.MUMTAZ_FILES.items():
        yield _edf(files[name.lower()], EEGMAT, 256.0, 60, subject, condition)


def sleep(files: Files) -> Iterator[Recording]:
    """Yield the first 120 s of each stage of three sleepers."""
    for (subject, stage), name in catalogue.SLEEP_FILES.items():
        yield _edf(files[name.lower()], SLEEP, 250.0, 120, subject, stage)


def guinea_bissau(files: Files, everyone: bool = False) -> Iterator[Recording]:
    """Yield the first 125 s of 24 people, or of everyone whose file is there.

    Of all 97 people, 13 began with open eyes. Their excerpt starts once the eyes are closed, at
    180 s, and ends with the recording, so it can be shorter than the others.
    """
    with _reading(files[catalogue.GUINEA_BISSAU_METADATA]) as content:
        people = pd.read_csv(content, encoding_errors="replace").set_index("subject.id")
        groups, eyes = people["Group"].str.lower(), people["Eyes.condition"]
    for person in people.index if everyone else catalogue.GUINEA_BISSAU_PEOPLE:
        if file := files.get(f"signal-{person}.csv.gz"):
            start = 0 if eyes[person].startswith("closed") else 180 * 128
            with _reading(file) as content:
                stop = start + 125 * 128
                table = pd.read_csv(content, compression="gzip", usecols=list(EMOTIV), nrows=stop)
                excerpt = table[list(EMOTIV)].to_numpy().T[:, start:]
                signals = as_signal(excerpt, min_length=(100 if start else 125) * 128, name="it")
            yield Recording(signals, 128.0, EMOTIV, str(person), groups[person])


def wang_seizure(files: Files) -> Iterator[Recording]:
    """Yield the half before the seizure and the half during it."""
    signals = np.stack([_numbers(files[name], 32678) for name in catalogue.WANG_FILES])
    for condition, half in zip(("before", "seizure"), np.hsplit(signals, 2), strict=True):
        yield Recording(half.copy(), 100.0, WANG, "patient", condition)


def ghosh_n3(files: Files) -> Iterator[Recording]:
    """Yield the Hopf paper's own sample, whose channels have no names."""
    from scipy.io import loadmat

    with _reading(files[catalogue.GHOSH_FILE]) as content:
        signals = as_signal(loadmat(content)["eeg_data"], name="eeg_data")
        if signals.shape != (62, 5000):
            raise ValueError(f"eeg_data has shape {signals.shape}, not (62, 5000)")
    yield Recording(signals, 500.0, tuple(str(i) for i in range(1, 63)), "sample", "N3")


@contextmanager
def _reading(file: File) -> Iterator[BytesIO]:
    """Yield a file's content, and name the file in whatever goes wrong while it is read."""
    try:
        yield BytesIO(file.read())
    except (ValueError, LookupError, OSError, EOFError, RuntimeError, zipfile.BadZipFile) as error:
        raise ValueError(
            f"{file} is not the file expected ({error}). Replace it, or remove it and run "
            "`eeglab data`."
        ) from error


def _numbers(file: File, n_times: int) -> Array:
    with _reading(file) as content:
        signal = as_signal(np.array(content.read().split(), dtype=float), name="it")
        if len(signal) != n_times:
            raise ValueError(f"it has {len(signal)} samples, not {n_times}")
    return signal


def _edf(
    file: File, channels: tuple[str, ...], sfreq: float, seconds: int, subject: str, condition: str
) -> Recording:
    import mne

    n_times = round(seconds * sfreq)
    with _reading(file) as content:
        raw = mne.io.read_raw_edf(content, preload=True, verbose="error")
        names = [standard_name(label) for label in raw.ch_names]
        if missing := [name for name in channels if name not in names]:
            raise ValueError(f"it lacks the channels {', '.join(missing)}")
        if raw.info["sfreq"] != sfreq or raw.n_times < n_times:
            raise ValueError(
                f"it has {raw.n_times} samples at {raw.info['sfreq']:g} Hz, and {n_times} at "
                f"{sfreq:g} Hz are needed"
            )
        signals = 1e6 * raw.get_data([names.index(name) for name in channels], stop=n_times)
    events = tuple(
        (float(note["onset"]), float(note["duration"]), _EEGMMIDB_EVENTS[note["description"]])
        for note in raw.annotations
        if note["description"] in _EEGMMIDB_EVENTS
    )
    return Recording(signals, sfreq, channels, subject, condition, events)
