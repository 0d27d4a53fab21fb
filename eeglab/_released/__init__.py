"""Where the modules of earlier releases are now, so that users' notebooks and programs still run.

An old name gives the very module that took its place, or one in this folder where the behaviour has
changed. Nothing in the package uses one.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_BY_FOLDER = {
    ("compendium", "_core"): "fingerprints",
    ("studies", "_core"): "cache parallel",
    ("compendium", "lesson"): "chapters lesson",
    ("compendium", "_released"): "outputs verdicts",
    ("compendium", "datasets"): "loading",
    ("plots", "lesson"): "sliders",
    ("measures", "arena"): "imitation",
    ("models", "arena"): "forest",
    ("measures", "survey"): "profile",
    ("recordings", "survey"): "reference",
    ("studies", "survey"): "windows",
    (
        "recordings",
        "datasets",
    ): ("bci2b catalogue download transfer montages public published records stand_ins"),
    ("studies", "studies.ch1_automaton"): "automaton automaton_eeg automaton_search",
    ("studies", "studies.ch2_networks"): "cas cas_forecast cas_regime cas_scores",
    ("studies", "studies.ch3_echo_state"): "horizon",
    ("studies", "studies.ch4_maps"): "map_sweep resolution",
    ("studies", "studies.ch5_aseti"): "aseti",
    ("studies", "studies.ch6_hopf"): "hopf hopf_scores hopf_space",
    ("studies", "studies.ch7_decoding"): "imagery imagery_classifiers imagery_features",
    ("studies", "_released"): "arena entrants",
    ("models", "_released"): "decoder",
}
MOVED = {
    **{
        f"{old}.{n}": f"{new}.{n}"
        for (old, new), names in _BY_FOLDER.items()
        for n in names.split()
    },
    "_checks": "_core.checks",
    "_code": "_core.tracking",
    "_kernels": "_core.kernels",
    "_paths": "_core.places",
    "measures.statistics": "statistics",
    "studies.survey": "survey.overview",
    "recordings.datasets": "datasets.access",
    "studies.hubs": "studies.ch7_decoding.dynamic_hubs",
}
# Names that left a moved module, and the module that has them now.
_LEFT = {
    "_checks": ("_core.signals", "as_channel as_signal"),
    "recordings.download": ("datasets.transfer", "ATTEMPTS CONNECT_SECONDS SILENCE_SECONDS"),
    "studies.automaton": ("models.calibrated", "WARM_UP"),
    "studies.cas": ("models.weakly_coupled", "MEAN_DEGREE REWIRING"),
    "studies.entrants": ("models.calibrated", "STEPS"),
}


def current(name: str) -> str:
    """Return today's form of a dotted name in this package."""
    for old, new in MOVED.items():
        if f"{name}.".startswith(f"eeglab.{old}."):
            return name.replace(f"eeglab.{old}", f"eeglab.{new}", 1)
    return name


class Forwarder:
    """Python's last resort for a module that it cannot find."""

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        moved = name.startswith("eeglab.") and name.removeprefix("eeglab.") in MOVED
        return ModuleSpec(name, self) if moved else None  # type: ignore[arg-type]

    def create_module(self, _: ModuleSpec) -> None:
        return None

    def exec_module(self, placeholder: ModuleType) -> None:
        old = placeholder.__name__
        sys.modules[old] = module = import_module(current(old))
        home, names = _LEFT.get(old.removeprefix("eeglab."), ("", ""))
        for name in names.split():
            setattr(module, name, getattr(import_module(f"eeglab.{home}"), name))
