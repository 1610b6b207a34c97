"""The limits that the materials' values bring to a model."""

import math
from collections.abc import Iterator

import numpy as np

from sweepcore.declaration import Finding, Limit, Values
from sweepcore.inputs.display import readable
from sweepcore.inputs.materials import INSULATORS, LINEAR_RANGE
from sweepcore.kernels.jit import Floats

TOO_HOT = Limit(
    "resistivity is linear in temperature only from {:g} to {:g} degC".format(*LINEAR_RANGE),
    "The linear law is extrapolated",
)


def _names_in(band: tuple[float, float]) -> list[str]:
    return [name for name, insulator in INSULATORS.items() if insulator.band == band]


def _limit_of(band: tuple[float, float]) -> Limit:
    low, high = (readable(end, {"units": "Hz"}, digits=3) for end in band)
    cause = f"the values of {', '.join(_names_in(band))} hold only from {low} to {high}"
    return Limit(cause, "Give the permittivity and the loss tangent at your frequency", affects=("capacitance",))


_BANDS = {each.band: _limit_of(each.band) for each in INSULATORS.values() if math.isfinite(each.band[1])}
INSULATOR_LIMITS = tuple(_BANDS.values())


def check_temperature(values: Values) -> Iterator[Finding]:
    if "temperature" in values:
        yield TOO_HOT.passed((values["temperature"] < LINEAR_RANGE[0]) | (values["temperature"] > LINEAR_RANGE[1]))


def check_insulators(values: Values) -> Iterator[Finding]:
    """A causal dielectric takes a name's values at its `dielectric_frequency`, and any other at every frequency."""
    if not values.insulators:
        return
    frequency: Floats = values["dielectric_frequency" if "dielectric_frequency" in values else "frequency"]
    for (low, high), limit in _BANDS.items():
        if (is_outside := (frequency < low) | (frequency > high)).any():
            is_named = np.zeros((), bool)
            for array in values.insulators:
                is_named = is_named | np.isin(values[array], _names_in((low, high)))
            yield limit.passed(is_named & is_outside)
