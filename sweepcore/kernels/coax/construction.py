"""Strands, a braid and roughness, as networks of resistors and inductors around one smooth wall.

With z and R0 the wall's impedance and direct-current resistance, a branch is

    B(c, b, l) = u v / (u + v),    u = c z + b R0,    v = j omega (mu0 / 2 pi) l

so every effect is causal and passive. The manual's page on real coaxial cables tells where the coefficients come
from. A wall is as in `tubes`: one strand, one wire of the braid, or the whole conductor. Sizes are in m.
"""

import math
from typing import NamedTuple

import numpy as np

from sweepcore.kernels.bessel import over
from sweepcore.kernels.coax.exact import angular
from sweepcore.kernels.constants import LOOP_INDUCTANCE
from sweepcore.kernels.jit import Floats, inline, kernel, row_of
from sweepcore.kernels.tubes import cross_layers, layer_of

# By the number of layers around the central strand: the radius of the solid wire with the bundle's capacitance,
# over the radius around the strands; and two branches (c, b, l). Fitted to the multipole solution of touching strands.
EFFECTIVE_RADIUS = np.array([1.0, 0.93875, 0.96875, 0.97904, 0.98423])
_STRAND_BRANCHES = np.array(
    [
        [[0, 0, 0], [0, 0, 0]],
        [[0.2363, -0.0132, 0.1650], [0.0, 0.1166, 0.0569]],
        [[0.1551, -0.0832, 0.1678], [0.0152, 0.1070, 0.0648]],
        [[0.1158, -0.0723, 0.1797], [0.0153, 0.0778, 0.0566]],
        [[0.0742, -0.0461, 0.1817], [0.0319, 0.0505, 0.0570]],
    ]
)
_ROUGH_BRANCHES = ((22.74, 1.578), (2.788, 1.639))  # c, and l over roughness / radius; fitted to the gradient model
_BRANCHES = 4  # two for strands or one for a braid, and two for roughness


class Braid(NamedTuple):
    """Two crossed rows of wires. Lengths are in radii of a wire."""

    share: float  # g: of one wire's impedance, before the braid's circumference is counted
    proximity: float  # p: what the neighbours' fields add to that at high frequency
    flux: float  # q: that the wires shut out by then
    setback: float  # of the surface that the gap's L and C see, behind the one on which the braid lies


@inline
def weave(coverage: float, angle: float) -> Braid:
    """A braid's factors from its optical coverage and its wires' angle to the axis, in rad."""
    filling = math.pi * (1 - math.sqrt(1 - coverage))  # h: pi times a row's wire diameter over its pitch
    dipole, cos_squared = filling * filling / 12, math.cos(angle) ** 2  # t: a row's answer to its own dipoles
    across, quadrupole = 1 + 0.6 * dipole**2, 1 + 4 * dipole**3 / 7
    feedback = 0.12 * dipole**4 / quadrupole
    along = 1 / (1 + dipole - feedback)
    field, share = cos_squared - 0.5 + 1 / (8 * cos_squared), 1 / (2 * filling * cos_squared)
    tangential = 2 * field * along**2 * (1 + 3 * feedback / quadrupole) + 1 - cos_squared
    proximity = 2 * share * (dipole / across) ** 2 + filling * tangential
    flux = share * dipole**2 / (2 * across) + filling * (field * along + (1 - cos_squared) / 2)
    return Braid(share, proximity, flux, 1 + 1 / (2 * cos_squared) - share * math.log(filling) - flux)


@kernel
def braid_setback(wire_radius: Floats, coverage: Floats, angle: Floats, setback: Floats) -> None:
    """How far the effective surface of a braid lies behind the radius on which it is laid, in m."""
    for k in range(len(setback)):
        setback[k] = wire_radius[k] * weave(coverage[k], angle[k]).setback


@inline
def _add_roughness(branches: Floats, weight: float, slope: float) -> None:
    """Roughness acts on `weight` of the wall's impedance; `slope` is its rms over the wall's radius."""
    for index, (c, inductance) in enumerate(_ROUGH_BRANCHES):
        branches[2 + index, 0], branches[2 + index, 1] = weight * c, 0.0
        branches[2 + index, 2] = weight * inductance * slope


@kernel
def _network(
    wall: Floats, share: float, branches: Floats, frequency: Floats, resistance: Floats, inductance: Floats
) -> None:
    """share z + the sum of the branches (c, b, l), in ohm/m and H/m. The results hold z until the second loop."""
    conductance = 0.0
    for index in range(len(wall)):
        far, near, thickness, conductivity, _ = layer_of(wall, index)
        conductance += conductivity * math.pi * max(thickness, 0.0) * (far + near)
    for column in range(len(frequency)):
        surface = cross_layers(angular(frequency[column]), wall, len(wall))
        own = over(surface.electric, surface.current)
        resistance[column], inductance[column] = own.real, own.imag
    # With a fixed number of branches this loop vectorises; those out of use have an l of 0.
    terms = _terms(branches, 0, conductance), _terms(branches, 1, conductance)
    more = _terms(branches, 2, conductance), _terms(branches, 3, conductance)
    for column in range(len(frequency)):
        omega, r, x = angular(frequency[column]), resistance[column], inductance[column]
        total = complex(share * r, share * x / omega)
        total += _branch(r, x, omega, terms[0]) + _branch(r, x, omega, terms[1])
        total += _branch(r, x, omega, more[0]) + _branch(r, x, omega, more[1])
        resistance[column], inductance[column] = total.real, total.imag


@inline
def _terms(branches: Floats, index: int, conductance: float) -> tuple[float, float, float]:
    """A branch's c, its b R0 in ohm/m, and its inductance in H/m."""
    if not branches[index, 2]:
        return 1.0, 0.0, 0.0
    return branches[index, 0], branches[index, 1] / conductance, LOOP_INDUCTANCE * branches[index, 2]


@inline
def _branch(r: float, x: float, omega: float, terms: tuple[float, float, float]) -> complex:
    """A branch's resistance, and its inductance as the imaginary part, for a wall of r + jx."""
    c, fixed, henries = terms
    real, imag, v = c * r + fixed, c * x, omega * henries
    scale = 1 / (real * real + (imag + v) ** 2)
    return complex(real * v * v * scale, henries * (real * real + imag * (imag + v)) * scale)


@kernel
def stranded_impedance(
    walls: Floats, layers: Floats, roughness: Floats, frequency: Floats, resistance: Floats, inductance: Floats
) -> None:
    """A conductor of this many `layers` of strands around a central one; with none, it is the wall itself."""
    branches = np.empty((_BRANCHES, 3))
    for row in range(len(walls)):
        around = int(layers[row])
        share = weight = 1 / (1 + 3 * around * (around + 1))
        for index in range(2):
            for part in range(3):
                branches[index, part] = _STRAND_BRANCHES[around, index, part]
            weight += branches[index, 0]
        _add_roughness(branches, weight, roughness[row] / layer_of(walls[row], -1).near)
        _network(walls[row], share, branches, row_of(frequency, row), resistance[row], inductance[row])


@kernel
def braid_impedance(
    walls: Floats, radius: Floats, coverage: Floats, angle: Floats, roughness: Floats, frequency: Floats,
    resistance: Floats, inductance: Floats,
) -> None:  # fmt: skip
    """A braid that lies on `radius`. At 0 Hz its resistance is that of its helical wires in parallel."""
    branches = np.empty((_BRANCHES, 3))
    for row in range(len(walls)):
        wire, braid = layer_of(walls[row], -1).near, weave(coverage[row], angle[row])
        share, inner = braid.share * wire / (radius[row] + 2 * wire), wire / (radius[row] + wire)
        branches[0, 0], branches[0, 1] = inner * braid.proximity, 0.8 * inner * braid.proximity
        branches[0, 2], branches[1, 2] = inner * braid.flux, 0.0
        _add_roughness(branches, share + inner * braid.proximity, roughness[row] / wire)
        _network(walls[row], share, branches, row_of(frequency, row), resistance[row], inductance[row])
