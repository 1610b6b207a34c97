"""Chunks as Dask tasks."""

import functools
import itertools
import sys
import traceback
import uuid
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

from sweepcore.declaration import Cost
from sweepcore.engine.chunks import Filled, Source, handed_on, remaining_chunks
from sweepcore.engine.notices import notices
from sweepcore.engine.plan import Chunk
from sweepcore.engine.progress import Progress
from sweepcore.engine.threads import core_count
from sweepcore.errors import MissingExtraError, ParameterError, brief
from sweepcore.tiling import extent

_MISSING = (
    'this needs the extra sweepcore[dask]: run pip install ".[dask]" in the checkout, '
    'or pip install "dask[array,distributed]"'
)


def _dask() -> Any:
    try:
        import dask.array
        import dask.task_spec
    except ImportError:
        raise MissingExtraError(_MISSING) from None
    return dask


def connect(address: str) -> Any:
    """A client of the scheduler at this address, which Dask then uses by default."""
    try:
        from distributed import Client
        from distributed.comm import get_address_host_port
    except ImportError:
        raise MissingExtraError(_MISSING) from None
    try:
        # A client that fails on its address would stay behind as Dask's default.
        get_address_host_port(address if address.rpartition(":")[2].isdigit() else f"{address}:8786")
    except ValueError as problem:
        raise ParameterError(f"scheduler = {brief(address)} is no address like tcp://host:8786: {problem}") from None
    return Client(address, timeout=10)


def lazy_arrays(source: Source, threads: int | None) -> dict[str, Any]:
    """A Dask array for each output; the outputs of a chunk come from one task."""
    plan = source.plan
    dask, token = _dask(), uuid.uuid4().hex
    spec, plan_key = dask.task_spec, f"plan-{token}"
    chunks = list(plan.chunks())
    # Dask runs the chunks side by side, so only a sweep of few chunks wants threads of its own.
    threads = threads or (1 if plan.is_serial else max(core_count() // len(chunks), 1))
    graph: dict[Any, Any] = {plan_key: spec.DataNode(plan_key, source)}
    for number, chunk in enumerate(chunks):
        key = (f"{plan.model.name}-{token}", number)
        graph[key] = spec.Task(key, functools.partial(_compute, chunk, threads), spec.TaskRef(plan_key))
        position = tuple(
            part.start // size for part, size in zip(chunk.region, plan.pieces[chunk.outputs], strict=True)
        )
        for name in chunk.outputs:
            part = (f"{name}-{token}", *plan.index(name, position), *[0] * len(plan.trailing(name)))
            shape = extent(plan.index(name, chunk.region)) + plan.trailing(name)
            graph[part] = spec.Task(part, functools.partial(_pick, name, shape), spec.TaskRef(key))
    arrays = {}
    for name in plan.outputs:
        piece = next(piece for names, piece in plan.pieces.items() if name in names)
        sizes = plan.index(name, piece) + plan.trailing(name)
        chunking = dask.array.core.normalize_chunks(sizes, tuple(plan.layout(name).values()))
        arrays[name] = dask.array.Array(graph, f"{name}-{token}", chunking, dtype=plan.dtype(name))
    return arrays


def chunks_by_dask(source: Source, progress: Progress, done: int) -> Iterator[Filled]:
    """What `filled_chunks` gives, from Dask's workers, a few chunks for each at a time so that memory stays flat."""
    plan = source.plan
    progress.add_done(plan, done)
    remaining = remaining_chunks(source, 1, done)
    while batch := list(itertools.islice(remaining, _batch_size())):
        results = _computed_by_dask(source, batch)
        if plan.is_paced:
            plan.steps[0].cost = Cost(max(cost.point for _, cost in results))
        for filled, _ in results:
            progress.begin(plan, filled.chunk)
            yield from handed_on(filled)
            progress.end()


def _batch_size() -> int:
    """Two chunks for each of the workers' threads."""
    client = _client()
    return 2 * max(sum(client.nthreads().values()) if client else core_count(), 2)


def _computed_by_dask(source: Source, chunks: Sequence[Chunk]) -> Sequence[tuple[Filled, Cost]]:
    """Each chunk, and the cost that its worker then has for the plan's first step."""
    dask = _dask()
    shared = dask.delayed(source, name=f"plan-{uuid.uuid4().hex}", traverse=False)
    tasks = [dask.delayed(functools.partial(_with_cost, chunk))(shared) for chunk in chunks]
    return list(dask.compute(*tasks, chunksize=1))  # or Dask's own processes would be handed six tasks each


def _with_cost(chunk: Chunk, source: Source) -> tuple[Filled, Cost]:
    filled = source.attempt(chunk, 1, Progress(source.plan, False))
    if filled.failure:  # whose traceback would not reach the caller
        filled.failure.add_note("".join(traceback.format_tb(filled.failure.__traceback__)[-3:]))
    return filled, source.plan.steps[0].cost


def _client() -> Any:
    try:
        return sys.modules["distributed"].get_client()
    except (KeyError, ValueError):
        return None


def _compute(chunk: Chunk, threads: int, source: Source) -> dict[str, Any]:
    filled = source.attempt(chunk, threads, Progress(source.plan, False))
    if filled.failure:
        raise filled.failure
    for message, category, _ in notices(source.plan.model, filled.warning_counts):
        # Distributed's own `warn` carries a worker's warning to the client.
        getattr(sys.modules.get("distributed"), "warn", warnings.warn)(category(message))
    return filled.arrays


def _pick(name: str, shape: tuple[int, ...], arrays: dict[str, Any]) -> Any:
    return arrays[name].reshape(shape)
