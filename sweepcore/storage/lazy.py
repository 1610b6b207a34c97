"""Values that stay in their file until they are used, and never come from a later file of the same name."""

import contextlib
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from xarray.backends import BackendArray
from xarray.core import indexing

from sweepcore.errors import FileFormatError
from sweepcore.storage import handles, library


def file_stamp(path: Path) -> object:
    status = path.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns


class Source:
    """One version of a file. It is opened again after a close, if `stamp_of` shows it to be the same."""

    def __init__(self, path: Path, stamp_of: Callable[[Path], object] = file_stamp) -> None:
        self.path, self._stamp_of, self.stamp = path, stamp_of, stamp_of(path)

    def file(self) -> Any:
        """The open file, to be used under the library's lock."""
        if not handles.is_open(id(self)):
            self._check()
            is_growing = self._stamp_of is not file_stamp
            open_file = library.open_unlocked if is_growing else library.open_file
            handles.keep(id(self), self.path, open_file(self.path))
            self._check()  # or it was replaced in between
        return handles.use(id(self))

    def close(self) -> None:
        handles.close(id(self))

    def __del__(self) -> None:
        with contextlib.suppress(Exception):  # at exit the library may be gone
            self.close()

    def is_current(self) -> bool:
        try:
            return self._stamp_of(self.path) == self.stamp
        except FileNotFoundError:
            return False

    def _check(self) -> None:
        if self.is_current():
            return
        self.close()
        raise FileFormatError(
            f"{self.path} has been replaced or removed since this result was opened, so its values are gone. "
            "Load the file again; to keep a result while its file changes, call .load() on it first"
        )


class Finished(NamedTuple):
    """The first `done` pieces of this shape, in the order of the array, are done."""

    piece: Sequence[int]
    done: int


class _LazyValues(BackendArray):
    shape: tuple[int, ...]

    def lazily(self) -> Any:
        array: Any = indexing.LazilyIndexedArray(self)
        return indexing.CopyOnWriteArray(array)

    def __getitem__(self, key: Any) -> Any:
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.OUTER, self._read)

    def _read(self, key: tuple[Any, ...]) -> NDArray[Any]:
        raise NotImplementedError


class ComplexValues(_LazyValues):
    """A complex variable, from its two parts."""

    def __init__(self, real: xr.Variable, imaginary: xr.Variable) -> None:
        self.shape = real.shape
        self.dtype = np.dtype(complex)
        self._real = real
        self._imaginary = imaginary

    def _read(self, key: tuple[Any, ...]) -> NDArray[Any]:
        values = self._real[key].values.astype(complex)
        values.imag = self._imaginary[key].values
        return values


class _DerivedValues(_LazyValues):
    def __init__(self, function: Callable[..., xr.Variable], sources: Sequence[xr.Variable]) -> None:
        self.sizes = {dim: size for source in sources for dim, size in source.sizes.items()}
        self.shape = tuple(self.sizes.values())
        self._function = function
        self._sources = sources
        self.dtype = self._read((slice(0, 1),) * len(self.shape)).dtype

    def _read(self, key: tuple[Any, ...]) -> NDArray[Any]:
        places = dict(zip(self.sizes, key, strict=True))
        pieces = [source.isel(places, missing_dims="ignore") for source in self._sources]
        return self._function(*pieces).transpose(*self.sizes, missing_dims="ignore").values


def derived(function: Callable[..., xr.Variable], *sources: xr.Variable) -> xr.Variable:
    """A function that works point by point. It is evaluated only at the points that are selected and then used."""
    values = _DerivedValues(function, sources)
    return xr.Variable(tuple(values.sizes), values.lazily())


class StoredValues(_LazyValues):
    def __init__(self, source: Source, name: str, shape: tuple[int, ...], finished: Finished | None = None) -> None:
        self.shape, self.dtype = shape, np.dtype(float)
        self._source, self._name, self._finished = source, name, finished

    def _read(self, key: tuple[Any, ...]) -> NDArray[np.float64]:
        places = [_places(size, part) for size, part in zip(self.shape, key, strict=True)]
        shape = tuple(len(each) for each in places if each.ndim)
        if 0 in shape:
            return np.empty(shape)
        with library.LOCK:
            stored = self._source.file()[self._name]
            stored.set_auto_maskandscale(False)
            values = np.array(stored[key or ...], float, copy=None).reshape(shape)
        if self._finished:
            number: Any = 0
            for size, piece, each in zip(self.shape, self._finished.piece, places, strict=True):
                number = np.add.outer(number * -(-size // piece), each // piece)
            values = np.where(number < self._finished.done, values, np.nan)
        return values


def _places(size: int, part: Any) -> NDArray[np.intp]:
    """The indices that one axis of a key picks, without counting out the whole axis."""
    return np.arange(*part.indices(size)) if isinstance(part, slice) else np.asarray(part) % size
