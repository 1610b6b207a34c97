"""A cable's circles as arrays, and which of its metals touch each other along their length."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sweepcore.declaration import Block, Values
from sweepcore.declaration.circuit import ALL_ALONG, EARTHED_ONCE, IDLE, RETURN, Circuit
from sweepcore.kernels.jit import Floats
from sweepcore.kernels.multiwire.gaps import CONTACT

NEARLY_TOUCHING = 0.05  # radii between bare wires of one phase, which in a real cable then meet again and again
FIELDS = ("x", "y", "radius", "bore_radius", "insulation_thickness")
Mask = NDArray[np.bool_]


class Circles(NamedTuple):
    """Some cross-sections in m, with the wires along a last axis. A bore or a shield of 0 is none."""

    x: Floats
    y: Floats
    radius: Floats
    bore: Floats
    outer: Floats  # over the jacket
    shield: Floats  # its inside radius, which has no such axis


def shape_of(values: Values) -> tuple[int, ...]:
    """The grid's shape along the dimensions of the cross-section, and 1 along the others."""
    shapes = {wire[field].shape for wire in values.entries("wires") for field in FIELDS if field in wire}
    return np.broadcast_shapes(np.shape(values.arrays.get("shield_radius", 0)), *shapes)


def circles_of(values: Values) -> Circles:
    wires, shape = values.entries("wires"), shape_of(values)
    stacked = np.empty((len(FIELDS), *shape, len(wires)))
    for target, field in zip(stacked, FIELDS, strict=True):
        for index, wire in enumerate(wires):
            target[..., index] = wire.get(field, 0.0)
    x, y, radius, bore, jacket = stacked
    return Circles(x, y, radius, bore, radius + jacket, np.full(shape, values.arrays.get("shield_radius", 0.0)))


def circles_in(block: Block) -> Circles:
    absent = np.zeros_like(block["wires.x"])
    x, y, radius, bore, jacket = (np.nan_to_num(block.get(f"wires.{field}", absent)) for field in FIELDS)
    return Circles(x, y, radius, bore, radius + jacket, block.get("shield_radius", absent[:, 0]))


class Contacts(NamedTuple):
    """Where a cable's wires meet along their whole length, and not only at their ends."""

    joined: Mask  # [..., wire, wire]: two of one group; the last of the wires stands for the surroundings
    shorted: Mask  # [..., wire]: an idle one that touches the earth, or is earthed and touches other metal


def find(circuit: Circuit, circles: Circles) -> Contacts:
    gaps = _bare_gaps(circles, circuit.surroundings)
    groups = np.array([*circuit.groups, RETURN])
    is_one_group = groups[:, None] == groups
    joined = is_one_group & ((gaps < NEARLY_TOUCHING) | _declared(circuit))

    touches_others = (~is_one_group & (gaps <= CONTACT)).any(axis=-1)[..., :-1]
    is_in_earth = gaps[..., :-1, -1] == -np.inf
    is_idle = np.array(circuit.rows) == IDLE
    return Contacts(joined, is_idle & (is_in_earth | (touches_others & np.isin(circuit.connections, EARTHED_ONCE))))


def _declared(circuit: Circuit) -> Mask:
    """A wire that is connected `all_along` meets the surroundings, or else all the wires of its phase."""
    count = len(circuit.groups)
    declared = np.zeros((count + 1, count + 1), bool)
    for wire, (group, connection) in enumerate(zip(circuit.groups, circuit.connections, strict=True)):
        if connection == ALL_ALONG:
            declared[wire, [count] if group == RETURN and circuit.surroundings else circuit.members(group)] = True
    return np.asarray(declared | declared.T)


def _bare_gaps(circles: Circles, surroundings: str) -> Floats:
    """The gap between each two bare surfaces in radii of the thinner wire, as [..., wire, wire] with the surroundings.

    It is infinite where a jacket lies between, and minus infinity from the earth to a bare wire within it.
    """
    x, y, radius, bore, outer, shield = circles
    exposed = np.where(outer > radius, -np.inf, radius)  # a jacketed wire is out of all reach
    distance = np.hypot(x[..., :, None] - x[..., None, :], y[..., :, None] - y[..., None, :])
    is_held = (distance < bore[..., None, :]) & (radius[..., :, None] < radius[..., None, :])
    to_bore = bore[..., None, :] - distance - exposed[..., :, None]
    between = distance - exposed[..., :, None] - exposed[..., None, :]
    between = np.where(is_held, to_bore, np.where(is_held.mT, to_bore.mT, between))

    if surroundings == "shield":
        to_surroundings = shield[..., None] - np.hypot(x, y) - exposed
    elif surroundings:
        to_surroundings = np.where((y < 0) & (exposed > 0), -np.inf, abs(y) - exposed)
    else:
        to_surroundings = np.full_like(x, np.inf)

    count = x.shape[-1]
    gaps = np.full((*x.shape[:-1], count + 1, count + 1), np.inf)
    gaps[..., :count, :count] = between / np.minimum(radius[..., :, None], radius[..., None, :])
    gaps[..., :count, count] = np.where(is_held.any(axis=-1), np.inf, to_surroundings / radius)
    gaps[..., count, :count] = gaps[..., :count, count]
    return gaps
