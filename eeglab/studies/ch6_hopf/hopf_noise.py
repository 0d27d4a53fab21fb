"""Noisy Hopf oscillators on held-out EEG: their spectrum, and how their alpha waxes and wanes."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from eeglab._core.cache import cached
from eeglab._core.checks import Array
from eeglab._core.parallel import sweep
from eeglab._core.seeds import split
from eeglab.measures.forecast import correlation
from eeglab.models.hopf_network import HopfNetwork
from eeglab.models.noisy_hopf import NoisyHopf, envelope
from eeglab.studies.held_out import REPLAY, PowerLaw, baselines, spectral_errors

N_STRETCHES = 8  # of simulated EEG, each as long as the real one


@cached
def noisy_errors(signals: Array, sfreq: float, seed: int = 0, cut: bool = False) -> pd.DataFrame:
    """Return `spectral_errors` of the model and the baselines, or with `cut` of fewer parts."""
    whole = {"Noisy Hopf": _Variant(), **baselines()}
    parts: dict[str, Any] = {f"At most {n}": NoisyHopf(max_oscillators=n) for n in (1, 2)}
    parts["Limit cycles"] = _Variant(cycling=True)
    return spectral_errors(parts if cut else whole, signals, sfreq, seed=seed)


def waxing(x: Array, sfreq: float) -> dict[str, float]:
    """Return the envelope's `depth`, its SD over its mean, and its correlation after 0.3 s.

    Several stretches, as rows, give the mean of each.
    """
    edge, lag = round(0.5 * sfreq), round(0.3 * sfreq)
    size = envelope(x, sfreq)[..., edge:-edge]
    depth = size.std(axis=-1) / size.mean(axis=-1)
    return {"depth": depth.mean(), "memory": correlation(size[..., :-lag], size[..., lag:]).mean()}


@cached
def waxing_table(signals: Array, sfreq: float, seed: int = 0) -> pd.DataFrame:
    """Return `waxing` of each row's second half, of its first, and of models fitted to that."""
    models: dict[str, Any] = {
        "Noisy Hopf": _Variant(),
        "Steady noise": _Variant(steady=True),
        "Limit cycles": _Variant(cycling=True),
        "Paper's network": HopfNetwork(seed=seed),
        "Power law": PowerLaw(),
    }

    def measure(job: tuple[int, int]) -> list[dict[str, Any]]:
        person, own_seed = job
        first, second = np.split(signals[person], 2)
        stretches = {"Real EEG": second, REPLAY: first}
        for name, model in models.items():
            made = model.fit(first, sfreq).simulate(N_STRETCHES * len(second), own_seed)
            stretches[name] = made.reshape(N_STRETCHES, -1)
        return [
            {"person": person, "model": name, **waxing(x, sfreq)} for name, x in stretches.items()
        ]

    jobs = enumerate(split(seed, len(signals), "waxing"))
    return pd.DataFrame([row for rows in sweep(measure, jobs, "Envelopes") for row in rows])


@dataclass(frozen=True)
class _Variant:
    """A `NoisyHopf` that is changed after its fit, which all variants share."""

    steady: bool = False  # without its swell
    cycling: bool = False  # and moved above its bifurcation

    def fit(self, x: Array, sfreq: float) -> NoisyHopf:
        fitted = _fit(x, sfreq)
        if self.cycling:
            return replace(fitted, mu=(1.0,) * len(fitted.mu), swell=0.0)
        return replace(fitted, swell=0.0) if self.steady else fitted


@cached
def _fit(x: Array, sfreq: float) -> NoisyHopf:
    return NoisyHopf().fit(x, sfreq)
