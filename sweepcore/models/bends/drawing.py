"""The two wires of a coil or a route, for a drawing."""

import math

import numpy as np

from sweepcore.declaration import Values
from sweepcore.declaration.geometry import Route
from sweepcore.kernels.bends import pieces

_SAMPLES = 48  # to a turn or a twist, and half as many to a corner
_MOST_SAMPLES = 200_000  # beyond which only the start of a coil is drawn


def coil(design: Values) -> Route:
    length, radius, pitch, spacing = (float(design[name]) for name in ("length", "coil_radius", "pitch", "spacing"))
    twist = float(design.arrays.get("twist_pitch", 0)) or math.inf
    turn = math.hypot(2 * math.pi * radius, pitch)
    step = min(turn, abs(twist), length) / _SAMPLES
    drawn = min(length, _MOST_SAMPLES * step)
    note = f"{length / turn:.4g} turns"
    if drawn < length:
        note += f", of which {drawn / turn:.4g} are drawn"

    along = np.linspace(0, drawn, round(drawn / step) + 1)[:, None]
    angle, orientation = 2 * math.pi * along / turn, design["orientation"] + 2 * math.pi * along / twist
    east, north, up = np.eye(3)
    outward, around = np.cos(angle) * east + np.sin(angle) * north, np.cos(angle) * north - np.sin(angle) * east
    binormal = (2 * math.pi * radius * up - pitch * around) / turn
    centre = radius * outward + pitch * along / turn * up
    offset = spacing / 2 * (np.cos(orientation) * binormal + np.sin(orientation) * outward)
    return Route([centre + offset, centre - offset], np.empty((0, 3)), note=note)


def route(design: Values) -> Route:
    points = np.array([[point[axis] for axis in "xyz"] for point in design.entries("points")], float)
    if len(points) < 2:
        raise KeyError("at least two points")
    bend_radius, spacing, orientation = (float(design[name]) for name in ("bend_radius", "spacing", "orientation"))
    table, fault, first, second = pieces.route_pieces(points, bend_radius, orientation)
    if fault != pieces.SOUND:
        cause = "are the same" if fault == pieces.REPEATED else "leave no room for a corner"
        return Route([], points, [first - 1, second - 1], f"Points {first} and {second} {cause}")
    places = [
        (piece, along)
        for piece, row in enumerate(table)
        for along in np.linspace(0, row[pieces.LENGTH], _SAMPLES // 2 if row[pieces.CURVATURE] else 2)
    ]
    offsets = (spacing / 2, -spacing / 2)
    return Route([np.array([pieces.wire_at(table, *place, offset) for place in places]) for offset in offsets], points)
