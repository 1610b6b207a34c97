"""Streaming a sweep into a file, so that it outlives an interruption.

Work in progress lies in the folder `<file>.partial`. The netCDF file there is laid out in full at the start, and
later writes touch only its values, so a kill cannot damage its structure. A journal counts the chunks that are
safely on the disk.
"""

import contextlib
import hashlib
import logging
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import filelock
import xarray as xr
from numpy.typing import NDArray

from sweepcore._version import __version__
from sweepcore.bundled import package_folder
from sweepcore.declaration import Model
from sweepcore.engine.chunks import Source, filled_chunks
from sweepcore.engine.lazy import chunks_by_dask
from sweepcore.engine.plan import Plan
from sweepcore.engine.progress import Progress
from sweepcore.errors import warn
from sweepcore.inputs.parameters import attributes
from sweepcore.storage import files, netcdf
from sweepcore.storage.encoding import stored_parts
from sweepcore.storage.journal import DATA, Journal, folder_of
from sweepcore.tiling import Region, extent

_CHECKPOINT_SECONDS = 0.25  # each checkpoint waits for the disk, so quick chunks share one
_log = logging.getLogger("sweepcore")


class Layout(NamedTuple):
    """Where each variable lies in a file, and the shape of the pieces in which it is filled."""

    slots: dict[str, netcdf.Slot]
    pieces: dict[str, list[int]]


def stream(
    source: Source,
    frame: xr.Dataset,
    path: files.PathLike,
    threads: int,
    progress: Progress,
    warning_counts: Counter[str],
    lazy: bool,
) -> None:
    """Compute what is missing, here or by Dask, and move the finished file to `path`."""
    plan = source.plan
    plan.pace()

    def lay_out(data: Path) -> Layout:
        blanks = {}
        for name in plan.outputs:
            attrs = attributes(plan.model.results[name]) | source.attributes(name)
            blanks[name] = netcdf.Blank(plan.layout(name), attrs, dtype=plan.dtype(name))
        return Layout(netcdf.allocate(frame, blanks, data), chunk_shapes(plan))

    with writing(path, plan.model, identity_of(plan, frame), lay_out) as writer:
        if lazy:
            remaining = chunks_by_dask(source, progress, writer.done)
        else:
            remaining = filled_chunks(source, threads, progress, writer.done)
        for filled in remaining:
            for name, array in filled.arrays.items():
                region = plan.index(name, filled.chunk.region)
                writer.write(name, region, array.reshape(extent(region) + plan.trailing(name)))
            writer.count(filled.chunk.outputs, filled.warning_counts, filled.work)
    warning_counts.update(writer.warning_counts)


def chunk_shapes(plan: Plan) -> dict[str, list[int]]:
    """For each output, along the dimensions that the file gives it."""
    return {
        name: [*plan.index(name, piece), *plan.trailing(name)] for names, piece in plan.pieces.items() for name in names
    }


class Writer:
    """A file that is being filled in steps, and the journal that counts them."""

    def __init__(self, folder: Path, journal: Journal) -> None:
        self._folder = folder
        self._journal = journal
        self._saved_at = 0.0

    @property
    def done(self) -> int:
        """The steps that have been counted, those of an earlier run included."""
        return self._journal.done

    @property
    def warning_counts(self) -> Counter[str]:
        return Counter(self._journal.warning_counts)

    def write(self, name: str, region: Region, values: NDArray[Any]) -> None:
        for stored_name, part in stored_parts(name, values).items():
            netcdf.fill(self._folder / DATA, netcdf.Slot(*self._journal.slots[stored_name]), region, part)

    def read(self, name: str, region: Region) -> NDArray[Any]:
        return netcdf.fetch(self._folder / DATA, netcdf.Slot(*self._journal.slots[name]), region)

    def count(self, names: Iterable[str], warning_counts: Counter[str], steps: int = 1) -> None:
        """So many more steps are done, each of which has completed the next piece of these variables."""
        self._journal = self._journal.after(names, warning_counts, steps)
        if time.monotonic() - self._saved_at > _CHECKPOINT_SECONDS:
            self.save()

    def note_objects(self, hashes: dict[str, str], warns: bool) -> None:
        """The objects that a user's function uses may be as they were at the start of its work, or as it left them."""
        known = self._journal.objects
        changed = [name for name, digest in hashes.items() if name in known and digest not in known[name]]
        if warns and changed and self.done:
            warn(
                f"the model uses {', '.join(changed)}, which has changed since the finished part of this sweep was "
                f"computed. That part is kept. If the change bears on the results, delete {self._folder} and run again"
            )
        for name, digest in hashes.items():
            known[name] = sorted({*known.get(name, ()), digest})

    def save(self) -> None:
        self._journal.save(self._folder)
        self._saved_at = time.monotonic()


@contextlib.contextmanager
def writing(path: files.PathLike, model: Model, identity: str, lay_out: Callable[[Path], Layout]) -> Iterator[Writer]:
    """Resume the work that has this identity, or else lay out a new file. It moves to `path` if the block succeeds."""
    files.check_suffix(path, (".nc",))
    target = files.destination(path)
    files.check_replaceable(target)
    with _workspace(target) as folder:
        writer = Writer(folder, _resume(folder, identity) or _begin(folder, identity, lay_out(folder / DATA)))
        writer.note_objects(model.object_hashes(), warns=True)
        try:
            yield writer
            files.move_into_place(folder / DATA, target)
        except BaseException:
            writer.note_objects(model.object_hashes(), warns=False)
            with contextlib.suppress(OSError):
                writer.save()
            raise
        Journal.discard(folder)


def _resume(folder: Path, identity: str) -> Journal | None:
    journal, data = Journal.read(folder), folder / DATA
    if journal and journal.identity == identity and data.exists() and journal.size == data.stat().st_size:
        _log.info("resuming from %s", folder)
        return journal
    if Journal.discard(folder):
        _log.warning(
            "%s held work from other parameters, other code of the model or another version; starting afresh", folder
        )
    return None


def _begin(folder: Path, identity: str, layout: Layout) -> Journal:
    size = (folder / DATA).stat().st_size
    journal = Journal(identity, size, dict(layout.slots), layout.pieces, dict.fromkeys(layout.pieces, 0))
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


def identity_of(plan: Plan, frame: xr.Dataset) -> str:
    """A hash of everything that decides the file's content."""
    digest = hashlib.sha256(repr((__version__, plan.model.fingerprint(), frame.attrs, plan.dims, plan.pieces)).encode())
    for source in sorted(package_folder().rglob("*.py")):
        digest.update(source.read_bytes())
    for name, variable in frame.variables.items():
        values = variable.values
        digest.update(repr((name, variable.dims, variable.shape, variable.attrs)).encode())
        digest.update((values.astype(str) if values.dtype.kind == "O" else values).tobytes())
    return digest.hexdigest()
