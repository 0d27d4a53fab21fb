"""How long the fitted models take to learn 15 s of EEG, and two of them beside their peers."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib.util import find_spec

import numpy as np

from benchmarks.harness import Row, best_time, duration, race
from eeglab import models
from eeglab._core.checks import Array
from eeglab.datasets import access
from eeglab.measures import power_spectrum
from eeglab.models._observed import blur, observe
from eeglab.models._shaping import amplifier
from eeglab.statistics import difference
from eeglab.studies.held_out import resting

BAND = (1.0, 30.0)
N_STEPS = 10_000  # of 1 ms


def run() -> list[Row]:
    if not (find_spec("specparam") and find_spec("tvb")):
        raise ValueError("Its peers are missing; run `make bench`, or install the extra `bench`.")
    return [*fit_times(), *against_specparam(), *against_virtual_brain()]


def fit_times() -> list[Row]:
    people = access.load("eegmat", require_real=True).select(condition="rest")[:4]
    halves = [(person, person.signals[:, :7500]) for person in people]
    channels = [(person.channel("O2")[:7500], person.sfreq) for person in people]
    fitted = [models.Corticothalamic().fit(*channel) for channel in channels]

    def one_channel(name: str) -> Callable[[], object]:
        return lambda: [getattr(models, name)().fit(*channel) for channel in channels]

    def heads() -> object:
        return [models.WholeHead().fit(x, each.sfreq, each.channels) for each, x in halves]

    tasks = {
        "Corticothalamic, a channel": (one_channel("Corticothalamic"), 0.25),
        "Corticothalamic, its intervals": (lambda: [each.intervals() for each in fitted], None),
        "NoisyHopf, a channel": (one_channel("NoisyHopf"), None),
        "SynapticAutomaton, a channel": (one_channel("SynapticAutomaton"), 5),
        "WholeHead, 19 channels": (heads, 10),
    }
    rows = []
    for task, (work, limit) in tasks.items():
        seconds = best_time(work) / len(people)
        target, met = (f"under {limit:g} s", seconds < limit) if limit else ("", None)
        rows.append(Row(f"Fit: {task}", "", duration(seconds), "", "", target, met))
    return rows


def against_specparam() -> list[Row]:
    """Both sides fit the same Welch spectrum, and the time of each includes taking it.

    specparam describes a spectrum by a line and peaks, with no equations to keep stable.
    """
    from specparam import SpectralModel

    people = resting(access.load("eegmat", require_real=True))
    sfreq = people[0].sfreq
    firsts, seconds = zip(*(np.split(person.channel("O2"), 2) for person in people), strict=True)

    def ours() -> list[models.Corticothalamic]:
        return [models.Corticothalamic(band=BAND).fit(x, sfreq) for x in firsts]

    def theirs() -> list[SpectralModel]:
        fits = []
        for x in firsts:
            seen = observe([x], sfreq, BAND)
            fits.append(SpectralModel(peak_width_limits=(1, 8), max_n_peaks=6, verbose=False))
            fits[-1].fit(seen.frequencies, 10 ** (seen.decibels / 10))
        return fits

    # Our fit allows for the blur of Welch's window, and not for the fading outside the band.
    grid, weights = blur(tuple(observe([firsts[0]], sfreq, BAND).frequencies))
    curves = 10 * np.array(
        [
            [np.log10(weights @ (fit.spectrum(grid) / amplifier(grid, BAND))) for fit in ours()],
            [fit.results.model.modeled_spectrum for fit in theirs()],
        ]
    )
    task = f"Fit: Corticothalamic, {len(people)} people's O2, 1 to 30 Hz"
    rows = [race(task, ours, theirs, peer_name="specparam, up to 6 peaks")]
    for name, halves in (("the fitted", firsts), ("the next", seconds)):
        truth = np.array([observe([x], sfreq, BAND).decibels for x in halves])
        mine, peer = np.sqrt(np.mean((curves - truth) ** 2, axis=-1))
        assert max(mine.mean(), peer.mean()) < truth.std(axis=1).mean() / 2  # a flat line's
        errors = f"{mine.mean():.2f} dB", f"{peer.mean():.2f} dB"
        gap = f"{difference(mine, peer, paired=True):+.2f} dB"
        rows.append(Row(f"Those fits' error on {name} 15 s", "specparam", *errors, gap, "", None))
    return rows


def against_virtual_brain() -> list[Row]:
    """One column, with the same constants, start, step and noise."""
    from benchmarks import virtual_brain

    noisy = models.JansenRit(sfreq=1000)
    quiet = replace(noisy, noise=0.0)
    # The last number is by how many mV the traces may differ. The noise itself moves them by 4.
    races = (
        (quiet, "Simulator, Runge-Kutta", virtual_brain.by_simulator(N_STEPS), 1e-8),
        (quiet, "Numba back end, Runge-Kutta", virtual_brain.by_numba(N_STEPS, 0), 1e-2),
        (noisy, "Numba back end, Heun", virtual_brain.by_numba(N_STEPS, noisy.noise), 0.4),
    )
    rows = []
    for column, route, peer, millivolts in races:
        ours = partial(column.run, N_STEPS)
        mine, theirs = ours(), peer()
        assert np.abs(mine - theirs).max() < millivolts
        np.testing.assert_allclose(_rhythm(mine), _rhythm(theirs), rtol=0.03)
        task = f"JansenRit, 10 s in steps of 1 ms, {'with' if column.noise else 'no'} noise"
        rows.append(race(task, ours, peer, peer_name=f"The Virtual Brain's {route}"))
    return rows


def _rhythm(potential: Array) -> tuple[float, float, float]:
    """Return the peak frequency, the mean and the SD, once the column has settled."""
    settled = potential[2000:]
    frequencies, power = power_spectrum(settled, 1000, window=8)
    return frequencies[power.argmax()], settled.mean(), settled.std()
