"""`eeglab figures --tour`: one notebook with a figure for each paper, and where to find them."""

from collections.abc import Sequence
from pathlib import Path
from textwrap import fill

from eeglab._core import places
from eeglab.lesson import outputs

NAME = "009_tour"
STOPS = {  # each file's ending
    "1_automaton.png": "Cells that count their neighbours",
    "2_networks.png": "Weakly coupled neurons",
    "3_maps.png": "Coupled chaotic maps",
    "4_aseti.png": "Head maps from the spacing of peaks",
    "5_hopf.png": "Oscillators that learn",
    "png": "Cortex and thalamus, fitted to a person",
}


def source(folder: Path, numbers: Sequence[str]) -> Path:
    """Return the folder that has the tour: copies from the first release lack it."""
    if numbers:
        raise ValueError(f"--tour picks its own notebook; leave out either it or {numbers[0]}.")
    return folder if (folder / f"{NAME}.ipynb").is_file() else places.notebooks()


def guide(out: Path) -> str:
    """Say what a built tour found, and where its figures are."""
    paths = {title: out / f"{NAME}.{ending}" for ending, title in STOPS.items()}
    width = max(map(len, paths))
    words = outputs.read_record(out, NAME).get("conclusion", "").replace("**", "").split()
    lines = [f"{title:{width}}  {path}" for title, path in paths.items() if path.is_file()]
    story = f"The notebook that explains them: {out / 'notebooks' / NAME}.ipynb"
    return "\n".join(["", *lines, "", fill(" ".join(words), 80), "", story])
