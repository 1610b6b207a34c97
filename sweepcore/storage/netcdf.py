"""Writing results as netCDF-4 files.

The library lays a file out, with one contiguous run of bytes for each array of numbers. Those are then filled in by
plain writes, which cannot damage the structure, need no lock, and do not mind a reader that has the file open.
"""

import errno
import math
import os
import re
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweepcore.storage import library
from sweepcore.storage.conventions import FORMAT_VERSION, VERSION_KEY, truthful, with_changes_marked
from sweepcore.storage.encoding import PART_OF, flattened, stored_parts
from sweepcore.tiling import Region, Shape, shrink, tiles

_STORED = np.dtype("<f8")
_VALUES_AT_ONCE = 2**23
_WINDOW = 2**20  # bytes that are searched, or read and written back, at once
_LONG_RUN = 2**14  # bytes from which a write of its own is cheaper than reading its surroundings


class Slot(NamedTuple):
    """Where a variable's values lie in the file."""

    offset: int
    shape: Shape


class Blank(NamedTuple):
    """A variable whose values are still to come."""

    sizes: Mapping[Any, int]
    attrs: Mapping[Any, Any]
    is_coordinate: bool = False
    dtype: np.dtype[Any] = _STORED  # of eight bytes, or complex


def write(dataset: xr.Dataset, path: Path) -> None:
    """Values that are lazy are fetched piece by piece, and never under the library's lock, which they may need."""
    dataset = with_changes_marked(dataset)
    dataset = truthful(flattened(dataset)).drop_encoding().assign_attrs({VERSION_KEY: FORMAT_VERSION})
    groups: dict[tuple[Any, ...], list[str]] = {}
    for name, variable in dataset.data_vars.items():
        if variable.dtype == _STORED and variable.size and _has_plain_words(name, variable.variable):
            groups.setdefault(variable.dims, []).append(str(name))
    plain = {name for names in groups.values() for name in names}
    blanks = {str(name): Blank(each.sizes, each.attrs) for name, each in dataset.data_vars.items() if name in plain}
    slots = allocate(dataset.drop_vars(plain).compute(), blanks, path)
    for dims, names in groups.items():
        shape = slots[names[0]].shape
        group = xr.Dataset({name: dataset.variables[name] for name in names})
        for region in tiles(shape, shrink(shape, range(len(shape)), _VALUES_AT_ONCE / len(names))):
            piece = group.isel(dict(zip(dims, region, strict=True))).compute()
            for name in names:
                fill(path, slots[name], region, piece[name].values)


def allocate(frame: xr.Dataset, blanks: Mapping[str, Blank], path: Path) -> dict[str, Slot]:
    """A file with `frame`'s variables and room for the blank ones, reserved where the system can do that."""
    path.unlink(missing_ok=True)
    blanks = _in_real_parts(blanks)
    needed = 8 * sum(math.prod(blank.sizes.values()) for blank in blanks.values()) + frame.nbytes
    if needed > (free := shutil.disk_usage(path.parent).free):
        sizes = f"{library.in_bytes(needed)} is needed, and {library.in_bytes(free)} is free"
        raise OSError(errno.ENOSPC, f"no space on the disk: {sizes}")
    # xarray's writer imports Dask, which takes longer than a small sweep, so it gets only what needs encoding.
    plain = {
        str(name): each
        for name, each in frame.coords.variables.items()
        if each.dtype.kind in "fiU" and _has_plain_words(name, each)
    }
    encoded = len(plain) < len(frame.variables) or not all(
        isinstance(each, str | int | float) for each in frame.attrs.values()
    )
    token = os.urandom(5)
    with library.writing(path):
        if encoded:
            _write_by_xarray(frame.drop_vars(plain), path)
        with library.open_file(path, "r+" if encoded else "w") as file:
            file.set_auto_maskandscale(False)
            _define(file, frame, plain, blanks)
            for number, (name, blank) in enumerate(blanks.items()):
                # HDF5 gives a variable its place at the first write, and this value marks it.
                file[name][(*[0] * len(blank.sizes), ...)] = np.frombuffer(_mark(token, number), blank.dtype)[0]
    _reserve(path)
    return _find_slots(path, token, blanks)


def _in_real_parts(blanks: Mapping[str, Blank]) -> dict[str, Blank]:
    parts: dict[str, Blank] = {}
    for name, blank in blanks.items():
        if blank.dtype.kind == "c":
            part = blank._replace(attrs={**blank.attrs, PART_OF: name}, dtype=_STORED)
            parts |= dict.fromkeys(stored_parts(name, np.empty(0, complex)), part)
        else:
            parts[name] = blank
    return parts


def fill(path: Path, slot: Slot, region: Region, values: NDArray[Any]) -> None:
    """Write a region of a variable; the region may leave out its last dimensions, which are then whole."""
    strides = tuple(8 * math.prod(slot.shape[axis + 1 :]) for axis in range(len(slot.shape)))
    start = slot.offset + sum(part.start * stride for part, stride in zip(region, strides, strict=False))
    with path.open("rb+") as file:
        _write_strided(file, start, strides, np.asarray(values, "<i8" if values.dtype.kind == "i" else _STORED))


def fetch(path: Path, slot: Slot, region: Region) -> NDArray[Any]:
    """Read back a region of floats that `fill` has written."""
    stored = np.memmap(path, _STORED, "r", slot.offset, math.prod(slot.shape)).reshape(slot.shape)
    return np.array(stored[region])


def _write_strided(file: BinaryIO, start: int, strides: Shape, values: NDArray[Any]) -> None:
    span = 8 + sum((size - 1) * stride for size, stride in zip(values.shape, strides, strict=True))
    file.seek(start)
    if span == values.nbytes:
        file.write(np.ascontiguousarray(values).data)
        return
    axis = next(axis for axis, size in enumerate(values.shape) if size > 1)
    if span <= _WINDOW and values.nbytes < _LONG_RUN * values.shape[axis]:
        window = bytearray(file.read(span))
        np.ndarray(values.shape, values.dtype, window, strides=strides)[...] = values
        file.seek(start)
        file.write(window)
        return
    half = values.shape[axis] // 2
    for skipped, part in zip((0, half), np.split(values, [half], axis), strict=True):
        _write_strided(file, start + skipped * strides[axis], strides, part)


def _has_plain_words(name: Any, variable: xr.Variable) -> bool:
    """Whether the library takes its name and attributes as they are."""
    is_text = all(isinstance(word, str) for word in (name, *variable.dims, *variable.attrs))
    is_text = is_text and all(isinstance(value, str | float) for value in variable.attrs.values())
    return is_text and "/" not in name and "coordinates" not in variable.attrs


def _write_by_xarray(dataset: xr.Dataset, path: Path) -> None:
    encoding = {name: {"_FillValue": None} for name in dataset.coords}  # CF allows coordinates no missing values
    options: dict[str, Any] = {"format": "NETCDF4", "engine": "netcdf4", "encoding": encoding}
    library.with_path(path, lambda spelt: dataset.reset_coords().to_netcdf(spelt, **options), creates=True)


def _define(file: Any, frame: xr.Dataset, plain: Mapping[str, xr.Variable], blanks: Mapping[str, Blank]) -> None:
    file.setncatts({name: value for name, value in frame.attrs.items() if name not in file.ncattrs()})
    for sizes in (frame.sizes, *(blank.sizes for blank in blanks.values())):
        for dim in (dim for dim in sizes if dim not in file.dimensions):
            file.createDimension(dim, sizes[dim])
    for name, variable in plain.items():
        stored = file.createVariable(name, str if variable.dtype.kind == "U" else variable.dtype, variable.dims)
        stored.setncatts(variable.attrs)
        stored[...] = variable.values
    for name, blank in blanks.items():
        stored = file.createVariable(
            name, blank.dtype, tuple(blank.sizes), contiguous=True, fill_value=False, endian="little"
        )
        stored.setncatts(blank.attrs)
    auxiliary = {str(name): set(each.dims) for name, each in frame.coords.variables.items() if name not in frame.dims}
    auxiliary |= {
        name: set(blank.sizes) for name, blank in blanks.items() if blank.is_coordinate and name not in blank.sizes
    }
    unattached = set(auxiliary)
    for name in [*frame.data_vars, *(name for name, blank in blanks.items() if not blank.is_coordinate)]:
        if own := [key for key, dims in auxiliary.items() if dims <= set(file[name].dimensions)]:
            file[name].coordinates = " ".join(own)
            unattached.difference_update(own)
    if unattached:
        file.coordinates = " ".join(sorted(unattached))


def _mark(token: bytes, number: int) -> bytes:
    return token + number.to_bytes(2) + b"\x40"  # the last byte makes it an ordinary number, which nothing alters


def _find_slots(path: Path, token: bytes, blanks: Mapping[str, Blank]) -> dict[str, Slot]:
    """Search for the marks. Each one's variable is skipped, so only the file's small remainder is read."""
    names, position = list(blanks), 0
    slots: dict[str, Slot] = {}
    pattern = re.compile(re.escape(token) + b"(..)\x40", re.DOTALL)
    with path.open("rb") as file:
        while len(slots) < len(names):
            file.seek(position)
            if not (window := file.read(_WINDOW + 7)):
                raise OSError(errno.EIO, f"cannot write the netCDF file in {path.parent}: the library stored no values")
            if match := pattern.search(window):
                name = names[int.from_bytes(match[1])]
                slots[name] = Slot(position + match.start(), tuple(blanks[name].sizes.values()))
                position = slots[name].offset + 8 * math.prod(slots[name].shape)
            else:
                position += _WINDOW
    return slots


def _reserve(path: Path) -> None:
    """macOS and Windows lack this call, and some file systems refuse it; a disk that fills is then met later."""
    if hasattr(os, "posix_fallocate"):
        with path.open("rb+") as file:
            try:
                os.posix_fallocate(file.fileno(), 0, path.stat().st_size)
            except OSError as problem:
                if problem.errno in (errno.ENOSPC, errno.EDQUOT):
                    raise
