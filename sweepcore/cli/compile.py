"""The command that compiles every built-in kernel."""

from sweepcore.cli.options import Threads


def compile(threads: Threads = None) -> None:
    """Compile every built-in kernel now, on all cores.

    Later runs then start at once. Use it when you build an image, or once on each kind of node of a cluster.

    \b
    Example:
      sweepcore compile --threads 4
    """
    from sweepcore.cli.running import with_a_bar
    from sweepcore.engine.compiling import jobs_of_calls, side_by_side
    from sweepcore.engine.threads import checked_threads
    from sweepcore.kernels import cache
    from sweepcore.models import MODELS

    jobs = jobs_of_calls(
        (model, example.parameters, example.outputs or None) for model in MODELS for example in model.examples
    )
    # The helpers start from one end and this process from the other, so that neither waits for the other.
    with side_by_side(lambda: jobs, checked_threads(threads) - 1, shows_bar=False):
        for job in with_a_bar(jobs[::-1], lambda job: job.model.name):
            job.run()
    if not (place := cache.folder()):
        raise OSError("no folder for compiled kernels can be written to; name one in NUMBA_CACHE_DIR")
    print(place)
