"""The impedance of a cable with tubes, phases or an earth, with every order of scattering.

A loop is a wire, with all that it holds, against the tube around it. A circuit is a pattern of currents in the
wires: first one for each row of the result, and then those that circulate within a phase and meet no voltage.
"""

import math
from typing import NamedTuple

import numpy as np

from sweepcore.kernels.constants import LOOP_INDUCTANCE
from sweepcore.kernels.jit import Complexes, Floats, Integers, kernel, merged, row_of
from sweepcore.kernels.multiwire.earth import earth_linkage
from sweepcore.kernels.multiwire.factor import COSINE, MIXED, SINE, eliminate, get, next_power, put
from sweepcore.kernels.multiwire.joining import LEAST_WINDOW, has_settled, kron_reduce
from sweepcore.kernels.multiwire.nesting import Nest, couple_nested, nest_terms
from sweepcore.kernels.multiwire.reflection import INSIDE, OUTSIDE
from sweepcore.kernels.multiwire.walls import reflections, surface_impedance, weigh
from sweepcore.kernels.tubes import LEAST_OMEGA

_FIRST_ORDERS = 24  # harmonics whose reflection coefficients are found at first; most cables need no more
_MAGNETIC_WINDOW = 6  # steps; between close magnetic wires, several harmonics in a row may all but cancel


class Section(NamedTuple):
    """One cross-section in SI. The last conductor is the shield, with a bore of 0 if there is none."""

    x: Floats
    y: Floats
    radius: Floats
    bore: Floats
    outer: Floats  # radius over the insulation
    conductivity: Floats
    mu_r: Floats
    parent: Integers
    inside_out: Integers  # the wires by rising radius
    earth_resistivity: float  # 0 for no earth
    tolerance: float


@merged
def _line_impedance(omega: float, section: Section, loops: Floats, impedance: Complexes) -> float:
    """Fill in the circuits' impedance before any conductor scatters; return the shield's resistance. Both in ohm/m."""
    x, y, radius, bore, outer, conductivity, mu_r, parent, _, resistivity, _ = section
    count, kappa = len(x) - 1, complex(0.0, omega * LOOP_INDUCTANCE)
    inner, voltage = np.zeros(count + 1, np.complex128), np.zeros((count, loops.shape[1]), np.complex128)
    for k in range(count + 1):
        if bore[k] > 0:
            inner[k] = surface_impedance(omega, radius[k], bore[k], conductivity[k], mu_r[k])[0]
    earth = earth_linkage(omega, resistivity, x, y, outer, parent) if resistivity > 0 else voltage
    for k in range(count):
        own, transfer = surface_impedance(omega, bore[k], radius[k], conductivity[k], mu_r[k])
        tube = parent[k]
        for other in range(count):
            if parent[other] == tube:
                distance = radius[k] if other == k else math.hypot(x[k] - x[other], y[k] - y[other])
                value = inner[tube] + kappa * math.log((bore[tube] if bore[tube] > 0 else 1.0) / distance)
                if other == k:
                    value += own
                if tube == count and resistivity > 0:
                    value += kappa * earth[max(k, other), min(k, other)]
                for circuit in range(loops.shape[1]):
                    voltage[k, circuit] += value * loops[other, circuit]
            elif parent[other] == k:
                for circuit in range(loops.shape[1]):
                    voltage[k, circuit] -= transfer * loops[other, circuit]
                    voltage[other, circuit] -= transfer * loops[k, circuit]
    for i in range(len(impedance)):
        for j in range(i + 1):
            impedance[i, j] = 0j
            for k in range(count):
                impedance[i, j] += loops[k, i] * voltage[k, j]
    return float(inner[count].real)


@kernel
def _write_term(nest: Nest, loops: Floats, weights: Complexes, factor: Floats, pivots: Complexes, i: int) -> None:
    """A term's rows of the system, and how each circuit drives it. The weights leave -1 on the diagonal."""
    count, circuits, parent, k = len(loops) - 1, loops.shape[1], nest.parent, nest.wire[i]
    pivots[i, COSINE], pivots[i, MIXED], pivots[i, SINE] = -1.0, 0.0, -1.0
    for j in range(count, i):
        other, value = nest.wire[j], nest.to_terms[i, j]
        own_face, other_face = INSIDE if parent[other] == k else OUTSIDE, INSIDE if parent[k] == other else OUTSIDE
        weight = weights[i, own_face] * weights[j, other_face]
        sign = -1.0 if own_face == other_face else 1.0  # H mirrors, and B turns
        put(factor, i, 0, 2 * (j - count), weight * value.real, weight * (sign * value.imag))
        put(factor, i, 1, 2 * (j - count), weight * -value.imag, weight * (sign * value.real))
    for circuit in range(circuits + circuits % 2):
        cosine = sine = 0j
        for other in range(count if circuit < circuits else 0):
            if loops[other, circuit]:
                weight = weights[i, INSIDE if parent[other] == k else OUTSIDE] * loops[other, circuit]
                cosine += weight * nest.to_terms[i, other].real
                sine -= weight * nest.to_terms[i, other].imag
        put(factor, circuit // 2, circuit % 2, 2 * (i - count), cosine, sine)


@merged
def _shield_loss(
    nest: Nest, loops: Floats, weights: Complexes, factor: Floats, pivots: Complexes, reduced: Complexes,
    used: int, resistance: float, reactance: float, loss: Floats,
) -> None:  # fmt: skip
    """Fill `loss` with the shield's loss for unit current in each row, in ohm/m. It uses up the right-hand sides.

    `reduced` is the circuits' impedance after `kron_reduce`, and `used` the number of terms in the solution.
    `resistance` is the shield's own without proximity effect, and `reactance` is omega mu0 / 2 pi, both in ohm/m.
    """
    count, current = len(loops) - 1, np.empty(len(reduced), np.complex128)
    for p in range(len(current)):
        current[p] = loops[count, p]
    for q in range(len(current) - 1, len(loss) - 1, -1):
        for p in range(q):
            share = reduced[q, p]
            current[p] -= share * current[q]
            for unknown in range(0, 2 * (used - count), 2):
                cosine = get(factor, p // 2, p % 2, unknown) - share * get(factor, q // 2, q % 2, unknown)
                sine = get(factor, p // 2, p % 2, unknown + 1) - share * get(factor, q // 2, q % 2, unknown + 1)
                put(factor, p // 2, p % 2, unknown, cosine, sine)
    for p in range(len(loss)):
        loss[p] = resistance * abs(current[p]) ** 2
        for term in range(used - 1, count - 1, -1):
            power, reflection = (
                next_power(factor, pivots, count, term, p),
                weights[term, INSIDE] * weights[term, INSIDE],
            )
            if nest.wire[term] == count and reflection != 0:
                loss[p] -= reactance * power * reflection.imag / abs(reflection)


@merged
def section_impedance(
    section: Section, circuits: Floats, joined: int, frequency: Floats, resistance: Floats, inductance: Floats,
    shield_resistance: Floats,
) -> int:  # fmt: skip
    """One cross-section at these frequencies, as ohm/m and H/m; returns how many missed the tolerance.

    `circuits[wire, circuit]` are currents, and `joined` is the most wires in one phase.
    """
    x, y, radius, bore, _, conductivity, mu_r, parent, inside_out, _, tolerance = section
    nest = nest_terms(x, y, radius, bore, parent, inside_out, tolerance)
    (count, size), rows, terms = circuits.shape, resistance.shape[1], len(nest.wire)
    loops = np.zeros((count + 1, size))
    for k, circuit in np.ndindex(circuits.shape):
        around = k
        while around >= 0:
            loops[around, circuit] += circuits[k, circuit]
            around = parent[around]
    factor, pivots = np.empty((terms, 4, 2 * (terms - count))), np.empty((terms, 3), np.complex128)
    weights, steps = np.empty((terms, 2), np.complex128), np.empty(size, np.complex128)
    lines, history = np.empty((size, size), np.complex128), np.empty((len(nest.ends), rows, rows), np.complex128)
    reduced, coupled, missed = np.empty_like(lines), count, 0

    window = LEAST_WINDOW
    for k in range(count):
        if mu_r[k] != 1:
            window = _MAGNETIC_WINDOW
    for column in range(len(frequency)):
        # At 0 Hz the reactance is so small that complex arithmetic carries it along exactly, as a derivative.
        omega = max(2 * math.pi * frequency[column], LEAST_OMEGA)
        reactance, own_resistance = omega * LOOP_INDUCTANCE, _line_impedance(omega, section, loops, lines)
        walls, scattered = np.empty((0, 3, 0), np.complex128), np.zeros((size, size), np.complex128)
        used, step, settled = count, -1, False
        while step + 1 < len(nest.ends) and not settled:
            step += 1
            for term in range(used, nest.ends[step]):
                if term == coupled:
                    couple_nested(nest, term)
                    coupled += 1
                if nest.order[term] >= walls.shape[2]:
                    top = max(2 * nest.order[term], _FIRST_ORDERS)
                    walls = reflections(omega, nest, radius, bore, conductivity, mu_r, inside_out, top)
                weigh(nest, walls, term, weights)
                _write_term(nest, loops, weights, factor, pivots, term)
            eliminate(scattered, steps, factor, pivots, count, used, nest.ends[step])
            used = nest.ends[step]
            for i in range(size):
                for j in range(i + 1):
                    reduced[i, j] = lines[i, j] + complex(0.0, reactance) * scattered[i, j]
            kron_reduce(reduced, rows)
            for i in range(rows):
                for j in range(i + 1):
                    history[step, i, j] = reduced[i, j]
            settled = has_settled(history, step, window, joined, nest.least, tolerance)
        missed += not (settled or nest.complete)
        for i in range(rows):
            for j in range(i + 1):
                resistance[column, i, j] = resistance[column, j, i] = reduced[i, j].real
                inductance[column, i, j] = inductance[column, j, i] = reduced[i, j].imag / omega
        if bore[count] > 0:
            loss = shield_resistance[column]
            _shield_loss(nest, loops, weights, factor, pivots, reduced, used, own_resistance, reactance, loss)
    return missed


@kernel
def nested_impedance(
    x: Floats, y: Floats, radius: Floats, bore: Floats, outer: Floats, conductivity: Floats, mu_r: Floats,
    parent: Integers, inside_out: Integers, earth_resistivity: Floats, tolerance: Floats, circuits: Floats, joined: int,
    frequency: Floats, resistance: Floats, inductance: Floats, shield_resistance: Floats,
) -> int:  # fmt: skip
    """`section_impedance` for each row of a block."""
    missed = 0
    for row in range(len(x)):
        section = Section(
            x[row], y[row], radius[row], bore[row], outer[row], conductivity[row], mu_r[row], parent[row],
            inside_out[row], earth_resistivity[row], tolerance[row],
        )  # fmt: skip
        missed += section_impedance(
            section, circuits, joined, row_of(frequency, row), resistance[row], inductance[row], shield_resistance[row]
        )
    return missed
