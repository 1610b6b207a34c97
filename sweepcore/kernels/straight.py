"""Straight cables at low frequency: the inductance of an endless line times the length, and its limit."""

import math

from sweepcore.kernels.constants import LIGHT_SPEED, MU0
from sweepcore.kernels.jit import Floats, kernel


@kernel
def max_frequency(length: Floats, eps_r: Floats, frequency: Floats) -> None:
    """Chen's eq. 30, in Hz: the cable is a twentieth of a wavelength long."""
    for point in range(len(frequency)):
        frequency[point] = LIGHT_SPEED / (20 * length[point] * math.sqrt(eps_r[point]))


@kernel
def pair(length: Floats, spacing: Floats, radius: Floats, inductance: Floats) -> None:
    """(mu0 l/π)(ln(d/a) + 1/4) in H, for uniform currents."""
    for point in range(len(inductance)):
        inductance[point] = MU0 / math.pi * length[point] * (math.log(spacing[point] / radius[point]) + 0.25)


@kernel
def coax(length: Floats, inner: Floats, shield: Floats, thickness: Floats, inductance: Floats) -> None:
    """(mu0 l/2π)(1/4 + ln(c/a) + the shield's share) in H, for uniform currents."""
    for point in range(len(inductance)):
        outside = shield[point] + thickness[point]
        metal = thickness[point] * (outside + shield[point]) / outside**2  # share of the disc
        if metal < 0.01:
            wall = 0.0
            for power in range(8, 0, -1):
                wall = metal * (wall + 0.5 / (power + 2))
        else:
            wall = (-math.log1p(-metal) - metal - metal**2 / 2) / (2 * metal**2)
        inductance[point] = MU0 / (2 * math.pi) * length[point] * (0.25 + math.log(shield[point] / inner[point]) + wall)
