"""Each conductor's current, loss and force in a cable that carries given currents.

Losses are the power that flows into a conductor's faces, and forces are Maxwell's stress on them.
"""

import math
from typing import NamedTuple

import numpy as np

from sweepcore.kernels.constants import LOOP_INDUCTANCE
from sweepcore.kernels.forces import peak_force
from sweepcore.kernels.jit import Complexes, Floats, kernel, merged, row_of
from sweepcore.kernels.multiwire.faces import Faces, faces_of, has_buried, solve_to
from sweepcore.kernels.multiwire.joining import has_settled, steps_to_wait
from sweepcore.kernels.multiwire.reflection import INSIDE, OUTSIDE
from sweepcore.kernels.multiwire.system import Section, System, begin, section_at, system_of
from sweepcore.kernels.multiwire.walls import surface_impedance
from sweepcore.kernels.tubes import LEAST_OMEGA

_EARLY = 100.0  # tolerances within which the impedance must stand before the loads are first looked at
_NO_FORCE = 1e-6  # of the stress on a conductor, where symmetry leaves only rounding
# The rows of a solution, which has a column for each conductor. A swing is the phasor of twice the frequency.
_CURRENT, _LOSS, _MEAN_X, _MEAN_Y, _SWING_X, _SWING_Y = range(6)


class Loads(NamedTuple):
    """The results in A, W/m and N/m, as [design, point, conductor]."""

    current: Floats
    loss: Floats
    force_x: Floats
    force_y: Floats
    peak_force: Floats
    total_loss: Floats  # with the earth's or the plane's, and no last axis


@merged
def _add_losses(omega: float, section: Section, faces: Faces, found: Complexes) -> None:
    for k in range(found.shape[1]):
        radius, bore, conductivity, mu_r = section.radius[k], section.bore[k], section.conductivity[k], section.mu_r[k]
        outer, inner = faces.within[k, OUTSIDE], faces.within[k, INSIDE]
        own, transfer = surface_impedance(omega, bore, radius, conductivity, mu_r)
        loss = own.real * abs(outer) ** 2
        if bore > 0:
            loss += surface_impedance(omega, radius, bore, conductivity, mu_r)[0].real * abs(inner) ** 2
            loss -= 2 * transfer.real * (outer * inner.conjugate()).real
        for face in range(2):
            for n in range(1, faces.leaving.shape[2]):
                for part in range(2):
                    flow = faces.leaving[k, face, n, part] * faces.arriving[k, face, n, part].conjugate()
                    loss -= omega * LOOP_INDUCTANCE * flow.imag
        found[_CURRENT, k], found[_LOSS, k] = faces.own[k], max(loss, 0.0)


@merged
def _add_forces(section: Section, faces: Faces, found: Complexes) -> None:
    """The stress on an outside face includes the force on all within it, which is therefore taken from the tube's."""
    for k in range(len(section.x) - 1):
        mean_x = mean_y = swing_x = swing_y = 0j
        for n in range(faces.leaving.shape[2] - 1):
            weight = LOOP_INDUCTANCE / section.radius[k] * math.sqrt(max(n, 1) * (n + 1))
            cosine, sine = weight * faces.leaving[k, OUTSIDE, n, 0], weight * faces.leaving[k, OUTSIDE, n, 1]
            next_cosine, next_sine = faces.arriving[k, OUTSIDE, n + 1, 0], faces.arriving[k, OUTSIDE, n + 1, 1]
            swing_x += cosine * next_cosine + sine * next_sine
            swing_y += cosine * next_sine - sine * next_cosine
            mean_x += (cosine * next_cosine.conjugate() + sine * next_sine.conjugate()).real
            mean_y += (cosine * next_sine.conjugate() - sine * next_cosine.conjugate()).real
        for row, force in enumerate((mean_x, mean_y, swing_x, swing_y)):
            found[_MEAN_X + row, k] += force
            if section.parent[k] < found.shape[1]:
                found[_MEAN_X + row, section.parent[k]] -= force


@kernel
def _loads_after(
    omega: float, section: Section, system: System, circuits: Floats, reduced: Complexes, given: Complexes, step: int
) -> Complexes:
    found = np.zeros((6, len(circuits) + (section.bore[-1] > 0)), np.complex128)
    faces = faces_of(omega, section, system, circuits, reduced, given, step, False)
    _add_losses(omega, section, faces, found)
    if has_buried(section):
        faces = faces_of(omega, section, system, circuits, reduced, given, step, True)
    _add_forces(section, faces, found)
    return found


@merged
def _change(section: Section, found: Complexes, earlier: Complexes) -> float:
    """The most that a current, a loss or a force has moved, over the largest of its kind."""
    largest, moved = np.full(3, 1e-300), np.zeros(3)
    for k in range(found.shape[1]):
        stress = LOOP_INDUCTANCE * abs(found[_CURRENT, k]) ** 2 / section.radius[k]
        largest[_MEAN_X] = max(largest[_MEAN_X], _NO_FORCE * stress)
        for row in range(len(found)):
            kind = min(row, _MEAN_X)
            largest[kind] = max(largest[kind], abs(found[row, k]))
            moved[kind] = max(moved[kind], abs(found[row, k] - earlier[row, k]))
    return float(max(moved[0] / largest[0], moved[1] / largest[1], moved[2] / largest[2]))


@merged
def _write(found: Complexes, reduced: Complexes, given: Complexes, design: int, point: int, loads: Loads) -> None:
    for k in range(found.shape[1]):
        mean_x, mean_y = found[_MEAN_X, k].real, found[_MEAN_Y, k].real
        loads.current[design, point, k], loads.loss[design, point, k] = abs(found[_CURRENT, k]), found[_LOSS, k].real
        loads.force_x[design, point, k], loads.force_y[design, point, k] = mean_x, mean_y
        loads.peak_force[design, point, k] = peak_force(mean_x, mean_y, found[_SWING_X, k], found[_SWING_Y, k])
    total = 0.0
    for i in range(len(given)):
        for j in range(len(given)):
            total += reduced[max(i, j), min(i, j)].real * (given[i] * given[j].conjugate()).real
    loads.total_loss[design, point] = total


@kernel
def cable_loads(
    sections: Section, tolerance: Floats, circuits: Floats, joined: int, frequency: Floats, currents: Complexes,
    loads: Loads,
) -> int:  # fmt: skip
    """For `currents[design, point, row]` in A; returns how many points missed the tolerance.

    Points in a run with one frequency share its factors.
    """
    missed, rows, size = 0, currents.shape[2], circuits.shape[1]
    for design in range(len(tolerance)):
        section, frequencies = section_at(sections, design), row_of(frequency, design)
        system = system_of(section, circuits, tolerance[design])
        nest, last = system.nest, len(system.nest.ends) - 1
        kept, history = np.empty((last + 1, size, size), np.complex128), np.empty((last + 1, rows, rows), np.complex128)
        first = done = -1
        for point in range(currents.shape[1]):
            omega, given = max(2 * math.pi * frequencies[point], LEAST_OMEGA), currents[design, point]
            if point == 0 or frequencies[point] != frequencies[point - 1]:
                begin(omega, section, system)
                first, done, is_near = -1, -1, False
                while first < last and not is_near:
                    first = done = solve_to(omega, section, system, rows, kept, done, done + 1)
                    for i in range(rows):
                        for j in range(i + 1):
                            history[first, i, j] = kept[first, i, j]
                    is_near = has_settled(history, first, system.window, joined, nest.least, _EARLY * tolerance[design])
            step, settled = first, False
            found = _loads_after(omega, section, system, circuits, kept[step], given, step)
            while step < last and not settled:
                step = min(step + steps_to_wait(step, system.window, joined, nest.least), last)
                done = solve_to(omega, section, system, rows, kept, done, step)
                earlier, found = found, _loads_after(omega, section, system, circuits, kept[step], given, step)
                settled = 2 * _change(section, found, earlier) <= tolerance[design]
            missed += not (settled or nest.complete)
            _write(found, kept[step], given, design, point, loads)
    return missed
