"""The harmonics on every conductor's faces, for given currents.

On a face, A = (mu0 / 2 pi) Σ (leaving + arriving)_n (cos or sin nθ) / √n. The amplitudes are rms phasors in A.
"""

from typing import NamedTuple

import numpy as np

from sweepcore.kernels.bessel import over
from sweepcore.kernels.jit import Complexes, Floats, kernel, merged
from sweepcore.kernels.multiwire.earth import earth_gradient, nodes_for
from sweepcore.kernels.multiwire.factor import get, substitute_back, substitute_forward
from sweepcore.kernels.multiwire.reflection import INSIDE, OUTSIDE, THROUGH
from sweepcore.kernels.multiwire.system import Section, System, add_step, mirrored


class Faces(NamedTuple):
    own: Complexes  # each conductor's current
    within: Complexes  # [conductor, face]: the current within each face
    leaving: Complexes  # [conductor, face, order, cosine or sine]
    arriving: Complexes


@kernel
def solve_to(omega: float, section: Section, system: System, rows: int, kept: Complexes, done: int, step: int) -> int:
    """Go on from step `done` to this one if it is further, and keep each step's `reduced`; return the last done."""
    for each in range(done + 1, step + 1):
        add_step(omega, section, system, each, rows)
        for i in range(len(system.reduced)):
            for j in range(i + 1):
                kept[each, i, j] = system.reduced[i, j]
    return max(done, step)


@merged
def _circuit_currents(reduced: Complexes, given: Complexes) -> Complexes:
    """The rows' currents, and then those that circulate."""
    currents = np.zeros(len(reduced), np.complex128)
    for q in range(len(currents)):
        if q < len(given):
            currents[q] = given[q]
        else:
            for p in range(q):
                currents[q] -= reduced[q, p] * currents[p]
    return currents


@merged
def _add_earth(omega: float, section: Section, faces: Faces) -> None:
    """Let the earth's field fall on the outermost wires, where the solver has taken it as that of line currents."""
    x, y, count = section.x, section.y, len(section.x) - 1
    nodes = nodes_for(omega, section.plane[0], x[:count], y[:count], x[:count], y[:count])
    for k in range(count):
        for other in range(count if section.parent[k] == count else 0):
            if section.parent[other] == count and min(y[k], y[other]) < 0:
                across, upward = earth_gradient(omega, section.plane[0], nodes, x[k] - x[other], y[k], y[other])
                faces.arriving[k, OUTSIDE, 1, 0] += section.radius[k] * faces.within[other, OUTSIDE] * across
                faces.arriving[k, OUTSIDE, 1, 1] += section.radius[k] * faces.within[other, OUTSIDE] * upward


@merged
def _amplitudes(system: System, currents: Complexes, used: int, faces: Faces, has_earth: bool) -> Complexes:
    """Minus the amplitudes of the terms, as cosine and sine in turn."""
    nest, count = system.nest, len(system.loops) - 1
    unknowns = np.zeros(2 * (used - count), np.complex128)
    if has_earth:
        for term in range(count, used):
            for part in range(2):
                arriving = faces.arriving[nest.wire[term], OUTSIDE, nest.order[term], part]
                unknowns[2 * (term - count) + part] = system.weights[term, OUTSIDE] * arriving
        substitute_forward(system.factor, system.pivots, count, unknowns)
    for circuit, current in enumerate(currents):
        for unknown in range(len(unknowns)):
            unknowns[unknown] += current * get(system.factor, circuit // 2, circuit % 2, unknown)
    substitute_back(system.factor, system.pivots, count, unknowns)
    return unknowns


@merged
def _add_arriving(system: System, used: int, faces: Faces) -> None:
    """What each face receives from all the others. A wall's two terms of one order stand for the same harmonics."""
    nest, parent, leaving, arriving = system.nest, system.nest.parent, faces.leaving, faces.arriving
    count = len(parent) - 1
    for i in range(count, used):
        k, n = nest.wire[i], nest.order[i]
        if nest.wire[i - 1] == k and nest.order[i - 1] == n:
            continue
        for j in range(i + 1):
            other, m = nest.wire[j], nest.order[j]
            if j > count and nest.wire[j - 1] == other and nest.order[j - 1] == m:
                continue
            face, other_face = INSIDE if parent[other] == k else OUTSIDE, INSIDE if parent[k] == other else OUTSIDE
            value, sign = nest.to_terms[i, j] if j < i else 0j, -1.0 if face == other_face else 1.0
            same, crossed = mirrored(nest, system.images, i, j)
            cc, cs = value.real + same, sign * value.imag + crossed
            sc, ss = -(value.imag + crossed), sign * value.real + same
            cosine, sine = leaving[other, other_face, m, 0], leaving[other, other_face, m, 1]
            arriving[k, face, n, 0] += cc * cosine + cs * sine
            arriving[k, face, n, 1] += sc * cosine + ss * sine
            if j < i and m:
                cosine, sine = leaving[k, face, n, 0], leaving[k, face, n, 1]
                arriving[other, other_face, m, 0] += cc * cosine + sc * sine
                arriving[other, other_face, m, 1] += cs * cosine + ss * sine


@merged
def _pass_through_walls(section: Section, system: System, top: int, faces: Faces) -> None:
    """Fill in the faces that the solver has left out: within a tube that acts as one wire, and outside the shield."""
    walls, width, count = system.walls, system.nest.width, len(section.x) - 1
    leaving, arriving = faces.leaving, faces.arriving
    for tube in section.inside_out[::-1]:
        if section.bore[tube] == 0 or width[tube] == 2:
            continue
        core, reach = -1, 1.0
        for k in range(count):
            core = k if section.parent[k] == tube else core
        for n in range(1, top + 1):
            reach *= section.radius[core] / section.bore[tube] if core >= 0 else 0.0
            echo = reach * walls[core, OUTSIDE, n] if core >= 0 else 0j
            passing = over(walls[tube, THROUGH, n], 1 - walls[tube, INSIDE, n] * reach * echo)
            for part in range(2):
                inward = leaving[tube, INSIDE, n, part] = passing * arriving[tube, OUTSIDE, n, part]
                arriving[tube, INSIDE, n, part] = reach * echo * inward
                if core >= 0:
                    arriving[core, OUTSIDE, n, part], leaving[core, OUTSIDE, n, part] = reach * inward, echo * inward
    for n in range(1, top + 1 if section.bore[count] > 0 else 0):
        for part in range(2):
            leaving[count, OUTSIDE, n, part] = walls[count, THROUGH, n] * arriving[count, INSIDE, n, part]


@kernel
def faces_of(
    omega: float, section: Section, system: System, circuits: Floats, reduced: Complexes, given: Complexes, step: int,
    has_earth: bool,
) -> Faces:  # fmt: skip
    """The solution after this step, whose `reduced` is given, for the rows' `given` currents.

    With `has_earth`, the field of the earth's currents falls on buried wires too. It is no part of the impedance.
    """
    nest, count, used, top = system.nest, len(circuits), system.nest.ends[step], 0
    for term in range(count, used):
        top = max(top, nest.order[term])
    leaving = np.zeros((count + 1, 2, top + 2, 2), np.complex128)
    faces = Faces(np.zeros(count + 1, np.complex128), np.zeros((count + 1, 2), np.complex128), leaving, leaving.copy())
    currents = _circuit_currents(reduced, given)
    for k in range(count):
        for circuit, current in enumerate(currents):
            faces.own[k] += circuits[k, circuit] * current
            faces.within[k, OUTSIDE] += system.loops[k, circuit] * current
        faces.within[section.parent[k], INSIDE] += faces.within[k, OUTSIDE]
        leaving[k, OUTSIDE, 0, 0] = faces.within[k, OUTSIDE]
    faces.own[count] = -faces.within[count, INSIDE]

    if has_earth:
        _add_earth(omega, section, faces)
    unknowns = _amplitudes(system, currents, used, faces, has_earth)
    for term in range(count, used):
        for face in range(2):
            for part in range(2):
                amplitude = system.weights[term, face] * unknowns[2 * (term - count) + part]
                leaving[nest.wire[term], face, nest.order[term], part] -= amplitude
    _add_arriving(system, used, faces)
    _pass_through_walls(section, system, top, faces)
    return faces


@kernel
def has_buried(section: Section) -> bool:
    return bool(section.plane[0] > 0 and section.y.min() < 0)
