import mpmath as mp
import numpy as np
import pytest

from sweepcore.kernels.bessel import scaled_i, scaled_k


@pytest.mark.parametrize("size", [1e-30, 1 + 1e-15, 1e30, *np.geomspace(1e-3, 1e6, 19), *np.geomspace(1, 60, 23)])
def test_against_mpmath(size):
    with mp.workdps(60 if size > 1e6 else 22):
        x = float(size) * mp.sqrt(1j)
        expected = [mp.besseli(n, x) * mp.exp(-x) for n in (0, 1)] + [mp.besselk(n, x) * mp.exp(x) for n in (0, 1)]
    np.testing.assert_allclose([*scaled_i(size), *scaled_k(size)], np.array(expected, complex), rtol=3e-15)
