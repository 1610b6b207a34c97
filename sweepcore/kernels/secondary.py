"""A line's secondary parameters. All arrays are elementwise."""

import math

from sweepcore.kernels.elementary import atan
from sweepcore.kernels.jit import Floats, kernel


@kernel
def secondary(
    frequency: Floats, loss_tangent: Floats, resistance: Floats, inductance: Floats, capacitance: Floats,
    attenuation: Floats, phase_constant: Floats, characteristic_impedance: Floats,
    characteristic_impedance_phase: Floats,
) -> None:  # fmt: skip
    """sqrt(Z Y) in 1/m and sqrt(Z / Y) in ohm, for Z = R + j omega L and Y = omega C (tan delta + j).

    At 0 Hz these are 0 and infinite. An infinite capacitance makes them infinite and 0 at other frequencies.
    """
    for k in range(len(frequency)):
        omega, tangent, r = 2 * math.pi * frequency[k], loss_tangent[k], resistance[k]
        x, susceptance = (omega * inductance[k], omega * capacitance[k]) if omega > 0 else (0.0, 0.0)
        impedance, admittance = math.sqrt(r * r + x * x), math.sqrt(1 + tangent * tangent)
        # Of a square root's parts the larger comes from a sum, and the smaller from their product.
        real, imag = r * tangent - x, r + x * tangent
        larger = math.sqrt(0.5 * (impedance * admittance + abs(real)))
        smaller, scale = 0.5 * imag / larger, math.sqrt(susceptance)
        attenuation[k] = scale * (larger if real > 0 else smaller)
        phase_constant[k] = scale * (smaller if real > 0 else larger)
        characteristic_impedance[k] = math.sqrt(impedance / (susceptance * admittance))
        # The tangent of half the angle of Z / Y.
        half_angle = (x * tangent - r) / (r * tangent + x + impedance * admittance)
        characteristic_impedance_phase[k] = math.copysign(atan(abs(half_angle)), half_angle)
