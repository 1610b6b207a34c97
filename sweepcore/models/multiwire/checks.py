"""What a cable may be: inputs that go together, conductors that fit, and the rough cost of solving it."""

import math
from collections.abc import Iterator
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from sweepcore.declaration import Cost, Finding, Values, doubtful, impossible
from sweepcore.errors import ParameterError, warn
from sweepcore.kernels.constants import EPS0
from sweepcore.kernels.jit import Floats
from sweepcore.kernels.multiwire.gaps import CONTACT, narrowest_gaps
from sweepcore.kernels.multiwire.geometry import MOST_TERMS
from sweepcore.models import phases
from sweepcore.models.multiwire import wiring

_ORDERS_AT_CONTACT = 50  # about what jackets and strands take
_KANE_GAP = 0.5  # radii
_HIGHEST_FREQUENCY = 1e9
_SOIL_EPS_R = 10  # typical of moist soil


def validate(values: Values) -> None:
    if ("shield_radius" in values) != ("shield_thickness" in values):
        raise ParameterError("multiwire: a shield needs both shield_radius and shield_thickness")
    if "shield_radius" not in values and "earth_resistivity" not in values and len(values.lists["wires"]) < 2:
        raise ParameterError("multiwire: with no shield_radius the last wire is the return, so wires needs two or more")
    if not wiring.row_count(values):
        raise ParameterError("multiwire: every wire is joined to the return; give at least one another phase")
    for number, wire in enumerate(values.lists["wires"], 1):
        if ("insulation_thickness" in wire) != ("insulation_eps_r" in wire):
            raise ParameterError(f"multiwire: wire {number} needs both insulation_thickness and insulation_eps_r")
    if "earth_resistivity" in values and "shield_radius" in values:
        raise ParameterError("multiwire: earth_resistivity is refused beside shield_radius; give the shield as a tube")
    if "earth_resistivity" in values and not values["frequency"].all():
        raise ParameterError("multiwire: with earth_resistivity the frequency must be above 0 Hz, where L is infinite")
    metal = [name for name in ("shield_conductivity", "shield_mu_r") if name not in values.defaulted]
    if metal and "shield_radius" not in values:
        warn(f"multiwire: {metal[0]} has no effect without a shield; give shield_radius and shield_thickness too")
    phases.warn_of_lookalikes(phases.phase_labels(values, "wires"), "wires", wiring.GROUND)


def _geometry(values: Values, jackets: bool = False) -> tuple[tuple[int, ...], list[Floats]]:
    """The shape of the cross-sections' grid, and their x, y, radius, bore and shield radius as a kernel takes them."""
    wires, absent = values.entries("wires"), np.zeros(())
    fields: list[list[Any]] = [[wire.get(key, absent) for wire in wires] for key in ("x", "y", "radius", "bore_radius")]
    if jackets:
        fields[2] = [wire["radius"] + wire.get("insulation_thickness", 0) for wire in wires]
    shield = values.arrays.get("shield_radius", absent)
    shape = np.broadcast_shapes(shield.shape, *{array.shape for field in fields for array in field})
    stacked = np.empty((4, *shape, len(wires)))
    for target, field in zip(stacked, fields, strict=True):
        for wire, array in enumerate(field):
            target[..., wire] = array
    return shape, [*stacked.reshape(4, -1, len(wires)), np.full(shape, shield).ravel()]


def _clash(values: Values, one: int, other: int, jackets: bool) -> str:
    """What overlaps, from the two indices that `narrowest_gaps` gives."""
    part = "the jacket of wire" if jackets else "wire"
    if one == other:
        return f"{part} {one + 1} reaches outside shield_radius"
    for wire, tube in ((one, other), (other, one)):
        if "bore_radius" in values.lists["wires"][tube]:
            return f"{part} {wire + 1} cuts the {'wall or jacket' if jackets else 'wall'} of wire {tube + 1}"
    return f"{'the jackets of wires' if jackets else 'wires'} {one + 1} and {other + 1} overlap"


def check(values: Values) -> Iterator[Finding]:
    named: NDArray[np.bool_] = np.zeros((), bool)
    for jackets in (False, True) if "wires.insulation_thickness" in values else (False,):
        shape, geometry = _geometry(values, jackets)
        gap, first, second = (cast(Any, result).reshape(shape) for result in narrowest_gaps(*geometry))
        clash = np.asarray((gap < -CONTACT) & ~named)  # an overlap of the metals is named once, and as that
        named = clash
        if not clash.any():
            continue
        first, second = np.broadcast_to(first, clash.shape), np.broadcast_to(second, clash.shape)
        for one, other in sorted(set(zip(first[clash].tolist(), second[clash].tolist(), strict=True))):
            yield impossible(clash & (first == one) & (second == other), _clash(values, one, other, jackets))
    for number, wire in enumerate(values.entries("wires"), 1):
        if "bore_radius" in wire:
            yield impossible(
                wire["bore_radius"] >= wire["radius"], f"wire {number}'s bore_radius is not below its radius"
            )
        if "earth_resistivity" in values:
            outer = wire["radius"] + wire.get("insulation_thickness", 0)
            yield impossible(abs(wire["y"]) < outer * (1 - CONTACT), f"wire {number} crosses the earth's surface")
    if "earth_resistivity" in values:
        share = 2 * math.pi * values["frequency"] * EPS0 * _SOIL_EPS_R * values["earth_resistivity"]
        yield doubtful(
            share > 0.1, "the earth's displacement current, which is left out, may exceed a tenth of its current"
        )
    yield doubtful(gap < _KANE_GAP, f"kane needs gaps of at least {_KANE_GAP} wire radii; use exact", ("kane",))
    yield doubtful(values["frequency"] > _HIGHEST_FREQUENCY, "frequency is above 1 GHz")


def cost(values: Values, per_point: bool) -> Cost:
    """From the number of terms that the first and the last cross-section may need."""
    wires, arrays = values.lists["wires"], values.arrays
    keys = ("x", "y", "radius", "bore_radius", "insulation_thickness")
    x, y, radius, bore, jacket = np.array(
        [[[arrays[wire[key]].item(end) if key in wire else 0.0 for wire in wires] for end in (0, -1)] for key in keys]
    )
    shield = np.array([arrays["shield_radius"].item(end) if "shield_radius" in arrays else 0.0 for end in (0, -1)])
    gap = min(narrowest_gaps(x, y, radius if per_point else radius + jacket, bore, shield)[0].tolist())
    # Orders go as one over the root of the gap. Coupling them costs their square, and factoring their cube.
    terms = min(len(wires) * min(2 + 8 / math.sqrt(max(gap, CONTACT)), _ORDERS_AT_CONTACT), MOST_TERMS)
    solve, setup = 1e3 + 15 * terms**2 + 0.3 * terms**3, 5e3 + 20 * terms**2
    return Cost(point=solve, row=setup) if per_point else Cost(point=10, row=solve + setup)
