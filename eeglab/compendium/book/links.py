"""Where a link of a notebook or a manual page leads, once it is in the book."""

import posixpath
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote, unquote

from eeglab._core import places


def root() -> Path:
    """Return the folder above `notebooks/` and `docs/`, in a checkout or a wheel."""
    return places.notebooks().parent


@dataclass(frozen=True)
class Links:
    """The book's page for each of the project's files, and the address of the others, if known."""

    pages: dict[str, str]
    files: str = ""

    def resolve(self, target: str, folder: str = "notebooks") -> str | None:
        """Return the address for a link written in `folder`, or None if it would lead nowhere.

        >>> Links({"docs/arena.md": "arena"}).resolve("../docs/arena.md#Limits")
        'arena.html#limits'
        """
        if target.lower().startswith(("https://", "http://", "mailto:")):
            return target
        path, mark, section = target.partition("#")
        anchor = mark + section.lower()
        if not path:
            return anchor or None
        path = posixpath.normpath(posixpath.join(folder, unquote(path)))
        if path in self.pages:
            return f"{quote(self.pages[path])}.html{anchor}"
        if self.files and not path.startswith(("/", "..")) and (root() / path).exists():
            return f"{self.files}/{quote(path)}{anchor}"
        return None
