"""Chen's bent coax, as rings of line currents."""

import math

import numpy as np

from sweepcore.kernels.bends.arc_table import bent_pair
from sweepcore.kernels.jit import Floats


def bent_coax(
    angle: Floats, length: Floats, inner_radius: Floats, shield_radius: Floats, shield_thickness: Floats,
    n_inner: Floats, n_outer: Floats, delta_inductance: Floats,
) -> None:  # fmt: skip
    """Eq. 27 in H, from SI: a weighted sum of pairs. A ring's chords k and n − k are equal, and computed once."""
    middle, pair = shield_radius + shield_thickness / 2, np.empty_like(delta_inductance)
    bent_pair(angle, length, middle, delta_inductance)
    for radius, count in ((inner_radius / 2, n_inner), (middle, n_outer)):
        for k in range(1, int(count.max()) // 2 + 1):
            bent_pair(angle, length, 2 * radius * np.sin(math.pi * np.minimum(k / count, 0.5)), pair)
            pair *= (1 + np.sign(count - 2 * k)) / (2 * count)
            delta_inductance -= pair
