"""The pages that are no notebooks: the gallery in front, the manual, and the sidebar's order."""

import shutil
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path
from urllib.parse import quote

from eeglab._core import places
from eeglab.compendium.book import reference
from eeglab.compendium.book.cells import as_text, box
from eeglab.compendium.book.links import root
from eeglab.compendium.book.pages import Notice, Page
from eeglab.compendium.gallery import shrink
from eeglab.lesson.chapters import CHAPTERS

TITLE = "EEG modelling compendium"
APPENDICES = ("glossary", "bibliography")  # A wheel has these, and no other page of the manual.
_OPENING = """\
Models of EEG that can be fitted to a recording, a course in which you build them, and five
published papers rerun figure by figure. Each picture leads to the notebook that drew it.
"""


def manual() -> dict[str, str]:
    """Return the name in the book of each Markdown page at hand, in the README's order."""
    names = {"README.md": "about", "data/README.md": "data"}
    names |= {f"docs/{path.name}": path.stem for path in sorted(root().glob("docs/*.md"))}
    present = [path for path in names if path != "docs/gallery.md" and (root() / path).is_file()]
    readme = (root() / "README.md").read_text(encoding="utf-8") if "README.md" in present else ""
    return {path: names[path] for path in sorted(present, key=lambda p: readme.rfind(f"({p})"))}


def write(pages: list[Page], manual: dict[str, str], draft: Path) -> None:
    """Put the front page and the manual among Sphinx's sources."""
    for path, name in manual.items():
        shutil.copyfile(root() / path, draft / f"{name}.md")
    blocks = [f"# {TITLE}", _OPENING, *_tally(pages)]
    sidebar = []
    for digit, group in groupby(pages, key=lambda page: page.name[0]):
        chapter, title = list(group), f"{digit}. {CHAPTERS[digit]}"
        blocks += [f"## {title}", f'<div class="gallery">{"".join(map(_card, chapter))}</div>']
        sidebar.append(_toctree(title, (page.name for page in chapter)))
    appendices = [name for name in APPENDICES if name in manual.values()]
    sidebar.append(_toctree("Look up", [*appendices, reference.FRONT]))
    if others := [name for name in manual.values() if name not in APPENDICES]:
        sidebar.append(_toctree("Manual", ("About <about>" if n == "about" else n for n in others)))
    places.write_text(draft / "index.md", "\n\n".join([*blocks[:2], *sidebar, *blocks[2:]]) + "\n")


def write_thumbnails(pages: list[Page], site: Path) -> None:
    """Write the gallery's pictures."""
    (site / "_gallery").mkdir(parents=True)
    for page in pages:
        if page.picture:
            shrink(page.picture, site / "_gallery" / page.picture.name)


def _toctree(caption: str, entries: Iterable[str]) -> str:
    return "\n".join(["```{toctree}", ":hidden:", f":caption: {caption}", "", *entries, "```"])


def _tally(pages: list[Page]) -> Iterator[str]:
    labels = [notice.label for page in pages for notice in page.notices]
    if counts := ", ".join(f"{label} ({labels.count(label)})" for label in dict.fromkeys(labels)):
        yield box(Notice("marked pages", f"Read the notice on these pages first: {counts}."))


def _card(page: Page) -> str:
    name = quote(page.name)
    picture = f'<img class="dark-light" src="_gallery/{name}.png" alt="">' if page.picture else ""
    marks = "".join(f"<mark>{notice.label}</mark> " for notice in page.notices)
    question = as_text(f"{page.name[:3]}. {page.question}")
    return (
        f'<a href="{name}.html">{picture}<strong>{question}</strong> '
        f"<span>{marks}{as_text(page.answer)}</span></a>"
    )
