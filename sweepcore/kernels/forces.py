"""The greatest force in a cycle."""

import cmath
import math

from sweepcore.kernels.jit import Complexes, Floats, inline, kernel


@inline
def _dot(one: complex, other: complex) -> float:
    return one.real * other.real + one.imag * other.imag


@kernel
def peak_force(mean_x: float, mean_y: float, swing_x: complex, swing_y: complex) -> float:
    """The largest magnitude of mean + Re(swing exp(2jωt)), which runs round an ellipse."""
    turn = cmath.exp(-0.5j * cmath.phase(swing_x * swing_x + swing_y * swing_y))
    swing_x, swing_y = swing_x * turn, swing_y * turn
    # From here on, complex numbers are vectors in the cross-section.
    mean, major, minor = (
        complex(mean_x, mean_y),
        complex(swing_x.real, swing_y.real),
        complex(swing_x.imag, swing_y.imag),
    )
    major, minor = major * math.copysign(1, _dot(major, mean)), minor * math.copysign(1, _dot(minor, mean))
    before, after, force = 1 + 0j, 1j, 0j
    for _ in range(30):  # bisection of the quarter of the ellipse that faces away from the origin
        middle = (before + after) * (1 / math.sqrt(_dot(before + after, before + after)))
        force = mean + major * middle.real + minor * middle.imag
        if _dot(force, minor * middle.real - major * middle.imag) > 0:
            before = middle
        else:
            after = middle
    return abs(force)


@kernel
def peak_forces(mean: Floats, swing: Complexes, peak: Floats) -> None:
    """For [axis, point, conductor]."""
    for point in range(peak.shape[0]):
        for k in range(peak.shape[1]):
            peak[point, k] = peak_force(mean[0, point, k], mean[1, point, k], swing[0, point, k], swing[1, point, k])
