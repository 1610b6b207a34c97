"""What a benchmark is. Each `bench_*.py` lists its `CASES`, and any `FIGURES` that are no ratio to a peer."""

import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Case:
    """`run(threads)` goes from the call to the dataset. Each peer gives its seconds a point, or None if it is absent.

    The first peer is the usual way to these numbers, and the last the strongest that a skilled user would write.
    """

    name: str
    points: int
    run: Callable
    peers: dict[str, Callable[[], float | None]]
    error: Callable  # a dataset's largest relative error against an independent reference


def best_time(function, budget=0.4):
    """The shortest of at least two runs, and of as many as fit the budget in seconds."""
    times = []
    while len(times) < 2 or sum(times) < budget:
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return min(times)


def thread_times(run):
    """The best times of `run(1)` and `run(2)`, taken in turns so that a busy spell hits both."""
    rounds = [[best_time(lambda threads=threads: run(threads), 0.15) for threads in (1, 2)] for _ in range(3)]
    return tuple(map(min, zip(*rounds, strict=True)))
