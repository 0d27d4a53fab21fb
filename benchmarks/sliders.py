"""`python -m benchmarks.sliders [NUMBER ...]`: how long each slider takes to answer once warm.

Every control is moved to both of its ends, or to each of its choices, and the figure is rendered as
in JupyterLab. Run `make figures` first, so that the studies are cached.
"""

import json
import statistics
import sys
import tempfile
from pathlib import Path

import nbformat

from eeglab._core import places
from eeglab.compendium import notebooks, warm_kernels
from eeglab.compendium.execute import NotebookError, execute, kernel_variables

TIMER = """
def _time_slider(self, draw, **controls):
    import json, time
    import matplotlib.pyplot as plt
    from eeglab.lesson.sliders import show_figures

    def answer(**values):
        start, used = time.perf_counter(), time.process_time()
        draw(**values)
        fig = plt.gcf()
        show_figures()
        wall, cpu = time.perf_counter() - start, time.process_time() - used
        ink, (width, height) = fig.get_tightbbox(), fig.get_size_inches()
        return wall, cpu, max(-ink.x0, -ink.y0, ink.x1 - width, ink.y1 - height) > 0.03

    answer()
    moves = [{k: v} for k, s in controls.items() for v in (s[:2] if type(s) is tuple else s)]
    wall, cpu, cut = map(max, zip(*(answer(**move) for move in moves)))
    print("slider", json.dumps([draw.__name__, wall, cpu, bool(cut)]))

import eeglab.lesson.lesson as _module
_module.Lesson.slider = _time_slider
_module.Lesson.save = lambda self, fig, *_, **__: _module.plt.close(fig)
"""


def time_sliders(path: Path, launcher: list[str] | None) -> list[list]:
    """Return each slider's name, its slowest answer by the clock and in CPU time, and whether its
    figure was ever cut off at an edge."""
    notebook = nbformat.read(path, as_version=4)
    with_slider = [i for i, cell in enumerate(notebook.cells) if "lesson.slider(" in cell.source]
    if not with_slider:
        return []
    notebook.cells = [nbformat.v4.new_code_cell(TIMER), *notebook.cells[: with_slider[-1] + 1]]
    with tempfile.TemporaryDirectory() as folder:
        timed = Path(folder) / path.name
        nbformat.write(notebook, timed)
        execute(timed, timed, {}, {"EEGLAB_FIGURES": folder}, launcher)
        cells = nbformat.read(timed, as_version=4).cells
    lines = "".join(o.get("text", "") for c in cells for o in c.get("outputs", [])).splitlines()
    return [json.loads(line.partition(" ")[2]) for line in lines if line.startswith("slider ")]


print("| Notebook | Slider | Slowest answer | CPU time | |\n|---|---|---|---|---|")
times = []
with warm_kernels.launcher(kernel_variables()) as launcher:
    for path in notebooks.select(places.notebooks(), sys.argv[1:]):
        try:
            for name, wall, cpu, cut in time_sliders(path, launcher):
                times.append(wall)
                row = f"| {path.stem} | {name} | {wall:.2f} s | {cpu:.2f} s | {'CUT OFF' * cut} |"
                print(row, flush=True)
        except NotebookError as error:
            print(f"| {path.stem} | FAILED: {error} | | | |", flush=True)
if times:
    print(f"{len(times)} sliders: median {statistics.median(times):.2f} s, most {max(times):.2f} s")
