"""The multipole system of wires on one straight line: a pair, a ribbon, or a twinax on a diameter of its shield.

The line is a mirror that holds every wire. Along it all couplings are real, and no sine amplitude is driven, so a term
has one unknown where `solver` gives it two. That leaves an eighth of the work of factoring. The terms are the same, and
so is the result. A shield must conduct perfectly, as it does for the capacitance.
"""

import math
from typing import NamedTuple

import numpy as np

from sweepcore.kernels.bessel import over
from sweepcore.kernels.elementary import root
from sweepcore.kernels.jit import Complexes, Floats, inline, lean_kernel, merged, summing_kernel
from sweepcore.kernels.multiwire.geometry import Expansion

_SLACK = 1e-9  # of a wire's radius; by symmetry, lying this far off the line changes the result only by the square
_NEGLIGIBLE = 1e-44  # smaller couplings are set to 0, since their products would be slow subnormal numbers
_REAL, _IMAGINARY = range(2)


class Line(NamedTuple):
    """An expansion's couplings and their factor. If the wires are not in line, the arrays hold no terms."""

    position: Floats  # [wire]: along the line, in m
    direct: Floats  # [term, term]: H of `geometry.couple`, times the sum of the two orders
    images: Floats  # [term, term]: the coupling through the shield, as `Expansion.images` has it
    factor: Floats  # [term, real or imaginary part, unknown]: U of A = U U'; the first terms hold the right-hand sides
    pivots: Complexes  # [term]: the reciprocal of U's diagonal entry
    memory: Floats  # which holds the three matrices


@merged
def line_through(expansion: Expansion, memory: Floats) -> Line:
    """Room for the system, if one line runs through all the wires' centres and through the centre of any shield.

    memory: an earlier line's, which serves again if it is large enough. Fresh pages cost as much as the solution.
    """
    centre = expansion.centre
    count = len(centre)
    origin = 0j if expansion.shield_radius > 0 else centre[0]
    direction = 1 + 0j
    reach = 0.0
    for k in range(count):
        distance = abs(centre[k] - origin)
        if distance > reach:
            reach = distance
            direction = (centre[k] - origin) * (1 / distance)

    position = np.empty(count)
    terms = len(expansion.wire)
    for k in range(count):
        turned = (centre[k] - origin) * direction.conjugate()
        position[k] = turned.real
        if abs(turned.imag) > _SLACK * expansion.radius[k]:
            terms = 0

    size = terms * terms
    if len(memory) < 4 * size:
        memory = np.empty(4 * size)
    direct = memory[:size].reshape(terms, terms)
    images = memory[size : 2 * size].reshape(terms, terms)
    factor = memory[2 * size : 4 * size].reshape(terms, 2, terms)
    return Line(position, direct, images, factor, np.empty(terms, np.complex128), memory)


@inline
def is_in_line(line: Line) -> bool:
    """Whether `line_through` has found a line."""
    return len(line.pivots) > 0


@inline
def _store(couplings: Floats, i: int, j: int, value: float) -> None:
    """Set the coupling of terms i and j, in both halves of a symmetric matrix [term, term]."""
    row, column = np.uint64(i), np.uint64(j)  # unsigned, so that no index is checked for counting from the end
    couplings[row, column] = couplings[column, row] = value if abs(value) > _NEGLIGIBLE else 0.0


@merged
def _couple_directly(expansion: Expansion, line: Line, i: int) -> None:
    """Fill in `line.direct` between term i, of order 1 or more, and the terms up to itself.

    For order n of a wire of radius a, and order m of one of radius b that lies d behind it, the entry is
    binom(n + m, n) (-a / d)^n (b / d)^m. Pascal's rule gives it from the two entries of one order less.
    """
    own, n = expansion.wire[i], expansion.order[i]
    z, a = line.position[own], expansion.radius[own]
    row, lower_row = line.direct[i], line.direct[expansion.lower[i]]
    for j in range(i + 1):
        other, m = np.uint64(expansion.wire[j]), expansion.order[j]
        value = 0.0
        if expansion.wire[j] != own:
            value = -a * (lower_row[j] if n + m > 1 else 1.0)
            if m:
                value += expansion.radius[other] * row[np.uint64(expansion.lower[j])]
            value *= 1 / (z - line.position[other])
        _store(line.direct, i, j, value)


@merged
def _couple_through_shield(expansion: Expansion, line: Line, i: int) -> None:
    """Fill in `line.images` between term i, of order 1 or more, and the terms up to itself.

    It is the recurrence of `geometry._mirror` in real numbers. The wires' positions z and w, and their radii a and b,
    are in radii of the shield.
    """
    scale = 1 / expansion.shield_radius
    own, n = expansion.wire[i], expansion.order[i]
    z, a = scale * line.position[own], scale * expansion.radius[own]
    row, lower_row = line.images[i], line.images[expansion.lower[i]]
    for j in range(i + 1):
        other, m = np.uint64(expansion.wire[j]), expansion.order[j]
        w, b = scale * line.position[other], scale * expansion.radius[other]
        lower = np.uint64(expansion.lower[j])
        value = 0.0
        if n > 1:
            value = a * (n - 1) * (w * lower_row[j] + (b * lower_row[lower] if m else 0.0))
        elif m < 2:
            value = a * b if m else a * w
        if m:
            value += z * b * n * row[lower]
        _store(line.images, i, j, value * (1 / (n * (1 - z * w))))


@inline
def _entry(direct: float, image: float, n: int, m: int) -> float:
    """A's entry between two terms of orders n and m, from their couplings as `Line` holds them."""
    return (direct / (n + m) - image) * math.sqrt(n * max(m, 1))


@merged
def _write_term(expansion: Expansion, line: Line, circuits: int, i: int) -> None:
    """Write term i's row of A without its 1 / T, and how each of the `circuits` drives it, in the factor's places."""
    count = len(line.position)
    n = expansion.order[i]
    has_shield = expansion.shield_radius > 0
    direct, images, orders = line.direct[i][count:], line.images[i][count:], expansion.order[count:]
    real, imaginary = line.factor[i, _REAL], line.factor[i, _IMAGINARY]
    for unknown in range(i + 1 - count):
        real[unknown] = _entry(direct[unknown], images[unknown] if has_shield else 0.0, n, orders[unknown])
        imaginary[unknown] = 0.0

    # The last wire, or the shield, is every circuit's return.
    returning = 0.0 if has_shield else _entry(line.direct[i, circuits], 0.0, n, 0)
    for circuit in range(circuits):
        drive = _entry(line.direct[i, circuit], line.images[i, circuit] if has_shield else 0.0, n, 0)
        line.factor[circuit, _REAL, i - count] = drive - returning
        line.factor[circuit, _IMAGINARY, i - count] = 0.0


@summing_kernel
def _fill(factor: Floats, pivots: Complexes, count: int, rows: tuple[int, int], terms: tuple[int, int]) -> None:
    """Turn a block of A's entries into those of U. Most of the time is spent here.

    factor, pivots: the `Line`'s.
    count: the number of wires, whose terms have no unknowns.
    rows, terms: the start and the stop of the block's rows, and of the terms whose unknowns are its columns.
    """
    # Column by column, so that each earlier row is fetched once for all the new ones.
    for j in range(np.uint64(terms[0]), np.uint64(terms[1])):
        column = j - np.uint64(count)
        for i in range(np.uint64(rows[0]), np.uint64(rows[1])):
            real = imaginary = 0.0  # of what the earlier unknowns account for
            for k in range(column):
                re, im = factor[j, _REAL, k], factor[j, _IMAGINARY, k]
                real += factor[i, _REAL, k] * re - factor[i, _IMAGINARY, k] * im
                imaginary += factor[i, _REAL, k] * im + factor[i, _IMAGINARY, k] * re
            entry = complex(factor[i, _REAL, column] - real, factor[i, _IMAGINARY, column] - imaginary) * pivots[j]
            factor[i, _REAL, column] = entry.real
            factor[i, _IMAGINARY, column] = entry.imag


@inline
def _get(factor: Floats, term: int, unknown: int) -> complex:
    return complex(factor[term, _REAL, unknown], factor[term, _IMAGINARY, unknown])


@lean_kernel
def add_order_in_line(expansion: Expansion, line: Line, inverse_t: Complexes, linkage: Complexes, first: int) -> int:
    """Bring the next order of every wire into the linkage, as `solver.add_order` does; return the terms then in use.

    expansion: the terms, of which the `first` so many are in use already.
    line: from `line_through`. It gains the new terms' couplings and their rows of the factor.
    inverse_t: 1 / T_n, each wire's reciprocal reflection coefficient, as [wire, order].
    linkage: the potential coefficients in units of 1 / (2 pi eps), as [circuit, circuit]. It gains the new terms' part.
    """
    order, factor, pivots = expansion.order, line.factor, line.pivots
    count, circuits = len(line.position), len(linkage)
    stop = first
    while stop < len(order) and order[stop] == order[first]:
        _couple_directly(expansion, line, stop)
        if expansion.shield_radius > 0:
            _couple_through_shield(expansion, line, stop)
        _write_term(expansion, line, circuits, stop)
        stop += 1

    _fill(factor, pivots, count, (first, stop), (count, first))
    for term in range(first, stop):
        own = term, term + 1
        pivots[term] = 1.0  # for the diagonal itself, from which the true pivot follows
        _fill(factor, pivots, count, own, own)
        diagonal = _get(factor, term, term - count) - inverse_t[expansion.wire[term], order[term]]
        pivots[term] = over(1 + 0j, root(diagonal))
        _fill(factor, pivots, count, (term + 1, stop), own)

    _fill(factor, pivots, count, (0, circuits), (first, stop))
    for unknown in range(first - count, stop - count):
        for row in range(circuits):
            for col in range(circuits):
                linkage[row, col] -= _get(factor, row, unknown) * _get(factor, col, unknown)
    return stop
