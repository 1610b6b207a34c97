"""Impedance and potential matrices with every order of scattering between wires and shield.

Geometry and metals, in SI, have a row for each design and the wires along their last axis. A shield is a row of
(inside radius, thickness, conductivity, mu_r), with a radius of 0 where the last wire is the return.
"""

import math

import numpy as np

from sweepcore.kernels.constants import LOOP_INDUCTANCE
from sweepcore.kernels.jit import Floats, at, kernel
from sweepcore.kernels.multiwire.geometry import MOST_TERMS, choose_terms
from sweepcore.kernels.multiwire.mirror import allocate_halves, find_mirror, solve_halves, wire_losses
from sweepcore.kernels.multiwire.reflection import fill_shield, fill_wire
from sweepcore.kernels.multiwire.solver import allocate, solve, wire_loss
from sweepcore.kernels.tubes import shield_impedance, wire_impedance


@kernel
def exact_impedance(
    x: Floats, y: Floats, radius: Floats, conductivity: Floats, mu_r: Floats, shield: Floats, tolerance: Floats,
    frequency: Floats, resistance: Floats, inductance: Floats, shield_resistance: Floats,
) -> int:  # fmt: skip
    """Z_ij = delta_ij z_i + z_return + j omega (mu0 / 2 pi) linkage_ij, as ohm/m and H/m.

    z_i and z_return are Schelkunoff's internal impedances. The shield's share of the resistance is the total
    less the wires' losses. Returns the number of points that missed the tolerance.
    """
    count, circuits, missed = x.shape[1], resistance.shape[2], 0
    own_r, own_l, internal = np.empty(count), np.empty(count), np.empty(circuits, np.complex128)
    kinds, losses = np.empty((3, count)), np.empty(count)
    for row in range(len(x)):
        c, thickness, shield_conductivity, shield_mu_r = shield[row, 0], shield[row, 1], shield[row, 2], shield[row, 3]
        for k in range(count):
            kinds[0, k], kinds[1, k], kinds[2, k] = radius[row, k], conductivity[row, k], mu_r[row, k]
        mirror = find_mirror(x[row], y[row], kinds, c > 0, tolerance[row])
        expansion = choose_terms(mirror.x, mirror.y, mirror.radius, c, False, tolerance[row], MOST_TERMS)
        work, halves, top = allocate(expansion), allocate_halves(expansion, mirror.pairs), expansion.top
        inverse_t = np.empty((count, top + 1), np.complex128)
        w = np.empty(work.reflection.shape[1] + 1, np.complex128)
        outer_w = np.empty_like(w)
        for column in range(resistance.shape[1]):
            omega = 2 * math.pi * at(frequency, row, column)
            for k in range(count):
                wire = radius[row, k], conductivity[row, k], mu_r[row, k]
                if k and wire == (radius[row, k - 1], conductivity[row, k - 1], mu_r[row, k - 1]):
                    own_r[k], own_l[k] = own_r[k - 1], own_l[k - 1]
                    for n in range(1, top + 1):
                        inverse_t[k, n] = inverse_t[k - 1, n]
                else:
                    own_r[k], own_l[k] = wire_impedance(omega, *wire)
                    fill_wire(omega, radius[row, k], conductivity[row, k], mu_r[row, k], top, inverse_t[k])
            return_r, return_l = own_r[-1], own_l[-1]
            if c > 0:
                return_r, return_l = shield_impedance(omega, c, thickness, shield_conductivity, shield_mu_r)
                fill_shield(omega, c, thickness, shield_conductivity, shield_mu_r, work.reflection, w, outer_w)

            reactance = omega * LOOP_INDUCTANCE
            for k in range(circuits):
                internal[k] = complex((own_l[k] + return_l) / LOOP_INDUCTANCE, -(own_r[k] + return_r) / reactance)
            if mirror.pairs:
                used, converged = solve_halves(expansion, mirror, halves, work, inverse_t, internal)
                if c > 0:
                    wire_losses(expansion, mirror, halves, inverse_t, used, losses)
            else:
                used, converged = solve(expansion, work, inverse_t, internal)
                for i in range(count if c > 0 else 0):
                    losses[i] = wire_loss(expansion, work, inverse_t, used, i)
            missed += not converged
            for i in range(circuits):
                for j in range(circuits):
                    resistance[row, column, i, j] = return_r - reactance * work.linkage[i, j].imag
                    inductance[row, column, i, j] = return_l + LOOP_INDUCTANCE * work.linkage[i, j].real
                if c > 0:
                    shield_resistance[row, column, i] = resistance[row, column, i, i] - reactance * losses[i]
                resistance[row, column, i, i] += own_r[i]
                inductance[row, column, i, i] += own_l[i]
    return missed


@kernel
def exact_potential(
    x: Floats, y: Floats, radius: Floats, shield_radius: Floats, tolerance: Floats, potential: Floats
) -> int:
    """The linkage of perfect conductors, which is also their potential matrix in units of 1 / (2 pi eps).

    Returns the number of rows that missed the tolerance.
    """
    missed, internal = 0, np.empty(potential.shape[1], np.complex128)
    for i in range(len(internal)):
        internal[i] = 1j  # nothing is lost, so only the real part counts
    for row in range(len(x)):
        expansion = choose_terms(x[row], y[row], radius[row], shield_radius[row], True, tolerance[row], MOST_TERMS)
        work, inverse_t = allocate(expansion), np.empty((x.shape[1], expansion.top + 1), np.complex128)
        for k in range(len(inverse_t)):
            for n in range(expansion.top + 1):
                inverse_t[k, n] = -1.0
        missed += not solve(expansion, work, inverse_t, internal)[1]
        for i in range(len(internal)):
            for j in range(len(internal)):
                potential[row, i, j] = work.linkage[i, j].real
    return missed
