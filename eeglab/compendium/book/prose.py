"""A run's Markdown as HTML. It may quote a user's file, so MyST never reads it."""

import re

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from eeglab.compendium.book import equations
from eeglab.compendium.book.links import Links

_FOLD = re.compile(
    r"<p>&lt;details&gt;\s*&lt;summary&gt;([^<]*?)&lt;/summary&gt;</p>(.*?)<p>&lt;/details&gt;</p>",
    re.DOTALL,
)
_ATTRIBUTE = r' (?:(?:colspan|rowspan|halign|valign)="\w+"|style="text-align: \w+;")'
_PANDAS_TABLE = re.compile(
    rf'<table border="\d" class="dataframe">(?:[^<]|</?t(?:head|body|[rhd])(?:{_ATTRIBUTE})*>)*'
    "</table>"
)


def to_html(markdown: str, links: Links) -> str:
    """Return Markdown as HTML that loads nothing, with any HTML in it shown as text.

    Two things pass: a fold, and a table from pandas that is the whole of the text.
    """
    if _PANDAS_TABLE.fullmatch(markdown.strip()):
        return markdown
    parser = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")
    parser.use(
        dollarmath_plugin,
        allow_labels=False,
        double_inline=True,
        renderer=lambda latex, options: equations.draw(latex, not options["display_mode"]),
    )
    tokens = parser.parse(markdown)
    for token in tokens:
        nowhere = False
        for child in token.children or []:
            if child.type == "link_open":
                child.attrs["href"] = links.resolve(str(child.attrs["href"])) or ""
                nowhere = not child.attrs["href"]
            if child.type in ("link_open", "link_close"):
                child.hidden = nowhere
    page = parser.renderer.render(tokens, parser.options, {})
    return _FOLD.sub(r"<details><summary>\1</summary>\2</details>", page)
