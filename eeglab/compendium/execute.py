"""Running one notebook through papermill, in the interpreter that runs this package."""

import logging
import os
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from papermill.engines import NBClientEngine, papermill_engines

from eeglab._core import places

CELL_SECONDS = 1800
# One BLAS thread keeps the last digits the same on any number of cores; sweeps use the others.
_ONE_THREAD = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
# Or glibc hands each large array's memory back to the system, and must fault it in again.
_KEEP_MEMORY = {
    "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(128 << 20),
    "MALLOC_TOP_PAD_": str(16 << 20),
}


class NotebookError(ValueError):
    """A notebook did not run to its end."""


class _RescuingEngine(NBClientEngine):
    """Saves a notebook whose kernel dies or runs out of time, which papermill would drop."""

    @classmethod
    def execute_managed_notebook(
        cls, manager: Any, kernel_name: str, *, rescue_path: Path, **options: Any
    ) -> Any:
        try:
            return super().execute_managed_notebook(manager, kernel_name, **options)
        except BaseException:
            manager.output_path = str(rescue_path)  # the manager saves as it winds up
            raise


papermill_engines.register("eeglab", _RescuingEngine)


def kernel_variables(environment: Mapping[str, str] | None = None) -> dict[str, str]:
    """Return the environment of a build's kernel."""
    return {
        **_KEEP_MEMORY,
        **os.environ,
        **dict.fromkeys(_ONE_THREAD, "1"),
        "EEGLAB_HEADLESS": "1",
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        **(environment or {}),
    }


def execute(
    notebook_path: Path,
    executed_path: Path,
    parameters: Mapping[str, Any] | None = None,
    environment: Mapping[str, str] | None = None,
    launcher: list[str] | None = None,
) -> None:
    """Run a notebook and write it, outputs and all, to `executed_path`, even if a cell fails.

    `launcher` is a command from `warm_kernels`, to start the kernel with.
    """
    seconds = int(os.environ.get("EEGLAB_CELL_SECONDS") or CELL_SECONDS)
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    with tempfile.TemporaryDirectory() as folder:
        # papermill reads braces in a path as a template, so it never sees the user's paths.
        scratch = Path(folder) / "executed.ipynb"
        try:
            papermill.execute_notebook(
                nbformat.read(notebook_path, as_version=4),
                scratch,
                dict(parameters or {}),
                kernel_name="python3",
                language="python",
                progress_bar=False,
                request_save_on_cell_execute=False,  # saving after every cell is slow
                engine_name="eeglab",
                rescue_path=scratch,
                execution_timeout=seconds,
                start_timeout=120,
                kernel_manager_class=_own_kernel(kernel_variables(environment), launcher),
            )
        except papermill.PapermillExecutionError as error:
            message = " ".join(str(error.evalue).split())
            raise NotebookError(f"cell {error.exec_count}: {error.ename}: {message}") from None
        except CellTimeoutError:
            raise NotebookError(
                f"cell {_last_cell(scratch)} ran past {seconds} s; EEGLAB_CELL_SECONDS allows more"
            ) from None
        except DeadKernelError:
            raise NotebookError(
                f"cell {_last_cell(scratch)}: the kernel died, perhaps for lack of memory"
            ) from None
        finally:
            if scratch.exists():
                places.write_text(executed_path, scratch.read_text(encoding="utf-8"))


def _own_kernel(variables: dict[str, str], launcher: list[str] | None) -> type[AsyncKernelManager]:
    """Return a manager that ignores the saved kernel name, which may not exist on this machine."""
    launch = [
        *(launcher or [sys.executable, "-m", "ipykernel_launcher"]),
        "-f",
        "{connection_file}",
    ]
    quiet = ["--HistoryManager.enabled=False", "--IPKernelApp.log_level=CRITICAL"]
    # At its usual pace, the garbage collector takes a tenth of a light notebook's time.
    collect_seldom = ["--IPKernelApp.exec_lines=__import__('gc').set_threshold(100_000)"]

    class OwnKernel(AsyncKernelManager):
        @property
        def kernel_spec(self) -> KernelSpec:
            return KernelSpec(argv=launch + quiet + collect_seldom, language="python")

        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            await super().start_kernel(**{**options, "env": variables})

    return OwnKernel


def _last_cell(path: Path) -> int:
    """Return the number of the last code cell that began to run."""
    cells = nbformat.read(path, as_version=4).cells
    return sum(
        c.cell_type == "code" and bool(c.metadata.papermill.get("start_time")) for c in cells
    )
