"""The automaton as a source of EEG, and the census of its regimes."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import cache, lru_cache, partial

import pandas as pd

from eeglab._core.cache import cached
from eeglab._core.checks import Array
from eeglab._core.parallel import sweep
from eeglab.measures.filters import bandpass
from eeglab.models.automaton import PUBLISHED, Activity, Setting, build_network, simulate
from eeglab.models.calibrated import at_rate, steps_needed

SFREQ = 500.0  # the thesis reads one step as 2 ms
_network = lru_cache(64)(build_network)  # each takes 0.8 MB


def thesis_eeg(signal: Array) -> Array:
    """Prepare a run's signal as the thesis does: drop 30 steps, filter to 1-50 Hz, drop 50 more.

    The mean goes first, or the filter's answer to that great offset would pass for delta.
    """
    kept = signal[30:] - signal[30:].mean()
    # The filter starts as if its first sample had always been there, so that sample is the mean.
    return bandpass([0, *kept], SFREQ, 1, 50, causal=True)[51:]


def printed_eeg(signal: Array) -> Array:
    """Prepare a run's signal as the thesis's program does.

    It hands its library 1 and 50 Hz, where that expects a band's centre and width. What is left of
    the band is a 26 Hz low-pass, which starts from rest with the mean still in the signal.
    """
    from scipy.signal import sosfilt

    return sosfilt(_printed_filter(), signal[30:])[50:]


def synthesise(
    setting: Setting, n_times: int, sfreq: float, *, step: float = 1 / SFREQ, seed: int = 0
) -> Array:
    """Return `n_times` unfiltered samples at `sfreq` Hz from an automaton whose step lasts `step`
    seconds. An automaton that has fallen silent gives a flat line.

    >>> synthesise(Setting(inhibitory_share=0.4), 256, 128, step=0.016).shape
    (256,)
    """
    activity = simulate(setting, steps_needed(n_times, sfreq, step), seed=seed)
    return at_rate(activity.signal, n_times, sfreq, step)


def run_in_sweep(setting: Setting, n_steps: int, seed: int) -> Activity:
    """Return `simulate`, on a network that is built once for settings that are wired alike."""
    wiring = replace(setting, rest_threshold=0, relative_threshold=0, inhibitory_share=0)
    return simulate(setting, n_steps, seed=seed, network=_network(wiring, seed))


@cached
def census(
    settings: Sequence[Setting],
    seeds: Sequence[int],
    *,
    n_steps: int = 1000,
    longest: int = 150,
    keep_signals: bool = False,
) -> pd.DataFrame:
    """Run each setting with each seed. A row holds the setting's fields, `seed`, `regime`,
    `period` (0 if none is under `longest`) and `firing`, the share of cells that fire at the end.
    With `keep_signals` it also holds the `signal`.
    """
    survey = partial(
        _survey, settings=settings, n_steps=n_steps, longest=longest, keep=keep_signals
    )
    return pd.DataFrame([row for rows in sweep(survey, seeds, "Seeds") for row in rows])


@cached
def sustaining_types(n_draws: int = 200) -> int:
    """Return the first `type_seed` with which the slot rule stays irregular, as in the thesis.

    It must do so on three trial networks of each kind. No EEG is consulted.
    """
    for draw in range(n_draws):
        settings = (replace(s, synapse_sign="slot", type_seed=draw) for s in PUBLISHED.values())
        runs = (simulate(s, seed=10_000 + trial) for s in settings for trial in range(3))
        if all(run.regime == "irregular" for run in runs):
            return draw
    raise ValueError(f"n_draws is {n_draws}, and none of them sustains activity; pass more.")


@cache
def _printed_filter() -> Array:
    from scipy.signal import butter

    return butter(4, 26, fs=SFREQ, output="sos")


def _survey(
    seed: int, settings: Sequence[Setting], n_steps: int, longest: int, keep: bool
) -> list[dict]:
    rows = []
    tail = max(400, 2 * longest)
    for setting in settings:
        run = run_in_sweep(setting, n_steps, seed)
        period, firing = run.period(tail, longest), run.firing[-tail:].mean()
        outcome = {"regime": run.regime, "period": period, "firing": firing}
        extra = {"signal": run.signal} if keep else {}
        rows.append({**asdict(setting), "seed": seed, **outcome, **extra})
    return rows
