"""What a cable may be: inputs that go together, conductors that fit, and the rough cost of solving it."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sweepcore.declaration import Cost, Finding, Values, impossible
from sweepcore.declaration.circuit import GROUND
from sweepcore.errors import ParameterError, warn
from sweepcore.inputs.materials import METALS
from sweepcore.kernels.jit import Floats
from sweepcore.kernels.multiwire.gaps import CONTACT, narrowest_gaps
from sweepcore.kernels.multiwire.geometry import MOST_TERMS
from sweepcore.models import common, phases
from sweepcore.models.lines import ends
from sweepcore.models.multiwire import contacts, doubts, ground, limits, rated, wiring

_ORDERS_AT_CONTACT = 50  # about what jackets and strands take


def validate(values: Values) -> None:
    if ("shield_radius" in values) != ("shield_thickness" in values):
        raise ParameterError("multiwire: a shield needs both shield_radius and shield_thickness")
    circuit = wiring.circuit(values)
    if not circuit.surroundings and len(values.lists["wires"]) < 2:
        raise ParameterError("multiwire: with no shield_radius the last wire is the return, so wires needs two or more")
    if not circuit.row_count:
        raise ParameterError(
            "multiwire: every wire is joined to the return or carries no current; give at least one another phase"
        )
    for number, wire in enumerate(values.lists["wires"], 1):
        if ("insulation_thickness" in wire) != ("insulation_eps_r" in wire):
            raise ParameterError(f"multiwire: wire {number} needs both insulation_thickness and insulation_eps_r")
    ground.validate(values)
    rated.validate(values)
    usual = {"shield_conductivity": METALS["copper"].conductivity, "shield_mu_r": 1}  # which every result records
    metal = [name for name in usual if name not in values.defaulted and (values[name] != usual[name]).any()]
    if metal and "shield_radius" not in values:
        warn(f"multiwire: {metal[0]} has no effect without a shield; give shield_radius and shield_thickness too")
    ends.validate(values, circuit.row_count)
    ends.warn_of_ends_by_conductor(values, circuit)
    common.warn_of_thick_shield(values)
    phases.warn_of_lookalikes(circuit.labels, "wires", GROUND)
    doubts.warn_of_joined_idle_wires(wiring.phases_of(values))


def _narrowest(circles: contacts.Circles, radius: Floats) -> list[Any]:
    """What `narrowest_gaps` gives, in the shape of the cross-sections."""
    shield = circles.shield
    x, y, radius, bore = (each.reshape(-1, radius.shape[-1]) for each in (circles.x, circles.y, radius, circles.bore))
    return [result.reshape(shield.shape) for result in narrowest_gaps(x, y, radius, bore, shield.ravel())]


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
    circles = contacts.circles_of(values)
    named: NDArray[np.bool_] = np.zeros((), bool)
    for jackets in (False, True) if "wires.insulation_thickness" in values else (False,):
        radius = circles.outer if jackets else circles.radius
        gap, first, second = _narrowest(circles, radius)
        clash = np.asarray((gap < -CONTACT) & ~named)  # an overlap of the metals is named once, and as that
        named = clash
        if not clash.any():
            continue
        for one, other in sorted(set(zip(first[clash].tolist(), second[clash].tolist(), strict=True))):
            where, overlap = clash & (first == one) & (second == other), -gap * radius[..., [one, other]].max(axis=-1)
            yield impossible(where, _clash(values, one, other, jackets), overlap=overlap)
    for number, wire in enumerate(values.entries("wires"), 1):
        if "bore_radius" in wire:
            yield impossible(
                wire["bore_radius"] >= wire["radius"], f"wire {number}'s bore_radius is not below its radius"
            )
        if ground.is_present(values):
            outer = wire["radius"] + wire.get("insulation_thickness", 0)
            height = abs(wire["y"]) if "earth_resistivity" in values else wire["y"]
            fault = (
                "crosses the earth's surface" if "earth_resistivity" in values else "reaches below the plane at y = 0"
            )
            yield impossible(height < outer * (1 - CONTACT), f"wire {number} {fault}", overlap=outer - height)
    yield from rated.check(values)
    yield from limits.check(values, circles, gap)
    yield from ends.check_at_frequency(values, wiring.circuit(values).row_count)


class Costs(NamedTuple):
    impedance: Cost
    capacitance: Cost


def costs(values: Values) -> Costs:
    """From the number of terms that the first and the last cross-section may need."""
    wires, arrays = values.lists["wires"], values.arrays
    keys = contacts.FIELDS
    x, y, radius, bore, jacket = np.array(
        [[[arrays[wire[key]].item(end) if key in wire else 0.0 for wire in wires] for end in (0, -1)] for key in keys]
    )
    shield = np.array([arrays["shield_radius"].item(end) if "shield_radius" in arrays else 0.0 for end in (0, -1)])

    def solution_and_setup(radius: Floats) -> tuple[float, float]:
        gap = min(narrowest_gaps(x, y, radius, bore, shield)[0].tolist())
        if ground.is_present(values):
            gap = min(gap, float(np.where(y > 0, 2 * (y / radius - 1), np.inf).min()))
        # Orders go as one over the root of the gap. Coupling them costs their square, and factoring their cube.
        terms = min(len(wires) * min(2 + 8 / math.sqrt(max(gap, CONTACT)), _ORDERS_AT_CONTACT), MOST_TERMS)
        integrals = 3e3 * len(wires) * (len(wires) + 1) if ground.is_present(values) else 0
        return 1e3 + integrals + 15 * terms**2 + 0.3 * terms**3, 5e3 + 20 * terms**2

    of_metals = solution_and_setup(radius)
    of_jackets = solution_and_setup(radius + jacket) if "wires.insulation_thickness" in values else of_metals
    return Costs(Cost(*of_metals), Cost(point=10, row=sum(of_jackets)))
