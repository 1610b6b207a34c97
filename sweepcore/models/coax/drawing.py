"""A coax's conductors, for a drawing."""

import math

from sweepcore.declaration import Values
from sweepcore.declaration.geometry import Disc, Section
from sweepcore.inputs.wire_sizes import STRANDS_ACROSS

_MOST_BRAID_WIRES = 400  # in a row


def cross_section(design: Values) -> Section:
    inner = _inner_conductor(design)
    if "shield_radius" not in design:
        return Section(inner)
    bore = float(design["shield_radius"])
    if "braid_wire_radius" in design:
        return Section(inner + _braid(bore, float(design["braid_wire_radius"]), float(design["braid_coverage"])))
    if "shield_thickness" in design:
        return Section([*inner, Disc(0, 0, bore + float(design["shield_thickness"]), bore)])
    metal = sum(disc.radius**2 - disc.bore**2 for disc in inner)
    outside = math.sqrt(bore**2 + max(float(design.arrays.get("area_ratio", 0)) * metal, 0))
    return Section([*inner, Disc(0, 0, outside, bore)])


def _inner_conductor(design: Values) -> list[Disc]:
    layers = STRANDS_ACROSS.get(int(design.arrays.get("strands", 1)), 1) // 2
    radius = float(design["inner_radius"]) / (2 * layers + 1)
    around = [disc for layer in range(1, layers + 1) for disc in _ring(6 * layer, 2 * layer * radius, radius)]
    return [Disc(0, 0, radius, float(design.arrays.get("bore_radius", 0))), *around]


def _braid(bore: float, wire: float, coverage: float) -> list[Disc]:
    """Two layers, which cover this share together."""
    filling = 1 - math.sqrt(1 - coverage)
    count = min(round(math.pi * (bore + wire) * filling / wire), _MOST_BRAID_WIRES)
    return _ring(count, bore + wire, wire) + _ring(count, bore + 3 * wire, wire)


def _ring(count: int, circle: float, radius: float) -> list[Disc]:
    angles = (2 * math.pi * index / count for index in range(count))
    return [Disc(circle * math.cos(angle), circle * math.sin(angle), radius) for angle in angles]
