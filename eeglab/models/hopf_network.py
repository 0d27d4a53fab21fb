"""The Hopf oscillator network as a generator: both phases of learning, and then a free run."""

from dataclasses import dataclass, field, replace

import numpy as np

from eeglab._core.checks import Array, check_positive
from eeglab._core.seeds import stream
from eeglab._core.signals import Signal
from eeglab.models import hopf, hopf_readout
from eeglab.models._shape import check_run, parameter, shown, training


@shown
@dataclass(frozen=True, eq=False)
class HopfNetwork:
    """Oscillators that learn a signal's frequencies, and a linear read-out (Ghosh et al. 2025).

    Before `fit`, it is the plain sum of its oscillators.

    Parameters
    ----------
    n_oscillators
        A close fit needs about one for each second of signal and each hertz of `band`.
    band
        The range of the first frequencies, in Hz. The paper's ends at 20.5.
    epochs
        How often the signal is heard while the frequencies adapt.
    memory
        How much of the signal's end `fit` learns, in s.
    seed
        Draws the first frequencies.
    sfreq, mean
        The rate in Hz, and the level in µV, of what `simulate` returns.

    Examples
    --------
    >>> rhythm = 20 * np.cos(2 * np.pi * 10 * np.arange(1000) / 100)
    >>> HopfNetwork().fit(rhythm, 100).simulate(500).shape
    (500,)
    """

    n_oscillators: int = parameter(200)
    band: tuple[float, float] = parameter((0.5, 30), "Hz")
    epochs: int = parameter(30)
    memory: float = parameter(15.0, "s")
    seed: int = parameter(0)
    sfreq: float = parameter(250.0, "Hz")
    mean: float = parameter(0.0, "µV")
    # The bank, the weights of its oscillators in µV, and how many samples it heard.
    learned: tuple[hopf.Bank, hopf.States, int] | None = field(default=None, kw_only=True)

    def fit(self, x: Signal, sfreq: float | None = None) -> "HopfNetwork":
        """Return the network after it has learned the end of one channel."""
        check_positive("memory", self.memory)
        signal, sfreq = training(x, sfreq)
        heard = signal[None, -round(self.memory * sfreq) :]
        mean, peak = hopf_readout.centre_and_peak(heard)
        target = ((heard - mean) / peak)[0]
        bank = hopf.adapt(self._bank(), hopf.TEACHER_PEAK * target, sfreq, epochs=self.epochs).bank
        weights = hopf_readout.fit_ridge(hopf.run(bank, len(target), sfreq), target).output
        learned = bank, (peak * weights)[0], len(target)
        return replace(self, sfreq=sfreq, mean=mean.item(), learned=learned)

    def simulate(self, n_times: int, seed: int = 0) -> Array:
        """Return `n_times` microvolts. The network has no noise: seed 0 is its continuation of
        what it learned, and any other seed turns each oscillator by a random angle."""
        check_run(self, n_times, seed)
        each = np.full(self.n_oscillators, 130 / np.sqrt(self.n_oscillators))  # about 20 µV in all
        bank, weights, n_heard = self.learned or (self._bank(), each, round(10 * self.sfreq))
        turns = np.exp(2j * np.pi * stream(seed).random(len(weights))) if seed else 1
        whole = hopf.weighted_sum(bank, weights * turns, n_heard + n_times, self.sfreq)
        return self.mean + whole[n_heard:]

    def rebuild(self) -> Array:
        """Return its copy of the stretch that `fit` learned, in µV."""
        if self.learned is None:
            raise ValueError("This network has learned nothing yet; call fit(x, sfreq) first.")
        bank, weights, n_heard = self.learned
        return self.mean + hopf.weighted_sum(bank, weights, n_heard, self.sfreq)

    def _bank(self) -> hopf.Bank:
        frequencies = hopf.draw_frequencies(self.n_oscillators, band=self.band, seed=self.seed)
        return hopf.make_bank(frequencies, seed=self.seed)
