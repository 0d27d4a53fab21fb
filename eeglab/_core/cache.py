"""A disk cache keyed by code, library versions and the content of the arguments.

`joblib.Memory` watches only the decorated function's own source, so its results would outlive a
change to a model; it also lets two notebooks compute the same thing at once.

Each version of each module has a folder, whose file `source` names the module's file.
"""

import functools
import hashlib
import inspect
import os
import pickle
import shutil
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import ParamSpec, TypeVar

from filelock import FileLock

from eeglab._core import fingerprints, places, tracking

P = ParamSpec("P")
T = TypeVar("T")

MAX_BYTES = int(float(os.environ.get("EEGLAB_CACHE_MB") or 360) * 1e6)
BULKY_SHARE = 0.05  # of that: a parsed data set, say, which is quick to make again
_CHECK_EVERY_BYTES = 4_000_000  # by which each process may overstep the limit
_unchecked = _CHECK_EVERY_BYTES


def cached(function: Callable[P, T]) -> Callable[P, T]:
    """Keep the results of a module-level function on disk. A damaged entry is computed again."""
    import joblib

    signature, source = inspect.signature(function), Path(inspect.getfile(function))
    files = tracking.sources(source)
    version = _version(files)

    @functools.wraps(function)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> T:
        if tracking.edited(files):
            warnings.warn(
                "The package was edited after it was imported, so the cache is not used. Restart "
                "the kernel to run the new code.",
                stacklevel=1,
            )
            return function(*args, **kwargs)
        call = signature.bind(*args, **kwargs)
        call.apply_defaults()
        key = joblib.hash(dict(call.arguments), hash_name="sha1")
        folder = _home() / f"{function.__module__}.{version}"
        if not (folder / "source").is_file():
            places.write_text(folder / "source", str(source))
        entry = folder / f"{function.__name__}.{key}.result"
        with FileLock(entry.with_suffix(".lock")):
            payload = _read(entry)
            if payload is None:
                payload = pickle.dumps(function(*args, **kwargs), protocol=5)
                if not tracking.edited(files):
                    _write(entry, payload)
        # Unpickled on a miss too, so that cold and warm calls return the very same thing.
        return pickle.loads(payload)

    return wrapper


def prune() -> None:
    """Drop the results that no current code can reach, and keep the rest within the limit."""
    for source in _home().glob("*/source"):
        module = Path(source.read_text(encoding="utf-8"))
        if module.is_file() and source.parent.suffix == f".{_version(tracking.sources(module))}":
            places.remove_abandoned(source.parent)
        else:
            shutil.rmtree(source.parent, ignore_errors=True)
    for folder in places.cache().glob("eeglab.*.*.*"):  # where the first release kept its results
        shutil.rmtree(folder, ignore_errors=True)
    _make_room(0)


def _home() -> Path:
    return places.cache() / "studies"


def _version(files: list[Path]) -> str:
    return fingerprints.of_values(tracking.logic_hash(files), tracking.versions())[:16]


def _read(entry: Path) -> bytes | None:
    try:
        with entry.open("rb") as file:
            digest, payload = file.read(32), file.read()
        os.utime(entry)
    except FileNotFoundError:
        return None
    return payload if hashlib.sha256(payload).digest() == digest else None


def _write(entry: Path, payload: bytes) -> None:
    global _unchecked
    if len(payload) > MAX_BYTES:
        return
    with FileLock(_home() / "room.lock"):
        _unchecked += len(payload)
        if _unchecked >= _CHECK_EVERY_BYTES:
            _unchecked = 0
            if not _make_room(len(payload)):
                return
        with places.atomic(entry) as scratch, scratch.open("wb") as file:
            file.write(hashlib.sha256(payload).digest())
            file.write(payload)


def _make_room(n_bytes: int) -> bool:
    """Drop bulky entries first, and then by size times idle time. Return whether `n_bytes` fit.

    Small results, which may have taken minutes, never give way to something bulky.
    """
    entries, now, bulky = [], time.time(), BULKY_SHARE * MAX_BYTES
    for path in _home().glob("*/*.result"):
        with suppress(FileNotFoundError):
            size, idle = (stat := path.stat()).st_size, now - stat.st_mtime
            entries.append((size > bulky, size * idle, size, path))
    sizes = [size for _, _, size, _ in entries]
    if n_bytes > bulky and n_bytes + sum(size for size in sizes if size <= bulky) > MAX_BYTES:
        return False
    total = n_bytes + sum(sizes)
    for _, _, size, path in sorted(entries, reverse=True):
        if total <= MAX_BYTES:
            break
        with suppress(OSError):
            path.unlink()
        total -= size
    return True
