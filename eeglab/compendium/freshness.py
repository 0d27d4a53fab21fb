"""Whether a notebook's outputs were made from today's cells, parameters, data and code."""

import os
from pathlib import Path
from typing import Any

from eeglab._core import fingerprints, places, tracking
from eeglab.compendium.notebooks import Notebook
from eeglab.datasets import catalogue
from eeglab.lesson import outputs

SUMMARY_CHAPTER = "9"  # It reads the other notebooks' claims, so it runs last.


class Inputs:
    """What the notebooks of one command are made from. Each data set is hashed once."""

    def __init__(self, out: Path) -> None:
        self.out = out
        self._data: dict[str, str] = {}
        folders = (places.bundled_data() / name for name in ("published", "reference"))
        tables = [path for folder in folders for path in sorted(folder.glob("*.*"))]
        self._shared = fingerprints.of_files([*tables, Path(__file__).with_name("execute.py")])

    def fingerprint(self, notebook: Notebook, parameters: dict[str, Any]) -> str:
        """Hash all that a run of `notebook` with these parameters depends on."""
        for name in set(notebook.data) - set(self._data):
            self._data[name] = fingerprints.of_data(catalogue.paths_of(catalogue.find(name)))
        # A parameter may name a file, such as a reader's own recording.
        named = [Path(v) for v in parameters.values() if isinstance(v, str) and os.path.isfile(v)]
        return fingerprints.of_values(
            notebook.cells,
            parameters,
            [fingerprints.of_data([path]) for path in named],
            [self._data[name] for name in notebook.data],
            fingerprints.of_files(notebook.code),
            self._shared,
            outputs.unsettled(notebook.name),
            tracking.versions(),
            outputs.judged_claims(self.out) if notebook.name[0] == SUMMARY_CHAPTER else None,
        )

    def current(self, name: str, fingerprint: str) -> bool:
        """Return whether a notebook's outputs are all there, and bear this fingerprint."""
        record = outputs.read_record(self.out, name)
        whole = all((self.out / file).is_file() for file in record.get("files", []))
        return whole and record.get("fingerprint") == fingerprint

    def made(self, notebook: Notebook, record: outputs.Record) -> bool:
        """Return whether a record was made from today's inputs, with the settings that it names."""
        parameters = {**dict(notebook.parameters), **changed_parameters(record)}
        return self.fingerprint(notebook, parameters) == record.get("fingerprint")


def changed_parameters(record: outputs.Record) -> dict[str, Any]:
    """Return the parameters that a build set to other than their defaults."""
    return {name: record["parameters"][name] for name in record.get("changed_parameters", [])}
