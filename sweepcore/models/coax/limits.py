"""Where the formulas of `coax` hold: those for strands, a braid, roughness and the dielectric, and the handbooks'."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from sweepcore.declaration import Finding, Limit, Values, impossible
from sweepcore.kernels.tubes import skin_depth
from sweepcore.models import materials
from sweepcore.models.coax import conductors
from sweepcore.models.lines import ends

_STRAND_CLEARANCE = 1.5  # the shield's radius over that of the strands
_LEAST_COVERAGE = 0.8
_STEEPEST_BRAID = 60  # degrees
_BRAID_SHARE = 0.25  # of the shield's radius
_ROUGH_DEPTHS = 10  # skin depths
_ROUGH_SHARE = 0.1  # of a surface's radius
HANDBOOK_HIGH = 1e6  # Hz, from which the handbook leaves out the wire's internal inductance
_HANDBOOK_SHIELD = 0.1  # the most that its flux in the shield may be of that in the gap
_STRATTON_DEPTHS = 3  # skin depths that each conductor must be thick


def _magnetic(what: str) -> Limit:
    return Limit(f"the skin depth is over twice the cladding of magnetic {what}", "Their resistance may be 40% off")


_MAGNETIC_STRANDS, _MAGNETIC_BRAID = _magnetic("strands"), _magnetic("braid wires")
_CLOSE_SHIELD = Limit(
    f"shield_radius is below {_STRAND_CLEARANCE} times the radius over the strands",
    "The resistance may be up to 17% low; `multiwire` solves such strands exactly",
)
_SPARSE = Limit(f"braid_coverage is below {_LEAST_COVERAGE}", "The loss through the braid's holes is left out")
_STEEP = Limit(
    f"braid_angle is over {_STEEPEST_BRAID}° from the axis",
    "The capacitance comes out too low, and the inductance high",
)
_COARSE = Limit(
    f"braid_wire_radius is over {_BRAID_SHARE} times shield_radius",
    "The braid is no longer flat on the scale of its wires. A bare number is in metres, and not a gauge",
)
_ROUGH = {
    prefix: (
        Limit(f"{prefix}roughness is over {_ROUGH_DEPTHS} skin depths", "Its fit is 3.4% off there, and worse beyond"),
        Limit(
            f"{prefix}roughness is over a tenth of its surface's radius", "The surface is no longer flat on that scale"
        ),
    )
    for prefix in ("", "shield_")
}
_HANDBOOK_WALL = Limit(
    "handbook needs a thin shield and no bore_radius",
    "A shield is thin while ln(1 + t/c) is below a tenth of ln(c/a)",
    ("handbook",),
)
_HANDBOOK_FORM = Limit(
    "handbook's form for this frequency does not suit the skin depth",
    "The inner radius must be under 2 skin depths below 1 MHz, and over 10 from there on",
    ("handbook",),
)
_STRATTON_THIN = Limit(
    f"stratton needs conductors at least {_STRATTON_DEPTHS} skin depths thick",
    "Its internal inductance is too high",
    ("stratton",),
)
_STRATTON_METALS = Limit(
    "stratton takes shield_conductivity to equal conductivity", "It has one skin depth for both", ("stratton",)
)

BUILT_LIMITS = (
    *(_CLOSE_SHIELD, _MAGNETIC_STRANDS, _SPARSE, _STEEP, _COARSE, _MAGNETIC_BRAID),
    *(*_ROUGH[""], *_ROUGH["shield_"]),
)
LIMITS = (
    *conductors.LIMITS,
    *BUILT_LIMITS,
    ends.LONG_BEND,
    *materials.DIELECTRIC_LIMITS,
    *(_HANDBOOK_WALL, _HANDBOOK_FORM, _STRATTON_THIN, _STRATTON_METALS),
)


def check(values: Values) -> Iterator[Finding]:
    yield from conductors.check_at_frequency(values, ("coufal", "handbook", "stratton"))
    yield from _check_conductors(values)
    yield from materials.check_dielectrics(values, [("eps_r", "loss_tangent")])
    yield from _check_handbooks(values)
    yield from ends.check_at_frequency(values, rows=1)


def _check_conductors(values: Values) -> Iterator[Finding]:
    shield = values["shield_radius"]
    if "strands" in values:
        stranded = values["strands"] > 1
        yield impossible(stranded & (values["bore_radius"] > 0), "strands have no bore_radius")
        yield _CLOSE_SHIELD.passed(stranded & (shield < _STRAND_CLEARANCE * values["inner_radius"]))
        yield _MAGNETIC_STRANDS.passed(stranded & _reaches_magnetic(values, "", "inner_layers"))
    if "braid_wire_radius" in values:
        yield _SPARSE.passed(values["braid_coverage"] < _LEAST_COVERAGE)
        yield _STEEP.passed(values["braid_angle"] > math.radians(_STEEPEST_BRAID) + 1e-12)
        yield _COARSE.passed(values["braid_wire_radius"] > _BRAID_SHARE * shield)
        yield _MAGNETIC_BRAID.passed(_reaches_magnetic(values, "shield_", "shield_layers"))
    radii = conductors.strand_radius(values), values.arrays.get("braid_wire_radius", shield)
    for (prefix, (too_deep, too_large)), radius in zip(_ROUGH.items(), radii, strict=True):
        if (name := f"{prefix}roughness") in values:
            depth = skin_depth(values["frequency"], values[f"{prefix}conductivity"])
            yield too_deep.passed(values[name] > _ROUGH_DEPTHS * depth)
            yield too_large.passed(values[name] > _ROUGH_SHARE * radius)


def _reaches_magnetic(values: Values, prefix: str, layers: str) -> NDArray[np.bool_]:
    """Where a magnetic metal lies under less than half a skin depth of cladding."""
    cover, reaches = np.zeros(()), np.zeros((), bool)
    for layer in values.entries(layers):
        reaches = reaches | ((layer["mu_r"] != 1) & (layer["thickness"] > 0) & (cover < 0.5))
        cover = cover + layer["thickness"] / skin_depth(values["frequency"], layer["conductivity"])
    return reaches | ((values[f"{prefix}mu_r"] != 1) & (cover < 0.5))


def _check_handbooks(values: Values) -> Iterator[Finding]:
    if not values.uses("handbook", "stratton").any():
        return
    a, bore, c = values["inner_radius"], values["bore_radius"], values["shield_radius"]
    wall, depth = conductors.shield_thickness(values), skin_depth(values["frequency"], values["conductivity"])
    yield _HANDBOOK_WALL.passed((np.log1p(wall / c) > _HANDBOOK_SHIELD * np.log(c / a)) | (bore > 0))
    yield _HANDBOOK_FORM.passed(np.where(values["frequency"] >= HANDBOOK_HIGH, a < 10 * depth, a > 2 * depth))
    yield _STRATTON_THIN.passed(np.minimum(a - bore, wall) < _STRATTON_DEPTHS * depth)
    yield _STRATTON_METALS.passed(values["conductivity"] != values["shield_conductivity"])
