"""The dimensions of a call along which its inputs change smoothly, and so may its results."""

import numpy as np
from numpy.typing import NDArray

from sweepcore.inputs.call import Call
from sweepcore.inputs.parameters import Input


def numeric_axes(call: Call) -> dict[str, NDArray[np.float64]]:
    """The values of each dimension that is one list of real numbers, in the call or in a layout.

    Whole numbers, words and materials are left out. So is a dimension that several given values share, such as the
    rows of a table of designs, since nothing ties one row to the next.
    """
    axes = {}
    for dim in call.dims:
        along = [given for given in call.arguments.inputs.values() if dim in given.dims]
        values = _values_of(dim, along, call)
        if values is None or values.dtype.kind != "f" or not np.isfinite(values).all():
            continue
        if all(given.origin or _is_the_list(given, values) for given in along):
            axes[dim] = values
    return axes


def _values_of(dim: str, along: list[Input], call: Call) -> NDArray[np.float64] | None:
    if own := (call.shared | call.inputs).get(dim):
        return own.data
    if len(along) == 1 and along[0].dims == (dim,) and not along[0].origin:  # a DataArray along a dimension of its own
        return along[0].data
    return next((given.labels[dim].values for given in along if dim in given.labels), None)


def _is_the_list(given: Input, values: NDArray[np.float64]) -> bool:
    is_real = given.parameter.kind == "real" and given.materials is None and given.parameter.quantity != "tolerance"
    return is_real and np.array_equal(given.data, values)
