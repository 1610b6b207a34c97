"""The flux density in and around bars. As in `coupling`, the kernel is a sum of Gaussians, so x and y separate."""

import math

import numpy as np

from sweepcore.kernels.busbar.coupling import gaussians, point_coupling
from sweepcore.kernels.busbar.section import Section
from sweepcore.kernels.constants import LOOP_INDUCTANCE
from sweepcore.kernels.jit import Complexes, Floats, Integers, summing_kernel
from sweepcore.tiling import Spread

_MOST_PLACES = 2048  # along an axis, whose integrals are held at once


@summing_kernel
def _add_gradient(across: Floats, rows: Integers, upward: Floats, columns: Integers, gradient: Floats) -> None:
    """`across[x, value or slope, term]` and `upward[y, value or slope, real or imaginary, term]` meet at each point."""
    for point in range(len(rows)):
        i, j = rows[point], columns[point]
        for axis in range(2):
            real = imag = 0.0
            for term in range(across.shape[2]):
                real += across[i, 1 - axis, term] * upward[j, axis, 0, term]
                imag += across[i, 1 - axis, term] * upward[j, axis, 1, term]
            gradient[point, axis, 0] += real
            gradient[point, axis, 1] += imag


def flux_density(section: Section, unknowns: Complexes, x: Floats, y: Floats, spread: Spread) -> Floats:
    """The rms value in T. A grid needs the integrals only once for each x and each y."""
    (xs, rows), (ys, columns) = (np.unique(each, return_inverse=True) for each in (x, y))
    if max(len(xs), len(ys)) > _MOST_PLACES:
        order, flux = np.argsort(x if len(xs) > len(ys) else y), np.empty(len(x))
        for half in np.array_split(order, 2):
            flux[half] = flux_density(section, unknowns, x[half], y[half], spread)
        return flux

    bars = section.bars
    places = np.vstack([bars.centres, (xs[0], ys[0]), (xs[-1], ys[-1])])
    rates, weights = gaussians(section.finest, math.hypot(*(np.ptp(places, axis=0) + bars.sides.max(axis=0))))

    def of_bar(bar: int) -> Floats:
        across, upward = (
            point_coupling(profiles, along - centre, rates)
            for profiles, along, centre in zip(section.profiles[bar], (xs, ys), bars.centres[bar], strict=True)
        )
        products = section.products(unknowns, bar)
        upward = np.stack([products.real, products.imag]) @ (upward * weights)[:, :, None]
        gradient = np.zeros((len(x), 2, 2))
        _add_gradient(across.reshape(len(xs), 2, -1), rows, upward.reshape(len(ys), 2, 2, -1), columns, gradient)
        return gradient

    total = np.zeros((len(x), 2, 2))
    for first in range(0, len(bars.centres), 4):  # a few at a time, since each holds a whole map
        total += sum(spread(of_bar, range(first, min(first + 4, len(bars.centres)))))
    return np.asarray(LOOP_INDUCTANCE * np.linalg.norm(total.reshape(-1, 4), axis=1))
