"""The README's first command, `sweepcore reproduce papers`, from the start of its process to the finished report."""

import os
import subprocess
import sys
import tempfile
import time

from tests.benchmarks.harness import best_time
from tests.benchmarks.release import MISSING, ROOT, released_source

PAPERS_IN_THE_RELEASE = ["chen", "lam", "coufal", "kane", "piatek"]


def reproduce(names, source=ROOT, **environment):
    """The seconds that the command takes with the package in `source`."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        subprocess.run(
            [sys.executable, "-m", "sweepcore", "reproduce", *names],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(source), **environment},
            capture_output=True,
            check=True,
        )
        return time.perf_counter() - start


def from_an_empty_cache(names):
    with tempfile.TemporaryDirectory() as cache:
        return reproduce(names, NUMBA_CACHE_DIR=cache)


def papers_over_everything():
    papers = from_an_empty_cache(["papers"])
    everything = from_an_empty_cache([])
    return f"{papers / everything:.2f} ({papers:.0f} s)"


def papers_over_the_release():
    """Each is the best of two runs or more, of which the first may have to compile."""
    release = released_source()
    if release is None:
        return MISSING
    released = best_time(lambda: reproduce(PAPERS_IN_THE_RELEASE, source=release))
    ours = best_time(lambda: reproduce(["papers"]))
    return f"{ours / released:.2f} ({ours:.0f} s)"


CASES = []
FIGURES = {
    "reproduce papers from an empty cache, over all the studies": papers_over_everything,
    "reproduce papers with a full cache, over the same papers in 0.3.0": papers_over_the_release,
}
