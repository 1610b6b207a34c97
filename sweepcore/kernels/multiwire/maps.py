"""The current density and the flux density at any points of a cable's cross-section."""

import math

import numpy as np

from sweepcore.kernels.constants import LOOP_INDUCTANCE
from sweepcore.kernels.elementary import atan2
from sweepcore.kernels.jit import Complexes, Floats, Integers, inline, kernel, merged
from sweepcore.kernels.multiwire.earth import earth_gradient, nodes_for
from sweepcore.kernels.multiwire.faces import Faces, faces_of, has_buried, solve_to
from sweepcore.kernels.multiwire.joining import steps_to_wait
from sweepcore.kernels.multiwire.metal import within_metal
from sweepcore.kernels.multiwire.plane import passed, quarter_turns, reflected
from sweepcore.kernels.multiwire.reflection import INSIDE, OUTSIDE
from sweepcore.kernels.multiwire.system import Section, begin, plane_of, section_at, system_of
from sweepcore.kernels.tubes import LEAST_OMEGA

_ON_A_FACE = 1e-12  # of its radius squared
_NEGLIGIBLE = 1e-14
_TRIMMED = 0.1  # of the tolerance


@merged
def _change(section: Section, faces: Faces, earlier: Faces) -> float:
    """A bound on how far the field on any face has moved, over the largest on any."""
    largest, moved = 1e-300, 0.0
    for k in range(len(section.x)):
        for face, radius in ((OUTSIDE, section.radius[k]), (INSIDE, section.bore[k])):
            size, change = abs(faces.within[k, face]) ** 2, abs(faces.within[k, face] - earlier.within[k, face])
            for n in range(1, faces.leaving.shape[2]):
                for part in range(2):
                    leaving, arriving = faces.leaving[k, face, n, part], faces.arriving[k, face, n, part]
                    size += n * (abs(leaving) ** 2 + abs(arriving) ** 2)
                    if n < earlier.leaving.shape[2]:
                        leaving -= earlier.leaving[k, face, n, part]
                        arriving -= earlier.arriving[k, face, n, part]
                    change += math.sqrt(n) * (abs(leaving) + abs(arriving))
            if radius > 0:
                largest, moved = max(largest, math.sqrt(size) / radius), max(moved, change / radius)
    return moved / largest


@merged
def _trimmed(section: Section, faces: Faces, tolerance: float) -> Faces:
    """Without the highest orders, which only served to show that they do not matter."""
    fields, largest = np.zeros(faces.leaving.shape[2]), 0.0
    for k in range(len(section.x)):
        for n in range(len(fields)):
            for face, radius in ((OUTSIDE, section.radius[k]), (INSIDE, section.bore[k])):
                for part in range(2 if radius > 0 else 0):
                    size = abs(faces.leaving[k, face, n, part]) + abs(faces.arriving[k, face, n, part])
                    fields[n] = max(fields[n], math.sqrt(max(n, 1)) * size / radius)
            largest = max(largest, fields[n])
    orders, left_out = len(fields), 0.0
    while orders > 2 and left_out + fields[orders - 1] < _TRIMMED * tolerance * largest:
        orders, left_out = orders - 1, left_out + fields[orders - 1]
    return Faces(faces.own, faces.within, faces.leaving[:, :, :orders].copy(), faces.arriving[:, :, :orders].copy())


@kernel
def solve_faces(
    sections: Section, design: int, circuits: Floats, joined: int, frequency: float, given: Complexes, tolerance: float
) -> tuple[Faces, bool]:
    """The harmonics for the rows' `given` currents, and whether the field on the faces meets the tolerance."""
    omega, section = max(2 * math.pi * frequency, LEAST_OMEGA), section_at(sections, design)
    system = system_of(section, circuits, tolerance**2)  # a field needs twice the orders that an impedance does
    nest, last, is_buried = system.nest, len(system.nest.ends) - 1, has_buried(section)
    kept = np.empty((last + 1, circuits.shape[1], circuits.shape[1]), np.complex128)
    begin(omega, section, system)
    step, settled = solve_to(omega, section, system, len(given), kept, -1, min(2, last)), False
    faces = faces_of(omega, section, system, circuits, kept[step], given, step, is_buried)
    while step < last and not settled:
        further = min(step + steps_to_wait(step, system.window, joined, nest.least), last)
        step = solve_to(omega, section, system, len(given), kept, step, further)
        earlier, faces = faces, faces_of(omega, section, system, circuits, kept[step], given, step, is_buried)
        settled = _change(section, faces, earlier) <= tolerance
    return _trimmed(section, faces, tolerance), settled or nest.complete


@kernel
def _locate(section: Section, x: Floats, y: Floats) -> tuple[Integers, Integers]:
    """Each point's conductor or -1, and the narrowest bore around it. In the open that is the shield's parent."""
    count = len(section.x) - 1
    metal, region = np.full(len(x), -1), np.full(len(x), -1 if section.bore[count] > 0 else count)
    for place in range(count if section.bore[count] > 0 else count - 1, -1, -1):  # from the outside in
        k = count if place == count else section.inside_out[place]
        centre_x, centre_y = section.x[k], section.y[k]
        outer, inner = (1 + _ON_A_FACE) * section.radius[k] ** 2, (1 - _ON_A_FACE) * section.bore[k] ** 2
        for point in range(len(x)):
            square = (x[point] - centre_x) ** 2 + (y[point] - centre_y) ** 2
            metal[point] = k if (inner <= square) & (square <= outer) else metal[point]
            region[point] = k if square < inner else region[point]
    return metal, region


@inline
def _from_face(amplitudes: Complexes, offset: complex, radius: float, face: int) -> tuple[complex, complex]:
    """The gradient of what leaves a face, at this offset from its centre, in units of mu0 / 2 pi."""
    if face == OUTSIDE:
        ratio = radius * offset.conjugate() * (1 / (offset.real**2 + offset.imag**2))
        power, sign, first = -ratio * (1 / radius), -1.0, 0
    else:
        ratio, power, sign, first = offset * (1 / radius), complex(1 / radius), 1.0, 1
    across = upward = 0j
    for n in range(first, len(amplitudes)):
        slope, sine = math.sqrt(max(n, 1)) * power, sign * amplitudes[n, 1]
        across += amplitudes[n, 0] * slope.real + sine * slope.imag
        upward += sine * slope.real - amplitudes[n, 0] * slope.imag
        power *= ratio
        if (abs(power.real) + abs(power.imag)) * radius < _NEGLIGIBLE**2:
            break
    return across, upward


@kernel
def _from_plane(
    amplitudes: Complexes, share: float, integrals: Complexes, top: int
) -> tuple[complex, complex, complex]:
    """A, and p times its gradient, from a wire's orders up to `top`. `share` is its radius over p."""
    potential = across = upward = 0j
    for m in range(top + 1):
        cosine, sine, root = amplitudes[m, 0] * share**m, amplitudes[m, 1] * share**m, math.sqrt(max(m, 1))
        same, crossed = quarter_turns(integrals[m, 0], integrals[m, 1], -m)
        potential += (same * cosine + crossed * sine) / root
        same, crossed = quarter_turns(integrals[m + 1, 0], integrals[m + 1, 1], 1 - m)
        across += (same * cosine + crossed * sine) * root
        upward += (same * sine - crossed * cosine) * root
    return potential, across, upward


@merged
def _from_above(
    omega: float, section: Section, k: int, faces: Faces, x: float, y: float, has_field: bool, integrals: Complexes
) -> tuple[complex, complex, complex]:
    """What a plane makes of the field of a wire above it: A below the surface, and the gradient on either side."""
    plane, amplitudes, across = plane_of(section), faces.leaving[k, OUTSIDE], x - section.x[k]
    p = section.y[k] + max(y, 0.0)
    fall = min(math.log(section.radius[k] / math.hypot(across, p)), -1e-9)
    top, share = min(len(amplitudes) - 1, int(math.log(_NEGLIGIBLE) / fall)), section.radius[k] / p
    if y >= 0:
        reflected(omega, plane, across, p, top + 1, integrals)
        _, slope_x, slope_y = _from_plane(amplitudes, share, integrals, top)
        return 0j, slope_x / p, slope_y / p
    passed(omega, plane, across, p, -y, False, top + 1, integrals)
    potential, slope_x, slope_y = _from_plane(amplitudes, share, integrals, top)
    if has_field:
        passed(omega, plane, across, p, -y, True, top + 1, integrals)
        slope_y = -_from_plane(amplitudes, share, integrals, top)[2]
    return potential, slope_x / p, slope_y / p


@merged
def _between_conductors(
    omega: float, section: Section, is_metal: bool, faces: Faces, metal: Integers, region: Integers, x: Floats,
    y: Floats, density: Complexes, flux: Floats,
) -> None:  # fmt: skip
    """The field of the faces around each point, and the plane's own current."""
    count, plane, has_field = len(section.x) - 1, plane_of(section), len(flux) > 0
    integrals, nodes = np.empty((faces.leaving.shape[2] + 1, 2), np.complex128), np.empty((0, 0))
    if has_field and has_buried(section):
        nodes = nodes_for(omega, plane.conductivity, section.x[:count], section.y[:count], x, y)
    for point in range(len(x)):
        tube, is_in_plane = region[point], is_metal and -plane.thickness <= y[point] < 0
        if metal[point] >= 0 or not (has_field or is_in_plane):
            continue
        potential = across = upward = 0j
        by_plane = tube == count and plane.conductivity > 0
        for k in range(count + 1):
            offset = complex(x[point] - section.x[k], y[point] - section.y[k])
            if k == tube and section.bore[k] > 0:
                slopes = _from_face(faces.leaving[k, INSIDE], offset, section.bore[k], INSIDE)
                across, upward = across + slopes[0], upward + slopes[1]
            if section.parent[k] != tube:
                continue
            is_above = by_plane and section.y[k] > 0
            if not (is_above and y[point] < 0):
                slopes = _from_face(faces.leaving[k, OUTSIDE], offset, section.radius[k], OUTSIDE)
                across, upward = across + slopes[0], upward + slopes[1]
            if is_above:
                more = _from_above(omega, section, k, faces, x[point], y[point], has_field, integrals)
                potential, across, upward = potential + more[0], across + more[1], upward + more[2]
            elif by_plane:
                slopes = earth_gradient(omega, plane.conductivity, nodes, offset.real, y[point], section.y[k])
                across += faces.within[k, OUTSIDE] * slopes[0]
                upward += faces.within[k, OUTSIDE] * slopes[1]
        if is_in_plane:
            density[point] = -1j * omega * plane.conductivity * LOOP_INDUCTANCE * potential
        if has_field:
            flux[point] = LOOP_INDUCTANCE * math.sqrt(across.real**2 + across.imag**2 + upward.real**2 + upward.imag**2)


@kernel
def cable_map(
    sections: Section, design: int, is_metal: bool, frequency: float, faces: Faces, x: Floats, y: Floats,
    magnitude: Floats, phase: Floats, flux: Floats,
) -> None:  # fmt: skip
    """J in A/m² and rad, and B in T. An empty result is not wanted. Only a plane that `is_metal` shows its current."""
    omega, section = max(2 * math.pi * frequency, LEAST_OMEGA), section_at(sections, design)
    metal, region = _locate(section, x, y)
    density, points = np.zeros(len(x), np.complex128), np.empty(len(x), np.int64)
    for k in range(len(section.x)):
        found = 0
        for point in range(len(x)):
            points[found] = point
            found += metal[point] == k
        if found:
            within_metal(omega, section, k, faces, points[:found], x, y, density, flux)
    if len(flux) or is_metal:
        _between_conductors(omega, section, is_metal, faces, metal, region, x, y, density, flux)
    for point in range(len(magnitude)):
        magnitude[point] = 1e-100 * math.sqrt((1e100 * density[point].real) ** 2 + (1e100 * density[point].imag) ** 2)
    for point in range(len(phase)):
        phase[point] = atan2(density[point].imag + 0.0, density[point].real + 0.0)
