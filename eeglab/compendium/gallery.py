"""The gallery of the docs: each notebook's figure, small, with its question and its answer."""

import json
import re
from itertools import groupby
from pathlib import Path
from typing import Any

from eeglab._core import places
from eeglab.lesson import outputs
from eeglab.lesson.chapters import CHAPTERS

SIZE = (720, 540)  # pixels, at most
SHORTEST_ANSWER = 30  # letters: "Not very." needs the sentence after it
_OPENING = """\
# Gallery

The main figure of every notebook, with its question and the first words of its answer.
`make replication` writes this page from a build on real EEG.
"""


def write_gallery(records: dict[str, outputs.Record], figures: Path, docs: Path) -> None:
    """Write `gallery.md` and its pictures, from the executed notebooks in `figures`."""
    lines, pictures = [_OPENING], docs / "gallery"
    pictures.mkdir(exist_ok=True)
    for chapter, names in groupby(records, key=lambda name: name[0]):
        lines.append(f"## {chapter}. {CHAPTERS[chapter]}\n")
        for name in names:
            executed = (figures / "notebooks" / f"{name}.ipynb").read_text(encoding="utf-8")
            question, answer = question_and_answer(json.loads(executed)["cells"], records[name])
            shrink(figures / f"{name}.png", pictures / f"{name}.png")
            link = f"../notebooks/{name}.ipynb"
            lines.append(f"### [{name[:3]}. {question}]({link})\n\n{answer}\n")
            lines.append(f"[![Figure {name[:3]}](gallery/{name}.png)]({link})\n")
    for picture in pictures.glob("*.png"):
        if picture.stem not in records:
            picture.unlink()
    places.write_text(docs / "gallery.md", "\n".join(lines))


def question_and_answer(cells: list[dict[str, Any]], record: outputs.Record) -> tuple[str, str]:
    """Return a notebook's title, and the start of what it found: in its prose, or else its run."""
    texts = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown"]
    found = "".join(text.partition("## What we found")[2] for text in texts).strip()
    paragraph = (found or record.get("conclusion", "")).split("\n\n")[0].replace("*", "")
    answer = ""
    for sentence in re.split(r"(?<=[.?!]) (?=[A-Z])", " ".join(paragraph.split())):
        if len(answer) < SHORTEST_ANSWER:
            answer = f"{answer} {sentence}".strip()
    titles = (text.partition("\n")[0][2:].strip() for text in texts if text.startswith("# "))
    return next(titles, ""), answer


def shrink(source: Path, target: Path) -> None:
    """Save a small copy of a figure."""
    from PIL import Image

    with Image.open(source) as picture:
        small = picture.convert("RGB")
    small.thumbnail(SIZE, Image.Resampling.LANCZOS)
    small.quantize(96, Image.Quantize.FASTOCTREE).save(target, optimize=True)
