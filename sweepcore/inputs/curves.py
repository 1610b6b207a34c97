"""Close values between a few that were measured or published, for a smooth curve through them."""

import numpy as np

from sweepcore.kernels.jit import Floats

_LOG_SPAN = 10  # the ratio of a curve's ends above which its points lie at even ratios


def close_values(values: Floats, count: int, keeps_spacing: bool = False) -> Floats:
    """`count` values from the least to the greatest, at even ratios if those are far apart.

    With `keeps_spacing`, the curve suits the axis that `values` alone would get: evenly spaced ones stay so, and a
    0 before a logarithmic grid is kept beside it.
    """
    low, high = values.min(), values.max()
    if keeps_spacing:
        if len(values) > 2 and np.allclose(np.diff(values, 2), 0, atol=1e-9 * np.ptp(values)):
            return np.linspace(low, high, count)
        if low == 0 and high > _LOG_SPAN * values[values > 0].min():
            return np.append(0, close_values(values[values > 0], count))
    return np.geomspace(low, high, count) if high > _LOG_SPAN * low > 0 else np.linspace(low, high, count)
