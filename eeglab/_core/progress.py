"""A progress bar for a study's loop."""

import os
import threading
from collections.abc import Iterable
from typing import TypeVar

from tqdm import tqdm

Item = TypeVar("Item")


def progress(items: Iterable[Item], description: str, total: int | None = None) -> Iterable[Item]:
    """Return `items`, with a bar after 2 s. Builds and the threads of a sweep get none."""
    in_sweep = threading.current_thread() is not threading.main_thread()
    quiet = in_sweep or bool(os.environ.get("EEGLAB_HEADLESS"))
    return tqdm(items, description, total, leave=False, delay=2, disable=quiet)
