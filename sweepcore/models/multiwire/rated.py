"""A conductor as power tables rate it: by its resistance, its geometric mean radius and the area of its metal."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from sweepcore.declaration import Finding, Limit, Parameter, Values, impossible
from sweepcore.errors import ParameterError, warn

FIELDS = (
    Parameter("area", "m^2", "area of the metal", "A", optional=True, above=0, quantity="area", partner="conductivity"),
    Parameter(
        "dc_resistance", "ohm/m", "resistance at 0 Hz and 20 degC", "R_0", optional=True, above=0, quantity="rating",
        partner="conductivity",
    ),
    Parameter("gmr", "m", "geometric mean radius", "r_g", optional=True, above=0),
)  # fmt: skip
_ROUNDING = 1.03  # by which a nominal area may exceed that of a rounded diameter
_METALS = (3e5, 6.5e7)  # S/m: from below a heating wire's conductivity to above silver's
_POWER_FREQUENCY = 3e3
GMR_TOO_FAST = Limit(
    f"gmr is meant for power frequencies and their harmonics, up to {_POWER_FREQUENCY / 1e3:g} kHz",
    "It scales the internal reactance, which higher up is that of the surface alone",
    affects=("inductance", "_tied_inductance", "_series"),
)
NO_METAL = Limit(
    "dc_resistance and the wire's size give a conductivity that no metal has; a bare number is in ohm/m",
    "That is below 0.3 MS/m or above 65 MS/m",
)


def implied(wire: Mapping[str, Any]) -> dict[str, Any]:
    if "radius" in wire or "area" not in wire:
        return {}
    return {"radius": np.sqrt(wire["area"] / math.pi + wire.get("bore_radius", 0) ** 2)}


def _outline(wire: Mapping[str, Any]) -> Any:
    """The area in m² that the kernels take as metal. A bore that is too wide is found impossible elsewhere."""
    return np.maximum(math.pi * (wire["radius"] ** 2 - wire.get("bore_radius", 0) ** 2), 1e-30)


def effective(wire: Mapping[str, Any]) -> dict[str, Any]:
    """The conductivity with which the whole outline has the wire's resistance."""
    if "dc_resistance" in wire:
        return {"conductivity": 1 / (wire["dc_resistance"] * _outline(wire))}
    if "area" in wire:
        return {"conductivity": wire["conductivity"] * (wire["area"] / _outline(wire))}
    return {}


def internal_share(radius: Any, gmr: Any) -> Any:
    """The internal reactance over a solid wire's, whose gmr is exp(-1/4) radii. NaN stands for no gmr."""
    return np.where(np.isnan(gmr), 1.0, 4 * np.log(radius / gmr))


def validate(values: Values) -> None:
    for number, (names, wire) in enumerate(zip(values.lists["wires"], values.entries("wires"), strict=True), 1):
        if "gmr" not in wire:
            continue
        if "bore_radius" in wire:
            raise ParameterError(f"multiwire: wire {number} takes gmr or bore_radius, not both")
        if names["mu_r"] not in values.defaulted and (wire["mu_r"] != 1).any():
            warn(f"multiwire: wire {number}'s gmr already counts the steel in it, and its mu_r counts that again")


def check(values: Values) -> Iterator[Finding]:
    is_odd: Any = False
    for number, wire in enumerate(values.entries("wires"), 1):
        if "area" in wire:
            yield impossible(wire["area"] > _ROUNDING * _outline(wire), f"wire {number}'s area exceeds its outline")
        if "gmr" in wire:
            yield impossible(wire["gmr"] > wire["radius"], f"wire {number}'s gmr exceeds its radius")
        if "dc_resistance" in wire:
            conductivity = 1 / (wire["dc_resistance"] * (wire["area"] if "area" in wire else _outline(wire)))
            is_odd = is_odd | (conductivity < _METALS[0]) | (conductivity > _METALS[1])
    yield NO_METAL.passed(is_odd)
    if "wires.gmr" in values:
        yield GMR_TOO_FAST.passed(values["frequency"] > _POWER_FREQUENCY)
