"""The equations of a cable with tubes, phases, a plane or an earth, solved one step of harmonics at a time.

A loop is a wire, with all that it holds, against the tube around it. A circuit is a pattern of currents in the
wires: first one for each row of the result, and then those that circulate within a phase and meet no voltage.
"""

import math
from typing import NamedTuple

import numpy as np

from sweepcore.kernels.constants import LOOP_INDUCTANCE
from sweepcore.kernels.jit import Complexes, Floats, Integers, inline, kernel, merged
from sweepcore.kernels.multiwire.earth import buried_linkage
from sweepcore.kernels.multiwire.factor import COSINE, MIXED, SINE, eliminate, put
from sweepcore.kernels.multiwire.joining import LEAST_WINDOW, kron_reduce
from sweepcore.kernels.multiwire.nesting import Nest, couple_nested, nest_terms
from sweepcore.kernels.multiwire.plane import Plane, quarter_turns, reflected
from sweepcore.kernels.multiwire.reflection import INSIDE, OUTSIDE
from sweepcore.kernels.multiwire.walls import fill_reflections, surface_impedance, weigh

_FIRST_ORDERS = 24  # the most harmonics whose reflection coefficients are found before they are needed
_MAGNETIC_WINDOW = 6  # steps; between close magnetic wires, several harmonics in a row may all but cancel
_LOG_NEGLIGIBLE = -37.0
# What `System.ready` counts: the terms that are coupled, and the orders that are known at this frequency.
_COUPLED, _ORDERS = range(2)


class Section(NamedTuple):
    """Cross-sections in SI, as [design, conductor]; or one of them, without the first axis.

    The last conductor is the shield, with a bore of 0 if there is none.
    """

    x: Floats
    y: Floats
    radius: Floats
    bore: Floats
    outer: Floats  # radius over the insulation
    conductivity: Floats
    mu_r: Floats
    internal_share: Floats  # what multiplies the internal reactance, to meet a geometric mean radius
    parent: Integers
    inside_out: Integers  # the wires by rising radius
    plane: Floats  # the three values of a `Plane`


@inline
def section_at(every: Section, design: int) -> Section:
    return Section(
        every.x[design], every.y[design], every.radius[design], every.bore[design], every.outer[design],
        every.conductivity[design], every.mu_r[design], every.internal_share[design], every.parent[design],
        every.inside_out[design], every.plane[design],
    )  # fmt: skip


@inline
def plane_of(section: Section) -> Plane:
    return Plane(section.plane[0], section.plane[1], section.plane[2])


class System(NamedTuple):
    """One cross-section's equations. All but the first three parts change with the frequency."""

    nest: Nest
    loops: Floats  # [conductor, circuit]: the current within each conductor's outside
    window: int  # the fewest steps for which a result must stand still
    ready: Integers
    walls: Complexes  # as `fill_reflections` gives them
    images: Complexes  # [wire, this or an earlier wire, N, 2], as `reflected` gives them
    weights: Complexes  # as `weigh` gives them
    factor: Floats  # as `eliminate` takes these three
    pivots: Complexes
    steps: Complexes
    lines: Complexes  # the circuits' impedance in ohm/m, before any conductor scatters
    scattered: Complexes  # what scattering adds to their linkage
    reduced: Complexes  # their whole impedance, after `kron_reduce`


@merged
def system_of(section: Section, circuits: Floats, tolerance: float) -> System:
    """`circuits[wire, circuit]` are currents."""
    parent, has_plane = section.parent, section.plane[0] > 0
    nest = nest_terms(
        section.x, section.y, section.radius, section.bore, parent, section.inside_out, has_plane, tolerance
    )
    (count, size), terms, orders = circuits.shape, len(nest.wire), len(nest.log_factorial) // 2 + 1
    loops = np.zeros((count + 1, size))
    window = _MAGNETIC_WINDOW if section.plane[2] != 1 else LEAST_WINDOW
    for k in range(count):
        if section.mu_r[k] != 1:
            window = _MAGNETIC_WINDOW
        around = k
        while around >= 0:
            for circuit in range(size):
                loops[around, circuit] += circuits[k, circuit]
            around = parent[around]
    lines = np.empty((size, size), np.complex128)
    return System(
        nest, loops, window, np.full(2, count), np.empty((count + 1, 3, orders), np.complex128),
        np.empty((count if has_plane else 0, count, 2 * orders, 2), np.complex128), np.empty((terms, 2), np.complex128),
        np.empty((terms, 4, 2 * (terms - count))), np.empty((terms, 3), np.complex128), np.empty(size, np.complex128),
        lines, np.empty_like(lines), np.empty_like(lines),
    )  # fmt: skip


@kernel
def reach_order(omega: float, section: Section, system: System, order: int) -> None:
    """See that the walls and the plane are worked out up to this order."""
    if order <= system.ready[_ORDERS]:
        return
    nest, x, radius = system.nest, section.x, section.radius
    # Most cables need at first what line currents excite, and half as much again.
    likely = min(int(1.5 * nest.least) + 2, _FIRST_ORDERS)
    top = system.ready[_ORDERS] = min(max(2 * order, likely), system.walls.shape[2] - 1)
    fill_reflections(
        omega, nest, radius, section.bore, section.conductivity, section.mu_r, section.inside_out, top, system.walls
    )
    known, source = (np.nan, np.nan, -1), np.empty((0, 2), np.complex128)
    # Along the diagonals, so that a row of equal wires meets each of its spacings in one run.
    for apart in range(len(system.images)):
        for k in range(apart, len(system.images)):
            other = k - apart
            if not (nest.height[k] and nest.height[other]):
                continue
            across, p = x[k] - x[other], nest.height[k] + nest.height[other]
            asked = min(top, nest.most[k]) + min(top, nest.most[other])
            fall = min(math.log((radius[k] + radius[other]) / math.hypot(across, p)), -1e-9)
            felt, integrals = min(asked, int(_LOG_NEGLIGIBLE / fall) + 1), system.images[k, other]
            if (across, p, felt) != known:
                known, source = (across, p, felt), integrals
                reflected(omega, plane_of(section), across, p, felt, integrals)
            for n in range(asked + 1):
                for part in range(2):
                    integrals[n, part] = source[n, part] if n <= felt else 0j


@inline
def image_coupling(images: Complexes, k: int, n: int, other: int, m: int) -> tuple[complex, complex]:
    """(a, b), unscaled: order m of `other` sends (cosine, sine) to order n of k by the matrix [[a, b], [-b, a]]."""
    cosine, sine = images[max(k, other), min(k, other), n + m, 0], images[max(k, other), min(k, other), n + m, 1]
    return quarter_turns(cosine, sine if k >= other else -sine, n - m)


@merged
def begin(omega: float, section: Section, system: System) -> float:
    """Start on a frequency with line currents alone; return the shield's resistance in ohm/m."""
    x, y, radius, bore, outer, conductivity, mu_r, internal_share, parent, _, plane = section
    count, kappa, loops = len(x) - 1, complex(0.0, omega * LOOP_INDUCTANCE), system.loops
    system.ready[_ORDERS] = -1
    reach_order(omega, section, system, 0)
    inner, voltage = np.zeros(count + 1, np.complex128), np.zeros((count, loops.shape[1]), np.complex128)
    for k in range(count + 1):
        if bore[k] > 0:
            inner[k] = surface_impedance(omega, radius[k], bore[k], conductivity[k], mu_r[k])[0]
    buried = buried_linkage(omega, plane[0], x, y, outer, parent) if plane[0] > 0 else voltage
    for k in range(count):
        own, transfer = surface_impedance(omega, bore[k], radius[k], conductivity[k], mu_r[k])
        tube = parent[k]
        for other in range(count):
            if parent[other] == tube:
                distance = radius[k] if other == k else math.hypot(x[k] - x[other], y[k] - y[other])
                value = inner[tube] + kappa * math.log((bore[tube] if bore[tube] > 0 else 1.0) / distance)
                if other == k:
                    value += complex(own.real, own.imag * internal_share[k])
                if tube == count and plane[0] > 0:
                    i, j = max(k, other), min(k, other)
                    value += kappa * (buried[i, j] if min(y[i], y[j]) < 0 else system.images[i, j, 0, 0])
                for circuit in range(loops.shape[1]):
                    voltage[k, circuit] += value * loops[other, circuit]
            elif parent[other] == k:
                for circuit in range(loops.shape[1]):
                    voltage[k, circuit] -= transfer * loops[other, circuit]
                    voltage[other, circuit] -= transfer * loops[k, circuit]
    for i in range(len(system.lines)):
        for j in range(i + 1):
            system.lines[i, j] = system.scattered[i, j] = 0j
            for k in range(count):
                system.lines[i, j] += loops[k, i] * voltage[k, j]
    return float(inner[count].real)


@inline
def mirrored(nest: Nest, images: Complexes, i: int, j: int) -> tuple[complex, complex]:
    """`image_coupling` of two terms, scaled; nothing unless both lie over a plane."""
    if not (nest.height[nest.wire[i]] and nest.height[nest.wire[j]]):
        return 0j, 0j
    same, crossed = image_coupling(images, nest.wire[i], nest.order[i], nest.wire[j], nest.order[j])
    return nest.to_images[i, j] * same, nest.to_images[i, j] * crossed


@kernel
def _write_term(
    nest: Nest, loops: Floats, weights: Complexes, images: Complexes, factor: Floats, pivots: Complexes, i: int
) -> None:
    """A term's rows of the system, and how each circuit drives it. The weights leave -1 on the diagonal."""
    count, circuits, parent, k = len(loops) - 1, loops.shape[1], nest.parent, nest.wire[i]
    diagonal = weights[i, OUTSIDE] * weights[i, OUTSIDE] * mirrored(nest, images, i, i)[0] - 1
    pivots[i, COSINE], pivots[i, MIXED], pivots[i, SINE] = diagonal, 0.0, diagonal
    for j in range(count, i):
        other, value = nest.wire[j], nest.to_terms[i, j]
        own_face, other_face = INSIDE if parent[other] == k else OUTSIDE, INSIDE if parent[k] == other else OUTSIDE
        weight = weights[i, own_face] * weights[j, other_face]
        sign = -1.0 if own_face == other_face else 1.0  # H mirrors, and B turns
        same, crossed = mirrored(nest, images, i, j)
        put(factor, i, 0, 2 * (j - count), weight * (value.real + same), weight * (sign * value.imag + crossed))
        put(factor, i, 1, 2 * (j - count), weight * -(value.imag + crossed), weight * (sign * value.real + same))
    for circuit in range(circuits + circuits % 2):
        cosine = sine = 0j
        for other in range(count if circuit < circuits else 0):
            if loops[other, circuit]:
                weight = weights[i, INSIDE if parent[other] == k else OUTSIDE] * loops[other, circuit]
                same, crossed = mirrored(nest, images, i, other)
                cosine += weight * (nest.to_terms[i, other].real + same)
                sine -= weight * (nest.to_terms[i, other].imag + crossed)
        put(factor, circuit // 2, circuit % 2, 2 * (i - count), cosine, sine)


@merged
def add_step(omega: float, section: Section, system: System, step: int, rows: int) -> None:
    """Bring the next harmonics in, and reduce the circuits' impedance to its first rows. Step 0 brings none."""
    nest, first, stop = system.nest, system.nest.ends[max(step - 1, 0)], system.nest.ends[step]
    for term in range(first, stop):
        if term == system.ready[_COUPLED]:
            couple_nested(nest, term)
            system.ready[_COUPLED] += 1
        if nest.order[term] > system.ready[_ORDERS]:
            reach_order(omega, section, system, nest.order[term])
        weigh(nest, system.walls, term, system.weights)
        _write_term(nest, system.loops, system.weights, system.images, system.factor, system.pivots, term)
    eliminate(system.scattered, system.steps, system.factor, system.pivots, len(system.loops) - 1, first, stop)
    for i in range(len(system.lines)):
        for j in range(i + 1):
            system.reduced[i, j] = system.lines[i, j] + complex(0.0, omega * LOOP_INDUCTANCE) * system.scattered[i, j]
    kron_reduce(system.reduced, rows)
