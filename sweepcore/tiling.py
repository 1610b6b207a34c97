"""Cutting a grid into rectangular pieces."""

import itertools
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Any

from numpy.typing import NDArray

Shape = tuple[int, ...]
Region = tuple[slice, ...]
Spread = Callable[[Callable[[Any], Any], Sequence[Any]], list[Any]]  # maps over pieces, maybe on several threads


def union(shapes: Iterable[Sequence[int]], ndim: int) -> Shape:
    """The shape that broadcastable arrays make together; trailing dimensions are ignored."""
    return tuple(map(max, zip((1,) * ndim, (1,) * ndim, *shapes, strict=False)))


def varying(shape: Sequence[int]) -> list[int]:
    return [axis for axis, size in enumerate(shape) if size > 1]


def shrink(shape: Shape, axes: Sequence[int], most: float) -> Shape:
    """`shape`, with at most `most` points along `axes`. The first are cut first, into even pieces."""
    piece, room = list(shape), max(int(most), 1)
    for axis in reversed(axes):
        count = -(-shape[axis] // room)
        piece[axis] = -(-shape[axis] // count)
        room = room // piece[axis] if count == 1 else 1
    return tuple(piece)


def tiles(shape: Shape, piece: Shape) -> Iterator[Region]:
    """The regions, each at most `piece`, that cover `shape`."""
    return itertools.product(
        *(
            [slice(start, min(start + step, size)) for start in range(0, size, step)]
            for size, step in zip(shape, piece, strict=True)
        )
    )


def run_from(shape: Shape, start: int, most: int) -> Region:
    """The longest box of at most so many points that follow each other in the grid's order, from the flat `start`."""
    region = []
    points = 1
    is_whole = True  # whether the box spans all the later axes
    for size in reversed(shape):
        start, place = divmod(start, size)
        count = max(min(size - place, most // points), 1) if is_whole else 1
        region.append(slice(place, place + count))
        points *= count
        is_whole = count == size and is_whole
    return tuple(region[::-1])


def extent(region: Region) -> Shape:
    return tuple(part.stop - part.start for part in region)


def whole_of(shape: Shape) -> Region:
    return tuple(slice(0, size) for size in shape)


def overlap(one: Region, other: Region) -> Region | None:
    parts = [slice(max(own.start, its.start), min(own.stop, its.stop)) for own, its in zip(one, other, strict=True)]
    return tuple(parts) if all(part.start < part.stop for part in parts) else None


def relative_to(region: Region, box: Region) -> Region:
    """A region of the grid as one of a box that holds it."""
    return tuple(slice(part.start - own.start, part.stop - own.start) for part, own in zip(region, box, strict=True))


def tiles_of(box: Region, most: float) -> Iterator[Region]:
    """Regions of the grid, of at most so many points, that cover a box."""
    shape = extent(box)
    for tile in tiles(shape, shrink(shape, varying(shape), most)):
        yield tuple(slice(own.start + part.start, own.start + part.stop) for part, own in zip(tile, box, strict=True))


def align(data: NDArray[Any], own: Sequence[Hashable], dims: Sequence[Hashable]) -> NDArray[Any]:
    """A view with one axis for each dimension of the grid."""
    ordered = data.transpose([own.index(dim) for dim in dims if dim in own])
    return ordered.reshape([data.shape[own.index(dim)] if dim in own else 1 for dim in dims])


def cut(array: NDArray[Any], region: Region) -> NDArray[Any]:
    """The part of a broadcastable array that lies in a region of the grid."""
    if array.size == 1:
        return array
    index: list[Any] = [part if size > 1 else slice(None) for part, size in zip(region, array.shape, strict=False)]
    return array[(*index, ...)]
