"""The integral of `arc` from a table, since it depends on only two numbers: the angle θ, and r = d/l.

A cell of the table is a polynomial in θ and ln r. A piece is a fourfold range of r, and a band a twofold range of the
opening 2π − θ, since the integral is singular where the ring closes. Cells are fitted when they are first met.
"""

import contextlib
import math
from collections.abc import Iterator

import numpy as np
from numpy.polynomial import chebyshev

from sweepcore.kernels.bends.arc import bending_integral
from sweepcore.kernels.constants import MU0
from sweepcore.kernels.elementary import log
from sweepcore.kernels.jit import Floats, inline, kernel, merged, row_of

# These orders hold 1e-12 against the integral itself.
TERMS = 18  # in ln r
_ANGLE_TERMS = 16
PIECES = 128  # half of them below r = 1, so they span 1e-38 to 1e38
_BANDS = 12  # beyond them, within 0.1° of a closed ring, a polynomial is fitted for the one angle
_FILLED = _ANGLE_TERMS * TERMS  # the place after a cell's coefficients, which tells whether it has been fitted
_MANTISSA_BITS = 52  # of a float
_EXPONENT_BIAS = 1023
LONG_ROW = TERMS + 1  # columns that repay a polynomial of their own for the row's angle
_TILE = 4096  # unrelated designs that are sorted together; their arrays stay in the second-level cache

_SPARE: list[Floats] = []


@contextlib.contextmanager
def borrowed_table() -> Iterator[Floats]:
    """A table that no other thread is writing, with the cells that earlier calls have fitted.

    A cell is [power of ln r, falling power of the angle]. The table takes memory only where it is written.
    """
    try:
        table = _SPARE.pop()
    except IndexError:
        table = np.zeros(_BANDS * PIECES * (_FILLED + 1))
    yield table
    _SPARE.append(table)


def _basis(terms: int) -> tuple[Floats, Floats, Floats]:
    """Knots, and the matrices from values there to Chebyshev's basis and on to powers. Two steps keep the digits."""
    knots = chebyshev.chebpts1(terms)
    to_powers = np.array([np.pad(chebyshev.cheb2poly([0] * k + [1]), (0, terms - 1 - k)) for k in range(terms)])
    return knots, np.ascontiguousarray(np.linalg.inv(chebyshev.chebvander(knots, terms - 1))), to_powers.T.copy()


_KNOTS, _TO_CHEBYSHEV, _TO_POWERS = _basis(TERMS)
_ANGLE_KNOTS, _ANGLE_TO_CHEBYSHEV, _ANGLE_TO_POWERS = _basis(_ANGLE_TERMS)


@kernel
def _transform(matrix: Floats, values: Floats) -> Floats:
    """(matrix @ values)ᵀ, so that two calls act on both axes."""
    product = np.zeros((values.shape[1], len(matrix)))
    for i in range(len(matrix)):
        for k in range(len(values)):
            for j in range(values.shape[1]):
                product[j, i] += matrix[i, k] * values[k, j]
    return product


@kernel
def _samples(angles: Floats, piece: int) -> Floats:
    """The integral over θ², as [knot of r, angle]."""
    samples = np.empty((TERMS, len(angles)))
    for knot in range(TERMS):
        ratio = 2.0 ** (2 * piece - PIECES + 1 + _KNOTS[knot])
        for index in range(len(angles)):
            samples[knot, index] = bending_integral(angles[index], ratio) / angles[index] ** 2
    return samples


@inline
def _start(band: int, piece: int) -> int:
    return (band * PIECES + piece) * (_FILLED + 1)


@kernel
def _fit_cell(band: int, piece: int, table: Floats) -> None:
    angles = np.empty(_ANGLE_TERMS)
    for knot in range(_ANGLE_TERMS):
        angles[knot] = 2 * math.pi * (1 - 0.5**band * (3 + _ANGLE_KNOTS[knot]) / 4)
    series = _transform(_ANGLE_TO_CHEBYSHEV, _transform(_TO_CHEBYSHEV, _samples(angles, piece)))
    powers = _transform(_ANGLE_TO_POWERS, _transform(_TO_POWERS, series))
    for power in range(_ANGLE_TERMS):
        for term in range(TERMS):
            table[_start(band, piece) + term * _ANGLE_TERMS + _ANGLE_TERMS - 1 - power] = powers[term, power]
    table[_start(band, piece) + _FILLED] = 1.0


@inline
def _band(angle: float) -> tuple[int, float]:
    """The band of an angle in rad, and its position there from −1 to 1."""
    opening = 1 - angle * (1 / (2 * math.pi))
    # The band is the opening's binary exponent. Taken from the bits it needs no branch, so a loop over it vectorises.
    exponent = int(np.float64(opening).view(np.int64) >> _MANTISSA_BITS) - _EXPONENT_BIAS
    band = min(max(-1 - exponent, 0), _BANDS)
    two_to_the_band = np.int64((band + _EXPONENT_BIAS) << _MANTISSA_BITS).view(np.float64)
    return band, float(4 * opening * two_to_the_band - 3)


@merged
def _fitted_cell(band: int, piece: int, table: Floats) -> Floats:
    """A cell's coefficients, which are fitted if this is their first use."""
    start = _start(band, piece)
    if not table[start + _FILLED]:
        _fit_cell(band, piece, table)
    return table[start : start + _FILLED]


@kernel
def fill_powers(angle: float, piece: int, table: Floats, powers: Floats) -> None:
    """The integral at one angle, as a polynomial in the position across one piece."""
    band, position = _band(angle)
    if band == _BANDS:
        fitted = _transform(_TO_POWERS, _transform(_TO_CHEBYSHEV, _samples(np.full(1, angle), piece)).reshape(TERMS, 1))
        for term in range(TERMS):
            powers[term] = fitted[0, term] * angle * angle
        return
    cell = _fitted_cell(band, piece, table)
    for term in range(TERMS):
        total = 0.0
        for power in range(_ANGLE_TERMS):
            total = total * position + cell[term * _ANGLE_TERMS + power]
        powers[term] = angle * angle * total


@inline
def place_of(ratio: float) -> float:
    """The number of r's piece, and its position in it as the fraction."""
    return min(max(log(ratio) * (1 / math.log(4)) + PIECES // 2, 0.0), PIECES - 1e-9)


@inline
def polynomial(powers: Floats, x: float) -> float:
    """Horner's rule in two independent halves, which the processor overlaps."""
    even, odd = 0.0, 0.0
    for power in range(TERMS - 2, -1, -2):
        even, odd = even * (x * x) + powers[power], odd * (x * x) + powers[power + 1]
    return even + x * odd


@kernel
def _add_term(powers: Floats, across_band: Floats, across_piece: Floats, integrals: Floats) -> None:
    """One step of Horner's rule in ln r, at many points of one cell side by side, so that the loop vectorises.

    powers: this term's polynomial in the angle, by falling power.
    across_band, across_piece: each point's position in the cell, from −1 to 1, along the angle and along ln r.
    integrals: each point's sum of the higher terms, which gains this one.
    """
    for point in range(len(integrals)):
        x = across_band[point]
        odd = even = 0.0  # two halves, as in `polynomial`
        for pair in range(_ANGLE_TERMS // 2):
            odd = odd * (x * x) + powers[2 * pair]
            even = even * (x * x) + powers[2 * pair + 1]
        integrals[point] = integrals[point] * across_piece[point] + (even + x * odd)


@merged
def _evaluate_cell(cell: Floats, across_band: Floats, across_piece: Floats, integrals: Floats) -> None:
    """Write the integral over θ² into `integrals`, from a `cell`'s coefficients. The positions are `_add_term`'s."""
    for point in range(len(integrals)):
        integrals[point] = 0.0
    for term in range(TERMS - 1, -1, -1):
        _add_term(cell[term * _ANGLE_TERMS : (term + 1) * _ANGLE_TERMS], across_band, across_piece, integrals)


@kernel
def _counting_sort(groups: np.ndarray, starts: np.ndarray, slots: np.ndarray) -> None:
    """Give each point a slot, so that the points of one group lie together.

    groups: each point's group, from 0.
    starts: gets the first slot of each group, and then the end of the last. It needs one more entry as scratch.
    slots: gets each point's slot.
    """
    for group in range(len(starts)):
        starts[group] = 0
    for point in range(len(groups)):
        starts[groups[point] + np.uint64(2)] += 1
    for group in range(2, len(starts)):
        starts[group] += starts[group - 1]
    for point in range(len(groups)):
        following = groups[point] + np.uint64(1)
        slots[point] = starts[following]
        starts[following] += 1


@kernel
def _designs(angle: Floats, length: Floats, spacing: Floats, table: Floats, delta_inductance: Floats) -> None:
    """ΔL in H of unrelated designs. A tile of them is sorted by the table's cell, and evaluated cell by cell.

    angle: in rad, as [design].
    length, spacing: in m, as [design].
    table: from `borrowed_table`.
    delta_inductance: the result, as [design].
    """
    cells, slots = np.empty(_TILE, np.uint32), np.empty(_TILE, np.uint32)
    starts = np.empty((_BANDS + 1) * PIECES + 2, np.uint32)
    across_band, across_piece = np.empty(_TILE), np.empty(_TILE)
    sorted_band, sorted_piece, integrals = np.empty(_TILE), np.empty(_TILE), np.empty(_TILE)
    for start in range(0, len(angle), _TILE):
        tile = slice(start, start + _TILE)
        angles, lengths, spacings, changes = angle[tile], length[tile], spacing[tile], delta_inductance[tile]
        count = len(changes)
        for point in range(count):
            ratio = spacings[point] / lengths[point]
            across_piece[point] = place_of(ratio)
            changes[point] = MU0 / math.pi * ratio * spacings[point] * angles[point] ** 2
        for point in range(count):
            band, across_band[point] = _band(angles[point])
            piece = np.int32(across_piece[point])
            across_piece[point] = 2 * (across_piece[point] - piece) - 1
            cells[point] = band * PIECES + piece

        _counting_sort(cells[:count], starts, slots)
        for point in range(count):
            sorted_band[slots[point]] = across_band[point]
            sorted_piece[slots[point]] = across_piece[point]
        for cell in range(_BANDS * PIECES):
            if starts[cell + 1] > starts[cell]:
                run = slice(starts[cell], starts[cell + 1])
                coefficients = _fitted_cell(cell // PIECES, cell % PIECES, table)
                _evaluate_cell(coefficients, sorted_band[run], sorted_piece[run], integrals[run])

        for point in range(count):
            if cells[point] >= _BANDS * PIECES:  # a ring that is all but closed lies beyond the table
                integral = bending_integral(angles[point], spacings[point] / lengths[point])
                integrals[slots[point]] = integral / angles[point] ** 2
            changes[point] = changes[point] * integrals[slots[point]] + 0.0  # which is never −0


@kernel
def _sort_columns(
    length: Floats, spacing: Floats, starts: np.ndarray, slots: np.ndarray, positions: Floats, scales: Floats
) -> None:
    """Group a row's columns by piece. No angle enters, so all rows may share the result.

    length, spacing: in m, as [column].
    starts, slots: get what `_counting_sort` gives, with the pieces as its groups.
    positions: gets each slot's position across its piece, from −1 to 1.
    scales: gets the factor that takes each column's integral to H.
    """
    places, pieces = np.empty(len(length)), np.empty(len(length), np.uint32)
    for column in range(len(length)):
        ratio = spacing[column] / length[column]
        places[column] = place_of(ratio)
        pieces[column] = np.int32(places[column])
        scales[column] = MU0 / math.pi * ratio * spacing[column]
    _counting_sort(pieces, starts, slots)
    for column in range(len(length)):
        positions[slots[column]] = 2 * (places[column] - pieces[column]) - 1


@kernel
def _evaluate(powers: Floats, positions: Floats, integrals: Floats) -> None:
    for slot in range(len(positions)):
        integrals[slot] = polynomial(powers, positions[slot])


@kernel
def _grid(angle: Floats, length: Floats, spacing: Floats, table: Floats, delta_inductance: Floats) -> None:
    """ΔL in H of long rows, in which the columns of one piece share a polynomial. The arguments are `bent_pair`'s."""
    columns = delta_inductance.shape[1]
    starts, slots = np.empty(PIECES + 2, np.uint32), np.empty(columns, np.uint32)
    positions, scales, integrals, powers = np.empty(columns), np.empty(columns), np.empty(columns), np.empty(TERMS)
    for row in range(len(angle)):
        if row == 0 or len(length) > 1 or len(spacing) > 1:
            _sort_columns(row_of(length, row), row_of(spacing, row), starts, slots, positions, scales)
        for piece in range(PIECES):
            first, last = starts[piece], starts[piece + 1]
            if last > first:
                fill_powers(angle[row], piece, table, powers)
                _evaluate(powers, positions[first:last], integrals[first:last])
        result = delta_inductance[row]
        for column in range(columns):
            result[column] = scales[column] * integrals[slots[column]] + 0.0


def bent_pair(angle: Floats, length: Floats, spacing: Floats, delta_inductance: Floats) -> None:
    """The change in inductance of a bent pair of line currents.

    angle: in rad, as [row].
    length, spacing: in m, as [row, column], with one row where all rows are alike.
    delta_inductance: the result in H, as [row, column].
    """
    shape = delta_inductance.shape
    with borrowed_table() as table:
        if shape[1] >= LONG_ROW:
            _grid(angle, length, spacing, table, delta_inductance)
        else:
            angles, lengths, spacings = (_each_point(values, shape) for values in (angle[:, None], length, spacing))
            _designs(angles, lengths, spacings, table, delta_inductance.reshape(-1))


def _each_point(values: Floats, shape: tuple[int, ...]) -> Floats:
    """An input with a value for each point of a block, in one run."""
    if values.shape != shape:
        values = np.broadcast_to(values, shape).copy()
    return values.reshape(-1)
