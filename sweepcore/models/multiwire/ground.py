"""What may lie below y = 0 and be the return: the earth, or a metal plane."""

import math
from dataclasses import replace

import numpy as np

from sweepcore.declaration import Block, Parameter, Values
from sweepcore.declaration.geometry import Ground
from sweepcore.errors import ParameterError
from sweepcore.kernels.jit import Floats
from sweepcore.models import common

_EARTH, _METAL = "earth_resistivity", "plane_conductivity"
EARTH = Parameter(_EARTH, "ohm*m", "resistivity of the earth below y = 0", r"\rho", optional=True, above=0)
PLANE = (
    replace(
        common.conductivity(_METAL, "conductivity of a metal plane below y = 0", r"\sigma_p", "plane_mu_r"),
        default=None,
        optional=True,
    ),
    Parameter(
        "plane_thickness", "m", "plane's thickness, if it is a sheet", "t_p", optional=True, above=0, beside=_METAL,
        quantity="thickness",
    ),
    replace(common.permeability("plane_mu_r", "plane's relative permeability", r"\mu_{r,p}"), beside=_METAL),
)  # fmt: skip
NAMES = tuple(each.name for each in (EARTH, *PLANE))


def is_present(values: Values) -> bool:
    return _EARTH in values or _METAL in values


def name(values: Values) -> str:
    """What lies below y = 0, in a word, or nothing."""
    if _EARTH in values:
        return "earth"
    return "plane" if _METAL in values else ""


def validate(values: Values) -> None:
    if _EARTH in values and _METAL in values:
        raise ParameterError(f"multiwire: give {_EARTH} or {_METAL}, not both; each of them lies below y = 0")
    if not is_present(values):
        return
    given = _EARTH if _EARTH in values else _METAL
    if "shield_radius" in values:
        raise ParameterError(f"multiwire: {given} is refused beside shield_radius; give the shield as a tube")
    if not values["frequency"].all():
        raise ParameterError(f"multiwire: with {given} the frequency must be above 0 Hz, where L is infinite")


def planes(block: Block) -> Floats:
    """Each design's conductivity, thickness and permeability, as the kernels take them."""
    found = np.empty((len(block["wires.x"]), 3))
    found[:, 0] = 1 / block[_EARTH] if _EARTH in block else block.get(_METAL, 0.0)
    found[:, 1], found[:, 2] = block.get("plane_thickness", math.inf), block.get("plane_mu_r", 1.0)
    return found


def drawn(design: Values) -> Ground | None:
    if not is_present(design):
        return None
    return Ground(_METAL in design, float(design.arrays.get("plane_thickness", math.inf)))
