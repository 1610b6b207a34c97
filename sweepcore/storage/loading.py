"""Reading a result, finished or not."""

from __future__ import annotations

import errno
import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from sweepcore.declaration.labels import SAMPLES
from sweepcore.errors import FileFormatError
from sweepcore.storage import journal, library
from sweepcore.storage.conventions import FORMAT_VERSION, VERSION_KEY, as_computed
from sweepcore.storage.encoding import PART_OF, restored
from sweepcore.storage.files import PathLike
from sweepcore.storage.journal import Journal
from sweepcore.storage.lazy import Finished, Source, StoredValues
from sweepcore.storage.migration import migrated

_PARTIAL = "sc.load(path, partial=True), or --partial, shows what is done"
_MANY_SAMPLES = 2**16
_MOST_OPENINGS = 100  # a writer in a tight loop spoils only a few in a row


def load(path: PathLike, lazy: bool = False, partial: bool = False) -> xr.Dataset:
    """Read a result that `save` or `sweep` wrote.

    Parameters
    ----------
    path : path
        A ``.nc`` file.
    lazy : bool
        Whether the values stay in the file until they are used.
    partial : bool
        Whether to read what a running or stopped sweep has done so far, with NaN for the rest. If there is no such
        sweep, the finished file is read.

    Returns
    -------
    xarray.Dataset
        The result as it was saved.

    Examples
    --------
    >>> ds = sc.bent_pair(angle="0:330deg:12", length="1:10:12", spacing="20 mm")
    >>> sc.save(ds, "pair.nc")
    >>> sc.load("pair.nc").identical(ds)
    True
    """
    target = Path(os.path.realpath(Path(path).expanduser()))
    folder = journal.folder_of(target)
    if target.name == journal.DATA and target.parent.suffix == journal.SUFFIX:
        if not partial:
            raise FileFormatError(f"{path} is an unfinished sweep; {_PARTIAL}")
        folder, target = target.parent, target.parent.with_suffix("")
    if partial and (state := Journal.read(folder)):
        try:
            return _read(Source(folder / journal.DATA, _run_of), path, lazy, state)
        except (FileFormatError, FileNotFoundError):
            run = _run_of(folder / journal.DATA)
            if run == state.run and (folder / journal.DATA).exists():
                raise  # or else the sweep has ended, or begun again, in the meantime
            if run not in (None, state.run):
                return load(path, lazy, partial)
    if not target.is_file():
        cause = f"its sweep is unfinished; {_PARTIAL}" if folder.is_dir() and not partial else "no such result file"
        raise FileNotFoundError(errno.ENOENT, cause, os.fspath(path))
    return _read_latest(target, path, lazy)


def _read_latest(target: Path, path: PathLike, lazy: bool) -> xr.Dataset:
    """Begin again if a writer replaces the file meanwhile. The lock keeps this process from starting more of them."""
    with library.LOCK:
        for _ in range(_MOST_OPENINGS):
            source = Source(target)
            try:
                return _read(source, path, lazy, None)
            except FileFormatError:
                if source.is_current():
                    raise
    raise FileFormatError(f"{path} keeps changing while it is read; load it once its writer has finished")


def _run_of(data: Path) -> object:
    return getattr(Journal.read(data.parent), "run", None)


def _read(source: Source, path: PathLike, lazy: bool, state: Journal | None) -> xr.Dataset:
    if state and source.stamp != state.run:
        raise FileFormatError(f"{path} is being written anew")
    try:
        with library.LOCK:
            store = xr.backends.NetCDF4DataStore(source.file(), lock=False)
            # The library frees its variables when it likes, so nothing of this dataset may outlive the lock.
            numberings = _long_numberings(source.file())
            opened = xr.open_dataset(store, decode_timedelta=False, cache=False, drop_variables=list(numberings))
            _check_version(opened.attrs.get(VERSION_KEY, FORMAT_VERSION), path)
            variables = {}
            for name, variable in opened.variables.items():
                is_unfinished = state is not None and name in state.pieces
                may_stay = name in opened.data_vars or is_unfinished or not numberings.keys().isdisjoint(variable.dims)
                variables[name] = _detached(source, str(name), variable, may_stay, state)
            dataset = xr.Dataset(
                {name: variables[name] for name in opened.data_vars},
                numberings | {name: variables[name] for name in opened.coords},
                opened.attrs,
            )
            del opened, store
        dataset = as_computed(migrated(restored(dataset)))
        if lazy:
            dataset.set_close(source.close)
            return dataset
        return dataset.load()
    except (PermissionError, FileNotFoundError, FileFormatError):
        raise
    except (OSError, RuntimeError) as problem:
        raise FileFormatError(f"{path} is not a netCDF file, or is damaged ({problem})") from None
    except (ValueError, TypeError, LookupError, OverflowError, AttributeError) as problem:
        cause = str(problem).split(". Try")[0].splitlines()[0][:200]
        raise FileFormatError(f"{path} is not a result that sweepcore can read: {cause}") from None
    finally:
        if not lazy:
            source.close()


def _long_numberings(file: Any) -> dict[Any, xr.Variable]:
    """A coordinate that counts very many samples from 1, as a range, which takes no memory."""
    numberings = {}
    for name in file.dimensions.keys() & file.variables.keys():
        stored = file[name]
        attrs = {key: stored.getncattr(key) for key in stored.ncattrs()}
        if str(attrs.get("shown_as")) != SAMPLES or stored.ndim != 1 or stored.size <= _MANY_SAMPLES:
            continue
        counting = pd.RangeIndex(1, stored.size + 1)
        parts = (slice(start, start + _MANY_SAMPLES) for start in range(0, stored.size, _MANY_SAMPLES))
        if stored.dtype == counting.dtype and all(np.array_equal(stored[part], counting[part]) for part in parts):
            numberings[name] = xr.Variable(name, counting, attrs)
    return numberings


def _detached(source: Source, name: str, variable: xr.Variable, may_stay: bool, state: Journal | None) -> xr.Variable:
    """Outputs, and the coordinates of very many samples, stay in the file unless they need decoding."""
    encoding = variable.encoding
    is_packed = encoding.keys() & {"scale_factor", "add_offset", "missing_value", "units"}
    is_plain = encoding.get("dtype") == np.dtype(float) and np.isnan(encoding.get("_FillValue", np.nan))
    if not may_stay or is_packed or not is_plain:
        return xr.Variable(variable.dims, variable.values, variable.attrs)
    whole = variable.attrs.get(PART_OF, name)
    finished = Finished(state.pieces[whole], state.pieces_done[whole]) if state and whole in state.pieces else None
    return xr.Variable(variable.dims, StoredValues(source, name, variable.shape, finished).lazily(), variable.attrs)


def _check_version(version: Any, path: PathLike) -> None:
    if not isinstance(version, int | np.integer) or not 1 <= version <= FORMAT_VERSION:
        raise FileFormatError(
            f"{path} has format version {version}, and this release reads up to {FORMAT_VERSION}; upgrade sweepcore"
        )
