"""Return through a uniform earth below y = 0, for buried wires: Pollaczek's integral. `plane` has those above."""

import cmath
import math

import numpy as np

from sweepcore.kernels.bessel import RAY, over, scaled_k
from sweepcore.kernels.jit import Complexes, Floats, Integers, kernel
from sweepcore.kernels.multiwire.plane import START
from sweepcore.kernels.tubes import wave_number

# The sign of x, the angle and the step of each ray. The second keeps clear of a branch point at -pi / 4.
_RAYS = ((1.0, math.pi / 4, 0.2), (-1.0, -math.pi / 8, 0.1))
_REACH = 100.0  # of s D, where the slower ray has decayed by exp(-38)
_LOG_NEGLIGIBLE = -36.0


@kernel
def _k0(size: float) -> complex:
    return scaled_k(size)[0] * cmath.exp(-size * RAY)


@kernel
def earth_nodes(m: float, nearest: float, farthest: float) -> Complexes:
    """s, u, the weight and the sign of x at each node, for distances D between these two in m.

    Each half of the cosine is summed along a ray on which it decays, at s = r exp(t - exp(-t) + j angle).
    """
    scale, used = min(m, 1 / farthest) / 8, 0
    span = math.log(_REACH / (scale * nearest)) - START
    nodes = np.empty((int(span / _RAYS[0][2]) + int(span / _RAYS[1][2]) + 2, 4), np.complex128)
    for sign, angle, step in _RAYS:
        direction = complex(math.cos(angle), math.sin(angle))
        for node in range(int(span / step) + 1):
            t = START + node * step
            squeeze = math.exp(-t)
            s = scale * math.exp(t - squeeze) * direction
            u = cmath.sqrt(s * s + complex(0.0, m * m))
            nodes[used, 0], nodes[used, 1], nodes[used, 3] = s, u, sign
            nodes[used, 2] = over(step * (1 + squeeze) * s, s + u)
            used += 1
    return nodes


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
    linkage, nearest, farthest = np.empty((count, count), np.complex128), np.inf, 0.0
    for i in range(count):
        for j in range(i + 1):
            if parent[i] == count and parent[j] == count and min(y[i], y[j]) < 0:
                image = math.hypot(x[i] - x[j], abs(y[i]) + abs(y[j]))
                direct = outer[i] if i == j else math.hypot(x[i] - x[j], y[i] - y[j])
                nearest, farthest = min(nearest, image), max(farthest, image)
                linkage[i, j] = math.log(direct)
                if max(y[i], y[j]) < 0:
                    linkage[i, j] += _k0(m * direct) - _k0(m * image)
    if not farthest:
        return linkage

    nodes = earth_nodes(m, nearest, farthest)
    for i in range(count):
        for j in range(i + 1):
            if parent[i] == count and parent[j] == count and min(y[i], y[j]) < 0:
                heights, depths = max(y[i], 0.0) + max(y[j], 0.0), -min(y[i], 0.0) - min(y[j], 0.0)
                for k in range(len(nodes)):
                    exponent = (
                        complex(-heights, nodes[k, 3].real * abs(x[i] - x[j])) * nodes[k, 0] - depths * nodes[k, 1]
                    )
                    if exponent.real > _LOG_NEGLIGIBLE:
                        linkage[i, j] += nodes[k, 2] * cmath.exp(exponent)
    return linkage
