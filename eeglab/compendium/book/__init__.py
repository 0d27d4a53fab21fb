"""The executed notebooks as a static site, which needs no network. Nothing is run again."""

import json
import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path

from eeglab._core import places
from eeglab.compendium.book import cells, contents, delivery, launch, pages
from eeglab.compendium.book.contents import TITLE
from eeglab.compendium.book.links import Links

__all__ = ["TITLE", "write_book"]


def write_book(
    figures: Path,
    out: Path,
    *,
    source: Path | None = None,
    repository: str | None = None,
    commit: str | None = None,
) -> int:
    """Write a page for each notebook, built or not, and return how many there are.

    `source` holds the notebooks that the build in `figures` ran. With the address of a GitHub
    `repository`, the pages get Colab and Binder buttons, whose notebooks install its `commit`.
    """
    remote = launch.locate(repository, commit)
    found, manual = pages.collect(figures, source or places.notebooks()), contents.manual()
    names = {f"notebooks/{page.name}.ipynb": page.name for page in found}
    links = Links({**names, **manual, "docs/gallery.md": "index"}, remote.files if remote else "")
    with tempfile.TemporaryDirectory() as folder:
        draft, site = Path(folder, "draft"), Path(folder, "site")
        for page in found:
            buttons = remote.buttons(page.name) if remote and page.source else ""
            notebook = cells.for_sphinx(page, links, buttons)
            places.write_text(draft / f"{page.name}.ipynb", json.dumps(notebook))
        contents.write(found, manual, draft)
        places.write_text(draft / "links.json", json.dumps(asdict(links)))
        with ThreadPoolExecutor(1) as beside:  # Sphinx starts on one core.
            thumbnails = beside.submit(contents.write_thumbnails, found, site)
            _run_sphinx(draft, site)
            thumbnails.result()
        if remote:
            launch.write_copies(found, remote, site / launch.FOLDER)
        delivery.deliver(site, out)
    _report(found)
    return len(found)


def _run_sphinx(draft: Path, site: Path) -> None:
    """Run Sphinx in a process of its own, as it forks and alters docutils for good."""
    environment = dict(os.environ)
    if root := places.checkout():
        paths = [str(root), environment.get("PYTHONPATH")]
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    options = ["--quiet", "--no-color", "--jobs", str(min(os.cpu_count() or 1, 4))]
    options += ["--conf-dir", str(Path(__file__).parent), "--doctree-dir", str(draft / "_trees")]
    run = subprocess.run(
        [sys.executable, "-P", "-m", "sphinx", *options, str(draft), str(site)],
        env=environment,
        stderr=subprocess.PIPE,
        errors="replace",
    )
    sys.stderr.write(run.stderr.replace(f"{draft}{os.sep}", ""))
    if run.returncode:
        raise ValueError("Sphinx could not write the book, for the reason above.")


def _report(found: list[pages.Page]) -> None:
    marked = defaultdict(list)
    for page in found:
        for notice in page.notices:
            marked[notice.label].append(page.name[:3])
    for label, numbers in marked.items():
        print(f"eeglab: marked in the book as “{label}”: {' '.join(numbers)}", file=sys.stderr)
