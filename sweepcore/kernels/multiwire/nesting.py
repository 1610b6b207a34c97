"""The terms of wires within tubes, and how they couple. Nothing here depends on frequency or metal.

Terms are those of `geometry`, but a tube's wall has two of each order, which act on both of its faces. The
shield is the last conductor, with a bore of 0 if there is none. Terms come in steps, in each of which every
conductor gains orders at the pace that its neighbours ask for.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np

from sweepcore.kernels.jit import Complexes, Floats, Integers, kernel
from sweepcore.kernels.multiwire.geometry import MOST_TERMS, bore_coupling, wire_coupling
from sweepcore.kernels.multiwire.joining import line_source_orders
from sweepcore.kernels.multiwire.plane import image_size

_CENTRED = 1e-13  # of the bore: an offset that rounding explains
_LEAST_GAP = 1e-3  # of the smaller radius, so that a contact still has a finite pace
_FASTEST = 16.0  # orders a step, so that a thin wire beside a thick one gets its share within the size limit
_MARGIN = 1e-3  # between the tolerance and what is left out in advance


class Nest(NamedTuple):
    """A cross-section's terms. `couple_nested` fills in their couplings as far as a solution needs them."""

    parent: Integers  # of each conductor
    width: Integers  # its terms of each order: 1 if it reflects like a solid wire, 0 if it is a part of such a one
    logs: Complexes  # [conductor, neighbour]: the logs that their couplings are made of
    wire: Integers  # of each term
    order: Integers
    ends: Integers  # the number of terms after each step; step 0 has only the currents
    complete: bool  # whether the size limit left room for all the orders that may matter
    least: float  # the orders that line currents alone excite
    log_factorial: Floats
    to_terms: Complexes  # [term, earlier term]
    most: Integers  # each conductor's highest order
    height: Floats  # of each conductor that a plane below it mirrors, and else 0
    radius: Floats
    to_images: Floats  # [term, this or an earlier term]: `image_size`, if there is a plane


@kernel
def _widths(x: Floats, y: Floats, bore: Floats, parent: Integers, inside_out: Integers) -> Integers:
    """A tube that is empty, or concentric with all that it holds, does not mix orders, and so acts as one wire."""
    count, width = len(x) - 1, np.empty_like(parent)
    for k in inside_out:
        held = last = 0
        for other in range(count):
            if parent[other] == k:
                held, last = held + 1, other
        width[k] = 2 if held else 1
        if held == 1 and width[last] == 1 and math.hypot(x[k] - x[last], y[k] - y[last]) <= _CENTRED * bore[k]:
            width[k], width[last] = 1, 0
    width[count] = bore[count] > 0
    return width


@kernel
def nest_terms(
    x: Floats, y: Floats, radius: Floats, bore: Floats, parent: Integers, inside_out: Integers, has_plane: bool,
    tolerance: float,
) -> Nest:  # fmt: skip
    """Choose the terms that can matter at any frequency. Sizes are in m.

    Fields cross walls, so a neighbour's sources are taken to lie anywhere up to its surface.
    """
    total, width, least = len(x), _widths(x, y, bore, parent, inside_out), 0.0
    logs, wanted = np.empty((total, total), np.complex128), np.empty((total, total))
    height = np.zeros(total)
    for k in range(total):
        for other in range(total):
            wanted[k, other] = 0.0
            if k == other or not (width[k] and width[other]):
                continue
            d, a, b = complex(x[k] - x[other], y[k] - y[other]), radius[k], radius[other]
            slack = _LEAST_GAP * min(a, b)
            if parent[k] == parent[other]:
                logs[k, other], line, ratio = cmath.log(b / d), a / abs(d), a / max(abs(d) - b, a + slack)
            elif parent[k] == other:
                logs[k, other], line = cmath.log(d / bore[other] + 1e-300), 0.0
                ratio = a / max(bore[other] - abs(d), a + slack)
            elif parent[other] == k:
                logs[k, other], line = math.log(b / bore[k]), abs(d) / bore[k]
                ratio = min(abs(d) + b, bore[k] - slack) / bore[k]
            else:
                continue
            wanted[k, other] = line_source_orders(ratio, _MARGIN * tolerance)
            least = max(least, line_source_orders(line, tolerance))
        if has_plane and parent[k] == total - 1 and y[k] > 0:  # of all images, its own is the nearest
            height[k], a = y[k], radius[k]
            wanted[k, k] = line_source_orders(a / max(2 * y[k] - a, a + _LEAST_GAP * a), _MARGIN * tolerance)
            least = max(least, line_source_orders(0.5 * a / y[k], tolerance))
        elif has_plane and parent[k] == total - 1:
            wanted[k, k] = 1.0  # for the field of the earth's currents, which a map shows

    wire, order, ends = np.empty(MOST_TERMS, np.int64), np.empty(MOST_TERMS, np.int64), np.empty(MOST_TERMS, np.int64)
    goals = np.zeros(total)
    orders, terms, step, top, fits, complete = np.empty_like(parent), total - 1, 0, 0, True, False
    for k in range(total):
        wire[k], order[k], orders[k] = k, 0, 0
    while fits and not complete:
        ends[step], step = terms, step + 1
        for k in range(total):
            # The pace is that of the neighbours who want more. A conductor that paused would pass for settled.
            pace = most = 0.0
            for other in range(total):
                if wanted[k, other] > orders[k]:
                    pace = max(pace, min(max(wanted[k, other] / wanted[other, k], 1.0), _FASTEST))
                    most = max(most, wanted[k, other])
            goals[k] += pace
            while fits and orders[k] < min(most, np.floor(goals[k])):
                fits = terms + width[k] <= MOST_TERMS
                orders[k] += 1
                top = max(top, orders[k])
                for _ in range(width[k] if fits else 0):
                    wire[terms], order[terms], terms = k, orders[k], terms + 1
        complete = fits and terms == ends[step - 1]

    log_factorial = np.empty(2 * top + 3)
    for index in range(len(log_factorial)):
        log_factorial[index] = math.lgamma(index + 1.0)
    to_terms = np.empty((terms, terms), np.complex128)
    to_images = np.empty((terms if has_plane else 0, terms))
    return Nest(
        parent, width, logs, wire[:terms], order[:terms], ends[:step], complete, least, log_factorial, to_terms,
        orders, height, radius, to_images,
    )  # fmt: skip


@kernel
def couple_nested(nest: Nest, term: int) -> None:
    """Fill in a term's coupling to the earlier ones: H to a wire beside it, and B to its tube or to what it holds."""
    parent, logs, log_factorial, k, n = nest.parent, nest.logs, nest.log_factorial, nest.wire[term], nest.order[term]
    for earlier in range(term):
        other, m, value = nest.wire[earlier], nest.order[earlier], 0j
        if other != k and parent[k] == parent[other]:
            value = wire_coupling(log_factorial, n, m, logs[other, k], logs[k, other])
        elif parent[k] == other:
            value = bore_coupling(log_factorial, n, m, logs[other, k].real, logs[k, other])
        elif parent[other] == k and nest.width[other]:
            value = bore_coupling(log_factorial, m, n, logs[k, other].real, logs[other, k]).conjugate()
        nest.to_terms[term, earlier] = value
    for earlier in range(term + 1 if nest.height[k] else 0):
        other = nest.wire[earlier]
        if nest.height[other]:
            p = nest.height[k] + nest.height[other]
            own_log, other_log = math.log(nest.radius[k] / p), math.log(nest.radius[other] / p)
            nest.to_images[term, earlier] = image_size(log_factorial, n, nest.order[earlier], own_log, other_log)
