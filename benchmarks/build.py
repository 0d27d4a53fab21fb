"""`python -m benchmarks.build [ARGUMENTS]`: the time and peak memory of `eeglab figures`.

With `--cold`, results and compiled kernels start empty, and the figures are thrown away unless
`--out` names a new folder for them. `--keep-times` stores each notebook's seconds, from which
builds estimate what is left. Memory is the sum over the whole process tree, so pages that processes
share count more than once.
"""

import argparse
import contextlib
import json
import os
import sys
import tempfile
import time
from pathlib import Path

import psutil

from eeglab._core import places
from eeglab.compendium import timing
from eeglab.lesson import outputs

parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
parser.add_argument("--out", type=Path)
parser.add_argument("--cold", action="store_true")
parser.add_argument("--keep-times", action="store_true")
args, others = parser.parse_known_args()

with tempfile.TemporaryDirectory() as scratch:
    out = args.out or (Path(scratch, "figures") if args.cold else places.figures())
    empty = {"EEGLAB_CACHE": f"{scratch}/results", "NUMBA_CACHE_DIR": f"{scratch}/kernels"}
    command = [sys.executable, "-m", "eeglab", "figures", *others, "--out", str(out)]
    start, peak = time.perf_counter(), 0
    psutil.cpu_times_percent()  # The next call reports on the time since this one.
    build = psutil.Popen(command, env=os.environ | (empty if args.cold else {}))
    while build.poll() is None:
        with contextlib.suppress(psutil.Error):  # A kernel may end between two lines.
            tree = [build, *build.children(recursive=True)]
            peak = max(peak, sum(process.memory_info().rss for process in tree))
        time.sleep(0.2)
    seconds, shares = time.perf_counter() - start, psutil.cpu_times_percent()
    times = {name: round(record["seconds"]) for name, record in outputs.records(out).items()}

print(f"{seconds:.1f} s, at most {peak / 1e9:.2f} GB, with the cores {shares.idle:.0f}% idle")
if (stolen := getattr(shares, "steal", 0)) > 2:
    print(f"This virtual machine's host withheld {stolen:.0f}% of the processor time.")
if args.keep_times:
    kept = dict(sorted((timing.Forecast().table | times).items()))
    places.write_text(timing.usual_path(), json.dumps(kept, indent=1) + "\n")
sys.exit(build.returncode)
