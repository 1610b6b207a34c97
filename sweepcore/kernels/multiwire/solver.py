"""The multipole system, solved one order at a time until the result stands still.

In cosine and sine amplitudes the system is complex symmetric:

    A = H + B diag(S) B' - diag(1 / T)

and the flux linkage, in units of mu0 / 2 pi, is its Schur complement onto the wires' currents. The factor
grows by one order of every wire at a time, and what each order adds to the linkage tells when to stop.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np

from sweepcore.kernels.jit import Complexes, Floats, inline, kernel, merged, summing_kernel
from sweepcore.kernels.multiwire.factor import COSINE, MIXED, SINE, Square, eliminate, next_power, put
from sweepcore.kernels.multiwire.geometry import Expansion, couple

_SAFETY = 16.0  # orders do not fall evenly, and the shield's small share of the loss settles last


class Work(NamedTuple):
    """An expansion's solution at one frequency; a circuit is a wire with the return conductor."""

    linkage: Complexes  # [circuit, circuit]
    steps: Complexes  # [circuit]: what the last order took from the linkage's diagonal
    factor: Floats  # as `eliminate` takes these two
    pivots: Complexes
    reflection: Floats  # [real or imaginary part, mode - 1]: the shield's S


@kernel
def allocate(expansion: Expansion) -> Work:
    count, terms = len(expansion.radius), len(expansion.wire)
    circuits = count if expansion.shield_radius > 0 else count - 1
    return Work(
        np.empty((circuits, circuits), np.complex128),
        np.empty(circuits, np.complex128),
        np.empty((terms, 4, 2 * (terms - count))),
        np.empty((terms, 3), np.complex128),
        np.empty((2, expansion.to_shield.shape[2])),
    )


@summing_kernel
def _coupling(
    direct: complex, image: complex, to_shield: Floats, reflection: Floats, i: int, j: int, modes: int
) -> Square:
    """The block of H + B diag(S) B' between two terms; a perfect shield's part is its `image`."""
    even_re, odd_re, even_im, odd_im = -image.real, -image.imag, 0.0, 0.0
    for m in range(modes):
        even = to_shield[i, 0, m] * to_shield[j, 0, m] + to_shield[i, 1, m] * to_shield[j, 1, m]
        odd = to_shield[i, 1, m] * to_shield[j, 0, m] - to_shield[i, 0, m] * to_shield[j, 1, m]
        even_re, even_im = even_re + even * reflection[0, m], even_im + even * reflection[1, m]
        odd_re, odd_im = odd_re + odd * reflection[0, m], odd_im + odd * reflection[1, m]
    same, crossed = complex(even_re, even_im), complex(odd_re, odd_im)
    return same + direct.real, crossed - direct.imag, -crossed - direct.imag, same - direct.real


@kernel
def add_order(expansion: Expansion, work: Work, inverse_t: Complexes, first: int) -> int:
    """Bring the next order of every wire into the linkage; return the number of terms then in use."""
    to_terms, to_shield, reach, count = expansion.to_terms, expansion.to_shield, expansion.reach, len(expansion.radius)
    linkage, steps, factor, pivots, reflection = work
    circuits, i, images, order = len(linkage), first, expansion.images, expansion.order
    while i < len(order) and order[i] == order[first]:
        if reach[i] < 0:
            couple(expansion, i)
        back_c = back_s = 0j  # how the return wire, which is the last, drives this term
        for j in range(i, -1, -1):
            image = images[i, j] * math.sqrt(order[i] * max(order[j], 1)) if len(images) else 0j
            cc, cs, sc, ss = _coupling(to_terms[i, j], image, to_shield, reflection, i, j, min(reach[i], reach[j]))
            if j == i:
                own = inverse_t[expansion.wire[i], order[i]]
                pivots[i, COSINE], pivots[i, MIXED], pivots[i, SINE] = cc - own, sc, ss - own
                put(factor, circuits // 2, circuits % 2, 2 * (i - count), 0j, 0j)  # an odd circuit's partner
            elif j >= count:
                put(factor, i, 0, 2 * (j - count), cc, cs)
                put(factor, i, 1, 2 * (j - count), sc, ss)
            elif j == circuits:
                back_c, back_s = cc, sc
            else:
                put(factor, j // 2, j % 2, 2 * (i - count), cc - back_c, sc - back_s)
        i += 1
    eliminate(linkage, steps, factor, pivots, count, first, i)
    return i


@kernel
def link_currents(expansion: Expansion, work: Work) -> None:
    """The linkage of line currents, before any wire scatters."""
    linkage, to_terms, reach, last = work.linkage, expansion.to_terms, expansion.reach, len(expansion.radius) - 1
    for k in range(last + 1):
        if reach[k] < 0:
            couple(expansion, k)
    for i in range(len(linkage)):
        for j in range(i + 1):
            image, modes = expansion.images[i, j] if len(expansion.images) else 0j, min(reach[i], reach[j])
            value = _coupling(to_terms[i, j], image, expansion.to_shield, work.reflection, i, j, modes)[0]
            if len(linkage) == last:
                value += to_terms[last, last] - to_terms[last, i] - to_terms[last, j]
            linkage[i, j] = linkage[j, i] = value


@merged
def solve(expansion: Expansion, work: Work, inverse_t: Complexes, internal: Complexes) -> tuple[int, bool]:
    """Fill `work.linkage`; return the number of terms used, and whether the expansion's tolerance was met.

    `inverse_t[k, n]` is 1 / T_n of wire k. `internal` is each circuit's impedance without proximity effect, in
    the linkage's units; with it the real and the imaginary part are each held to the tolerance.
    """
    order = expansion.order
    link_currents(expansion, work)
    used, previous, settled = len(expansion.radius), np.inf, False
    while used < len(order) and not settled:
        n = order[used]
        used = add_order(expansion, work, inverse_t, used)
        change = largest_change(work, internal)
        previous, settled = change, tail_is_small(expansion, n, change, previous)
    return used, is_sound(expansion, work, used, settled)


@inline
def largest_change(work: Work, internal: Complexes) -> float:
    """What the last order did to a circuit's resistance or inductance, as a share of it."""
    change = 0.0
    for i in range(len(work.steps)):
        step, total = work.steps[i], work.linkage[i, i] + internal[i]
        change = max(change, abs(step.real / total.real), abs(step.imag / total.imag))
    return change


@inline
def tail_is_small(expansion: Expansion, order: int, change: float, previous: float) -> bool:
    """The tail is geometric, or near a contact algebraic. Two orders count, as one may vanish by chance."""
    tail = max(change, previous * expansion.decay) * min(expansion.decay / (1.0 - expansion.decay), order)
    return _SAFETY * tail <= expansion.tolerance


@inline
def is_sound(expansion: Expansion, work: Work, used: int, settled: bool) -> bool:
    """Whether the size limit left room for all the orders that matter, and for the shield's modes that they excite."""
    enough = (settled or expansion.complete) and cmath.isfinite(work.linkage[0, 0])
    for term in range(used if expansion.modes_cut else 0):
        enough &= expansion.reach[term] < expansion.to_shield.shape[2]
    return enough


@kernel
def wire_loss(expansion: Expansion, work: Work, inverse_t: Complexes, used: int, circuit: int) -> float:
    """The part of -Im linkage[circuit, circuit] that heats the wires. It uses up the right-hand side."""
    count, loss = len(expansion.radius), 0.0
    for term in range(used - 1, count - 1, -1):
        power = next_power(work.factor, work.pivots, count, term, circuit)
        loss += inverse_t[expansion.wire[term], expansion.order[term]].imag * power
    return loss
