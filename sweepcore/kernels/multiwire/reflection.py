"""How a wire, a tube and a shield reflect the nth harmonic of a field, from ratios of Bessel functions.

With x = radius sqrt(j omega mu0 mu_r sigma), the ratios w_n = x I_{n+1} / I_n and v_n = x K_{n-1} / K_n
never overflow. Here `size` is |x|, so x^2 = j size^2. A coefficient of -1 is a perfect conductor's.
"""

import cmath
import math

from sweepcore.kernels.bessel import RAY, over, scaled_i, scaled_k
from sweepcore.kernels.jit import Complexes, Floats, inline, kernel
from sweepcore.kernels.tubes import OPAQUE, wave_number

_SMALLEST_SIZE = 1e-20  # stands for 0 Hz, where a non-magnetic wire's 1 / T is infinite
_LEAST_PASSAGE = 1e-20  # a wall that lets less through is opaque, which keeps slow subnormal numbers out

OUTSIDE, INSIDE, THROUGH = range(3)


@inline
def _size(omega: float, radius: float, conductivity: float, mu_r: float) -> float:
    return max(radius * wave_number(omega, conductivity, mu_r), _SMALLEST_SIZE)


@kernel
def _fill_w(size: float, top: int, w: Complexes) -> None:
    """w_1 to w_top, from w_{n-1} (2n + w_n) = x^2."""
    square = complex(0.0, size * size)
    # Downward from 0, the error falls by exp((top² − start²) / (√2 |x|)), so 55 |x| makes it e⁻³⁹.
    if size > 30 and top * top < 2 * size:  # upward, errors grow only by exp(n^2 / |x|)
        i0, i1 = scaled_i(size)
        ratio = over(size * RAY * i1, i0)
        for n in range(1, top + 1):
            w[n] = ratio = over(square, ratio) - 2 * n
    else:
        ratio = 0j
        for n in range(int(math.sqrt(top * top + 55 * size)) + 8, 1, -1):
            ratio = over(square, 2 * n + ratio)
            if n <= top + 1:
                w[n - 1] = ratio


@kernel
def fill_wire(omega: float, radius: float, conductivity: float, mu_r: float, top: int, inverse_t: Complexes) -> None:
    """1 / T_n = (n (mu_r + 1) + w_n) / (n (mu_r - 1) - w_n), at indices 1 to `top`."""
    _fill_w(_size(omega, radius, conductivity, mu_r), top, inverse_t)
    for n in range(1, top + 1):
        inverse_t[n] = over(n * (mu_r + 1) + inverse_t[n], n * (mu_r - 1) - inverse_t[n])


@kernel
def fill_shield(
    omega: float,
    radius: float,
    thickness: float,
    conductivity: float,
    mu_r: float,
    s: Floats,
    w: Complexes,
    outer_w: Complexes,
) -> None:
    """S_n of a tube seen from inside, as `s[real or imaginary part, n - 1]`; `w` and `outer_w` are scratch.

    With lo = n (mu_r - 1), hi = n (mu_r + 1), and primes at the outside:

        S_n = (lo - v_n - t (hi + w_n)) / (hi + v_n - t (lo - w_n))
        t = E_n (lo - v'_n) / (hi + w'_n),    E_n = I_n(x) K_n(x') / (I_n(x') K_n(x))
    """
    modes, size = s.shape[1], _size(omega, radius, conductivity, mu_r)
    wall = size * thickness / radius
    outer = size + wall
    k0, k1 = scaled_k(size)
    v, outer_v, echo = over(size * RAY * k0, k1), 0j, 0j
    if wall < OPAQUE:
        outer_k0, outer_k1 = scaled_k(outer)
        outer_v = over(outer * RAY * outer_k0, outer_k1)
        echo = over(scaled_i(size)[1] * outer_k1, scaled_i(outer)[1] * k1) * cmath.exp(-2 * wall * RAY)
        _fill_w(size, modes, w)
        _fill_w(outer, modes, outer_w)
    for n in range(1, modes + 1):
        lo, hi = n * (mu_r - 1), n * (mu_r + 1)
        above, below = lo - v, hi + v
        if wall < OPAQUE:
            t = echo * over(lo - outer_v, hi + outer_w[n])
            above, below = above - t * (hi + w[n]), below - t * (lo - w[n])
            echo *= over(w[n] * (2 * n + outer_v), outer_w[n] * (2 * n + v))
            outer_v = over(complex(0.0, outer * outer), 2 * n + outer_v)
        value = over(above, below)
        s[0, n - 1], s[1, n - 1] = value.real, value.imag
        v = over(complex(0.0, size * size), 2 * n + v)


@kernel
def fill_wall(
    omega: float, bore: float, radius: float, conductivity: float, mu_r: float, top: int, wall: Complexes
) -> None:
    """How a tube reflects order n outside (T) and inside (S), and lets it through (U), as `wall[face, n]`.

    With lo and hi as for the shield, primes at the outside, and k = K_n(x') / K_n(x):

        E = k^2 (2n + v' + w') / (2n + v + w)            D = (hi + v)(hi + w') - E (lo - w)(lo - v')
        T D = (lo - w')(hi + v) - E (hi + v')(lo - w)    S D = (lo - v)(hi + w') - E (hi + w)(lo - v')
        U D = 2n mu_r k (2n + v' + w')
    """
    size = _size(omega, bore, conductivity, mu_r)
    outer = size * radius / bore
    (k0, k1), (outer_k0, outer_k1) = scaled_k(size), scaled_k(outer)
    v, outer_v = over(size * RAY * k0, k1), over(outer * RAY * outer_k0, outer_k1)
    k = over(outer_k1, k1) * cmath.exp((size - outer) * RAY)
    _fill_w(size, top, wall[INSIDE])
    _fill_w(outer, top, wall[OUTSIDE])
    for n in range(1, top + 1):
        if abs(k.real) + abs(k.imag) < _LEAST_PASSAGE:
            k = 0j
        lo, hi, w, outer_w = n * (mu_r - 1), n * (mu_r + 1), wall[INSIDE, n], wall[OUTSIDE, n]
        passed = k * (2 * n + outer_v + outer_w)
        echo = over(k * passed, 2 * n + v + w)
        scale = over(1 + 0j, (hi + v) * (hi + outer_w) - echo * (lo - w) * (lo - outer_v))
        wall[OUTSIDE, n] = ((lo - outer_w) * (hi + v) - echo * (hi + outer_v) * (lo - w)) * scale
        wall[INSIDE, n] = ((lo - v) * (hi + outer_w) - echo * (hi + w) * (lo - outer_v)) * scale
        wall[THROUGH, n] = 2 * n * mu_r * passed * scale
        k *= over(2 * n + outer_v, 2 * n + v) * (bore / radius)
        v, outer_v = over(complex(0.0, size * size), 2 * n + v), over(complex(0.0, outer * outer), 2 * n + outer_v)
