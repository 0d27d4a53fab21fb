"""Sphinx's settings, and what the book adds to it: equations without a network, and its links."""

import json
import posixpath
import shutil
from functools import cache
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.search.en import SearchEnglish
from sphinx.util import logging

from eeglab.compendium.book import equations, reference
from eeglab.compendium.book.contents import TITLE
from eeglab.compendium.book.links import Links, root

project = html_title = TITLE
author = "The eeglab-compendium contributors"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
smartquotes = False  # They would turn --out into a dash.
highlight_language = "text"
suppress_warnings = ["myst.header", "misc.highlighting_failure"]

nb_execution_mode = "off"
nb_merge_streams = True
myst_enable_extensions = ["dollarmath", "html_image"]
myst_dmath_double_inline = True
myst_dmath_allow_labels = False
myst_all_links_external = True  # `_resolve_links` knows where they lead.
myst_heading_anchors = 6
# The text is written for Jupyter and GitHub, where these mean nothing.
myst_disable_syntax = ["myst_role", "myst_line_comment", "myst_block_break", "myst_target"]

default_role = "code"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_preserve_defaults = True
napoleon_google_docstring = False
napoleon_use_param = napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "sphinx_book_theme"
html_theme_options = {
    "home_page_in_toc": True,
    "use_download_button": False,
    "use_fullscreen_button": False,
    "navbar_persistent": [],  # The sidebar has the search button.
    "footer_content_items": [],
}
html_context = {"default_mode": "auto"}
html_math_renderer = "svg"
html_static_path = ["static"]
html_css_files = ["book.css"]
html_js_files = ["book.js"]
html_copy_source = html_use_index = html_domain_indices = False


class _English(SearchEnglish):
    """Sphinx would stem the same words again for every page."""

    def __init__(self, options: dict[str, str]) -> None:
        super().__init__(options)
        self.stem = cache(super().stem)  # type: ignore[method-assign]


def setup(app: Sphinx) -> None:
    reference.write(Path(app.srcdir))  # here, as Sphinx must import the package anyway
    app.add_search_language(_English)
    app.connect("autodoc-process-docstring", lambda *event: reference.tidy(event[-1]), priority=900)
    app.add_html_math_renderer("svg", (_visit_equation, None), (_visit_equation, None))
    app.connect("doctree-read", _resolve_links, priority=100)  # before the images are collected


def _visit_equation(writer: Any, node: nodes.Element) -> None:
    writer.body.append(equations.draw(node.astext(), isinstance(node, nodes.math)))
    raise nodes.SkipNode


def _resolve_links(app: Sphinx, tree: nodes.document) -> None:
    draft, name = Path(app.srcdir), app.env.docname
    links = Links(**json.loads((draft / "links.json").read_text(encoding="utf-8")))
    origin = next((path for path, page in links.pages.items() if page == name), "")
    folder = posixpath.dirname(origin)
    for section in tree.findall(nodes.section):  # GitHub's anchors, which the manual's links use
        if (slug := section.get("slug")) and slug not in tree.ids:
            section["ids"].append(slug)
    for link in list(tree.findall(nodes.reference)):
        if "refuri" not in link:
            continue
        if address := links.resolve(link["refuri"], folder):
            link["refuri"] = address
        else:
            link.replace_self(nodes.inline("", "", *link.children))
    for image in list(tree.findall(nodes.image)):
        if "mime_type" in image.parent:  # an output, which myst-nb has written
            continue
        file = root() / folder / image["uri"]
        if file.is_file():
            image["uri"] = f"{name}-{file.name}"
            shutil.copyfile(file, draft / image["uri"])
        else:
            message = "the picture %s is no file of the project, and is left out"
            logging.getLogger(__name__).warning(message, image["uri"], location=image)
            image.replace_self(nodes.emphasis("", f"[{image.get('alt') or 'picture'}]"))
