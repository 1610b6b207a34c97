"""The current density and the field within a round conductor, from the harmonics on its faces.

Each order is α i(r) + β k(r), where i = I_n(γr)/I_n(γa) is 1 on the outside and k = K_n(γr)/K_n(γc) on the bore. Both
follow from order to order by the ratios w_n and v_n of `reflection`, so nothing overflows. Order 0 is held as the
tangential H, which is of order 1 and does not cancel at 0 Hz. Points are worked side by side, as in `lanes`.
"""

import math

import numpy as np

from sweepcore.kernels.bessel import RAY, over, scaled_i, scaled_k
from sweepcore.kernels.constants import LOOP_INDUCTANCE, MU0
from sweepcore.kernels.elementary import decay_and_loss, sin_cos
from sweepcore.kernels.jit import Complexes, Floats, Integers, inline, kernel, lean_kernel, merged
from sweepcore.kernels.lanes import LANES, get, put
from sweepcore.kernels.multiwire.faces import Faces
from sweepcore.kernels.multiwire.reflection import INSIDE, OUTSIDE
from sweepcore.kernels.multiwire.system import Section
from sweepcore.kernels.tubes import wave_number

_GROWING, _FADING = range(2)  # i and k
_VALUE, _RATIO = range(2)  # the function, and its w_n or v_n
_TURN, _ANGLE, _SUM, _RADIAL, _ROUND = range(5)  # exp(jθ), exp(jnθ), and the sums for A, r ∂A/∂r and ∂A/∂θ


@inline
def _fall(size: float) -> complex:
    """exp(-size √j)."""
    nepers = max(size, 0.0) * RAY.real
    sin, cos = sin_cos(nepers)
    return decay_and_loss(nepers)[0] * complex(cos, -sin)


@lean_kernel
def _growing(sizes: Floats, outside: float, at_outside: Complexes, table: Floats) -> None:
    """`table[n, value or ratio]` of i, for |γ| r in `sizes`. `at_outside` has 2n + w_n there, and I_0 scaled."""
    top = len(table) - 1
    for lane in range(LANES):
        put(table, top, _RATIO, lane, 0j)
    for n in range(int(math.sqrt(top * top + 55 * outside)) + 8, 0, -1):
        for lane in range(LANES):
            inverse = over(1 + 0j, 2 * n + get(table, min(n, top), _RATIO, lane))
            put(table, min(n, top), _VALUE, lane, inverse)
            put(
                table, min(n - 1, top), _RATIO, lane, complex(-inverse.imag, inverse.real) * (sizes[lane] * sizes[lane])
            )
    for lane in range(LANES):
        put(table, 0, _VALUE, lane, scaled_i(sizes[lane])[0])
    for lane in range(LANES):
        put(table, 0, _VALUE, lane, over(get(table, 0, _VALUE, lane), at_outside[0]) * _fall(outside - sizes[lane]))
    for n in range(1, top + 1):
        rise = at_outside[n] * (1 / outside)
        for lane in range(LANES):
            put(
                table,
                n,
                _VALUE,
                lane,
                get(table, n - 1, _VALUE, lane) * get(table, n, _VALUE, lane) * rise * sizes[lane],
            )


@lean_kernel
def _fading(sizes: Floats, inside: float, table: Floats) -> None:
    """The same of k, from order 1."""
    k0, k1 = scaled_k(inside)
    at_bore = over(inside * RAY * k0, k1)
    for lane in range(LANES):
        own_k0, own_k1 = scaled_k(sizes[lane])
        put(table, 1, _VALUE, lane, own_k1)
        put(table, 1, _RATIO, lane, own_k0)
    for lane in range(LANES):
        own_k0, own_k1 = get(table, 1, _RATIO, lane), get(table, 1, _VALUE, lane)
        put(table, 1, _VALUE, lane, over(own_k1, k1) * _fall(sizes[lane] - inside))
        put(table, 1, _RATIO, lane, over(sizes[lane] * RAY * own_k0, own_k1))
    for n in range(1, len(table) - 1):
        fall = over(complex(inside), 2 * n + at_bore)
        for lane in range(LANES):
            rest = 2 * n + get(table, n, _RATIO, lane)
            put(table, n + 1, _VALUE, lane, get(table, n, _VALUE, lane) * fall * rest * (1 / sizes[lane]))
            put(table, n + 1, _RATIO, lane, over(complex(0.0, sizes[lane] * sizes[lane]), rest))
        at_bore = over(complex(0.0, inside * inside), 2 * n + at_bore)


@lean_kernel
def _add_orders(table: Floats, shares: Complexes, sign: float, has_field: bool, sums: Floats) -> None:
    """Add the orders from 1 of i, or with a `sign` of -1 those of k."""
    for lane in range(LANES):
        put(sums, 0, _ANGLE, lane, 1 + 0j)
    for n in range(1, len(table)):
        cosine, sine = shares[n, 0], shares[n, 1]
        for lane in range(LANES):
            angle = get(sums, 0, _ANGLE, lane) * get(sums, 0, _TURN, lane)
            term = get(table, n, _VALUE, lane) * (cosine * angle.real + sine * angle.imag)
            put(sums, 0, _ANGLE, lane, angle)
            put(sums, 0, _SUM, lane, get(sums, 0, _SUM, lane) + term)
        for lane in range(LANES if has_field else 0):
            angle, value = get(sums, 0, _ANGLE, lane), get(table, n, _VALUE, lane)
            slope = value * (cosine * angle.real + sine * angle.imag) * (n + get(table, n, _RATIO, lane))
            put(sums, 0, _RADIAL, lane, get(sums, 0, _RADIAL, lane) + sign * slope)
            put(
                sums,
                0,
                _ROUND,
                lane,
                get(sums, 0, _ROUND, lane) + n * value * (sine * angle.real - cosine * angle.imag),
            )


@merged
def _at_outside(outside: float, top: int) -> Complexes:
    found, ratio = np.empty(top + 1, np.complex128), 0j
    for n in range(int(math.sqrt(top * top + 55 * outside)) + 8, 0, -1):
        found[min(n, top)] = 2 * n + ratio
        ratio = over(complex(0.0, outside * outside), 2 * n + ratio)
    found[0] = scaled_i(outside)[0]
    return found


@merged
def _shares(k: int, radius: float, bore: float, faces: Faces, tables: Floats) -> Complexes:
    """α and β as [i or k, order, cosine or sine], from the tables of i at the bore and of k at the outside."""
    shares = np.zeros((2, tables.shape[1], 2), np.complex128)
    for n in range(tables.shape[1]):
        i_bore = get(tables[_GROWING], max(n, 1), _VALUE, 0) if bore else 0j
        k_outside = get(tables[_FADING], max(n, 1), _VALUE, 0) if bore else 0j
        for part in range(2 if n else 1):
            if n:
                scale = LOOP_INDUCTANCE / math.sqrt(n)
                outer = scale * (faces.leaving[k, OUTSIDE, n, part] + faces.arriving[k, OUTSIDE, n, part])
                inner = scale * (faces.leaving[k, INSIDE, n, part] + faces.arriving[k, INSIDE, n, part])
            else:
                outer = faces.within[k, OUTSIDE] / (2 * math.pi * radius)
                inner = faces.within[k, INSIDE] / (2 * math.pi * bore) if bore else 0j
            shares[_GROWING, n, part] = over(outer - k_outside * inner, 1 - i_bore * k_outside)
            shares[_FADING, n, part] = over(inner - i_bore * outer, 1 - i_bore * k_outside)
    return shares


@kernel
def within_metal(
    omega: float, section: Section, k: int, faces: Faces, points: Integers, x: Floats, y: Floats, density: Complexes,
    flux: Floats,
) -> None:  # fmt: skip
    """Fill in J in A/m² at these points of conductor k, and B in T unless `flux` is empty."""
    radius, bore, conductivity, mu_r = section.radius[k], section.bore[k], section.conductivity[k], section.mu_r[k]
    wave, top = max(wave_number(omega, conductivity, mu_r), 1e-20 / radius), faces.leaving.shape[2] - 1
    tables, sums = np.zeros((2, top + 1, 2, 2 * LANES)), np.empty((1, 5, 2 * LANES))
    growing, fading, at_outside = tables[_GROWING], tables[_FADING], _at_outside(wave * radius, top)
    sizes = np.full(LANES, wave * bore)
    if bore:
        _growing(sizes, wave * radius, at_outside, growing)
        _fading(np.full(LANES, wave * radius), wave * bore, fading)
    shares = _shares(k, radius, bore, faces, tables)

    for start in range(0, len(points), LANES):
        sums.fill(0.0)
        for lane in range(LANES):
            point = points[min(start + lane, len(points) - 1)]
            across, upward = x[point] - section.x[k] + 1e-30 * radius, y[point] - section.y[k]
            distance = math.sqrt(across * across + upward * upward)
            sizes[lane] = wave * distance
            put(sums, 0, _TURN, lane, complex(across / distance, upward / distance))
        _growing(sizes, wave * radius, at_outside, growing)
        _add_orders(growing, shares[_GROWING], 1.0, len(flux) > 0, sums)
        if bore:
            _fading(sizes, wave * bore, fading)
            _add_orders(fading, shares[_FADING], -1.0, len(flux) > 0, sums)
        for lane in range(min(LANES, len(points) - start)):
            rising = shares[_GROWING, 0, 0] * get(growing, 1, _VALUE, lane)
            falling, per_radius = shares[_FADING, 0, 0] * get(fading, 1, _VALUE, lane), wave / sizes[lane]
            curl = rising * (2 + get(growing, 1, _RATIO, lane)) - falling * get(fading, 1, _RATIO, lane)
            density[points[start + lane]] = curl * per_radius - 1j * omega * conductivity * get(sums, 0, _SUM, lane)
            if len(flux):
                tangential = mu_r * MU0 * (rising + falling) - get(sums, 0, _RADIAL, lane) * per_radius
                flux[points[start + lane]] = math.hypot(abs(tangential), abs(get(sums, 0, _ROUND, lane)) * per_radius)
