"""What each conductor of a nest does at one frequency: its surface impedances, and how it reflects each harmonic."""

import cmath
import math

import numpy as np

from sweepcore.kernels.bessel import RAY, over
from sweepcore.kernels.jit import Complexes, Floats, Integers, at, kernel
from sweepcore.kernels.multiwire.nesting import Nest
from sweepcore.kernels.multiwire.reflection import INSIDE, OUTSIDE, THROUGH, fill_wall, fill_wire
from sweepcore.kernels.tubes import LEAST_OMEGA, Layer, cross

_HALF_ROOT = math.sqrt(0.5)
_DIRECTIONS = ((1.0, 0.0), (0.0, 1.0), (_HALF_ROOT, _HALF_ROOT), (_HALF_ROOT, -_HALF_ROOT))


@kernel
def surface_impedance(
    omega: float, far: float, near: float, conductivity: float, mu_r: float
) -> tuple[complex, complex]:
    """The field at a wall's `near` and `far` radius, in ohm/m, for a current that returns on the near side."""
    field = cross(1 + 0j, 0j, omega, Layer(far, near, abs(near - far), conductivity, mu_r))
    return over(field.electric, field.current), over(cmath.exp(-field.growth * RAY), field.current)


@kernel
def transfer_impedance(
    bore: Floats, radius: Floats, conductivity: Floats, mu_r: Floats, frequency: Floats, magnitude: Floats
) -> None:
    """Schelkunoff's transfer impedance of each wall along the last axis, in ohm/m."""
    for row, column, k in np.ndindex(magnitude.shape):
        omega = max(2 * math.pi * at(frequency, row, column), LEAST_OMEGA)
        wall = float(bore[row, k]), float(radius[row, k]), float(conductivity[row, k]), float(mu_r[row, k])
        magnitude[row, column, k] = abs(surface_impedance(omega, *wall)[1])


@kernel
def fill_reflections(
    omega: float, nest: Nest, radius: Floats, bore: Floats, conductivity: Floats, mu_r: Floats, inside_out: Integers,
    top: int, walls: Complexes,
) -> None:  # fmt: skip
    """T, S and U as [conductor, face, order], up to order `top`. A concentric tube's T includes what it holds."""
    count = len(radius) - 1
    for k in range(count + 1):
        if bore[k] > 0:
            fill_wall(omega, bore[k], radius[k], conductivity[k], mu_r[k], top, walls[k])
        elif k < count:
            fill_wire(omega, radius[k], conductivity[k], mu_r[k], top, walls[k, OUTSIDE])
            for n in range(1, top + 1):
                walls[k, OUTSIDE, n] = over(1 + 0j, walls[k, OUTSIDE, n])
    for k in inside_out:
        if nest.width[k] == 0:
            tube, reach = nest.parent[k], 1.0
            for n in range(1, top + 1):
                reach *= (radius[k] / bore[tube]) ** 2
                echo, through = reach * walls[k, OUTSIDE, n], walls[tube, THROUGH, n]
                walls[tube, OUTSIDE, n] += over(through * through * echo, 1 - walls[tube, INSIDE, n] * echo)


@kernel
def weigh(nest: Nest, walls: Complexes, term: int, weights: Complexes) -> None:
    """How strongly a term acts on its conductor's faces, as `weights[term, OUTSIDE or INSIDE]`.

    The products of the weights, summed over a wall's two terms, are [[T, U], [U, S]]. That matrix is split along
    its strongest direction, since T and S vanish for a wall that lets everything through.
    """
    k, n = nest.wire[term], nest.order[term]
    outside = inside = 0j
    if nest.parent[k] < 0:
        inside = cmath.sqrt(walls[k, INSIDE, n])
    elif nest.width[k] == 1:
        outside = cmath.sqrt(walls[k, OUTSIDE, n])
    else:
        t, s, u = walls[k, OUTSIDE, n], walls[k, INSIDE, n], walls[k, THROUGH, n]
        is_second, strongest = nest.wire[term - 1] == k and nest.order[term - 1] == n, 0.0
        for p, q in _DIRECTIONS:
            pivot = p * p * t + 2 * p * q * u + q * q * s
            if abs(pivot) > strongest:
                strongest, scale = abs(pivot), 1 / cmath.sqrt(pivot)
                if is_second:
                    scale *= cmath.sqrt(t * s - u * u)
                    outside, inside = -q * scale, p * scale
                else:
                    outside, inside = (p * t + q * u) * scale, (p * u + q * s) * scale
    weights[term, OUTSIDE], weights[term, INSIDE] = outside, inside
