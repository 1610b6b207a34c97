"""A cross-section with a mirror line, whose system splits into an even and an odd half of half the size.

The cable is turned so that the line is the x axis. Its wires are put in order: the images below the axis, their
originals above it, and those on it. Only the last two kinds have unknowns, and each stands for its image too, with
the same (even) or the opposite (odd) cosine amplitude. A wire on the axis is its own image, and so counts half.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np

from sweepcore.kernels.jit import Complexes, Floats, Integers, inline, kernel, merged, summing_kernel
from sweepcore.kernels.multiwire.factor import COSINE, MIXED, SINE, Square, eliminate, next_power, put
from sweepcore.kernels.multiwire.geometry import Expansion, couple
from sweepcore.kernels.multiwire.solver import Work, is_sound, largest_change, tail_is_small

_LEAST_PAIRED = 0.55  # the share of the wires that must lie off the axis, for the halves to be quicker
_ROUNDING = 1e-14
EVEN, ODD = range(2)


class Mirror(NamedTuple):
    """The wires in their new order and places, in m. With no `pairs`, they are as they were given."""

    pairs: int
    given: Integers  # each wire's index as it was given
    x: Floats
    y: Floats
    radius: Floats


class Halves(NamedTuple):
    """Each array of a `Work`, for the even and the odd half along a first axis. They count only their own terms."""

    term: Integers  # each one's index in the expansion
    twin: Integers  # that of its image
    linkage: Complexes
    steps: Complexes
    factor: Floats
    pivots: Complexes


@kernel
def _pair_off(centre: Complexes, kinds: Floats, turn: complex, slack: float, image: Integers) -> int:
    """Fill in each wire's image under z → turn·conj(z); return the number of pairs, or 0 if one has no image."""
    paired = 0
    for k in range(len(centre)):
        image[k], place = -1, turn * centre[k].conjugate()
        for other in range(len(centre)):
            is_alike = (
                kinds[0, other] == kinds[0, k] and kinds[1, other] == kinds[1, k] and kinds[2, other] == kinds[2, k]
            )
            if is_alike and abs((centre[other] - place).real) + abs((centre[other] - place).imag) <= slack:
                image[k] = other
        if image[k] < 0:
            return 0
        paired += image[k] != k
    return paired // 2


@kernel
def find_mirror(x: Floats, y: Floats, kinds: Floats, has_shield: bool, tolerance: float) -> Mirror:
    """The line with the fewest wires on it. `kinds` holds the wires' radii, conductivities and permeabilities."""
    count, middle, far = len(x), 0j, 0
    centre, image, given = np.empty(count, np.complex128), np.empty(count, np.int64), np.empty(count, np.int64)
    for k in range(0 if has_shield else count):
        middle += complex(x[k], y[k]) * (1.0 / count)
    least = math.inf
    for k in range(count):
        centre[k], least = complex(x[k], y[k]) - middle, min(least, kinds[0, k])
        far = k if abs(centre[k]) > abs(centre[far]) else far
    # Any mirror takes the farthest wire to another one, or to itself.
    reach, pairs, best = abs(centre[far]), 0, 1 + 0j
    slack = max(_ROUNDING * reach, 1e-3 * tolerance * least)
    for k in range(count if count > 3 else 0):
        turn = cmath.exp(1j * (cmath.phase(centre[far]) + cmath.phase(centre[k])))
        found = _pair_off(centre, kinds, turn, slack, image) if reach - abs(centre[k]) <= slack else 0
        if found > pairs and 2 * found >= _LEAST_PAIRED * count:
            pairs, best = found, turn

    mirror = Mirror(pairs, given, np.empty(count), np.empty(count), np.empty(count))
    _pair_off(centre, kinds, best, slack, image)
    back, above, on_axis = cmath.exp(-0.5j * cmath.phase(best)), pairs, 2 * pairs
    for k in range(count):
        z = centre[k] * back if pairs else complex(x[k], y[k])
        if not pairs or image[k] == k:
            given[on_axis], mirror.x[on_axis], mirror.y[on_axis] = k, z.real, 0.0 if pairs else z.imag
            on_axis += 1
        elif k < image[k]:
            given[above], mirror.x[above], mirror.y[above] = k, z.real, z.imag
            given[above - pairs], mirror.x[above - pairs], mirror.y[above - pairs] = image[k], z.real, -z.imag
            above += 1
    for k in range(count):
        mirror.radius[k] = kinds[0, given[k]]
    return mirror


@kernel
def allocate_halves(expansion: Expansion, pairs: int) -> Halves:
    wire, size = expansion.wire, 0
    term, twin, latest = np.empty_like(wire), np.empty_like(wire), np.empty_like(wire)
    for index in range(len(wire) if pairs else 0):
        latest[wire[index]] = index
        if wire[index] >= pairs:
            term[size], twin[size] = index, latest[wire[index] - pairs] if wire[index] < 2 * pairs else index
            size += 1
    count = len(expansion.radius) - pairs if pairs else 0
    linkage, steps = np.empty((2, count, count), np.complex128), np.empty((2, count), np.complex128)
    factor, pivots = np.empty((2, size, 4, 2 * (size - count))), np.empty((2, size, 3), np.complex128)
    return Halves(term[:size], twin[:size], linkage, steps, factor, pivots)


@summing_kernel
def _through_shield(to_shield: Floats, reflection: Floats, i: int, j: int, modes: int) -> Square:
    """Twice the sums of S times the real or imaginary parts of two terms' B: re·re, re·im, im·re and im·im."""
    rr_re = rr_im = ri_re = ri_im = ir_re = ir_im = ii_re = ii_im = 0.0
    for m in range(modes):
        re_re, re_im = to_shield[i, 0, m] * reflection[0, m], to_shield[i, 0, m] * reflection[1, m]
        im_re, im_im = to_shield[i, 1, m] * reflection[0, m], to_shield[i, 1, m] * reflection[1, m]
        re, im = to_shield[j, 0, m], to_shield[j, 1, m]
        rr_re, rr_im, ri_re, ri_im = rr_re + re_re * re, rr_im + re_im * re, ri_re + re_re * im, ri_im + re_im * im
        ir_re, ir_im, ii_re, ii_im = ir_re + im_re * re, ir_im + im_im * re, ii_re + im_re * im, ii_im + im_im * im
    return 2 * complex(rr_re, rr_im), 2 * complex(ri_re, ri_im), 2 * complex(ir_re, ir_im), 2 * complex(ii_re, ii_im)


@inline
def _weight(halves: Halves, own: int) -> float:
    return math.sqrt(0.5) if halves.twin[own] == halves.term[own] else 1.0


@kernel
def _write_term(expansion: Expansion, halves: Halves, reflection: Floats, own: complex, i: int) -> None:
    """The rows of the halves' term i in both systems; for a wire's current, its linkage. `own` is its 1 / T."""
    term, twin, linkage, _, factor, pivots = halves
    count, row, reach = linkage.shape[1], term[i], expansion.reach
    if reach[row] < 0:
        couple(expansion, row)
    even, odd, to_terms, to_shield = factor[EVEN], factor[ODD], expansion.to_terms, expansion.to_shield
    if i >= count:  # the partner of an odd number's last circuit
        put(even, count // 2, count % 2, 2 * (i - count), 0j, 0j)
        put(odd, count // 2, count % 2, 2 * (i - count), 0j, 0j)
    for j in range(i + 1):
        rr, ri, ir, ii = _through_shield(to_shield, reflection, row, term[j], min(reach[row], reach[term[j]]))
        direct, mirrored = to_terms[row, term[j]], to_terms[row, twin[j]]
        both, apart, weight = direct + mirrored, direct - mirrored, _weight(halves, i) * _weight(halves, j)
        for half, rows in ((EVEN, even), (ODD, odd)):
            if half == EVEN:
                cc, cs, sc, ss = rr + both.real, -ri - apart.imag, -ir - both.imag, ii - apart.real
            else:
                cc, cs, sc, ss = ii + apart.real, ir - both.imag, ri - apart.imag, rr - both.real
            cc, cs, sc, ss = weight * cc, weight * cs, weight * sc, weight * ss
            if i < count:
                linkage[half, i, j] = linkage[half, j, i] = cc
            elif j == i:
                pivots[half, i, COSINE], pivots[half, i, MIXED], pivots[half, i, SINE] = cc - own, sc, ss - own
            elif j >= count:
                put(rows, i, 0, 2 * (j - count), cc, cs)
                put(rows, i, 1, 2 * (j - count), sc, ss)
            else:
                put(rows, j // 2, j % 2, 2 * (i - count), cc, sc)


@inline
def _between(mirror: Mirror, halves: Halves, one: int, other: int) -> complex:
    """The linkage of two wires, by their new places."""
    i, j = one - mirror.pairs * (one >= mirror.pairs), other - mirror.pairs * (other >= mirror.pairs)
    sign = 1.0 if (one < mirror.pairs) == (other < mirror.pairs) else -1.0
    return (halves.linkage[EVEN, i, j] + sign * halves.linkage[ODD, i, j]) * (
        0.5 / (_weight(halves, i) * _weight(halves, j))
    )


@kernel
def _join(mirror: Mirror, halves: Halves, work: Work) -> None:
    """The whole linkage in the wires' given order, and in `work.steps` what its diagonal has lost."""
    linkage, circuits, back = work.linkage, len(work.linkage), -1
    for k in range(len(mirror.given)):
        back = k if mirror.given[k] == circuits else back
    for one in range(len(mirror.given)):
        for other in range(one + 1):
            i, j = mirror.given[one], mirror.given[other]
            if max(i, j) < circuits:
                value = _between(mirror, halves, one, other)
                if back >= 0:
                    value += _between(mirror, halves, back, back) - _between(mirror, halves, one, back)
                    value -= _between(mirror, halves, other, back)
                if i == j:
                    work.steps[i] = linkage[i, i] - value
                linkage[i, j] = linkage[j, i] = value


@merged
def solve_halves(
    expansion: Expansion, mirror: Mirror, halves: Halves, work: Work, inverse_t: Complexes, internal: Complexes
) -> tuple[int, bool]:
    """As `solver.solve` does, with `inverse_t` and `internal` in the given order; it counts the halves' terms."""
    term, order, count = halves.term, expansion.order, halves.linkage.shape[1]
    used, previous, settled = 0, np.inf, False
    while used < len(term) and not settled:
        first, n = used, order[term[used]]
        while used < len(term) and order[term[used]] == n:
            _write_term(
                expansion, halves, work.reflection, inverse_t[mirror.given[expansion.wire[term[used]]], n], used
            )
            used += 1
        for half in range(2 if n else 0):
            eliminate(
                halves.linkage[half], halves.steps[half], halves.factor[half], halves.pivots[half], count, first, used
            )
        _join(mirror, halves, work)
        if n:
            change = largest_change(work, internal)
            previous, settled = change, tail_is_small(expansion, n, change, previous)
    return used, is_sound(expansion, work, term[used - 1] + 1, settled)


@merged
def wire_losses(
    expansion: Expansion, mirror: Mirror, halves: Halves, inverse_t: Complexes, used: int, losses: Floats
) -> None:
    """`solver.wire_loss` for each wire, in the given order."""
    count = halves.linkage.shape[1]
    for own in range(count):
        loss = 0.0
        for half in range(2):
            factor, pivots = halves.factor[half], halves.pivots[half]
            for i in range(used - 1, count - 1, -1):
                wire, order = expansion.wire[halves.term[i]], expansion.order[halves.term[i]]
                loss += inverse_t[mirror.given[wire], order].imag * next_power(factor, pivots, count, i, own)
        loss *= 0.5 / _weight(halves, own) ** 2
        losses[mirror.given[halves.term[own]]] = losses[mirror.given[halves.twin[own]]] = loss
