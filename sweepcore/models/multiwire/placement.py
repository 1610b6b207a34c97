"""Where a layout puts its wires. It keeps its arguments, so it can do that again when a call changes a size."""

import functools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from sweepcore.inputs.changes import Changes, Entry
from sweepcore.inputs.dimensions import Arithmetic, ListNames
from sweepcore.inputs.origins import Origin
from sweepcore.inputs.parameters import Input
from sweepcore.models.common import CENTRE, SHIELD_RADIUS
from sweepcore.models.multiwire.wiring import reach

Size = Any  # in m or rad: a number, or an xarray.Variable where it is swept
Sizes = Mapping[str, Size]
# The wires, from a layout's own sizes, the cable that it copies, the number of copies and the wires beneath them.
Arrangement = Callable[[Sizes, Sequence[Sizes], int, Sequence[Sizes]], list[Sizes]]
_WIRE_SIZES = ("radius", "area", "insulation_thickness")


@dataclass(frozen=True, eq=False)
class Layout:
    kind: str  # the name of the function that made it
    sizes: Entry
    cable: Sequence[Entry]
    count: int = 1
    around: Sequence[Entry] = ()

    def centres(self, changes: Changes) -> list[Entry]:
        """The x and y of each wire, copy after copy."""
        arithmetic, sizes, cable, around = self._changed(changes)
        wires = _ARRANGEMENTS[self.kind](sizes, cable, self.count, around)
        return [{axis.name: arithmetic.as_input(axis, wire[axis.name]) for axis in CENTRE} for wire in wires]

    def enclosing_radius(self, changes: Changes) -> Input:
        """Of the cable, about the centre."""
        arithmetic, sizes, cable, _ = self._changed(changes)
        return arithmetic.as_input(SHIELD_RADIUS, _reach_about(cable, sizes))

    def origin(self, wire: int, axis: str) -> Origin:
        fields = self.cable[wire % len(self.cable)]
        sizes = {name: fields[name].data if name in fields else 0.0 for name in _WIRE_SIZES}
        return Origin(functools.partial(self._coordinate, wire, axis), sizes=sizes, layout=self, wire=wire, axis=axis)

    def _coordinate(self, wire: int, axis: str, changes: Changes) -> Any:
        return changes.once(self.centres)[wire][axis]

    def _changed(self, changes: Changes) -> tuple[Arithmetic, Sizes, list[Sizes], list[Sizes]]:
        names = ListNames()
        groups = [changes.of_layout(self.sizes), *map(changes.of_entry, [*self.cable, *self.around])]
        groups = [{name: names.adopted(given) for name, given in group.items()} for group in groups]
        arithmetic = Arithmetic(given for group in groups for given in group.values())
        sizes, *wires = map(arithmetic.sizes, groups)
        return arithmetic, sizes, [*wires[: len(self.cable)]], [*wires[len(self.cable) :]]


def on_ring(sizes: Sizes, cable: Sequence[Sizes], count: int, around: Sequence[Sizes]) -> list[Sizes]:
    """Each copy turns with its place. With no radius given, they rest on the wires beneath or touch each other."""
    if "ring_radius" in sizes:
        radius = sizes["ring_radius"]
    elif around:
        radius = _reach_about(around, sizes) + reach(cable)
    else:
        radius = reach(cable) / math.sin(math.pi / count) if count > 1 else 0.0
    wires = []
    for index in range(count):
        angle = sizes["start_angle"] + 2 * math.pi * index / count
        x, y = sizes["centre_x"] + radius * np.cos(angle), sizes["centre_y"] + radius * np.sin(angle)
        wires += _moved(cable, x, y, angle)
    return wires


def in_row(sizes: Sizes, cable: Sequence[Sizes], count: int, around: Sequence[Sizes]) -> list[Sizes]:
    """With no pitch given, the copies touch."""
    pitch = sizes["pitch"] if "pitch" in sizes else 2 * reach(cable)
    middle = (count - 1) / 2
    line = [wire for index in range(count) for wire in _moved(cable, (index - middle) * pitch, 0.0, 0.0)]
    return placed(sizes, line, 1, around)


def placed(sizes: Sizes, cable: Sequence[Sizes], count: int, around: Sequence[Sizes]) -> list[Sizes]:
    return _moved(cable, sizes["centre_x"], sizes["centre_y"], sizes["angle"])


_ARRANGEMENTS: dict[str, Arrangement] = {"ring": on_ring, "row": in_row, "place": placed}


def _reach_about(wires: Sequence[Sizes], sizes: Sizes) -> Size:
    return reach(_moved(wires, -sizes["centre_x"], -sizes["centre_y"], 0.0))


def _moved(wires: Sequence[Sizes], x: Size, y: Size, angle: Size) -> list[Sizes]:
    """Turned about the origin by `angle`, which then moves to (x, y)."""
    cos, sin = np.cos(angle), np.sin(angle)
    return [
        {**wire, "x": x + _turned(wire["x"], cos, wire["y"], -sin), "y": y + _turned(wire["x"], sin, wire["y"], cos)}
        for wire in wires
    ]


def _turned(x: Size, x_share: Size, y: Size, y_share: Size) -> Size:
    """A term that is 0 throughout is left out, so that it brings no dimension along."""
    return sum((value * share for value, share in ((x, x_share), (y, y_share)) if np.any(value) and np.any(share)), 0.0)
