"""Solid wires over a sheet in NumPy and SciPy, with a fixed order. It sums plane waves along the real axis."""

import math

import numpy as np
from scipy.linalg import solve
from scipy.special import gammaln

from tests.models.multiwire.built_peer import column, terms
from tests.models.multiwire.peer import MU0, couplings, i_ratios


def impedance(frequency, wires, sigma, thickness, order, mu_r=1.0, step=0.1):
    """Z[frequency, wire, wire] in ohm/m. The wires must lie within a few heights of each other."""
    omega, count = 2 * math.pi * np.asarray(frequency, float), len(wires)
    z, a = column(wires, "x") + 1j * column(wires, "y"), column(wires, "radius")
    wire, n = terms([order] * count)
    scale = np.sqrt(np.maximum(n, 1))
    h = couplings(z, a, 1.0, wire, n, 0)[0] * np.outer(scale, scale)
    direct = np.block([[h.real, -h.imag[:, count:]], [-h.imag[count:], -h.real[count:, count:]]])

    m = np.sqrt(1j * omega * MU0 * mu_r * sigma)[:, None]
    least = min(abs(m).min() / mu_r * min(abs(m).min() * thickness, 1), 1 / z.imag.max()) / 8
    t = np.arange(-3.2, math.log((2 * order + 60) / z.imag.min() / least), step)
    s, weights = least * np.exp(t - np.exp(-t)), step * (1 + np.exp(-t))
    waves = np.exp(n[:, None] * np.log(1j * a[wire, None] * s) - gammaln(n + 1)[:, None] + 1j * z[wire, None] * s)
    waves *= scale[:, None]
    shapes = np.block([[waves.real, waves.imag], [-waves.imag[count:], waves.real[count:]]])
    # The perfect image, whose order 0 is a logarithm.
    image = -(shapes * np.tile(weights, 2)) @ shapes.T
    image[:count, :count] = np.log(abs(z[:, None] - z.conj()))
    g, tanh = np.sqrt(s * s + m * m) / mu_r, np.tanh(np.sqrt(s * s + m * m) * thickness)
    passed = np.tile(weights * 2 * s / (s + g * (s + g * tanh) / (g + s * tanh)), 2)

    metal, own = column(wires, "conductivity", 5.8e7), np.empty((len(omega), count), complex)
    inverse_t = np.empty((len(omega), len(n)), complex)
    for k in range(count):
        w = i_ratios(a[k] * np.sqrt(1j * omega * MU0 * metal[k]), order)
        own[:, k] = (1 + w[:, 0] / 2) / (math.pi * a[k] ** 2 * metal[k])
        inverse_t[:, (wire == k) & (n > 0)] = -(2 * np.arange(1, order + 1) + w) / w
    result = np.empty((len(omega), count, count), complex)
    for index, each in enumerate(passed):
        system = direct + image + (shapes * each.real) @ shapes.T + 1j * ((shapes * each.imag) @ shapes.T)
        high = system[count:, count:] - np.diag(np.tile(inverse_t[index, count:], 2))
        scattered = system[:count, count:] @ solve(high, system[count:, :count], check_finite=False, assume_a="gen")
        kappa = 1j * omega[index] * MU0 / (2 * math.pi)
        result[index] = kappa * (system[:count, :count] - scattered) + np.diag(own[index])
    return result
