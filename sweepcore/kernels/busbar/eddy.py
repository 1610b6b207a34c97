"""Impedance and current density of parallel bars with skin and proximity effect, refined to a tolerance.

Each attempt is solved twice, the second time with fewer unknowns and fewer modes. The finer result stands once
the two agree, so the estimate is the coarser one's error, usually ten times the true one.

A section is reduced to its modes, which then serve all frequencies. For the impedance of a small section at a single
frequency, it is quicker to solve the equations directly.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sweepcore.kernels.busbar.modes import Modes, reduce_to_modes
from sweepcore.kernels.busbar.section import Bars, Section
from sweepcore.kernels.busbar.store import Store
from sweepcore.kernels.constants import LOOP_INDUCTANCE, MU0
from sweepcore.kernels.jit import Complexes, Floats
from sweepcore.kernels.tubes import LEAST_OMEGA
from sweepcore.tiling import Spread

FINEST_TOLERANCE = 1e-8
FINEST_DENSITY_TOLERANCE = 1e-3  # the corners set it
THINNEST_SKIN = 1e-6  # as a fraction of a bar's longer side
_CORNER_ERROR = 0.05  # times the cube root of the least rank; touching bars, the worst found, have 0.041
_MOST_MODES = 1200  # of the coarse solution
_MOST_WORK = 6e10  # multiplications in its Krylov iteration; memory traffic counts as three more phases
MOST_DIRECT = 250  # unknowns; beyond them the modes are quicker even for one frequency
_RANK_RATIO = 3.0  # between the coarse and the fine solution; errors go as its square, so they differ tenfold
_STEP_RATIO = 1.3  # the same for the Krylov steps: over three or four digits, 30% more gains one


def _highest_omega(bars: Bars) -> float:
    """The angular frequency, in rad/s, at which the first bar reaches the thinnest skin."""
    return 2 / (MU0 * (bars.conductivities * (THINNEST_SKIN * bars.sides.max(axis=1)) ** 2).max())


def section_for(bars: Bars, omega: float, digits: float, shared: Store | None = None) -> Section:
    """Unknowns enough for this many digits of the losses, with one to spare."""
    # Leaving out a profile costs the square of its rank. A cell's polynomials gain about a digit a degree.
    order, least_rank = min(math.ceil(digits), 8) + 3, 0.5 * 10 ** (-digits / 2)
    section = Section(bars, omega, order, least_rank, shared)
    # Where the unknowns run out, polynomials beyond the digits still within reach only cost time.
    useful = max(math.ceil(-2 * math.log10(section.least_rank)), 2) + 3
    return Section(bars, omega, useful, least_rank, shared) if section.is_full and useful < order else section


def _krylov_steps(digits: float, span: float) -> float:
    """The steps for this many digits, where `span` is the highest ω times the slowest time constant.

    A shift to the geometric middle leaves a condition number of √span, and Lanczos's steps go as its root, times
    the digits. The two coefficients only set the first attempt: the comparison of two solutions decides.
    """
    return (0.5 + 0.75 * digits) * (1 + span**0.25)


def _digits(aim: float) -> float:
    """Those of the first attempt, for this relative error in the losses."""
    return -math.log10(min(aim, 1e-2))


def _coarse_unknowns(section: Section) -> NDArray[np.bool_]:
    """Which of a section's unknowns the coarse solution keeps."""
    return section.ranks >= min(_RANK_RATIO * section.least_rank, 1.0)


def _attempts(
    bars: Bars, omega: float, aim: float, spread: Spread, shared: Store | None = None
) -> Iterator[tuple[Section, Modes, Modes]]:
    """Ever finer sections with their fine and coarse modes; the first aims at this relative error in the losses."""
    slowest = LOOP_INDUCTANCE * bars.conductances.max()  # time constant, in s
    span = max(omega * slowest, 1.0)
    shift = slowest / math.sqrt(span)
    first = _digits(aim)
    for digits in (first, first + 1, first + 2):
        section = section_for(bars, omega, digits, shared)
        matrix, feeds = section.inductances(spread), section.feeds()
        affordable = min(_MOST_MODES / len(feeds), _MOST_WORK / (matrix.size * (len(feeds) + 3)))
        steps = min(_krylov_steps(digits, span), affordable)
        fine = reduce_to_modes(matrix, feeds, shift, math.ceil(_STEP_RATIO * steps) + 1)
        kept = _coarse_unknowns(section)
        coarse = reduce_to_modes(matrix[np.ix_(kept, kept)], feeds[:, kept], shift, math.ceil(steps))
        del matrix
        yield section, fine, coarse.embedded(kept)
        if section.is_full or not section.is_resolved or steps == affordable or 10**-digits <= FINEST_TOLERANCE:
            return


def _disagreement(fine: Floats, coarse: Floats) -> Floats:
    """For each matrix, the largest difference of an entry relative to the root of its two diagonal entries."""
    roots = np.sqrt(abs(fine.diagonal(axis1=1, axis2=2)))
    return (abs(fine - coarse) / (roots[:, :, None] * roots[:, None, :])).max(axis=(1, 2))


class Solution(NamedTuple):
    section: Section
    modes: Modes
    impedance: tuple[Floats, Floats]  # R in ohm/m and L in H/m, as [frequency, row, col]
    met: NDArray[np.bool_]  # the tolerance, at each frequency


def solve(bars: Bars, omegas: Floats, tolerance: float, spread: Spread, shared: Store | None = None) -> Solution:
    """The modes of the coarsest section that meets the tolerance, for one geometry of `impedances`."""
    reachable = omegas <= _highest_omega(bars)
    aim = max(tolerance, FINEST_TOLERANCE)
    for section, fine, coarse in _attempts(bars, min(omegas.max(), _highest_omega(bars)), aim, spread, shared):
        matrices = fine.impedance(omegas)
        errors = np.maximum(*map(_disagreement, matrices, coarse.impedance(omegas)))
        met = reachable & (errors <= tolerance) & (section.is_resolved and tolerance >= FINEST_TOLERANCE)
        if met[reachable].all():
            break
    return Solution(section, fine, matrices, met)


def _solve_directly(bars: Bars, omega: float, tolerance: float, shared: Store) -> tuple[Floats, Floats] | None:
    """R and L as [1, row, col] at one angular frequency; None unless a small first attempt meets the tolerance."""
    if omega > _highest_omega(bars) or tolerance < FINEST_TOLERANCE:
        return None
    section = section_for(bars, omega, _digits(tolerance), shared)
    if len(section.ranks) > MOST_DIRECT or not section.is_resolved:
        return None

    omega = max(omega, LEAST_OMEGA)
    system = 1j * omega * section.inductances(lambda couple, pairs: list(map(couple, pairs)))
    np.fill_diagonal(system, system.diagonal() + 1)
    feeds, kept = section.feeds(), _coarse_unknowns(section)
    fine = feeds @ np.linalg.solve(system, feeds.T)
    coarse = feeds[:, kept] @ np.linalg.solve(system[kept][:, kept], feeds[:, kept].T)
    partial = np.linalg.inv([fine, coarse])  # from the phases' admittances to their impedances
    loops = partial[:, :-1, :-1] - partial[:, -1:, :-1] - partial[:, :-1, -1:] + partial[:, -1:, -1:]
    loops = (loops + loops.swapaxes(1, 2)) / 2  # reciprocal to the last bit
    parts = np.array([loops.real, loops.imag / omega])  # [R or L, fine or coarse, row, col]
    if _disagreement(parts[:, 0], parts[:, 1]).max() <= tolerance:
        return parts[0, :1], parts[1, :1]
    return None


def impedances(
    geometries: Sequence[Bars], omegas: Floats, tolerances: Floats, spread: Spread, shared: Store
) -> Iterator[tuple[Floats, Floats, int]]:
    """For each geometry: R in ohm/m and L in H/m as [frequency, row, col], and how many may miss the tolerance.

    omegas: the angular frequencies in rad/s, as [geometry, frequency].
    tolerances: each geometry's allowed error in an entry, relative to the root of its two diagonal entries.
    spread: a map over the free cores.
    shared: the store of the call.
    """
    problems = list(zip(geometries, omegas, tolerances.tolist(), strict=True))
    direct: list[tuple[Floats, Floats] | None] = [None] * len(problems)
    if omegas.shape[1] == 1:
        with shared.turn:
            direct = [_solve_directly(bars, omega.item(), tolerance, shared) for bars, omega, tolerance in problems]
    for (bars, own_omegas, tolerance), matrices in zip(problems, direct, strict=True):
        if matrices is not None:
            yield *matrices, 0
        else:
            solution = solve(bars, own_omegas.copy(), tolerance, spread, shared)
            yield *solution.impedance, int((~solution.met).sum())


def solve_density(
    bars: Bars, omega: float, currents: Complexes, tolerance: float, spread: Spread
) -> tuple[Section, Complexes, bool]:
    """The unknowns for the currents of all phases but the return, and whether J is within the tolerance of its peak."""
    highest = _highest_omega(bars)
    wanted = max(tolerance, FINEST_DENSITY_TOLERANCE)
    # Losses converge as the square of the density. At a corner it converges so slowly that the two solutions agree
    # before they are right, so the rank that it needs is set beforehand.
    corner_rank = (wanted / _CORNER_ERROR) ** 3
    for section, *both in _attempts(bars, min(omega, highest), min(0.1 * wanted**2, 4 * corner_rank**2), spread):
        unknowns = [modes.amplitudes(omega, currents) @ modes.patterns for modes in both]
        fine, coarse = (section.density(each, *section.vertices()) for each in unknowns)
        if met := abs(fine - coarse).max() <= tolerance * abs(fine).max():
            break
    reachable = section.is_resolved and omega <= highest and tolerance == wanted
    reachable &= not section.is_full or section.least_rank <= corner_rank
    return section, unknowns[0], met and reachable
