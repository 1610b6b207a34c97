"""The two conductors that the coax models share: their parameters, checks and walls."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from sweepcore.declaration import Block, Entries, Finding, Limit, Method, Parameter, Stage, Values, impossible
from sweepcore.errors import ParameterError
from sweepcore.kernels.coax.walls import Cladding, Layer, clad_wall
from sweepcore.kernels.constants import LIGHT_SPEED
from sweepcore.kernels.jit import Floats
from sweepcore.models import common
from sweepcore.models.materials import TOO_HOT, check_temperature

_EXACT = "S. A. Schelkunoff's solution for coaxial cylinders, Bell System Technical Journal 13, 1934"
TRANSIENT_SOURCE = f"The inverse Laplace transform of {_EXACT}"
SOURCE = f"{_EXACT}. Only the method coufal follows O. Coufal, Inductance of coaxial cable"
LAYERS = ("inner_layers", "shield_layers")
INNER = ("inner_radius", "bore_radius", "conductivity", "mu_r", "inner_layers")
SHIELD_METAL = ("shield_radius", "shield_conductivity", "shield_mu_r", "shield_layers")
SHIELD = (*SHIELD_METAL, "_thickness")

EXACT = Method("exact", "Schelkunoff's Bessel solution")
COUFAL = Method("coufal", "the paper's paired current loops", refuses=LAYERS)

_LAYER = (
    Parameter("thickness", "m", "thickness", "t", minimum=0, quantity="thickness"),
    common.conductivity(),
    common.permeability(),
)
_ROUNDING = 1e-12
_COUFAL_LIMIT = 1e7  # Hz

_WAVEGUIDE = Limit(
    "frequency is above the cutoff of the first waveguide mode, TE11",
    "From about c0 / (π (a + c) √eps_r), a second wave can travel",
)
_BEYOND_COUFAL = Limit(
    f"coufal is stated only up to a frequency of {_COUFAL_LIMIT / 1e6:g} MHz", "The paper goes no higher", ("coufal",)
)
LIMITS = (_WAVEGUIDE, _BEYOND_COUFAL, TOO_HOT)

PARAMETERS = (
    common.INNER_RADIUS,
    common.SHIELD_RADIUS,
    common.SHIELD_THICKNESS,
    Parameter("area_ratio", "1", "shield's area over the inner conductor's", "q", optional=True, above=0),
    Parameter("bore_radius", "m", "inner conductor's bore radius", "b", default=0, minimum=0, quantity="radius"),
    common.conductivity(long_name="inner conductor's conductivity"),
    common.SHIELD_CONDUCTIVITY,
    common.permeability(long_name="inner conductor's relative permeability"),
    common.SHIELD_MU_R,
    Entries("inner_layers", "inner_layer", "inner conductor's layers, from its surface inwards", _LAYER),
    Entries("shield_layers", "shield_layer", "shield's layers, from its inside outwards", _LAYER),
    common.TEMPERATURE,
)


def strands_across(given: Values | Block) -> Any:
    """1, 3, 5, 7 or 9, for a concentric lay of 1, 7, 19, 37 or 61 strands."""
    return np.sqrt((4 * given["strands"] - 1) / 3) if "strands" in given else 1.0


def strand_radius(given: Values | Block) -> Floats:
    return given["inner_radius"] / strands_across(given) if "strands" in given else given["inner_radius"]


def shield_thickness(given: Values | Block) -> Floats:
    if "shield_thickness" in given:
        return given["shield_thickness"]
    a, bore, c = strand_radius(given), given["bore_radius"], given["shield_radius"]
    area = given["area_ratio"] * (a - bore) * (a + bore)
    if "strands" in given:
        area = area * given["strands"]
    return area / (c + np.sqrt(c * c + area))


def _fill_thickness(block: Block) -> None:
    block["_thickness"][...] = shield_thickness(block)


def thickness_stage(values: Values) -> Stage:
    """The thickness of a tube, whether it is given or follows from the areas."""
    reads: tuple[str, ...] = ("shield_thickness",)
    if "area_ratio" in values:
        reads = ("area_ratio", "inner_radius", "bore_radius", "shield_radius")
        if "strands" in values:
            reads += ("strands",)
    return Stage(run=_fill_thickness, per_point=reads, writes=("_thickness",))


def inner_wall(block: Block) -> Floats:
    """The wall of a solid or hollow inner conductor, or of one of its strands."""
    surface, bore = strand_radius(block), block["bore_radius"]
    base = Layer(bore, surface, surface - bore, *block.arrays("conductivity", "mu_r"))
    return clad_wall(base, _cladding(block, "inner_layers"), is_outside=False)


def shield_wall(block: Block) -> Floats:
    """The wall of a tube, or of one of a braid's wires."""
    metal, cladding = block.arrays("shield_conductivity", "shield_mu_r"), _cladding(block, "shield_layers")
    if (wire := block.get("braid_wire_radius")) is not None:
        return clad_wall(Layer(np.zeros_like(wire), wire, wire, *metal), cladding, is_outside=False)
    surface, thickness = block["shield_radius"], block["_thickness"]
    return clad_wall(Layer(surface + thickness, surface, thickness, *metal), cladding, is_outside=True)


def _cladding(block: Block, name: str) -> list[Cladding]:
    thickness, conductivity, mu_r = (block[f"{name}.{field.name}"].T for field in _LAYER)
    return list(map(Cladding, thickness, conductivity, mu_r))


def validate(values: Values) -> None:
    if ("shield_thickness" in values) == ("area_ratio" in values):
        raise ParameterError("give either shield_thickness or area_ratio, and not both")
    common.warn_of_thick_shield(values)


def check(values: Values) -> Iterator[Finding]:
    yield from check_temperature(values)
    a, bore = values["inner_radius"], values["bore_radius"]
    yield impossible(a > values["shield_radius"], "inner_radius exceeds shield_radius")
    yield impossible(bore >= a, "bore_radius is not below inner_radius")
    for name in LAYERS:
        if name in values:
            if name == "inner_layers":
                room = strand_radius(values) - bore
            else:
                room = values["braid_wire_radius"] if "braid_wire_radius" in values else shield_thickness(values)
            total = sum(layer["thickness"] for layer in values.entries(name))
            yield impossible(total > room * (1 + _ROUNDING), f"{name} are thicker than their conductor")


def check_at_frequency(values: Values, non_magnetic: tuple[str, ...] = ("coufal",)) -> Iterator[Finding]:
    yield from check(values)
    magnetic = (values["mu_r"] != 1) | (values["shield_mu_r"] != 1)
    yield impossible(magnetic, "only method exact takes a mu_r or shield_mu_r other than 1", non_magnetic)
    frequency, index = values["frequency"], np.sqrt(values["eps_r"]) if "eps_r" in values else 1
    cutoff = LIGHT_SPEED / (np.pi * (values["inner_radius"] + values["shield_radius"]) * index)
    if frequency.max() > cutoff.min():  # which spares most grids a pass over every point
        yield _WAVEGUIDE.passed(frequency > cutoff)
    yield _BEYOND_COUFAL.passed(frequency > _COUFAL_LIMIT)
