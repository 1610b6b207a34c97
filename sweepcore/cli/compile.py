"""The command that compiles every built-in kernel."""

from sweepcore.cli.options import Threads


def compile(threads: Threads = None) -> None:
    """Compile every built-in kernel now, on all cores.

    Later runs then start at once. Use it when you build an image, or once on each kind of node of a cluster.

    \b
    Example:
      sweepcore compile --threads 4
    """
    from sweepcore.calls.registry import find_model
    from sweepcore.cli.running import with_a_bar
    from sweepcore.engine.compiling import jobs_of_calls, side_by_side
    from sweepcore.engine.threads import checked_threads
    from sweepcore.kernels import cache
    from sweepcore.models.samples import SAMPLES

    jobs = jobs_of_calls((find_model(name), *call) for name, *call in SAMPLES)
    # The helpers start with the slowest, and this process from the other end, so that neither waits for the other.
    with side_by_side(lambda: jobs, checked_threads(threads) - 1, shows_bar=False):
        for job in with_a_bar(jobs[::-1], lambda job: job.model.name):
            job.run()
    if not (place := cache.folder()):
        raise OSError("no folder for compiled kernels can be written to; name one in NUMBA_CACHE_DIR")
    print(place)
