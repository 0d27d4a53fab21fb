"""Moving the finished site into a folder that may also hold a user's files."""

import hashlib
import json
import shutil
import sys
from itertools import count
from pathlib import Path

from eeglab._core import places

MANIFEST = ".book.json"  # the hash of each file that the last book wrote
_FIRST_RELEASE = b'<link rel="stylesheet" href="code.css"><link rel="stylesheet" href="book.css">'


def deliver(site: Path, out: Path) -> None:
    """Copy `site` over `out`. Only a book's own, unaltered files are replaced or removed."""
    out.mkdir(parents=True, exist_ok=True)
    files = [path for path in sorted(site.rglob("*")) if path.is_file()]
    new = {path.relative_to(site).as_posix(): _hash(path) for path in files}
    old = _read_manifest(out)
    for name, digest in new.items():
        target = out / name
        present = _hash(target) if target.is_file() else None
        if present == digest:
            continue
        if present and present != old.get(name) and _FIRST_RELEASE not in target.read_bytes():
            _set_aside(target)
        with places.atomic(target) as scratch:
            shutil.copyfile(site / name, scratch)
    for name in old.keys() - new.keys():
        left = out / name
        inside = left.resolve().is_relative_to(out.resolve())
        if inside and left.is_file() and _hash(left) == old[name]:
            left.unlink()
    places.write_text(out / MANIFEST, json.dumps(new, indent=0))


def _read_manifest(out: Path) -> dict[str, str]:
    try:
        return dict(json.loads((out / MANIFEST).read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        return {}


def _hash(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _set_aside(path: Path) -> None:
    names = (path.with_name(f"{path.stem}.yours-{n}{path.suffix}") for n in count(1))
    kept = path.rename(next(name for name in names if not name.exists()))
    print(f"eeglab: the book needs the name {path}; your file is now {kept.name}", file=sys.stderr)
