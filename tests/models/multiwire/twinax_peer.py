"""A twinax's capacitance in batched NumPy, as one who sees its two mirrors would write it.

The jackets touch each other and the shield, so each has half the bore's radius and lies half of it from the centre.
Nothing is shared between geometries, since in general those two shares would vary.
"""

import numpy as np
from scipy.special import comb

from tests.models.multiwire.built_peer import EPS0


def capacitance(radius, thickness, permittivity, order, modes):
    """C − jG/ω in F/m as [geometry, row, col], for wires of one radius in m, and an array of jackets' thicknesses."""
    n, m = np.arange(order + 1), np.arange(1, modes + 1)
    scale = np.sqrt(np.maximum(n, 1))
    outer = (radius + thickness)[:, None]
    spacing = bore = 2 * outer
    offset = spacing / 2

    total = n[:, None] + n
    powers = (outer / spacing) ** n * scale
    direct = comb(total, n) / np.maximum(total, 1) * (-1.0) ** total * powers[:, :, None] * powers[:, None]
    direct[:, 0, 0] = np.log(bore / spacing)[:, 0]
    to_shield = comb(m, n[:, None]) / np.sqrt(m) * ((outer / offset) ** n * scale)[:, :, None]
    to_shield *= ((offset / bore) ** m)[:, None]
    contrast = (permittivity - 1) / (permittivity + 1)
    echo = (radius / outer) ** (2 * n[1:])
    own = (np.log(bore / outer) + np.log(outer / radius) / permittivity)[:, 0]

    def of_mode(sign, shield_modes):
        system = (sign * direct - 2 * shield_modes @ shield_modes.swapaxes(1, 2)).astype(complex)
        system[:, n[1:], n[1:]] += (1 + contrast * echo) / (contrast + echo)
        scattered = system[:, :1, 1:] @ np.linalg.solve(system[:, 1:, 1:], system[:, 1:, :1])
        return 2 * np.pi * EPS0 / (own + system[:, 0, 0] - scattered[:, 0, 0])

    even = of_mode(1, to_shield[:, :, 1::2].copy())
    odd = of_mode(-1, to_shield[:, :, ::2].copy())
    return np.moveaxis([[even + odd, even - odd], [even - odd, even + odd]], -1, 0) / 2
