"""How long a build has left, from each notebook's usual time and this machine's pace so far."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from eeglab._core import places

UNKNOWN = 10.0  # s, for a notebook of the reader's own
_PRIOR = 30.0  # s of work taken to have gone at the usual pace, so that one notebook sways little


def usual_path() -> Path:
    """Return the table of each notebook's seconds in a cold build on two cores."""
    return places.bundled_data() / "expected" / "seconds.json"


def _read_usual() -> dict[str, float]:
    return json.loads(usual_path().read_text(encoding="utf-8")) if usual_path().is_file() else {}


@dataclass
class Forecast:
    """A build's estimate of its own end. It is too late where costly studies are cached."""

    table: dict[str, float] = field(default_factory=_read_usual)
    taken: float = _PRIOR
    expected: float = _PRIOR

    def usual(self, name: str) -> float:
        """Return a notebook's usual seconds."""
        return self.table.get(name, UNKNOWN)

    def finish(self, name: str, seconds: float) -> None:
        """Learn the pace from a notebook that has been built."""
        self.taken += seconds
        self.expected += self.usual(name)

    def left(self, to_come: Iterable[str], running: Mapping[str, float], jobs: int) -> float:
        """Return the seconds left. `running` says how long each notebook has run so far."""
        pace = self.taken / self.expected
        work = [pace * self.usual(name) for name in to_come]
        for name, spent in running.items():  # One that is overdue is not therefore done.
            work.append(max(pace * self.usual(name) - spent, 0.1 * spent))
        return max([sum(work) / jobs, *work])


def in_words(seconds: float) -> str:
    """Say what is left, no more exactly than it is known.

    >>> in_words(20), in_words(700)
    ('under a minute left', 'about 12 min left')
    """
    return "under a minute left" if seconds < 60 else f"about {seconds / 60:.0f} min left"
