"""The general solvers, for a cable with jackets, tubes, joined wires or an earth."""

import math

import numpy as np

from sweepcore.declaration import Block
from sweepcore.kernels.constants import EPS0
from sweepcore.kernels.jit import Complexes, Floats, Integers
from sweepcore.kernels.multiwire.capacitance import nested_capacitance
from sweepcore.kernels.multiwire.gaps import find_parents
from sweepcore.kernels.multiwire.impedance import nested_impedance
from sweepcore.models.multiwire import limits, wiring
from sweepcore.models.phases import RETURN


def _conductors(block: Block, field: str, shield: Floats | float, missing: Floats | float = 0.0) -> Floats:
    """A field of each wire, and then the shield's value."""
    given = block.get(f"wires.{field}", np.full_like(block["wires.x"], np.nan))
    return np.column_stack([np.where(np.isnan(given), missing, given), np.broadcast_to(shield, len(given))])


def _shapes(block: Block) -> tuple[tuple[Floats, Floats, Floats, Floats, Floats], Integers]:
    """x, y, radius, bore and radius over the jacket, and the tube that holds each conductor."""
    shield = block.get("shield_radius", 0.0)
    x, y, bore = _conductors(block, "x", 0.0), _conductors(block, "y", 0.0), _conductors(block, "bore_radius", shield)
    radius = _conductors(block, "radius", shield + block.get("shield_thickness", 0.0))
    parent = np.empty(x.shape, np.int64)
    find_parents(x, y, radius, bore, parent)
    return (x, y, radius, bore, radius + _conductors(block, "insulation_thickness", 0.0)), parent


def impedance(block: Block) -> int:
    """Returns the number of points that missed the tolerance."""
    shapes, parent = _shapes(block)
    return nested_impedance(
        *shapes,
        _conductors(block, "conductivity", block.get("shield_conductivity", 1.0)),
        _conductors(block, "mu_r", block.get("shield_mu_r", 1.0)),
        parent,
        np.argsort(block["wires.radius"]),
        block.get("earth_resistivity", np.zeros(len(parent))),
        block["tolerance"],
        wiring.circuits(block.inputs),
        wiring.most_joined(block.inputs),
        block["frequency"],
        block["resistance"],
        block["inductance"],
        block["shield_resistance"],
    )


def _lossy(eps_r: Floats, loss_tangent: Floats) -> Complexes:
    return np.asarray(eps_r * (1 - 1j * loss_tangent), np.complex128)


def capacitance(block: Block) -> None:
    shapes, parent = _shapes(block)
    eps_r, loss = block["eps_r"], block["loss_tangent"]
    jacket = _lossy(
        _conductors(block, "insulation_eps_r", 1.0, 1.0), _conductors(block, "insulation_loss_tangent", 0.0)
    )
    filler = _lossy(
        _conductors(block, "bore_eps_r", eps_r, eps_r[:, None]),
        _conductors(block, "bore_loss_tangent", loss, loss[:, None]),
    )
    result = np.zeros(block["capacitance"][:, 0].shape, complex)
    level, joined = np.array([*wiring.rows(block.inputs), RETURN], np.int64), wiring.most_joined(block.inputs)
    has_earth = "earth_resistivity" in block.inputs
    missed = nested_capacitance(*shapes, jacket, filler, parent, level, joined, has_earth, block["tolerance"], result)
    block["capacitance"][:, 0] = 2 * math.pi * EPS0 * result.real
    block["_loss"][:, 0] = 0 - 2 * math.pi * EPS0 * result.imag
    block.warn(limits.CAPACITANCE_MISSED, missed)
    block.warn(limits.TOUCHING, np.isnan(result).any(axis=(1, 2)).sum())
    block.warn(limits.BARE_IN_EARTH, np.isinf(result).any(axis=(1, 2)).sum())


def conductance(block: Block) -> None:
    np.multiply(2 * math.pi * block["frequency"][:, None, None], block["_loss"], out=block["conductance"])
