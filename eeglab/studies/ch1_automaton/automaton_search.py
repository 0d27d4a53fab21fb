"""What a search for the most EEG-like automaton needs: one panel of measures, for any setting."""

from collections.abc import Sequence
from dataclasses import asdict
from functools import partial

import numpy as np
import pandas as pd

from eeglab._core.cache import cached
from eeglab._core.checks import Array
from eeglab._core.parallel import sweep
from eeglab._core.signals import as_signal
from eeglab.measures import entropy, fractal
from eeglab.measures.filters import bandpass
from eeglab.measures.panels import Panel, columns, tabulate
from eeglab.measures.recurrence import rqa
from eeglab.measures.spectrum import BANDS, band_power
from eeglab.models.automaton import Setting
from eeglab.models.calibrated import at_rate, steps_needed
from eeglab.studies.ch1_automaton.automaton import SFREQ, run_in_sweep

N_TIMES = 1500  # three seconds, of which the filter's edges take one
PANEL: Panel = {
    tuple(BANDS): lambda x: 10 * np.log10(band_power(x, SFREQ, relative=True, window=1.0)),
    "sample entropy": entropy.sample_entropy,
    "permutation entropy": entropy.permutation_entropy,
    "Lempel-Ziv": entropy.lempel_ziv,
    "Higuchi": fractal.higuchi,
    "Hurst": fractal.hurst,
    "determinism": lambda x: rqa(x).determinism,
}
MEASURES = columns(PANEL)


def prepare(signals: Array) -> Array:
    """Filter the first three seconds at 500 Hz to 1-30 Hz, and keep the middle two."""
    first = as_signal(signals, min_length=N_TIMES)[..., :N_TIMES]
    return bandpass(first, SFREQ, 1, 30)[..., 250:-250]


def panel(signals: Array) -> pd.DataFrame:
    """Return `MEASURES`, a row per signal, after `prepare`. Bands are shares of power, in dB."""
    return pd.DataFrame(tabulate(prepare(np.atleast_2d(signals)), PANEL))


@cached
def survey(
    settings: Sequence[Setting], steps: Sequence[float], seeds: Sequence[int]
) -> pd.DataFrame:
    """Measure every irregular run of each setting, read at each duration of a step, in seconds.

    A row holds `candidate` (the setting's position), its fields, `step`, `seed` and `MEASURES`.
    """
    tables = sweep(partial(_measure, steps=steps, seeds=seeds), enumerate(settings), "Settings")
    if not any(tables):
        raise ValueError("settings has no irregular run; lower a threshold or the inhibition.")
    return pd.DataFrame([row for table in tables for row in table])


def _measure(job: tuple[int, Setting], steps: Sequence[float], seeds: Sequence[int]) -> list[dict]:
    candidate, setting = job
    n_steps = max(1000, steps_needed(N_TIMES, SFREQ, min(steps)))
    runs = {seed: run_in_sweep(setting, n_steps, seed) for seed in seeds}
    alive = {seed: run.signal for seed, run in runs.items() if run.regime == "irregular"}
    if not alive:
        return []
    signals = np.array(list(alive.values()))
    values = panel(np.vstack([at_rate(signals, N_TIMES, SFREQ, step) for step in steps]))
    shared = {"candidate": candidate, **asdict(setting)}
    labels = ({**shared, "step": step, "seed": seed} for step in steps for seed in alive)
    return [label | row for label, row in zip(labels, values.to_dict("records"), strict=True)]
