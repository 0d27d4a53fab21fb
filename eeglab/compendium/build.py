"""`eeglab figures`: run the notebooks that are out of date, several at a time."""

import os
import sys
import time
from collections import defaultdict
from collections.abc import Iterable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, ExitStack
from dataclasses import dataclass, field
from math import inf
from pathlib import Path
from typing import Any

from eeglab._core import tracking
from eeglab.compendium import notebooks, provision, timing
from eeglab.compendium.freshness import SUMMARY_CHAPTER, Inputs
from eeglab.compendium.notebooks import Notebook
from eeglab.datasets import catalogue, download
from eeglab.lesson import outputs

_ROOM_MB = 1500  # for the cache until the build ends, so that nothing is computed twice
_WORTH_WARMING = 4  # notebooks
_BAR = "{n_fmt}/{total_fmt} |{bar:20}| {desc}{postfix}"


@dataclass(frozen=True)
class _Job:
    notebook: Notebook
    overrides: dict[str, Any]
    fingerprint: str


@dataclass
class _Queue:
    """Notebooks wait for their data, and are then found up to date or become jobs."""

    waiting: list[Notebook]
    overrides: dict[str, dict[str, Any]]
    inputs: Inputs
    downloads: provision.Downloads
    require_real_data: bool
    missing: dict[str, str] = field(default_factory=dict)  # why each download failed
    due: list[_Job] = field(default_factory=list)
    n_current: int = 0
    forecast: timing.Forecast = field(default_factory=timing.Forecast)

    def admit(self, idle: bool) -> None:
        """Take in the notebooks whose data are settled. The summary waits until all is `idle`."""
        for name in [name for name, job in self.downloads.items() if job.done()]:
            if reason := self.downloads.pop(name).result():
                self.missing[name] = reason
                if not self.require_real_data:
                    provision.announce({name: reason}, False)
        for notebook in list(self.waiting):
            others = self.due or not idle or self.waiting[0].name[0] != SUMMARY_CHAPTER
            if self.downloads.keys() & notebook.data or (
                notebook.name[0] == SUMMARY_CHAPTER and others
            ):
                continue
            self.waiting.remove(notebook)
            if not (self.require_real_data and self.missing.keys() & notebook.data):
                self._judge(notebook)

    def take(self, running: list[str]) -> _Job:
        """Return the next job, from a chapter that is not running: the notebooks of one chapter
        would wait for each other's studies. A quick one comes first, and then the next of the
        chapter with most work left, so that no core has a long chapter to itself at the end."""
        busy, work = {name[0] for name in running}, defaultdict[str, float](float)
        for job in self.due:
            work[job.notebook.name[0]] += self.forecast.usual(job.notebook.name)

        def turn(job: _Job) -> tuple[bool, float, str]:
            name = job.notebook.name
            return name[0] in busy, -inf if _is_quick(job.notebook) else -work[name[0]], name

        job = min(self.due, key=turn)
        self.due.remove(job)
        return job

    def time_left(self, started: Iterable[tuple[str, float]], jobs: int) -> str:
        """Say how long the build will take, given when each running notebook started."""
        to_come = [each.name for each in (*self.waiting, *(job.notebook for job in self.due))]
        running = {name: time.perf_counter() - since for name, since in started}
        left = self.forecast.left(to_come, running, jobs)
        return timing.in_words(left) if left else ""

    def _judge(self, notebook: Notebook) -> None:
        overrides, out = self.overrides[notebook.name], self.inputs.out
        fingerprint = self.inputs.fingerprint(notebook, {**dict(notebook.parameters), **overrides})
        if self.inputs.current(notebook.name, fingerprint):
            self.n_current += 1
            return
        outputs.clear(out, notebook.name)
        (out / "notebooks" / notebook.path.name).unlink(missing_ok=True)
        self.due.append(_Job(notebook, overrides, fingerprint))


def build(
    source: Path,
    out: Path,
    numbers: Sequence[str] = (),
    *,
    jobs: int = 1,
    settings: Sequence[str] = (),
    require_real_data: bool = False,
    scheduler: str | None = None,
) -> dict[str, str]:
    """Bring the chosen notebooks' outputs up to date. Return why each failure failed, by name."""
    if (out / "notebooks").resolve() == source.resolve():
        raise ValueError(
            f"--out {out} would overwrite the source notebooks; choose another folder."
        )
    chosen = [notebooks.inspect(path) for path in notebooks.select(source, numbers)]
    overrides = notebooks.overrides(chosen, settings)
    if scheduler:
        from eeglab._core.parallel import connect

        connect(scheduler).close()

    downloads = provision.start_downloads({name for each in chosen for name in each.data})
    if require_real_data and download.offline():
        provision.announce({name: job.result() for name, job in downloads.items()}, True)

    environment = {
        "EEGLAB_FIGURES": str(out.resolve()),
        "EEGLAB_DATA": os.pathsep.join(map(str, catalogue.user_folders())),
        "EEGLAB_OFFLINE": "1",
        "EEGLAB_CACHE_MB": os.environ.get("EEGLAB_CACHE_MB") or str(_ROOM_MB),
        "EEGLAB_JOBS": str(jobs),
        "EEGLAB_SCHEDULER": scheduler or os.environ.get("EEGLAB_SCHEDULER", ""),
        "EEGLAB_REQUIRE_REAL_DATA": "1" if require_real_data else "",
    }
    start = time.perf_counter()
    queue = _Queue(chosen, overrides, Inputs(out), downloads, require_real_data)
    n_run, errors = _run_all(queue, out, jobs, environment)
    if n_run:
        from eeglab._core import cache

        cache.prune()
    print(
        f"{n_run - len(errors)} built, {queue.n_current} up to date, {len(errors)} failed "
        f"in {time.perf_counter() - start:.0f} s. Figures are in {out}"
    )
    if require_real_data:
        provision.announce(queue.missing, True)
    return errors


def _run_all(
    queue: _Queue, out: Path, jobs: int, environment: dict[str, str]
) -> tuple[int, dict[str, str]]:
    """Run each job as soon as it and a core are free. Return how many ran, and their errors."""
    from tqdm import tqdm

    n_chosen, n_run, errors = len(queue.waiting), 0, {}
    running: dict[Future[str | None], tuple[str, float]] = {}
    launcher: list[str] | None = None
    pool = ThreadPoolExecutor(jobs)  # No `with`: after Ctrl-C it would wait for the running cells.
    bar = tqdm(total=n_chosen, bar_format=_BAR, leave=False, disable=None)
    with bar, ExitStack() as stack:
        while queue.waiting or queue.due or running:
            queue.admit(idle=not running)
            outputs.write_claims(out)
            if launcher is None and len(queue.due) >= _WORTH_WARMING:
                launcher = stack.enter_context(_warm_launcher(environment)) or []
            while queue.due and len(running) < jobs:
                job = queue.take([name for name, _ in running.values()])
                started = job.notebook.name, time.perf_counter()
                running[pool.submit(_run, job, out, environment, launcher)] = started
            bar.total = n_chosen - queue.n_current
            bar.set_postfix_str(" ".join(name for name, _ in running.values()))
            pending: list[Future[Any]] = [*running, *queue.downloads.values()]
            ended: set[Future[Any]] = set()
            while pending and not ended:
                bar.set_description_str(queue.time_left(running.values(), jobs))
                ended = wait(pending, 5, FIRST_COMPLETED).done
            for done in ended & running.keys():
                name, since = running.pop(done)
                seconds = time.perf_counter() - since
                if error := done.result():
                    errors[name] = error
                else:
                    queue.forecast.finish(name, seconds)
                n_run += 1
                bar.update()
                outcome = "FAILED" if error else f"{seconds:.1f} s"
                left = queue.time_left(running.values(), jobs)
                bar.write(f"[{n_run}/{bar.total}] {name} {outcome}{f'; {left}' if left else ''}")
                sys.stdout.flush()
    pool.shutdown()
    outputs.write_claims(out)
    return n_run, errors


def _is_quick(notebook: Notebook) -> bool:
    """Return whether a notebook is the opening one, or imports no costly experiment."""
    studies = {path.stem for path in notebook.code if path.parents[1].name == "studies"}
    return notebook.name.startswith("0") or studies <= {"__init__"}


def _warm_launcher(environment: dict[str, str]) -> AbstractContextManager[list[str] | None]:
    from eeglab.compendium import execute, warm_kernels

    return warm_kernels.launcher(execute.kernel_variables(environment))


def _run(
    job: _Job, out: Path, environment: dict[str, str], launcher: list[str] | None
) -> str | None:
    """Run one notebook and complete its record. Return the error, if there was one."""
    from eeglab.compendium.execute import execute

    notebook, start = job.notebook, time.perf_counter()
    executed = out / "notebooks" / notebook.path.name
    try:
        variables = {**environment, "EEGLAB_NOTEBOOK": notebook.name}
        execute(notebook.path, executed, job.overrides, variables, launcher)
    except Exception as error:  # Whatever stops one notebook must not stop the others.
        outputs.clear(out, notebook.name)
        return " ".join(str(error).split()) or type(error).__name__
    files = sorted(path.name for path in out.iterdir() if path.name.startswith(f"{notebook.name}."))
    record = {
        "data": {},
        "versions": tracking.versions(),
        **outputs.read_record(out, notebook.name),
        "parameters": {**dict(notebook.parameters), **job.overrides},
        "changed_parameters": [
            name for name, value in notebook.parameters if job.overrides.get(name, value) != value
        ],
        "seconds": round(time.perf_counter() - start, 2),
        "files": [*files, f"notebooks/{executed.name}"],
        # Written last: a build that is killed before this point leaves the notebook out of date.
        "fingerprint": job.fingerprint,
    }
    outputs.write_record(out, notebook.name, record)
    return None
