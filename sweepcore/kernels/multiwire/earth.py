"""Return through a uniform earth below y = 0, for buried wires: Pollaczek's integral. `plane` has those above."""

import cmath
import math

import numpy as np

from sweepcore.kernels.bessel import RAY, over, scaled_k
from sweepcore.kernels.elementary import decay_and_loss, root, sin_cos
from sweepcore.kernels.jit import Complexes, Floats, Integers, kernel, summing_kernel
from sweepcore.kernels.multiwire.plane import START
from sweepcore.kernels.tubes import wave_number

# The sign of x, the angle and the step of each ray. The second keeps clear of a branch point at -pi / 4.
_RAYS = ((1.0, math.pi / 4, 0.2), (-1.0, -math.pi / 8, 0.1))
_REACH = 100.0  # of s D, where the slower ray has decayed by exp(-38)
_NEGLIGIBLE_NEPERS = 100.0
_S, _U, _WEIGHT, _SIGN = 0, 2, 4, 6  # the rows of the nodes; the first three are complex, and take two


@kernel
def _bessel_k(order: int, size: float) -> complex:
    return scaled_k(size)[order] * cmath.exp(-size * RAY)


@kernel
def _nodes(m: float, nearest: float, farthest: float) -> Floats:
    """The rows named above, with a column for each node, for distances D between these two in m.

    Each half of the cosine is summed along a ray on which it decays, at s = r exp(t - exp(-t) + j angle).
    """
    scale, used = min(m, 1 / farthest) / 8, 0
    span = math.log(_REACH / (scale * nearest)) - START
    nodes = np.empty((7, int(span / _RAYS[0][2]) + int(span / _RAYS[1][2]) + 2))
    for sign, angle, step in _RAYS:
        direction = complex(math.cos(angle), math.sin(angle))
        for node in range(int(span / step) + 1):
            t = START + node * step
            squeeze = math.exp(-t)
            s = scale * math.exp(t - squeeze) * direction
            u = root(s * s + complex(0.0, m * m))
            for row, value in ((_S, s), (_U, u), (_WEIGHT, over(step * (1 + squeeze) * s, s + u))):
                nodes[row, used], nodes[row + 1, used] = value.real, value.imag
            nodes[_SIGN, used], used = sign, used + 1
    return nodes


@kernel
def nodes_for(omega: float, conductivity: float, wire_x: Floats, wire_y: Floats, x: Floats, y: Floats) -> Floats:
    """The nodes between these wires and these points."""
    nearest, farthest = np.inf, 0.0
    for k in range(len(wire_x)):
        nearest = min(nearest, abs(wire_y[k]))
        for point in range(len(x)):
            farthest = max(farthest, abs(x[point] - wire_x[k]) + abs(y[point]) + abs(wire_y[k]))
    return _nodes(wave_number(omega, conductivity, 1.0), nearest, farthest)


@summing_kernel
def _pollaczek(nodes: Floats, x: float, y: float, source_y: float) -> tuple[complex, complex, complex]:
    """F, and its derivatives by the x and the y of the point."""
    heights, depths = max(y, 0.0) + max(source_y, 0.0), -min(y, 0.0) - min(source_y, 0.0)
    by_s, by_u = (-1.0, 0.0) if y >= 0 else (0.0, 1.0)
    value = across = upward = 0j
    for node in range(nodes.shape[1]):
        s, u = complex(nodes[_S, node], nodes[_S + 1, node]), complex(nodes[_U, node], nodes[_U + 1, node])
        turning = nodes[_SIGN, node] * complex(-s.imag, s.real)
        exponent = abs(x) * turning - heights * s - depths * u
        sin, cos = sin_cos(exponent.imag)
        size = decay_and_loss(min(-exponent.real, _NEGLIGIBLE_NEPERS))[0]
        term = complex(nodes[_WEIGHT, node], nodes[_WEIGHT + 1, node]) * complex(size * cos, size * sin)
        value, across, upward = value + term, across + term * turning, upward + term * (by_s * s + by_u * u)
    return value, across * np.sign(x), upward


@kernel
def buried_linkage(
    omega: float, conductivity: float, x: Floats, y: Floats, outer: Floats, parent: Integers
) -> Complexes:
    """What the earth adds to ln(1 m / d) between outermost wires of which one is buried; a lower triangle.

    With m^2 = j omega mu0 conductivity, p the height of one above, q the sum of the depths, and D = |(x, p + q)|:

        F = 2 int_0^inf exp(-p s - q u) cos(x s) / (s + u) ds,    u = sqrt(s^2 + m^2)

    it is F + K0(m d) - K0(m D) + ln d below the ground, and F + ln d across it, in units of mu0 / 2 pi. A wire's d to
    itself is its `outer` radius.
    """
    count, m = len(x) - 1, wave_number(omega, conductivity, 1.0)
    linkage, nodes = np.empty((count, count), np.complex128), np.empty((0, 0))
    for i in range(count):
        for j in range(i + 1):
            if parent[i] == count and parent[j] == count and min(y[i], y[j]) < 0:
                if not len(nodes):
                    nodes = nodes_for(omega, conductivity, x[:count], y[:count], x[:count], y[:count])
                direct = outer[i] if i == j else math.hypot(x[i] - x[j], y[i] - y[j])
                linkage[i, j] = math.log(direct) + _pollaczek(nodes, x[i] - x[j], y[i], y[j])[0]
                if max(y[i], y[j]) < 0:
                    linkage[i, j] += _bessel_k(0, m * direct) - _bessel_k(0, m * math.hypot(x[i] - x[j], y[i] + y[j]))
    return linkage


@kernel
def earth_gradient(
    omega: float, conductivity: float, nodes: Floats, x: float, y: float, source_y: float
) -> tuple[complex, complex]:
    """The gradient of `buried_linkage` in 1/m, at a point of height y that lies x to the right of the source."""
    m, direct = wave_number(omega, conductivity, 1.0), math.hypot(x, y - source_y)
    _, across, upward = _pollaczek(nodes, x, y, source_y)
    slope = complex(1 / direct**2 if direct else 0.0)  # by the distance, and over it
    if y < 0 and source_y < 0:
        image = math.hypot(x, y + source_y)
        image_slope = m * RAY * _bessel_k(1, m * image) / image
        across, upward = across + image_slope * x, upward + image_slope * (y + source_y)
        slope -= m * RAY * _bessel_k(1, m * direct) / direct if direct else 0j
    return across + slope * x, upward + slope * (y - source_y)
