"""Angles for which a whole turn changes nothing."""

import math
from typing import Any

import numpy as np
import xarray as xr

TURN = 2 * math.pi


def near(angle: Any, centre: Any = 0.0, turn: Any = TURN) -> Any:
    """The same angle, within half a turn of `centre`. One that lies there already keeps its every digit."""
    return angle - turn * np.rint((angle - centre) / turn)


def around_their_mean(angles: xr.Variable, dim: str) -> xr.Variable:
    """Angles that scatter along `dim`, without the jump of a whole turn among them."""
    directions = xr.Variable(angles.dims, np.exp(1j * angles.values))
    mean = np.angle(directions.sum(dim, keepdims=True).values)
    return angles.copy(data=near(angles.values, mean))
