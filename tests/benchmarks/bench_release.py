"""Whole calls against the same calls in the last release, by processor time on one thread.

Each version runs in a process of its own. They take turns, so that a busy spell hits both.
"""

import atexit
import functools
import os
import statistics
import subprocess
import sys

from tests.benchmarks import sweeps
from tests.benchmarks.release import MISSING, ROOT, released_source

FEWEST_TURNS = 7
BUDGET = 1.5  # s of the release's time for each sweep


@functools.cache
def process_for(source):
    environment = os.environ | {"PYTHONPATH": str(source), "PYTHONUTF8": "1", "OPENBLAS_NUM_THREADS": "1"}
    process = subprocess.Popen(
        [sys.executable, sweeps.__file__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=environment,
        encoding="utf-8",
    )
    atexit.register(process.communicate)
    return process


def seconds(source, name):
    """The processor time of one call with the package in `source`."""
    process = process_for(source)
    print(name, file=process.stdin, flush=True)
    return float(process.stdout.readline())


def speed_up(name):
    """The median ratio of the turns, and this checkout's shortest time."""
    release = released_source()
    if release is None:
        return MISSING
    for source in (release, ROOT):
        seconds(source, name)  # which may have to compile
    released, ours = [], []
    while len(ours) < FEWEST_TURNS or sum(released) < BUDGET:
        released.append(seconds(release, name))
        ours.append(seconds(ROOT, name))
    ratio = statistics.median(before / now for before, now in zip(released, ours, strict=True))
    return f"{ratio:.1f} ({1e3 * min(ours):.3g} ms)"


CASES = []
FIGURES = {f"Speed-up over 0.3.0: {name}": functools.partial(speed_up, name) for name in sweeps.SWEEPS}
