"""The conductors of one design, as a model hands them to a drawing. All sizes are in m."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from sweepcore.declaration.circuit import Circuit
from sweepcore.kernels.jit import Floats


class Disc(NamedTuple):
    """A round conductor. Number 0 goes unnumbered."""

    x: float
    y: float
    radius: float
    bore: float = 0.0
    jacket: float = 0.0  # its thickness
    number: int = 0


class Rectangle(NamedTuple):
    x: float  # of the centre
    y: float
    width: float
    height: float
    number: int = 0


class Ground(NamedTuple):
    """What lies below y = 0."""

    is_metal: bool = False
    thickness: float = math.inf


class Section(NamedTuple):
    discs: Sequence[Disc] = ()
    rectangles: Sequence[Rectangle] = ()
    ground: Ground | None = None
    circuit: Circuit | None = None  # of the numbered conductors


class Route(NamedTuple):
    wires: Sequence[Floats]  # polylines, each (n, 3)
    points: Floats  # the (n, 3) corners that the user gave, if any
    faulty: Sequence[int] = ()  # the indices of the points between which no wires can be laid
    note: str = ""
