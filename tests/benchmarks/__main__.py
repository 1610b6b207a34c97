"""`python -m tests.benchmarks [WORD]` prints the tables of docs/performance.md, or the rows that contain WORD."""

import importlib
import sys
import tracemalloc
import warnings
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from tests.benchmarks.harness import best_time, thread_times


def duration(seconds):
    scale, unit = next(((s, u) for s, u in ((1, "s"), (1e-3, "ms"), (1e-6, "µs")) if seconds >= s), (1e-9, "ns"))
    return f"{seconds / scale:.3g} {unit}"


def measure(case):
    dataset = case.run(None)
    size = sum(variable.size for variable in dataset.data_vars.values())
    tracemalloc.start()
    case.run(None)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    one, two = thread_times(case.run)
    # Small systems are often faster on one BLAS thread; the peer gets whichever suits it.
    with threadpool_limits(1):
        serial_peer = case.peer()
    peer = min(serial_peer, case.peer())
    return [
        case.name,
        duration(two / case.points),
        f"{case.peer_name}, {duration(peer)}",
        f"{(ratio := peer * case.points / two):,.{0 if ratio > 20 else 2}f}",
        f"{case.target:,g}" if case.target else "",
        f"{case.error(dataset):.0e}" if case.error else "",
        f"{one / two:.2f}",
        f"{peak / 1e6:.1f} MB",
        f"{two / best_time(lambda: np.full(size, 1.0), 0.05):,.0f}",
    ]


def show(cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def main(word=""):
    warnings.simplefilter("ignore")
    paths = sorted(Path(__file__).parent.glob("bench_*.py"))
    modules = [importlib.import_module(f"tests.benchmarks.{path.stem}") for path in paths]
    show(["Case", "A point", "Peer", "Ratio", "Target", "Error", "2 threads / 1", "Peak memory", "Time / fill"])
    show(["---"] * 9)
    for case in (case for module in modules for case in module.CASES if word in case.name):
        show(measure(case))
    print()
    show(["Figure", "Measured", "Target"])
    show(["---"] * 3)
    for name, (figure, target) in (item for module in modules for item in getattr(module, "FIGURES", {}).items()):
        if word in name:
            show([name, figure(), target])


if __name__ == "__main__":
    main(*sys.argv[1:2])
