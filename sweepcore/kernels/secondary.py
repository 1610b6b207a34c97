"""A line's secondary parameters."""

import math

import numpy as np

from sweepcore.kernels.broadcast import tile_of
from sweepcore.kernels.elementary import atan
from sweepcore.kernels.jit import Floats, Integers, kernel, lean_kernel

_TILE = 512  # points, whose values stay in the first-level cache


@lean_kernel
def secondary(
    frequency: Floats, loss_tangent: Floats, resistance: Floats, inductance: Floats, capacitance: Floats,
    attenuation: Floats, phase_constant: Floats, characteristic_impedance: Floats,
    characteristic_impedance_phase: Floats,
) -> None:  # fmt: skip
    """sqrt(Z Y) in 1/m and sqrt(Z / Y) in ohm, for Z = R + j omega L and Y = omega C (tan delta + j).

    All arrays are [point]. The inputs are the frequency in Hz, tan delta, R in ohm/m, L in H/m and C in F/m. The
    results are the real and the imaginary part of the first root, and the magnitude and the angle in rad of the second.

    At 0 Hz the roots are 0 and infinite. An infinite capacitance makes them infinite and 0 at other frequencies.
    """
    # Roots and divisions take nearly all the time. In short passes the processor overlaps those of several points.
    # Between the passes, the last two results serve as scratch.
    for k in range(len(frequency)):
        tangent, r = loss_tangent[k], resistance[k]
        x = 2 * math.pi * frequency[k] * inductance[k] if frequency[k] > 0 else 0.0
        product = math.sqrt((r * r + x * x) * (1 + tangent * tangent))  # |Z Y| / omega C
        characteristic_impedance[k] = product
        # The tangent of half the angle of Z / Y.
        characteristic_impedance_phase[k] = (x * tangent - r) / (r * tangent + x + product)
    for k in range(len(frequency)):
        omega, tangent, r = 2 * math.pi * frequency[k], loss_tangent[k], resistance[k]
        product = characteristic_impedance[k]
        x, susceptance = (omega * inductance[k], omega * capacitance[k]) if omega > 0 else (0.0, 0.0)
        # Of a square root's parts the larger comes from a sum, and the smaller from their product.
        real, imag = r * tangent - x, r + x * tangent
        larger = math.sqrt(0.5 * susceptance * (product + abs(real)))
        smaller = 0.5 * susceptance * imag / larger if 0 < larger < np.inf else larger
        attenuation[k] = larger if real > 0 else smaller
        phase_constant[k] = smaller if real > 0 else larger
        characteristic_impedance[k] = math.sqrt(product / (susceptance * (1 + tangent * tangent)))
    for k in range(len(frequency)):
        half_angle = characteristic_impedance_phase[k]
        characteristic_impedance_phase[k] = math.copysign(atan(abs(half_angle)), half_angle)


@kernel
def secondary_over_grid(
    inputs: tuple[Floats, ...], shape: Integers, strides: Integers, results: tuple[Floats, ...]
) -> None:
    """`secondary` of inputs that broadcast against each other.

    inputs, shape, strides: its five inputs, as `flat_inputs` gives them.
    results: its four results, each as [point].
    """
    attenuation, phase_constant, impedance, impedance_phase = results
    points = len(attenuation)
    scratch = np.empty((len(inputs), _TILE))
    for start in range(0, points, _TILE):
        count = min(_TILE, points - start)
        secondary(
            tile_of(inputs[0], shape, strides[0], start, count, points, scratch[0]),
            tile_of(inputs[1], shape, strides[1], start, count, points, scratch[1]),
            tile_of(inputs[2], shape, strides[2], start, count, points, scratch[2]),
            tile_of(inputs[3], shape, strides[3], start, count, points, scratch[3]),
            tile_of(inputs[4], shape, strides[4], start, count, points, scratch[4]),
            attenuation[start:], phase_constant[start:], impedance[start:], impedance_phase[start:],
        )  # fmt: skip
