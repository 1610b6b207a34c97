"""Where the solution of a cable holds."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from sweepcore.declaration import Finding, Limit, Values
from sweepcore.declaration.circuit import RETURN
from sweepcore.kernels.constants import EPS0, LIGHT_SPEED
from sweepcore.kernels.jit import Floats
from sweepcore.kernels.multiwire.gaps import find_parents
from sweepcore.kernels.multiwire.soil import Overhead, attenuation_error
from sweepcore.kernels.tubes import skin_depth
from sweepcore.models import common, materials
from sweepcore.models.lines import ends
from sweepcore.models.multiwire import ground, rated, wiring
from sweepcore.models.multiwire.contacts import Circles

_KANE_GAP = 0.5  # radii
_HIGHEST_FREQUENCY = 1e9
_SOIL_EPS_R = 10  # typical of moist soil
_BURIED_DEPTHS = 0.04  # a buried cable's radius, in skin depths of the earth
_BURIED_JACKET = 0.002  # ωCρ
_SOIL_ERROR = 0.02
_SOIL_MARGIN = 0.9  # since that error is estimated for each wire alone
_SURELY_CONDUCTING = 1e-5  # ωε0ρ, below which that error is under 0.5% for any wire


def _unconverged(matrix: str) -> Limit:
    cause = f"the {matrix} missed the tolerance, as conductors are too close or too unequal for the size limit"
    return Limit(cause, "The solution stops at 2,400 harmonics over all wires, or 50,000 in the shield")


IMPEDANCE_MISSED = _unconverged("impedance")
CAPACITANCE_MISSED = _unconverged("capacitance")
TOUCHING = Limit(
    "conductors touch, so the capacitance does not converge and is NaN",
    "Two phases within 1e-6 radii of each other count as insulated, so R and L still hold",
)
BARE_IN_EARTH = Limit(
    "a bare buried wire has infinite capacitance and conductance", "For C the earth conducts perfectly"
)
_FAST = Limit(f"frequency is above {_HIGHEST_FREQUENCY / 1e9:g} GHz", "The solution was not checked beyond that")
_WAVEGUIDE = Limit("the shield's circumference is over a wavelength", "Waveguide modes may travel in it")
_KANE = Limit(f"kane needs gaps of at least {_KANE_GAP} wire radii; use exact", "One scattering is too few", ("kane",))
_DISPLACEMENT = Limit(
    "the earth's displacement current, which is left out, may exceed a tenth of its current",
    f"That is for soil with a relative permittivity of {_SOIL_EPS_R}",
)
_THICK_IN_EARTH = Limit(
    f"a buried cable's radius is over {_BURIED_DEPTHS} skin depths of the earth",
    "The earth sees it as a line current. R is 2% high there, 24% at 0.7 skin depths, and negative from about 3",
    affects=("resistance", "_tied_resistance", "_series"),
)
_LEAKY_JACKET = Limit(
    f"a buried jacket has ωCρ over {_BURIED_JACKET}, so the earth's resistance in series with it counts",
    "That resistance is left out. The attenuation is 2% low there, and 41% low at 0.1",
    affects=materials.CAPACITANCES,
)
_LOSSY_SOIL = Limit(
    f"the earth's resistance to a wire's electric field, which is left out, adds over {_SOIL_ERROR:.0%} to its loss",
    f"That is for soil with a relative permittivity of {_SOIL_EPS_R}. The attenuation is too low, by 10 to 40% at ten "
    "times the frequency",
    affects=materials.CAPACITANCES,
)
UNTIED = Limit(
    "wires that are joined or earthed only at the ends are taken as joined all along, and the line is so long that "
    "this may be 2% off",
    "That is so in a line with a bend, for a bare idle wire that touches the earth or other metal, and for a step "
    "that lasts too many rise times",
)
DISPERSION_MISSED = Limit(
    "the dielectrics' change with frequency missed the tolerance",
    "A loss tangent is too large for the series to follow",
)
OF_THE_FIELD = (_FAST, common.RADIATING, _WAVEGUIDE, _DISPLACEMENT)
OF_THE_IMPEDANCE = (IMPEDANCE_MISSED, _THICK_IN_EARTH, rated.GMR_TOO_FAST, rated.NO_METAL)
_OF_THE_CAPACITANCE = (CAPACITANCE_MISSED, TOUCHING, _LEAKY_JACKET, _LOSSY_SOIL, BARE_IN_EARTH)
LIMITS = (
    *OF_THE_FIELD,
    *OF_THE_IMPEDANCE,
    materials.TOO_HOT,
    *_OF_THE_CAPACITANCE,
    *materials.DIELECTRIC_LIMITS,
    DISPERSION_MISSED,
    _KANE,
    ends.LONG_BEND,
    ends.UNSTATED_END,
    UNTIED,
)


def check(values: Values, circles: Circles, gap: Floats) -> Iterator[Finding]:
    """`gap` is the narrowest of each cross-section, in radii."""
    frequency = values["frequency"]
    yield _FAST.passed(frequency > _HIGHEST_FREQUENCY)
    yield _KANE.passed(gap < _KANE_GAP)
    if "shield_radius" in values:
        cutoff = LIGHT_SPEED / (2 * math.pi * values["shield_radius"] * np.sqrt(values["eps_r"]))
        yield _WAVEGUIDE.passed(frequency > cutoff)
    else:
        yield common.check_span(_span(circles, ground.is_present(values)), frequency, values["eps_r"])
    if "earth_resistivity" in values:
        yield from _check_earth(values, circles)
    yield from materials.check_temperature(values)
    yield from materials.check_dielectrics(values, _dielectrics(values))


def _dielectrics(values: Values) -> Iterator[tuple[str, str]]:
    yield "eps_r", "loss_tangent"
    for wire in values.lists["wires"]:
        for part in ("insulation", "bore"):
            if f"{part}_eps_r" in wire or f"{part}_loss_tangent" in wire:
                yield wire.get(f"{part}_eps_r", "eps_r"), wire.get(f"{part}_loss_tangent", "loss_tangent")


def _span(circles: Circles, has_images: bool) -> Floats:
    """The wider side of the box around the wires' centres, and around their images below y = 0."""
    height = 2 * circles.y.max(axis=-1) if has_images else np.ptp(circles.y, axis=-1)
    return np.maximum(np.ptp(circles.x, axis=-1), height)


def _check_earth(values: Values, circles: Circles) -> Iterator[Finding]:
    frequency, resistivity = values["frequency"], values["earth_resistivity"]
    yield _DISPLACEMENT.passed(2 * math.pi * frequency * EPS0 * _SOIL_EPS_R * resistivity > 0.1)
    # Along a line, waves travel on the idle wires too.
    circuit = wiring.circuit(values)
    levels = circuit.groups if "length" in values else wiring.levels(circuit)
    is_live = _is_outermost(circles) & (np.array(levels) != RETURN)
    is_buried = circles.y < 0

    yield _LOSSY_SOIL.passed(_soil_error(values, circles, is_live & ~is_buried) > _SOIL_MARGIN * _SOIL_ERROR)
    if not is_buried.any():
        return
    thickest = np.where(is_buried, circles.outer, 0).max(axis=-1)
    yield _THICK_IN_EARTH.passed(thickest > _BURIED_DEPTHS * skin_depth(frequency, 1 / resistivity))

    is_exposed = is_buried & is_live & (circles.outer > circles.radius)
    capacitance: Any = 0.0
    for index, wire in enumerate(values.entries("wires")):
        if "insulation_eps_r" in wire:
            own = 2 * math.pi * EPS0 * wire["insulation_eps_r"] / np.log(circles.outer / circles.radius)[..., index]
            capacitance = np.maximum(capacitance, np.where(is_exposed[..., index], own, 0))
    yield _LEAKY_JACKET.passed(2 * math.pi * frequency * capacitance * resistivity > _BURIED_JACKET)


def _soil_error(values: Values, circles: Circles, is_overhead: Any) -> Any:
    """The greatest share of any overhead wire's attenuation that is lost, where all the wires carry the current."""
    frequency, resistivity = values["frequency"], values["earth_resistivity"]
    worst: Any = 0.0
    if 2 * math.pi * frequency.max() * EPS0 * resistivity.max() < _SURELY_CONDUCTING:
        return worst
    for index, wire in enumerate(values.entries("wires")):
        if not is_overhead[..., index].any():
            continue
        height, radius, outer = (size[..., index] for size in (circles.y, circles.radius, circles.outer))
        in_jacket = np.log(outer / radius) / wire.get("insulation_eps_r", 1)
        potential = np.arccosh(np.maximum(height / outer, 1)) / values["eps_r"] + in_jacket
        depth = np.minimum(skin_depth(frequency, wire["conductivity"]), radius / 2)
        resistance = 1 / (wire["conductivity"] * 2 * math.pi * radius * depth * is_overhead.sum(axis=-1))
        error = attenuation_error(frequency, resistivity, _SOIL_EPS_R, Overhead(height, radius, resistance, potential))
        worst = np.fmax(worst, np.where(is_overhead[..., index], error, 0))
    return worst


def _is_outermost(circles: Circles) -> Any:
    count = circles.x.shape[-1]
    x, y, radius, bore = (np.pad(each.reshape(-1, count), ((0, 0), (0, 1))) for each in circles[:4])
    parent = np.empty(x.shape, np.int64)
    find_parents(x, y, radius, bore, parent)
    return (parent[:, :count] == count).reshape(circles.x.shape)
