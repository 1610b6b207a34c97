"""The limits that the materials' values bring to a model."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from sweepcore.declaration import Finding, Limit, Values, impossible
from sweepcore.inputs.display import readable
from sweepcore.inputs.materials import INSULATORS, LINEAR_RANGE
from sweepcore.kernels.dielectric import RELAXATION_BAND, causal_permittivity
from sweepcore.kernels.jit import Floats

CAPACITANCES = ("capacitance", "_stated_capacitance", "_tied_capacitance")  # the results that a dielectric bears on
TOO_HOT = Limit(
    "resistivity is linear in temperature only from {:g} to {:g} degC".format(*LINEAR_RANGE),
    "The linear law is extrapolated",
)


def _names_in(band: tuple[float, float]) -> list[str]:
    return [name for name, insulator in INSULATORS.items() if insulator.band == band]


def _limit_of(band: tuple[float, float]) -> Limit:
    low, high = (readable(end, {"units": "Hz"}, digits=3) for end in band)
    cause = f"the values of {', '.join(_names_in(band))} hold only from {low} to {high}"
    return Limit(cause, "Give the permittivity and the loss tangent at your frequency", affects=CAPACITANCES)


_BANDS = {each.band: _limit_of(each.band) for each in INSULATORS.values() if math.isfinite(each.band[1])}
_OUT_OF_BAND = Limit(
    "dielectric_frequency lies outside 1 kHz to 1 THz", "The causal dielectric relaxes only in that band"
)
_TOO_LOSSY = Limit(
    "loss_tangent is too large for a causal dielectric: eps_r falls below 1 at last", "No real material does that"
)
DIELECTRIC_LIMITS = (_OUT_OF_BAND, _TOO_LOSSY, *_BANDS.values())


def check_temperature(values: Values) -> Iterator[Finding]:
    if "temperature" in values:
        yield TOO_HOT.passed((values["temperature"] < LINEAR_RANGE[0]) | (values["temperature"] > LINEAR_RANGE[1]))


def check_dielectrics(values: Values, dielectrics: Iterable[tuple[str, str]]) -> Iterator[Finding]:
    """`dielectrics`: the names of each permittivity and its loss tangent."""
    yield from _check_names(values)
    if "dielectric_frequency" not in values:
        return
    stated = values["dielectric_frequency"]
    yield _OUT_OF_BAND.passed((stated < RELAXATION_BAND[0]) | (stated > RELAXATION_BAND[1]))
    is_too_lossy = np.zeros((), bool)
    for eps_r, loss_tangent in dielectrics:
        dielectric = values[eps_r], values[loss_tangent], stated
        least = causal_permittivity(1e3 * RELAXATION_BAND[1], *dielectric).real
        is_too_lossy = is_too_lossy | (least < 1)
        if (least <= 0).any():
            is_negative = causal_permittivity(values["frequency"], *dielectric).real <= 0
            yield impossible(is_negative, "the causal permittivity is not above 0")
    yield _TOO_LOSSY.passed(is_too_lossy)


def _check_names(values: Values) -> Iterator[Finding]:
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
