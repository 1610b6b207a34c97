"""Values that remember the layout that gave them.

A layout returns plain mappings, which users copy, edit and add. So the memory lies in the values, where it outlives
all of that, and an edit or any arithmetic leaves a plain value that stays as it is.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol, Self

import numpy as np
import xarray as xr

_KEY = "sweepcore_origin"  # in a DataArray's encoding, which arithmetic drops


class Placing(Protocol):
    """A layout as a result records it: the name of its function, and that function's arguments as they were read."""

    @property
    def kind(self) -> str: ...
    @property
    def count(self) -> int: ...
    @property
    def sizes(self) -> Mapping[str, Any]: ...
    @property
    def cable(self) -> Sequence[dict[str, Any]]: ...
    @property
    def around(self) -> Sequence[dict[str, Any]]: ...


@dataclass(frozen=True, eq=False)
class Origin:
    again: Callable[[Any], Any] | None  # from a call's `Changes` to the `Input` that the layout gives with them
    is_enclosing: bool = False  # it is the radius around some wires, and no position
    sizes: Mapping[str, Any] = field(default_factory=dict)  # those of the wire that the layout placed here
    layout: Placing | None = None
    wire: int = 0  # among those of the layout
    axis: str = ""


FROM_ENCLOSING = Origin(None, is_enclosing=True)


def _arithmetic(name: str) -> Callable[..., Any]:
    """A size that is worked out from an enclosing radius cannot follow it, but a call can then warn of that."""

    def operate(number: "_Number", other: Any) -> Any:
        result = getattr(np.float64, name)(number, other)
        is_derived = number.origin.is_enclosing and isinstance(result, float)
        return remembering(result, FROM_ENCLOSING) if is_derived else result

    return operate


class _Number(np.float64):
    origin: Origin

    def __reduce__(self) -> tuple[Any, ...]:
        return remembering, (float(self), self.origin)

    def __deepcopy__(self, memo: Any = None) -> Self:
        return self

    __copy__ = __deepcopy__


for _operator in ("__add__", "__radd__", "__sub__", "__mul__", "__rmul__", "__truediv__"):
    setattr(_Number, _operator, _arithmetic(_operator))


def remembering(value: float | xr.DataArray, origin: Origin) -> Any:
    """The same number or array, from which `origin_of` can tell its origin."""
    if isinstance(value, xr.DataArray):
        value.encoding[_KEY] = origin, value.variable.copy()
        return value
    number = _Number(value)
    number.origin = origin
    return number


def origin_of(value: object) -> Origin | None:
    if isinstance(value, _Number):
        return value.origin
    if isinstance(value, xr.DataArray) and _KEY in value.encoding:
        origin, as_given = value.encoding[_KEY]
        if value.variable.equals(as_given):  # a selection keeps the encoding, and so does an edit in place
            return origin
    return None


class CopyLabel(str):
    """A label such as "plus 2", which a layout gave to its second copy of the phase "plus"."""

    stem: str
    number: int
    layout: object

    @classmethod
    def of(cls, stem: str, number: int, layout: object) -> Self:
        label = cls(f"{stem} {number}")
        label.stem, label.number, label.layout = stem, number, layout
        return label


def counted_on(entries: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Each layout numbers its copies from 1. Where that would join two layouts' phases, the later one counts on."""
    by_layout: dict[int, list[CopyLabel]] = {}
    for label in (value for entry in entries for value in entry.values() if isinstance(value, CopyLabel)):
        by_layout.setdefault(id(label.layout), []).append(label)
    if len(by_layout) < 2:
        return entries

    renumbered: dict[int, CopyLabel] = {}
    for labels in by_layout.values():
        earlier = list(renumbered.values())
        offset = 0 if set(labels).isdisjoint(earlier) else max(label.number for label in earlier)
        renumbered |= {id(each): CopyLabel.of(each.stem, each.number + offset, each.layout) for each in labels}
    return [{field: renumbered.get(id(value), value) for field, value in entry.items()} for entry in entries]


class Laid(list[dict[str, Any]]):
    """The list that a layout returns. A sum of two shows the phases as a call reads them."""

    def __add__(self, other: Any) -> Any:
        is_wires = isinstance(other, list) and all(isinstance(wire, Mapping) for wire in other)
        return Laid(counted_on([*self, *other])) if is_wires else super().__add__(other)
