"""Sweeps: on threads here, or on a Dask cluster when `EEGLAB_SCHEDULER` names one."""

import os
import threading
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import joblib
from threadpoolctl import threadpool_limits

from eeglab._core.progress import progress

Item = TypeVar("Item")
T = TypeVar("T")

_state = threading.local()


def sweep(function: Callable[[Item], T], items: Iterable[Item], description: str = "") -> list[T]:
    """Return `[function(item) for item in items]`, computed in parallel.

    Each item must carry its own seed. Threads suffice because the kernels release the GIL, and
    they spare every worker the imports and the memory of a process.
    """
    items = list(items)
    if getattr(_state, "inside_sweep", False):
        return [function(item) for item in items]
    tasks = (joblib.delayed(_run)(function, item) for item in items)
    # One BLAS thread fixes the order of summation, and so the last digits, at any number of jobs.
    with threadpool_limits(1):
        if address := os.environ.get("EEGLAB_SCHEDULER"):
            with connect(address), joblib.parallel_config(backend="dask"):
                return joblib.Parallel(n_jobs=-1)(tasks)
        jobs = int(os.environ.get("EEGLAB_JOBS") or joblib.cpu_count())
        results = joblib.Parallel(jobs, backend="threading", return_as="generator")(tasks)
        return list(progress(results, description, len(items)))


def connect(address: str) -> Any:
    """Return a client of the Dask scheduler at `address`."""
    try:
        from distributed import Client
    except ImportError:
        raise ValueError("A scheduler needs Dask: pip install 'dask[distributed]'.") from None
    try:
        return Client(address, timeout=10)
    except OSError:
        raise ValueError(
            f"No Dask scheduler answers at {address}; start one, or leave out --scheduler."
        ) from None


def _run(function: Callable[[Item], T], item: Item) -> T:
    _state.inside_sweep = True
    try:
        return function(item)
    finally:
        _state.inside_sweep = False
