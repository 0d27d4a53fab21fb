"""The thesis's comparison of the automaton with real EEG, simulated and measured once."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pandas as pd

from eeglab import statistics
from eeglab._core.cache import cached
from eeglab._core.checks import Array, check_integer
from eeglab._core.parallel import sweep
from eeglab._core.progress import progress
from eeglab._core.seeds import stream
from eeglab.datasets.records import DataSet
from eeglab.measures import entropy, fractal
from eeglab.measures._channels import UndefinedMeasureWarning
from eeglab.measures.filters import standardise
from eeglab.measures.panels import RQA_NAMES, Panel, rqa_columns, tabulate
from eeglab.measures.spectrum import BANDS, band_power, power_spectrum
from eeglab.models.automaton import PROGRAM, PUBLISHED, REGIMES, Activity, Setting, simulate
from eeglab.studies.ch1_automaton.automaton import SFREQ, printed_eeg, thesis_eeg

CONDITIONS = ("rest", "arithmetic")
RULES = ("text", "slot")
THESIS_NETWORKS = ("random", "small-world", "local")
RQA = (
    "determinism",
    "mean_diagonal",
    "longest_diagonal",
    "laminarity",
    "trapping_time",
    "longest_vertical",
)
SLIP = "the program's synapse rule, with its cell types"
WELCH = 256  # samples to a segment


@dataclass(frozen=True)
class Comparison:
    """Real recordings and the irregular runs of each network under each rule.

    `table` has a row per signal: `source` ("EEG", "text", "slot", "noise" or "null"), `group` (a
    condition, a network or "noise"), `member` (a subject or a seed), and the columns of `PANEL`.
    The noise is white, and then filtered like the automaton; "null" is more of it, which takes the
    place of each network. `signals` follows the table's order. `regimes` counts every run.
    """

    table: pd.DataFrame
    signals: list[Array]
    regimes: pd.DataFrame
    tests: pd.DataFrame

    def rows(self, source: str, group: str) -> pd.DataFrame:
        """Return the part of `table` for one condition, or one network under one rule."""
        return self.table[(self.table.source == source) & (self.table.group == group)]

    def signals_of(self, source: str, group: str) -> Array:
        """Return the signals of `rows(source, group)`, one per row."""
        return np.array([self.signals[index] for index in self.rows(source, group).index])

    def values(self, source: str, group: str, measures: Sequence[str]) -> Array:
        """Return `measures` of `rows(source, group)`, (n_signals, n_measures)."""
        return self.rows(source, group)[list(measures)].to_numpy()

    def people(self, measures: Sequence[str]) -> Array:
        """Return `measures` of the real recordings, (n_people, n_conditions, n_measures)."""
        return np.stack([self.values("EEG", each, measures) for each in CONDITIONS], axis=1)

    def contrasts(
        self, rule: str, measures: Sequence[str], networks: Sequence[str] = THESIS_NETWORKS
    ) -> pd.DataFrame:
        """Set each network against each condition, on each of `measures`.

        `d` is Cohen's d of automaton minus EEG, `above` that difference itself and `below` its
        negative, each an `Estimate`. `p` is from Welch's t-test and `p_holm` allows for all the
        rows returned. `p_normal` is the smaller of the two samples' Shapiro-Wilk values.
        """
        tests = self.tests
        chosen = tests[
            (tests.rule == rule) & tests.measure.isin(measures) & tests.network.isin(networks)
        ]
        return chosen.assign(p_holm=statistics.holm(chosen.p))

    def summary(self, measures: Sequence[str]) -> pd.DataFrame:
        """Tabulate Cohen's d against each condition. A star marks p < 0.05 after Holm's
        correction, and a dagger a pair in which Shapiro-Wilk doubts that both are normal."""
        tests = pd.concat(self.contrasts(rule, measures, list(PUBLISHED)) for rule in RULES)
        cells = [
            f"{test.d.value:+.1f}{'*' * (test.p_holm < 0.05)}{'†' * (test.p_normal < 0.05)}"
            for test in tests.itertuples()
        ]
        by_case = tests.assign(d=cells).set_index(["measure", "condition", "rule", "network"]).d
        return by_case.unstack(["rule", "network"], sort=False).loc[list(measures)]

    def dropped(self) -> str:
        """Say in prose which runs were left out, and why."""
        parts = [
            f"{network} under the {rule} rule, "
            + " and ".join(f"{n} {regime}" for regime, n in counts.drop("irregular").items() if n)
            for (rule, network), counts in self.regimes.iterrows()
            if counts.sum() > counts["irregular"]
        ]
        return (
            f"Each network ran with {self.regimes.iloc[0].sum()} seeds under each rule. As in the "
            f"thesis only irregular runs are kept. Dropped: {'; '.join(parts) or 'none'}."
        )


def compare(
    eeg: DataSet,
    *,
    channel: str = "F3",
    n_seeds: int = 30,
    share: float = 0.4,
    seed: int = 0,
    low_pass: bool = False,
    whole: bool = False,
) -> Comparison:
    """Compare the first 1,000 samples of each EEGMAT recording with the published networks.

    The text's rule runs with an inhibitory `share` at which it lives. The slot rule runs at the
    published 50%, with the cell types of the thesis's program. `low_pass` takes that program's
    filter, and `whole` its cutting of all signals, the real ones too, to whole numbers.
    """
    check_integer("n_seeds", n_seeds, 3)
    real = {
        ("EEG", each.condition, each.subject): each.channel(channel)[:1000].copy()
        for condition in CONDITIONS
        for each in eeg.select(condition=condition)
    }
    return _compare(real, range(seed, seed + n_seeds), share, low_pass, whole)


def span(contrasts: pd.DataFrame) -> str:
    """Give the range of Cohen's d over `contrasts`, for prose."""
    sizes = [d.value for d in contrasts.d]
    return f"d = {min(sizes):+.1f} to {max(sizes):+.1f}".replace("-", "−")


def living_setting(rule: str, network: str, share: float = 0.4) -> Setting:
    """Return the setting that `compare` runs."""
    if rule == "text":
        return replace(PUBLISHED[network], inhibitory_share=share)
    return replace(PUBLISHED[network], **PROGRAM)


def thesis_band_scores(x: Array, sfreq: float) -> Array:
    """Return the thesis's score for each band: the mean there of the spectrum in dB, once the whole
    spectrum has lost its minimum and been scaled to unit length. Its program takes `sfreq` as 60.
    """
    freqs, psd = power_spectrum(x, sfreq, window=WELCH / sfreq)
    level = 10 * np.log10(psd[:-1] / psd[:-1].min())
    level /= np.linalg.norm(level)
    inside = ((freqs[:-1] >= low) & (freqs[:-1] < high) for low, high in BANDS.values())
    return np.array([level[band].mean() for band in inside])


def _named(kind: str, parts: Iterable[object]) -> tuple[str, ...]:
    return tuple(f"{kind}_{part}" for part in parts)


# Of signals at 500 Hz. Those named `thesis_*` follow its program.
PANEL: Panel = {
    _named("share", BANDS): lambda x: (
        10 * np.log10(band_power(x, SFREQ, relative=True, window=WELCH / SFREQ))
    ),
    _named("score", BANDS): lambda x: np.array([thesis_band_scores(row, SFREQ) for row in x]),
    _named("thesis", BANDS): lambda x: np.array([thesis_band_scores(row, 60) for row in x]),
    RQA_NAMES: rqa_columns,
    "petrosian": fractal.petrosian,
    "katz": lambda x: fractal.katz(standardise(x)),
    "thesis_katz": fractal.katz,
    "higuchi": fractal.higuchi,
    "hurst": fractal.hurst,
    "lempel_ziv": entropy.lempel_ziv,
    "sample_entropy": entropy.sample_entropy,
    "thesis_sample_entropy": lambda x: entropy.sample_entropy(x, dimension=1),
    "permutation_entropy": entropy.permutation_entropy,
    _named("mse", range(1, 21)): entropy.multiscale_entropy,
    _named("thesis_mse", range(1, 21)): lambda x: entropy.multiscale_entropy(x, dimension=1),
}
SCALES = {"fine": range(1, 6), "coarse": range(16, 21)}  # of `thesis_mse`, each averaged


def measure(x: Array) -> dict[str, float]:
    """Return the `PANEL` of one signal."""
    return {name: values.item() for name, values in tabulate(x, PANEL).items()}


def distance(simulated: Array, real: Array) -> float:
    """Return the root-mean-square gap between the means of the columns, in real EEG's SDs.

    Undefined values are left out of their column.

    >>> distance(np.array([[4, -2]]), np.array([[0, 0], [1, 1], [2, 2]]))
    3.0
    """
    gaps = (simulated.mean(0) - real.mean(0)) / real.std(0, ddof=1)
    if np.isnan(gaps).any():  # these take three times as long, and a bootstrap calls often
        gaps = (np.nanmean(simulated, 0) - np.nanmean(real, 0)) / np.nanstd(real, 0, ddof=1)
    return float(np.sqrt(np.mean(gaps**2)))


@cached
def _compare(
    real: dict[tuple[str, str, str], Array], seeds: range, share: float, low_pass: bool, whole: bool
) -> Comparison:
    raw, regimes = _runs(seeds, share)
    # As large as the automaton's signal, since cutting to whole numbers adds a fixed noise.
    size = np.median([x[200:].std() for x in raw.values()])
    for seed in seeds:
        raw["noise", "noise", str(seed)] = size * stream(seed).normal(size=1000)
        for network in THESIS_NETWORKS:
            raw["null", network, str(seed)] = size * stream(seed, network).normal(size=1000)
    prepare = printed_eeg if low_pass else thesis_eeg
    signals = real | {key: prepare(x) for key, x in raw.items()}
    if whole:
        signals = {key: np.trunc(x) for key, x in signals.items()}
    rows = list(signals.values())
    with warnings.catch_warnings():
        # Two seconds may hold no line, or no match at a coarse scale. The notebooks count these.
        warnings.filterwarnings("ignore", "Multiscale|Recurrence", UndefinedMeasureWarning)
        parts = np.array(rows[: len(real)]), np.array(rows[len(real) :])
        columns = (
            pd.concat([pd.DataFrame(tabulate(x, dict([entry]))) for x in parts], ignore_index=True)
            for entry in progress(PANEL.items(), "Measuring")
        )
        measures = pd.concat(columns, axis=1)
    for name, scales in SCALES.items():
        measures[name] = measures[list(_named("thesis_mse", scales))].mean(axis=1)
    table = pd.DataFrame(list(signals), columns=["source", "group", "member"]).join(measures)
    return Comparison(table, rows, regimes, _test(table))


@cached
def _runs(seeds: range, share: float) -> tuple[dict[tuple[str, str, str], Array], pd.DataFrame]:
    """Return the signals of the irregular runs, and the count of each regime."""
    keys = list(product(RULES, PUBLISHED))
    jobs = list(product(keys, seeds))
    runs = sweep(_run, [(living_setting(*key, share), seed) for key, seed in jobs], "Automata")
    index = pd.MultiIndex.from_tuples(keys, names=["rule", "network"])
    signals, regimes = {}, pd.DataFrame(0, index, REGIMES)
    for (key, seed), run in zip(jobs, runs, strict=True):
        regimes.loc[key, run.regime] += 1
        if run.regime == "irregular":
            signals[*key, str(seed)] = run.signal
    return signals, regimes


def _run(job: tuple[Setting, int]) -> Activity:
    return simulate(job[0], seed=job[1])


def _test(table: pd.DataFrame) -> pd.DataFrame:
    from scipy import stats

    names = [name for name in table.columns[3:] if "mse_" not in name]
    samples = {
        (*key, name): rows[name].dropna().to_numpy()
        for key, rows in table.groupby(["source", "group"])
        for name in names
        if rows[name].count() >= 3
    }
    normal = {key: stats.shapiro(v).pvalue if np.ptp(v) else 0.0 for key, v in samples.items()}
    tests, summaries = [], []
    for rule, network, condition, name in product([*RULES, "null"], PUBLISHED, CONDITIONS, names):
        pair = (rule, network, name), ("EEG", condition, name)
        if all(key in samples for key in pair):
            ours, real = (samples[key] for key in pair)
            summaries.append([x for v in (ours, real) for x in (v.mean(), v.std(ddof=1), len(v))])
            tests.append(
                {
                    "rule": rule,
                    "network": network,
                    "condition": condition,
                    "measure": name,
                    "d": statistics.effect_size(ours, real),
                    "above": statistics.difference(ours, real),
                    "below": statistics.difference(real, ours),
                    "p_normal": min(normal[key] for key in pair),
                }
            )
    welch = stats.ttest_ind_from_stats(*np.transpose(summaries), equal_var=False)
    return pd.DataFrame(tests).assign(p=welch.pvalue)
