"""Threads for compiled kernels. Each call starts its own, so none is shared, or lost in a fork."""

import contextlib
import functools
import numbers
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from sweepcore.errors import ParameterError, brief, is_within_a_model

MAX_THREADS = 1024
_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


def core_count() -> int:
    return len(_cores()) or os.cpu_count() or 1


def checked_threads(threads: int | None) -> int:
    if threads is None:
        return core_count()
    if not (isinstance(threads, numbers.Integral) and 1 <= threads <= MAX_THREADS):
        raise ParameterError(f"threads = {brief(threads)} must be a whole number from 1 to {MAX_THREADS}")
    return threads


def _cores() -> set[int]:
    return os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else set()


def _spread(workers: list[threading.Thread]) -> None:
    """Give each core one worker. Left alone, Linux may keep short-lived threads on the core that started them."""
    if len(cores := _cores()) == len(workers):
        for worker, core in zip(workers, cores, strict=True):
            with contextlib.suppress(OSError):
                os.sched_setaffinity(worker.native_id or -1, {core})


def parallel_map(
    function: Callable[[_Item], _Result],
    items: Sequence[_Item],
    threads: int,
    while_waiting: Callable[[], None] | None = None,
) -> list[_Result]:
    """`function` of each item, in order.

    Given `while_waiting`, the caller does none of the work, so it hears Ctrl-C even inside a long kernel.
    """
    if is_within_a_model() or (while_waiting is None and min(threads, len(items)) <= 1):
        return [function(item) for item in items]
    results: list[Any] = [None] * len(items)
    failures: list[BaseException] = []
    remaining = list(range(len(items)))[::-1]

    placed = threading.Event()

    def work() -> None:
        placed.wait()
        try:
            while True:
                try:
                    index = remaining.pop()
                except IndexError:
                    return
                results[index] = function(items[index])
        except BaseException as failure:
            failures.append(failure)
            remaining.clear()

    workers = [threading.Thread(target=work, daemon=True) for _ in range(min(threads, len(items)))]
    try:
        for worker in workers:
            worker.start()
        _spread(workers)
        placed.set()
        for worker in workers:
            while worker.is_alive():
                worker.join(0.1)
                if while_waiting:
                    while_waiting()
    finally:
        remaining.clear()
        placed.set()
    if failures:
        raise failures[0]
    return results


class _SerialBlas:
    """Holds BLAS to one thread for as long as any sweep needs that."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._lock = threading.Lock()
        self._users = 0

    @functools.cached_property
    def _controller(self) -> Any:
        import scipy.linalg  # noqa: F401  (only a loaded library can be limited)
        import threadpoolctl

        return threadpoolctl.ThreadpoolController()

    @contextlib.contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            if not self._users:
                self._limit = self._controller.limit(limits=1, user_api="blas")
            self._users += 1
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                if not self._users:
                    self._limit.restore_original_limits()


serial_blas = _SerialBlas()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=serial_blas.reset)
