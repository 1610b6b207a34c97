"""`python -m tests.benchmarks [WORD ...]` prints the tables of docs/performance.md, or the rows with a WORD."""

import importlib
import sys
import time
import tracemalloc
import warnings
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from tests.benchmarks.harness import best_time, thread_times


def duration(seconds):
    scale, unit = next(((s, u) for s, u in ((1, "s"), (1e-3, "ms"), (1e-6, "µs")) if seconds >= s), (1e-9, "ns"))
    return f"{seconds / scale:.3g} {unit}"


def against(name, peer, ours):
    # Small systems are often faster on one BLAS thread; the peer gets whichever suits it.
    with threadpool_limits(1):
        if (serial := peer()) is None:
            return [f"{name}: not installed", ""]
    seconds = min(serial, peer())
    return [f"{name}, {duration(seconds)}", f"{float(f'{seconds / ours:.2g}'):,g}"]


def over_filling(dataset, seconds):
    """For a large result: the time over that of writing a constant into new arrays of its size, on one thread.

    Both are the best of several, so the allocator may hand either of them memory that it has just taken back.
    """
    shapes = [each.shape for each in dataset.values()]
    if sum(each.size for each in dataset.values()) < 10**6 or "row" in dataset.dims:
        return ""
    return f"{seconds / best_time(lambda: [np.full(shape, 1.0) for shape in shapes], 0.3):.1f}"


def measure(case):
    dataset = case.run(None)
    tracemalloc.start()
    case.run(None)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    one, two = thread_times(case.run)
    peers = [cell for name, peer in case.peers.items() for cell in against(name, peer, two / case.points)]
    return [
        case.name,
        duration(two / case.points),
        *[*peers, "", ""][:4],
        f"{case.error(dataset):.0e}",
        f"{one / two:.1f}",
        over_filling(dataset, two),
        f"{peak / 1e6:.1f} MB",
    ]


def show(cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def main(*words):
    def is_wanted(name):
        return any(word in name for word in words or [""])

    started = time.perf_counter()
    warnings.simplefilter("ignore")
    paths = sorted(Path(__file__).parent.glob("bench_*.py"))
    modules = [importlib.import_module(f"tests.benchmarks.{path.stem}") for path in paths]
    show(
        [
            "Case",
            "A point",
            "Peer",
            "Ratio",
            "Stronger peer",
            "Ratio",
            "Error",
            "2 threads / 1",
            "Over filling",
            "Peak memory",
        ]
    )
    show(["---"] * 10)
    for case in (case for module in modules for case in module.CASES if is_wanted(case.name)):
        show(measure(case))
    print()
    show(["Figure", "Measured"])
    show(["---"] * 2)
    for name, figure in (item for module in modules for item in getattr(module, "FIGURES", {}).items()):
        if is_wanted(name):
            show([name, figure()])
    print(f"\nThe run took {(time.perf_counter() - started) / 60:.1f} minutes.")


if __name__ == "__main__":
    main(*sys.argv[1:])
