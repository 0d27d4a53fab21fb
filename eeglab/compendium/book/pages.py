"""What each notebook's page shows, and what a reader must be told about it."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from eeglab.compendium import notebooks
from eeglab.compendium.freshness import Inputs, changed_parameters
from eeglab.compendium.gallery import question_and_answer
from eeglab.lesson import outputs

Cell = dict[str, Any]


class Notice(NamedTuple):
    """A few words for the gallery and the command, and a sentence or two for the page."""

    label: str
    text: str


UNBUILT = Notice("not built", "This page has the notebook's text and code, and no results.")
UNREADABLE = Notice("unreadable", "The file of this notebook is damaged, or is no notebook.")
FAILED = Notice("failed", "The last build of this notebook stopped early. The page shows how far.")
STALE = Notice(
    "out of date",
    "The notebook, its code, its data or a library has changed since these results were made.",
)
BY_HAND = Notice(
    "run by hand",
    "The notebook has been run by hand since the build that this page shows. The files that it "
    "saved then, such as its picture in the gallery, may differ.",
)
ONLY_BY_HAND = Notice(
    "run by hand",
    "The notebook was run by hand, or its build was interrupted. This page has its text and code, "
    "and at the end what that run saved.",
)
NO_SOURCE = Notice(
    "no source",
    "The notebook behind these results is not among the book's sources, so they may be out of "
    "date.",
)
_ANNOUNCED = re.compile(r"Using a synthetic STAND-IN for (\w+)")


@dataclass(frozen=True)
class Page:
    """One notebook. `saved` holds the figures of a run whose outputs are not in `cells`."""

    name: str
    source: Path | None
    cells: list[Cell]
    question: str
    answer: str
    picture: Path | None
    saved: list[Path]
    notices: list[Notice]


def collect(figures: Path, source: Path) -> list[Page]:
    """Return a page for every notebook that is in `source` or has left a trace in `figures`."""
    pattern = "[0-9][0-9][0-9]_*"
    traces = [*figures.glob(f"{pattern}.json"), *figures.glob(f"notebooks/{pattern}.ipynb")]
    if not traces:
        raise ValueError(f"{figures} holds no finished notebook; run `eeglab figures` first.")
    sources = {path.stem: path for path in notebooks.select(source)}
    inputs = Inputs(figures)
    names = sorted({*sources, *(path.stem for path in traces)})
    return [_page(name, sources.get(name), inputs) for name in names]


def read_cells(path: Path | None) -> list[Cell]:
    """Return a notebook's cells, each with its source as one string; none if it cannot be read."""
    try:
        cells = json.loads(path.read_text(encoding="utf-8"))["cells"] if path else []
        return [{**cell, "source": "".join(cell["source"])} for cell in cells]
    except (OSError, ValueError, KeyError, TypeError):
        return []


def _page(name: str, source: Path | None, inputs: Inputs) -> Page:
    figures = inputs.out
    record = outputs.read_record(figures, name)
    executed = read_cells(figures / "notebooks" / f"{name}.ipynb")
    cells = executed or [{**cell, "outputs": []} for cell in read_cells(source)]
    picture, saved = figures / f"{name}.png", []
    if not executed and record:
        state: Notice | None = UNBUILT if "fingerprint" in record else ONLY_BY_HAND
        if state is ONLY_BY_HAND:
            saved = [path for path in figures.glob("*.png") if path.name.startswith(f"{name}.")]
    elif not executed:
        state = UNBUILT if cells else UNREADABLE
    elif any(map(_stopped, executed)):
        state = FAILED
    elif record and "fingerprint" not in record:
        state = BY_HAND
    elif source is None:
        state = NO_SOURCE
    else:
        state = None if inputs.made(notebooks.inspect(source), record) else STALE
    question, answer = question_and_answer(cells, record)
    has_results = state not in (UNBUILT, UNREADABLE, FAILED)
    return Page(
        name,
        source if read_cells(source) else None,
        cells,
        question or name[4:],
        answer if has_results else "",
        picture if has_results and picture.is_file() else None,
        sorted(saved, key=lambda path: path.stem),
        [notice for notice in (state, _stand_ins(record, executed), _settings(record)) if notice],
    )


def _stopped(cell: Cell) -> bool:
    return cell["metadata"].get("papermill", {}).get("status", "completed") != "completed"


def _settings(record: outputs.Record) -> Notice | None:
    if not (changed := changed_parameters(record)):
        return None
    settings = ", ".join(f"{name} = {value}" for name, value in changed.items())
    return Notice("other settings", f"This run departs from the notebook's defaults: {settings}.")


def _stand_ins(record: outputs.Record, executed: list[Cell]) -> Notice | None:
    """The outputs count too, since a run by hand replaces the record of the build."""
    names = {name for name, kind in record.get("data", {}).items() if kind == "stand-in"}
    for cell in executed:
        for output in cell.get("outputs", []):
            names.update(_ANNOUNCED.findall("".join(output.get("text", ""))))
    text = (
        f"Synthetic data took the place of {', '.join(sorted(names))}. The results say nothing "
        "about real EEG."
    )
    return Notice("stand-in data", text) if names else None
