"""How a plane below y = 0, of metal or of earth, reflects every harmonic of the wires above it.

It reflects a field of spatial frequency s by ρ(s). With m² = jωμσ and u = √(s² + m²), a sheet of thickness t has

    1 + ρ = 2s / (s + v),    v = (u/μr) (s + (u/μr) tanh ut) / (u/μr + s tanh ut)

Two points lie x apart, and their heights sum to p. Harmonics whose orders sum to N then couple through

    p^N / (N - 1)! ∫ ρ s^(N-1) exp(-ps) (cos xs or sin xs) ds

The share of ρ = -1 is a perfect image, in closed form. For N = 0 the rest is Carson's integral.
"""

import math
from typing import NamedTuple

import numpy as np

from sweepcore.kernels.bessel import over
from sweepcore.kernels.elementary import decay_and_loss, root, sin_cos
from sweepcore.kernels.jit import Complexes, Floats, inline, kernel, merged, summing_kernel
from sweepcore.kernels.tubes import wave_number

START = -3.2  # of t in the nodes s = scale exp(t - exp(-t)), where they have shrunk by exp(-28)
_STEEPEST = math.pi / 8  # a ray's angle; ρ has a branch point at -π/4
_OPAQUE = 400.0  # nepers through a sheet
_RESTART = 128  # orders after which the terms are formed anew, since some will have risen from below underflow
_HEADROOM = 10.0  # nepers by which a term may exceed 1
_NEGLIGIBLE = 1e-280
# The rows of the work array, which has a column for each node.
_SIZE, _LOG_SIZE, _WEIGHT_RE, _WEIGHT_IM, _TERM_RE, _TERM_IM = range(6)


class Plane(NamedTuple):
    """In SI. A conductivity of 0 means that there is none, and an infinite thickness fills the half-space."""

    conductivity: float
    thickness: float
    mu_r: float


@inline
def _hyperbolic(u: complex, length: float) -> tuple[complex, complex]:
    """cosh and sinh of u times the length, both times exp(-u length)."""
    length = min(length, _OPAQUE / u.real)
    left, lost = decay_and_loss(2 * length * u.real)
    sin, cos = sin_cos(length * u.imag)
    sinh = complex(0.5 * lost + left * sin * sin, left * sin * cos)
    return 1 - sinh, sinh


@inline
def _one_plus_reflection(s: complex, m_squared: float, thickness: float, per_mu_r: float) -> complex:
    u = root(s * s + complex(0.0, m_squared))
    (cosh, sinh), g = _hyperbolic(u, thickness), u * per_mu_r
    above = s * (g * cosh + s * sinh)
    return over(2 * above, above + g * (s * cosh + g * sinh))


@kernel
def _place_nodes(log_scale: float, step: float, direction: complex, m: float, sheet: Plane, work: Floats) -> None:
    """All lengths are in units of p."""
    last = log_scale + START + step * work.shape[1]
    largest, per_mu_r = math.exp(last), 1 / sheet.mu_r
    for node in range(work.shape[1]):
        squeeze = math.exp(-START) * decay_and_loss(step * node)[0]
        work[_LOG_SIZE, node] = log_scale + START + step * node - squeeze
        work[_SIZE, node] = largest * decay_and_loss(last - work[_LOG_SIZE, node])[0]
        work[_WEIGHT_RE, node] = step * (1 + squeeze)
    for node in range(work.shape[1]):
        share = _one_plus_reflection(work[_SIZE, node] * direction, m * m, sheet.thickness, per_mu_r)
        weight = work[_WEIGHT_RE, node]
        work[_WEIGHT_RE, node], work[_WEIGHT_IM, node] = weight * share.real, weight * share.imag


@kernel
def _deepen(direction: complex, m: float, sheet: Plane, depth: float, is_slope: bool, work: Floats) -> None:
    """Take the weights from the surface to this depth; for a slope, as their derivative upwards over s."""
    within = min(depth, sheet.thickness)
    is_inside_slope = is_slope and depth <= sheet.thickness
    for node in range(work.shape[1]):
        s = work[_SIZE, node] * direction
        u = root(s * s + complex(0.0, m * m))
        (cosh, sinh), g = _hyperbolic(u, sheet.thickness), u * (1 / sheet.mu_r)
        rest_cosh, rest_sinh = _hyperbolic(u, sheet.thickness - within)
        rest = over(u, s) * (g * rest_sinh + s * rest_cosh) if is_inside_slope else g * rest_cosh + s * rest_sinh
        exponent = u * within + s * (depth - within)
        sin, cos = sin_cos(exponent.imag)
        weight = complex(work[_WEIGHT_RE, node], work[_WEIGHT_IM, node]) * over(rest, g * cosh + s * sinh)
        weight *= decay_and_loss(exponent.real)[0] * complex(cos, -sin)
        work[_WEIGHT_RE, node], work[_WEIGHT_IM, node] = weight.real, weight.imag


@kernel
def _form_terms(order: int, rate: complex, work: Floats) -> None:
    """The weights times |s|^N exp(-rate |s|) / (N - 1)!."""
    offset = _HEADROOM + math.lgamma(max(order, 1))
    for node in range(work.shape[1]):
        size = decay_and_loss(offset + rate.real * work[_SIZE, node] - order * work[_LOG_SIZE, node])[0]
        sin, cos = sin_cos(rate.imag * work[_SIZE, node])
        size = math.exp(_HEADROOM) * size if size > _NEGLIGIBLE else 0.0
        term = complex(work[_WEIGHT_RE, node], work[_WEIGHT_IM, node]) * complex(size * cos, -size * sin)
        work[_TERM_RE, node], work[_TERM_IM, node] = term.real, term.imag


@summing_kernel
def _sum_and_raise(order: int, work: Floats) -> complex:
    """The sum of the terms, which are left as those of the next order."""
    real, imag, per_order = 0.0, 0.0, 1 / max(order, 1)
    for node in range(work.shape[1]):
        re, im = work[_TERM_RE, node], work[_TERM_IM, node]
        real, imag = real + re, imag + im
        gain = work[_SIZE, node] * per_order if abs(re) + abs(im) > _NEGLIGIBLE else 0.0
        work[_TERM_RE, node], work[_TERM_IM, node] = re * gain, im * gain
    return complex(real, imag)


@kernel
def passed(
    omega: float, plane: Plane, x: float, p: float, depth: float, is_slope: bool, top: int, integrals: Complexes
) -> None:
    """Fill in `integrals[N, cosine or sine]` up to N = `top`, with 1 + ρ in place of ρ. Lengths are in m.

    That is the field at the surface, which is then carried to this `depth`. The two halves of each integral are summed
    by the trapezoidal rule, along rays on which they hardly oscillate.
    """
    m, across = p * wave_number(omega, plane.conductivity, plane.mu_r), x / p
    sheet = Plane(plane.conductivity, plane.thickness / p, plane.mu_r)
    # The nodes start below the least s at which anything changes.
    least = min(m / max(sheet.mu_r, 1.0) * min(m * sheet.thickness, 1.0), 1 / math.hypot(across, 1 + depth / p)) / 8
    angle = math.copysign(min(math.atan(abs(across)), _STEEPEST), across)
    step = min(0.1 if abs(angle) > 0.5 * _STEEPEST else 0.15, 0.65 / math.sqrt(top + 1))
    farthest = (top + 10 * math.sqrt(top) + 40) / (math.cos(angle) + across * math.sin(angle))
    work = np.empty((6, 8 * int(((math.log(farthest / least) - START) / step) / 8 + 1)))

    for order in range(top + 1):
        integrals[order, 0] = integrals[order, 1] = 0j
    for ray in range(2 if x else 1):
        sign = 1.0 - 2 * ray
        direction, turn = complex(math.cos(angle), sign * math.sin(angle)), 1 + 0j
        _place_nodes(math.log(least), step, direction, m, sheet, work)
        if depth:
            _deepen(direction, m, sheet, depth / p, is_slope, work)
        for order in range(top + 1):
            if order % _RESTART == 0:
                _form_terms(order, direction * complex(1.0, -sign * across), work)
            total = turn * _sum_and_raise(order, work)
            integrals[order, 0] += 0.5 * total if x else total
            integrals[order, 1] -= 0.5j * sign * total if x else 0j
            turn *= direction


@merged
def reflected(omega: float, plane: Plane, x: float, p: float, top: int, integrals: Complexes) -> None:
    """The integrals of ρ itself. For N = 0 the cosine's is what the plane adds to ln(1 m / distance)."""
    passed(omega, plane, x, p, 0.0, False, top, integrals)
    integrals[0, 0] += math.log(math.hypot(x, p))
    perfect = 1 + 0j
    for order in range(1, top + 1):
        perfect = over(perfect, complex(1.0, -x / p)) if abs(perfect.real) + abs(perfect.imag) > _NEGLIGIBLE else 0j
        integrals[order, 0] -= perfect.real
        integrals[order, 1] -= perfect.imag


@inline
def image_size(log_factorial: Floats, n: int, m: int, own_log: float, other_log: float) -> float:
    """What scales an integral for order n of one wire and order m of another, from the logs of their radii over p."""
    exponent = log_factorial[n + m - 1] - log_factorial[n] - log_factorial[m] + n * own_log + m * other_log
    return math.exp(exponent) * math.sqrt(n * max(m, 1)) if exponent > -100 else 0.0


@inline
def quarter_turns(cosine: complex, sine: complex, count: int) -> tuple[complex, complex]:
    """cosine + i sine, times i^count. Here i turns in space, and is not the j of the two phasors."""
    if count & 1:
        cosine, sine = -sine, cosine
    return (-cosine, -sine) if count & 2 else (cosine, sine)
