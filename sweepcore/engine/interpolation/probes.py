"""The points at which a patch is checked.

A line along each axis meets any step or ridge that crosses the box. A coarse lattice looks between the lines. Together
they take about a sixth of a small box's points, and some thousand of a large one's.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from sweepcore.engine.interpolation.axis import Axis, Indices

_SHARE_ON_LINES = 1 / 8
_SHARE_ON_THE_LATTICE = 1 / 25
_FEWEST_ALONG_A_LINE = 8
_MOST_ALONG_A_LINE = 256
_MOST_ON_THE_LATTICE = 400
_SHARE_ON_EDGES = 1 / 20  # at most: only a large box affords a second line along each axis


class Probe(NamedTuple):
    """Every combination of the `chosen` places. `along` is the axis of a line, or None for the lattice."""

    chosen: dict[int, Indices]
    along: int | None


def probes_of(axes: Mapping[int, Axis]) -> list[Probe]:
    """They are drawn at random, but the same each time, so that a sweep can be repeated."""
    random = np.random.default_rng(0)
    points = math.prod(map(len, axes.values()))
    count = int(np.clip(_SHARE_ON_LINES * points / len(axes), _FEWEST_ALONG_A_LINE, _MOST_ALONG_A_LINE))
    probes = []
    for axis, own in axes.items():
        line = own.spread(count)
        through_the_box = {other: random.integers(len(axes[other]), size=1) for other in axes}
        probes.append(Probe(through_the_box | {axis: line}, axis))
        if len(line) * len(axes) <= _SHARE_ON_EDGES * points and len(axes) > 1:
            on_an_edge = {other: axes[other].nodes[random.integers(2, size=1)] for other in axes}
            probes.append(Probe(on_an_edge | {axis: line}, axis))

    on_the_lattice = min(_SHARE_ON_THE_LATTICE * points, _MOST_ON_THE_LATTICE)
    side = max(round(on_the_lattice ** (1 / len(axes))), 2)
    middles = (np.arange(side) + 0.5) / side
    return [*probes, Probe({axis: np.unique((middles * len(own)).astype(np.intp)) for axis, own in axes.items()}, None)]
