"""Streaming a sweep into a file, so that it outlives an interruption.

Work in progress lies in the folder `<file>.partial`. The netCDF file there is laid out in full at the start, and
later writes touch only its values, so a kill cannot damage its structure. A journal counts the chunks that are
safely on the disk.
"""

import contextlib
import functools
import hashlib
import itertools
import logging
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import filelock
import xarray as xr

from sweepcore._version import __version__
from sweepcore.bundled import package_folder
from sweepcore.engine.compute import ChunkSource, compute_chunk
from sweepcore.engine.lazy import computed_by_dask
from sweepcore.engine.plan import Plan
from sweepcore.engine.progress import Progress
from sweepcore.inputs.parameters import attributes
from sweepcore.storage import files, netcdf
from sweepcore.storage.journal import DATA, Journal, folder_of
from sweepcore.tiling import extent

_CHECKPOINT_SECONDS = 0.25  # each checkpoint waits for the disk, so quick chunks share one
_log = logging.getLogger("sweepcore")


def stream(
    plan: Plan,
    frame: xr.Dataset,
    path: files.PathLike,
    threads: int,
    progress: Progress,
    warning_counts: Counter[str],
    lazy: bool,
    source: ChunkSource | None = None,
) -> None:
    """Compute what is missing, and move the finished file to `path`."""
    source = source or functools.partial(compute_chunk, plan)
    files.check_suffix(path, (".nc",))
    target = files.destination(path)
    files.check_replaceable(target)
    with _workspace(target) as folder:
        identity = _identity(plan, frame)
        journal, saved = _resume(folder, identity) or _begin(folder, identity, plan, frame), 0.0
        remote = computed_by_dask(plan, itertools.islice(plan.chunks(), journal.done, None)) if lazy else None
        try:
            for chunk in progress.track(skip=journal.done):
                arrays, found = next(remote) if remote else source(chunk, threads, progress)
                for name, array in arrays.items():
                    region, slot = plan.index(name, chunk.region), netcdf.Slot(*journal.slots[name])
                    netcdf.fill(folder / DATA, slot, region, array.reshape(extent(region) + plan.trailing(name)))
                journal = journal.after(chunk.outputs, found)
                if time.monotonic() - saved > _CHECKPOINT_SECONDS:
                    journal.save(folder)
                    saved = time.monotonic()
            files.move_into_place(folder / DATA, target)
        except BaseException:
            with contextlib.suppress(OSError):
                journal.save(folder)
            raise
        Journal.discard(folder)
        warning_counts.update(journal.warning_counts)


def _resume(folder: Path, identity: str) -> Journal | None:
    journal, data = Journal.read(folder), folder / DATA
    if journal and journal.identity == identity and data.exists() and journal.size == data.stat().st_size:
        _log.info("resuming from %s, where %d chunks are done", folder, journal.done)
        return journal
    if Journal.discard(folder):
        _log.warning("%s held work from other parameters or another version; starting afresh", folder)
    return None


def _begin(folder: Path, identity: str, plan: Plan, frame: xr.Dataset) -> Journal:
    blanks = {name: netcdf.Blank(plan.layout(name), attributes(plan.model.results[name])) for name in plan.outputs}
    slots = netcdf.allocate(frame, blanks, folder / DATA)
    pieces = {
        name: [*plan.index(name, piece), *plan.trailing(name)] for names, piece in plan.pieces.items() for name in names
    }
    journal = Journal(identity, (folder / DATA).stat().st_size, dict(slots), pieces, dict.fromkeys(pieces, 0))
    journal.save(folder)
    return journal


@contextlib.contextmanager
def _workspace(target: Path) -> Iterator[Path]:
    """The folder for work in progress, held by one writer. The system frees the lock of a killed process."""
    folder = folder_of(target)
    folder.mkdir(exist_ok=True)
    lock = filelock.FileLock(folder / "lock")
    try:
        lock.acquire(blocking=False)
    except filelock.Timeout:
        raise FileExistsError(
            f"another sweep is already writing {target}; wait for it, or choose another file"
        ) from None
    try:
        yield folder
    finally:
        is_spent = not getattr(Journal.read(folder), "done", 0)
        with contextlib.suppress(OSError):
            if is_spent:
                Journal.discard(folder)
                for leftover in [*folder.glob(".*.tmp.json"), folder / DATA]:
                    leftover.unlink(missing_ok=True)
        lock.release()
        with contextlib.suppress(OSError):
            if is_spent:  # only now, since Windows deletes no file that is held
                (folder / "lock").unlink(missing_ok=True)
                folder.rmdir()


def _identity(plan: Plan, frame: xr.Dataset) -> str:
    """A hash of everything that decides the file's content."""
    digest = hashlib.sha256(repr((__version__, plan.model.fingerprint(), frame.attrs, plan.dims, plan.pieces)).encode())
    for source in sorted(package_folder().rglob("*.py")):
        digest.update(source.read_bytes())
    for name, variable in frame.variables.items():
        values = variable.values
        digest.update(repr((name, variable.dims, variable.shape, variable.attrs)).encode())
        digest.update((values.astype(str) if values.dtype.kind == "O" else values).tobytes())
    return digest.hexdigest()
