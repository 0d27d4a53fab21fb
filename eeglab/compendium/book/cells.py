"""A page as the notebook that myst-nb is given."""

import base64
import html
import re
from typing import Any

from eeglab.compendium.book import prose
from eeglab.compendium.book.links import Links
from eeglab.compendium.book.pages import Cell, Notice, Page

FOLDS = {"solution": "solution", "hide-input": "code"}
# The first of these that an output has is shown. Scripts and widgets are not among them.
_KINDS = "image/png image/jpeg image/svg+xml text/markdown text/html text/latex text/plain"
_AT_REST = '<p class="at-rest">In JupyterLab this figure has sliders. Here it is at rest.</p>'


def for_sphinx(page: Page, links: Links, buttons: str) -> dict[str, Any]:
    """Return a page's notebook, under its number, buttons and notices, and without its metadata."""
    opening = [f"# {page.name[:3]}. {page.question}", buttons, *map(box, page.notices)]
    cells, title = [_markdown("\n\n".join(opening))], f"# {page.question}"
    for cell in page.cells:
        if cell["cell_type"] == "code":
            cells.append(_code(cell, links))
        elif "papermill-error-cell-tag" not in cell["metadata"].get("tags", []):
            first, _, rest = cell["source"].partition("\n")
            cells.append(_markdown(rest if first.strip() == title else cell["source"]))
    if page.saved:
        pictures = [{"image/png": base64.b64encode(p.read_bytes()).decode()} for p in page.saved]
        saved = {"source": "...", "metadata": {}, "outputs": list(map(_display, pictures))}
        cells.append(_markdown("## The figures that the last run saved"))
        cells.append(_code(saved, links) | {"metadata": {"tags": ["remove-input"]}})
    metadata = {"language_info": {"name": "python", "pygments_lexer": "ipython3"}}
    return {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 4}


def fold(cell: Cell) -> str | None:
    """Return the word for what a folded cell holds, or None if it is not folded."""
    return next((FOLDS[tag] for tag in FOLDS if tag in cell["metadata"].get("tags", [])), None)


def as_text(text: str) -> str:
    """Return text for a block of HTML within Markdown, which a blank line would end."""
    return html.escape(" ".join(text.split()))


def box(notice: Notice) -> str:
    """Return a notice as HTML."""
    title = f'<p class="admonition-title">{notice.label.capitalize()}</p>'
    return f'<div class="admonition warning">{title}<p>{as_text(notice.text)}</p></div>'


def _markdown(source: str) -> Cell:
    return {"cell_type": "markdown", "metadata": {}, "source": source}


def _code(cell: Cell, links: Links) -> Cell:
    metadata: dict[str, Any] = {"mystnb": {"image": {"alt": "A figure that this cell drew"}}}
    if word := fold(cell):
        prompts = {"code_prompt_show": f"Show the {word}", "code_prompt_hide": f"Hide the {word}"}
        metadata = {"tags": ["hide-input"], "mystnb": metadata["mystnb"] | prompts}
    shown = [each for output in cell["outputs"] if (each := _output(output, links))]
    if shown and re.search(r"\blesson\.slider\(", cell["source"]):
        shown.append(_display({"text/html": _AT_REST}))
    return {
        "cell_type": "code",
        "execution_count": None,
        "metadata": metadata,
        "source": cell["source"],
        "outputs": shown,
    }


def _output(output: Cell, links: Links) -> Cell | None:
    if "data" not in output:  # printed text, or a traceback
        return output
    kind = next((kind for kind in _KINDS.split() if kind in output["data"]), None)
    if kind is None:
        return None
    content = "".join(output["data"][kind])
    if kind == "text/markdown":
        kind, content = "text/html", f'<div class="said">{prose.to_html(content, links)}</div>'
    return _display({kind: content}) | {"metadata": output.get("metadata", {})}


def _display(data: dict[str, str]) -> Cell:
    return {"output_type": "display_data", "data": data, "metadata": {}}
