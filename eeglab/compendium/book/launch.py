"""Colab and Binder: the buttons, and the copies of the notebooks that they open.

Both services read from GitHub. The copies go into the book's folder `launch/`, which the publishing
workflow pushes as the whole of the branch `BRANCH`.
"""

import inspect
import json
import os
import re
import shutil
import subprocess
from contextlib import suppress
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from urllib.parse import quote

from eeglab._core import places
from eeglab.compendium.book import set_up
from eeglab.compendium.book.cells import fold
from eeglab.compendium.book.links import root
from eeglab.compendium.book.pages import Cell, Page, read_cells

FOLDER, BRANCH = "launch", "book-launch"
_GITHUB = re.compile(
    r"(?:(?:https?|ssh)://)?(?:[^/]*@)?(?:www\.)?github\.com[:/]([\w-]+/[\w.-]+?)(?:\.git)?/?",
    re.ASCII | re.IGNORECASE,
)
_COMMIT = re.compile("[0-9a-f]{40}")


@dataclass(frozen=True)
class Remote:
    """A commit of the project on GitHub. `name` is OWNER/REPOSITORY."""

    name: str
    commit: str

    @property
    def address(self) -> str:
        return f"https://github.com/{self.name}"

    @property
    def files(self) -> str:
        return f"{self.address}/blob/{self.commit}"

    def buttons(self, notebook: str) -> str:
        """Return the links that open a notebook's copy, as HTML."""
        file = quote(f"{notebook}.ipynb")
        colab = f"https://colab.research.google.com/github/{self.name}/blob/{BRANCH}/{file}"
        binder = f"https://mybinder.org/v2/gh/{self.name}/{BRANCH}?urlpath=lab/tree/{file}"
        return (
            f'<p class="launch"><a href="{colab}">Open in Colab</a> '
            f'<a href="{binder}">Open in Binder</a></p>'
        )


def locate(repository: str | None, commit: str | None) -> Remote | None:
    """Return where the project is, if the caller or GitHub Actions says so."""
    if commit and not _COMMIT.fullmatch(commit):
        raise ValueError(f"--commit is {commit!r}; pass all 40 digits of a commit's hash.")
    if not repository and _in_own_workflow():
        repository = f"https://github.com/{os.environ['GITHUB_REPOSITORY']}"
    if not repository:
        if commit:
            raise ValueError("--commit needs --repository.")
        return None
    if not (match := _GITHUB.fullmatch(repository.strip())):
        # The value is not repeated, as it may hold a password.
        raise ValueError(
            "--repository must be like https://github.com/OWNER/NAME; Colab opens notebooks from "
            "no other host."
        )
    return Remote(match[1], commit or _own_commit())


def write_copies(pages: list[Page], remote: Remote, folder: Path) -> None:
    """Write each notebook with a set-up cell, and the files from which Binder builds its image."""
    folder.mkdir()
    call = f'set_up(\n    "{remote.address}",\n    "{remote.commit}",\n)'
    opening = {
        "cell_type": "code",
        "metadata": {"tags": ["hide-input"], "jupyter": {"source_hidden": True}},
        "source": f"# Set up: run this first\n{inspect.getsource(set_up.set_up)}\n\n{call}",
    }
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    for page in pages:
        if page.source:
            cells = [_copy(cell, remote) for cell in [opening, *read_cells(page.source)]]
            notebook = {"cells": cells, "metadata": {"kernelspec": kernel}}
            text = json.dumps(notebook | {"nbformat": 4, "nbformat_minor": 4}, indent=1)
            places.write_text(folder / page.source.name, text + "\n")
    requirements = [f"eeglab-compendium @ git+{remote.address}@{remote.commit}"]
    if (root() / "constraints.txt").is_file():
        shutil.copyfile(root() / "constraints.txt", folder / "constraints.txt")
        requirements.insert(0, "--constraint constraints.txt")
    places.write_text(folder / "requirements.txt", "\n".join(requirements) + "\n")
    places.write_text(folder / "runtime.txt", "python-3.11\n")


def _copy(cell: Cell, remote: Remote) -> Cell:
    source, settings = cell["source"], cell["metadata"]
    if cell["cell_type"] != "code":
        source = source.replace("](../", f"]({remote.files}/")
        return {key: cell[key] for key in cell if key != "id"} | {"source": source}
    if word := fold(cell):  # Colab folds a cell only as a form, under a title.
        title = source if source.startswith("# ") else f"# {word.capitalize()}\n{source}"
        source, settings = f"# @title {title[2:]}", {**settings, "cellView": "form"}
    empty: Cell = {"cell_type": "code", "execution_count": None, "outputs": []}
    return {**empty, "metadata": settings, "source": source}


def _in_own_workflow() -> bool:
    """Another project's workflow has these variables too, and its repository lacks the package."""
    workspace = os.environ.get("GITHUB_WORKSPACE")
    return (
        os.environ.get("GITHUB_SERVER_URL") == "https://github.com"
        and "GITHUB_REPOSITORY" in os.environ
        and bool(workspace and Path(workspace).resolve() == places.checkout())
    )


def _own_commit() -> str:
    """Return the commit of the checkout, or the one that pip installed from a git address."""
    commit = ""
    with suppress(OSError, KeyError):
        if (checkout := places.checkout()) is None:
            origin = metadata.distribution("eeglab-compendium").read_text("direct_url.json")
            commit = json.loads(origin or "{}")["vcs_info"]["commit_id"]
        elif (checkout / ".git").exists():
            command = ["git", "-C", str(checkout), "rev-parse", "HEAD"]
            commit = subprocess.run(command, capture_output=True, text=True).stdout.strip()
    if not _COMMIT.fullmatch(commit):
        raise ValueError("This copy of the package does not know its commit; pass --commit.")
    return commit
