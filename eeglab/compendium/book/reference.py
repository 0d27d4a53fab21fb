"""The pages on which Sphinx sets out the docstrings of the public names."""

import inspect
import re
from pathlib import Path
from types import ModuleType

import eeglab
from eeglab._core import places

FRONT = "reference"


def write(draft: Path) -> None:
    """Write a page for the names of `eeglab` itself, and one for each of its modules."""
    modules = [name for name in dir(eeglab) if inspect.ismodule(getattr(eeglab, name))]
    toctree = "\n   ".join([".. toctree::", ":maxdepth: 1\n", *(f"{FRONT}-{m}" for m in modules)])
    places.write_text(draft / f"{FRONT}.rst", _page("Reference", "eeglab", eeglab, toctree))
    for name in modules:
        module, title = getattr(eeglab, name), f"eeglab.{name}"
        places.write_text(draft / f"{FRONT}-{name}.rst", _page(title, module.__name__, module))


def tidy(docstring: list[str]) -> None:
    """Keep the bars of |x|, which Sphinx takes for a substitution, and give parameters a dash."""
    example = False
    for i, line in enumerate(docstring):
        example = line.lstrip().startswith(">>>") or (example and bool(line.strip()))
        if not example:
            line = re.sub(r"(`[^`]*`)|\|", lambda match: match[1] or r"\|", line)
            docstring[i] = line.replace(" -- ", " – ")


def _page(title: str, home: str, module: ModuleType, toctree: str = "") -> str:
    blocks = [f"{title}\n{'=' * len(title)}", f".. automodule:: {home}", toctree]
    for name in module.__all__:
        thing = getattr(module, name)
        if inspect.isclass(thing):
            blocks.append(f".. autoclass:: {name}\n   :members:")
        elif callable(thing):
            blocks.append(f".. autofunction:: {name}")
        elif not inspect.ismodule(thing):
            blocks.append(f".. py:data:: {name}\n\n   ``{thing!r}``")
    return "\n\n".join(blocks) + "\n"
