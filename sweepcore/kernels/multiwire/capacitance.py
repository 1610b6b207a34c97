"""The capacitance of a cable with jackets, tubes, phases or a plane. Each bore is a shielded problem of its own.

Permittivities are complex, eps_r (1 - j tan delta), and results are C - jG / omega in units of 2 pi eps0.
A conductor's `level` is the row whose voltage it has, or -1 for none. An image below y = 0 has the opposite
voltage, and the level -2 - row.
"""

import math
from typing import NamedTuple

import numpy as np

from sweepcore.kernels.bessel import over
from sweepcore.kernels.jit import Complexes, Floats, Integers, inline, kernel, merged
from sweepcore.kernels.multiwire.gaps import CONTACT
from sweepcore.kernels.multiwire.geometry import choose_terms
from sweepcore.kernels.multiwire.in_line import add_order_in_line, is_in_line, line_through
from sweepcore.kernels.multiwire.joining import LEAST_WINDOW, has_settled, kron_reduce, line_source_orders
from sweepcore.kernels.multiwire.solver import add_order, allocate, link_currents

_FIRST_ORDERS = 64  # enough for most touching jackets; preparing more costs time even if they are not used
_SPARE = 0.1  # of the tolerance, for what is left out in advance, since G settles later than C
_ALTERNATING_WINDOW = 8  # orders; on random rings of such jackets, 4 missed the tolerance and 6 just met it
_FAINTEST = 1e-30  # stands for a jacket that does not scatter at all


class Region(NamedTuple):
    """The wires in one filler, in m from the centre of their bore."""

    x: Floats
    y: Floats
    radius: Floats
    outer: Floats  # over the jacket
    jacket: Complexes  # its permittivity
    level: Integers
    bore: float  # 0 in the open
    reference: int  # the level of the bore's wall, or in the open of the last wire
    filler: complex


@inline
def _voltage(level: int, row: int) -> float:
    return 1.0 if level == row else -1.0 if level == -2 - row else 0.0


@merged
def _survey(region: Region, tolerance: float) -> tuple[bool, float]:
    """Whether bare metals at different voltages touch, and the orders that line charges alone excite."""
    x, y, radius, _, _, level, bore, reference, _ = region
    shorted, nearest = False, 0.0
    for k in range(len(x)):
        if bore > 0 and level[k] != reference:
            shorted |= bore - math.hypot(x[k], y[k]) - radius[k] <= CONTACT * radius[k]
        for other in range(k):
            distance = math.hypot(x[k] - x[other], y[k] - y[other])
            larger = max(radius[k], radius[other])
            shorted |= level[k] != level[other] and distance - radius[k] - radius[other] <= CONTACT * larger
            nearest = max(nearest, max(region.outer[k], region.outer[other]) / distance)
    return shorted, line_source_orders(nearest, tolerance)


@inline
def _window(region: Region) -> int:
    """The fewest orders for which the result must stand still.

    A jacket of lower permittivity than the filler's reflects low and high orders with opposite signs. Their shares of
    G then cancel for a while, which would pass for convergence.
    """
    for k in range(len(region.x)):
        if region.outer[k] > region.radius[k] and region.jacket[k].real < region.filler.real:
            return _ALTERNATING_WINDOW
    return LEAST_WINDOW


@kernel
def _inverse_reflections(region: Region, top: int) -> Complexes:
    """1 / T_n = -(1 + g q) / (g + q), with the jacket's contrast g to the filler, and q = (radius / outer)^2n."""
    inverse_t = np.empty((len(region.x), top + 1), np.complex128)
    for k in range(len(inverse_t)):
        g, q = over(region.jacket[k] - region.filler, region.jacket[k] + region.filler), 1.0
        for n in range(1, top + 1):
            q *= (region.radius[k] / region.outer[k]) ** 2
            inverse_t[k, n] = -over(1 + g * q, g + q if abs(g + q) > _FAINTEST else _FAINTEST + 0j)
    return inverse_t


@kernel
def _join(region: Region, linkage: Complexes, bordered: Complexes, result: Complexes) -> None:
    """The capacitance V' P^-1 V, from the wires' voltages V and P = linkage / eps + ln(outer / radius) / eps_i."""
    rows, circuits, elastance, shared = len(result), len(linkage), over(1 + 0j, region.filler), 0j
    for k in range(len(region.x) - 1, -1, -1):
        own = over(complex(math.log(region.outer[k] / region.radius[k])), region.jacket[k])
        if k == circuits:  # the wire that the others are referred to
            shared = own
            continue
        for row in range(rows):
            bordered[rows + k, row] = _voltage(region.level[k], row) - _voltage(region.reference, row)
        for other in range(k + 1):
            bordered[rows + k, rows + other] = linkage[k, other] * elastance + shared
        bordered[rows + k, rows + k] += own
    for i, j in np.ndindex(result.shape):
        bordered[i, j] = 0j
    kron_reduce(bordered, rows)
    for i, j in np.ndindex(result.shape):
        result[i, j] = -bordered[max(i, j), min(i, j)]


@merged
def _add_region(
    region: Region, share: float, joined: int, least: float, tolerance: float, memory: Floats, total: Complexes
) -> tuple[bool, Floats]:
    """Add a `share` of a region's capacitance to `total`, which is [row, col].

    joined, least, tolerance: what `has_settled` takes as `most_joined`, `line_orders` and `tolerance`.
    memory: for `line_through`.

    Returns whether the tolerance was met, and the memory for the next region.
    """
    rows = len(total)
    window = _window(region)
    most = _FIRST_ORDERS
    while True:
        expansion = choose_terms(region.x, region.y, region.outer, region.bore, True, _SPARE * tolerance, most)
        work, top = allocate(expansion), expansion.top
        inverse_t, size = _inverse_reflections(region, top), rows + len(work.linkage)
        bordered, history = np.empty((size, size), np.complex128), np.empty((top + 1, rows, rows), np.complex128)
        line = line_through(expansion, memory)
        memory = line.memory
        link_currents(expansion, work)
        _join(region, work.linkage, bordered, history[0])
        used, n, settled = len(region.x), 0, False
        while n < top and not settled:
            if is_in_line(line):
                used = add_order_in_line(expansion, line, inverse_t, work.linkage, used)
            else:
                used = add_order(expansion, work, inverse_t, used)
            n += 1
            _join(region, work.linkage, bordered, history[n])
            settled = has_settled(history, n, window, joined, least, tolerance)
        if settled or expansion.complete or top < most:
            for i, j in np.ndindex(total.shape):
                total[i, j] += share * history[n, i, j]
            return settled or expansion.complete, memory
        most *= 3  # the work so far is then a 27th of the next try's


@kernel
def nested_capacitance(
    x: Floats, y: Floats, radius: Floats, bore: Floats, outer: Floats, jacket: Complexes, filler: Complexes,
    parent: Integers, level: Integers, joined: int, has_plane: bool, tolerance: Floats, result: Complexes,
) -> int:  # fmt: skip
    """Add each cross-section's matrix to `result`; return how many missed the tolerance.

    The last conductor is the shield, with a bore of 0 if there is none, and `filler` is what lies in each bore.
    A short circuit gives NaN, and a bare wire in the earth an infinite diagonal entry.
    """
    count, missed = x.shape[1] - 1, 0
    xs, ys, radii, outers = np.empty(2 * count), np.empty(2 * count), np.empty(2 * count), np.empty(2 * count)
    jackets, levels = np.empty(2 * count, np.complex128), np.empty(2 * count, np.int64)
    memory = np.empty(0)
    for row in range(len(x)):
        met, total = True, result[row]
        for tube in range(count + 1):
            n, is_grounded = 0, has_plane and tube == count
            has_field = bore[row, tube] == 0  # a bore has none if all that it holds is joined to its wall
            for k in range(count):
                if parent[row, k] != tube:
                    continue
                has_field |= level[k] != level[tube]
                if is_grounded and y[row, k] < 0:
                    if level[k] >= 0:
                        log = math.log(outer[row, k] / radius[row, k])
                        total[level[k], level[k]] += jacket[row, k] / log if log > 0 else complex(np.inf, -np.inf)
                    continue
                for is_image in range(2 if is_grounded else 1):
                    xs[n], ys[n] = x[row, k] - x[row, tube], -y[row, k] if is_image else y[row, k] - y[row, tube]
                    radii[n], outers[n], jackets[n] = radius[row, k], outer[row, k], jacket[row, k]
                    levels[n], n = -2 - level[k] if is_image else level[k], n + 1
            is_open = bore[row, tube] == 0
            if n > is_open and has_field:
                reference = levels[n - 1] if is_open else level[tube]
                region = Region(
                    xs[:n], ys[:n], radii[:n], outers[:n], jackets[:n], levels[:n], bore[row, tube], reference,
                    filler[row, tube],
                )  # fmt: skip
                shorted, least = _survey(region, tolerance[row])
                if shorted:
                    total.fill(complex(np.nan, np.nan))
                    break
                share = 0.5 if is_grounded else 1.0
                has_converged, memory = _add_region(region, share, joined, least, tolerance[row], memory, total)
                met &= has_converged
        missed += not met
    return missed
