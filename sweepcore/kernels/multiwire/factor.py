"""A complex symmetric system A = U U', factored a few terms at a time, and its Schur complement.

A term has a cosine and a sine unknown. Every conductor scatters less than it receives, so no pivoting is needed.

    factor[term, real and imaginary parts of its cosine and sine rows, unknown]
    pivots[term, COSINE or SINE] is the reciprocal of a diagonal entry, and pivots[term, MIXED] the entry between

The first `count` terms, the wires' currents, are no unknowns: their rows hold the right-hand sides, two circuits
to a term. A caller writes the entries of A where those of U belong, and `eliminate` replaces them.
"""

import numpy as np

from sweepcore.kernels.jit import Complexes, Floats, inline, kernel, summing_kernel

COSINE, MIXED, SINE = range(3)
_CACHED_TERMS = 8  # new terms that stay in the cache while the earlier ones stream past

Square = tuple[complex, complex, complex, complex]  # cos-cos, cos-sin, sin-cos, sin-sin


@summing_kernel
def _overlap(factor: Floats, i: int, j: int, length: int) -> Square:
    """The four products of the rows of two terms; nearly all of a large system's time is spent here."""
    cc_re = cc_im = cs_re = cs_im = sc_re = sc_im = ss_re = ss_im = 0.0
    for k in range(length):
        c_re, c_im, s_re, s_im = factor[i, 0, k], factor[i, 1, k], factor[i, 2, k], factor[i, 3, k]
        re, im = factor[j, 0, k], factor[j, 1, k]
        cc_re, cc_im = cc_re + c_re * re - c_im * im, cc_im + c_re * im + c_im * re
        sc_re, sc_im = sc_re + s_re * re - s_im * im, sc_im + s_re * im + s_im * re
        re, im = factor[j, 2, k], factor[j, 3, k]
        cs_re, cs_im = cs_re + c_re * re - c_im * im, cs_im + c_re * im + c_im * re
        ss_re, ss_im = ss_re + s_re * re - s_im * im, ss_im + s_re * im + s_im * re
    return complex(cc_re, cc_im), complex(cs_re, cs_im), complex(sc_re, sc_im), complex(ss_re, ss_im)


@inline
def get(factor: Floats, term: int, row: int, unknown: int) -> complex:
    return complex(factor[term, 2 * row, unknown], factor[term, 2 * row + 1, unknown])


@inline
def put(factor: Floats, term: int, row: int, unknown: int, cosine: complex, sine: complex) -> None:
    factor[term, 2 * row, unknown], factor[term, 2 * row + 1, unknown] = cosine.real, cosine.imag
    factor[term, 2 * row, unknown + 1], factor[term, 2 * row + 1, unknown + 1] = sine.real, sine.imag


@inline
def _inverse_root(z: complex) -> complex:
    """One of the two values of 1 / sqrt(z), without the guards that make `cmath.sqrt` slow."""
    size = np.sqrt(z.real**2 + z.imag**2)
    larger = 0.5 * (size + abs(z.real))
    scale = 1.0 / (size * np.sqrt(larger))
    if z.real >= 0:
        return complex(larger * scale, -0.5 * z.imag * scale)
    return complex(0.5 * z.imag * scale, -larger * scale)


@kernel
def eliminate(
    linkage: Complexes, steps: Complexes, factor: Floats, pivots: Complexes, count: int, first: int, stop: int
) -> None:
    """Factor the terms from `first`, and take their share from `linkage`; `steps` gets that of its diagonal."""
    for start in range(first, stop, _CACHED_TERMS):
        end = min(start + _CACHED_TERMS, stop)
        for j in range(count, end):
            done = 2 * (j - count)
            for i in range(max(j, start), end):
                cc, cs, sc, ss = _overlap(factor, i, j, done)
                if i == j:
                    pivots[j, COSINE] = _inverse_root(pivots[j, COSINE] - cc)
                    pivots[j, MIXED] = (pivots[j, MIXED] - sc) * pivots[j, COSINE]
                    pivots[j, SINE] = _inverse_root(pivots[j, SINE] - ss - pivots[j, MIXED] * pivots[j, MIXED])
                else:
                    _divide(factor, pivots, i, 0, j, done, cc, cs)
                    _divide(factor, pivots, i, 1, j, done, sc, ss)
        for i in range(start, end):
            done = 2 * (i - count)
            for pair in range((len(linkage) + 1) // 2):
                cc, cs, sc, ss = _overlap(factor, pair, i, done)
                _divide(factor, pivots, pair, 0, i, done, cc, cs)
                _divide(factor, pivots, pair, 1, i, done, sc, ss)

    for i in range(len(linkage)):
        for j in range(i + 1):
            step = 0j
            for unknown in range(2 * (first - count), 2 * (stop - count)):
                step += get(factor, i // 2, i % 2, unknown) * get(factor, j // 2, j % 2, unknown)
            linkage[i, j] = linkage[j, i] = linkage[i, j] - step
            steps[i] = step


@inline
def _divide(
    factor: Floats, pivots: Complexes, term: int, row: int, by: int, unknown: int, known_c: complex, known_s: complex
) -> None:
    """Turn two entries of A into those of U, given what the earlier unknowns account for."""
    cosine = (get(factor, term, row, unknown) - known_c) * pivots[by, COSINE]
    sine = (get(factor, term, row, unknown + 1) - known_s - cosine * pivots[by, MIXED]) * pivots[by, SINE]
    put(factor, term, row, unknown, cosine, sine)


@summing_kernel
def _subtract_rows(factor: Floats, term: int, pair: int, row: int, c: complex, s: complex, length: int) -> None:
    """Take multiples of a term's two rows from a right-hand side."""
    real, imag = factor[pair, 2 * row], factor[pair, 2 * row + 1]
    for k in range(length):
        value = c * get(factor, term, 0, k) + s * get(factor, term, 1, k)
        real[k] -= value.real
        imag[k] -= value.imag


@inline
def next_power(factor: Floats, pivots: Complexes, count: int, term: int, circuit: int) -> float:
    """The squared amplitude of a term. Ask from the last term down: each call uses up some of the right-hand side."""
    pair, row, done = circuit // 2, circuit % 2, 2 * (term - count)
    sine = get(factor, pair, row, done + 1) * pivots[term, SINE]
    cosine = (get(factor, pair, row, done) - sine * pivots[term, MIXED]) * pivots[term, COSINE]
    _subtract_rows(factor, term, pair, row, cosine, sine, done)
    return cosine.real**2 + cosine.imag**2 + sine.real**2 + sine.imag**2


@summing_kernel
def substitute_forward(factor: Floats, pivots: Complexes, count: int, unknowns: Complexes) -> None:
    """Do to a further right-hand side what `eliminate` does to those that it holds."""
    for term in range(count, count + len(unknowns) // 2):
        done = 2 * (term - count)
        cosine, sine = unknowns[done], unknowns[done + 1]
        for k in range(done):
            cosine -= get(factor, term, 0, k) * unknowns[k]
            sine -= get(factor, term, 1, k) * unknowns[k]
        unknowns[done] = cosine * pivots[term, COSINE]
        unknowns[done + 1] = (sine - unknowns[done] * pivots[term, MIXED]) * pivots[term, SINE]


@kernel
def substitute_back(factor: Floats, pivots: Complexes, count: int, unknowns: Complexes) -> None:
    """Turn an eliminated right-hand side into the solution of as many of the first terms as it covers."""
    for term in range(count + len(unknowns) // 2 - 1, count - 1, -1):
        done = 2 * (term - count)
        sine = unknowns[done + 1] = unknowns[done + 1] * pivots[term, SINE]
        cosine = unknowns[done] = (unknowns[done] - sine * pivots[term, MIXED]) * pivots[term, COSINE]
        for k in range(done):
            unknowns[k] -= cosine * get(factor, term, 0, k) + sine * get(factor, term, 1, k)
