"""What an uncompiled function returns, held to the outputs that were declared."""

import numbers
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweepcore.declaration import Output
from sweepcore.errors import ModelError, ParameterError, brief, counted
from sweepcore.inputs.conversion import to_units
from sweepcore.models.user.descriptions import POINT
from sweepcore.storage.conventions import is_changed


class Expected(NamedTuple):
    """An output of the model `owner`, and the coordinates of its own dimensions."""

    owner: str
    output: Output
    coordinates: Mapping[str, xr.Variable]

    @classmethod
    def among(cls, coordinates: Mapping[str, xr.Variable], owner: str, output: Output) -> "Expected":
        """From the coordinates of all the model's outputs."""
        return cls(owner, output, {dim: coordinates[dim] for dim in output.dims})

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(coordinate.size for coordinate in self.coordinates.values())

    def fault(self, returned: str, cure: str = "") -> ModelError:
        kind = "complex number" if self.output.is_complex else "real number"
        along = " and ".join(self.coordinates)
        wanted = f"{' × '.join(map(str, self.shape))} {kind}s along {along}" if along else f"one {kind}"
        return ModelError(
            f"{self.owner} returns {returned} for the output {self.output.name}, which takes {wanted} for each point"
            + (f". {cure}" if cure else "")
        )

    def complex_fault(self) -> ModelError:
        return self.fault("complex numbers", 'Declare it with "complex": True, or return abs() or .real')


def one_for_each(returned: Any, expected: Sequence[Expected]) -> Sequence[Any]:
    """The function's values in the order of the outputs. They come as a tuple, or by name in a mapping or a dataset."""
    if set(getattr(returned, "_fields", ())) == {wanted.output.name for wanted in expected}:
        returned = returned._asdict()
    if isinstance(returned, Mapping):
        for wanted in expected:
            if wanted.output.name not in returned:
                raise wanted.fault("nothing", f"It returns {', '.join(map(str, returned)) or 'an empty mapping'}")
        return [returned[wanted.output.name] for wanted in expected]
    if len(expected) == 1:
        return [returned]
    if isinstance(returned, tuple | list) and len(returned) == len(expected):
        return returned
    raise count_fault(len(returned) if isinstance(returned, tuple | list) else 1, expected)


def count_fault(count: int, expected: Sequence[Expected]) -> ModelError:
    names = ", ".join(wanted.output.name for wanted in expected)
    returned = f"{expected[0].owner} returns {counted(count, 'value')}"
    return ModelError(f"{returned}. It must return {len(expected)}: one for each of {names}")


def at_one_point(value: Any, wanted: Expected) -> NDArray[Any]:
    return _checked(_in_declared_order(value, wanted, ()), wanted, wanted.shape)


def over_a_block(value: Any, wanted: Expected, count: int) -> NDArray[Any]:
    """With the block's points first. A list may hold one array for each place along the output's own dimension."""
    if len(wanted.shape) == 1 and isinstance(value, list | tuple) and len(value) == wanted.shape[0]:
        entry = wanted._replace(coordinates={})
        if all(np.shape(part) == (count,) for part in value):
            return np.stack([over_a_block(part, entry, count) for part in value], axis=-1)
    return _checked(_in_declared_order(value, wanted, (POINT,)), wanted, (count, *wanted.shape))


def _in_declared_order(value: Any, wanted: Expected, leading: tuple[str, ...]) -> Any:
    """A DataArray goes by the names of its dimensions, and may have further ones of length 1, as a 1 × 1 matrix has."""
    if not isinstance(value, xr.DataArray):
        return value
    value = _in_declared_units(value, wanted)
    dims = (*leading, *wanted.coordinates)
    array = value.variable.squeeze([dim for dim, size in value.sizes.items() if size == 1 and dim not in dims])
    for dim, coordinate in wanted.coordinates.items():
        if dim in value.indexes and not _are_alike(value.indexes[dim].to_numpy(), coordinate.values):
            raise wanted.fault(f"values at {dim} = {brief(value.indexes[dim].tolist())}")
    if set(array.dims) == set(dims):
        return array.transpose(*dims).values
    if leading and POINT in array.dims:
        return array.transpose(POINT, ...).values
    return array.values


def _in_declared_units(value: xr.DataArray, wanted: Expected) -> xr.DataArray:
    """A model's output tells its units truly for as long as no arithmetic has touched it."""
    own, declared = value.attrs.get("units"), wanted.output.units
    if is_changed(value) or own in (None, declared) or declared == "1":
        return value
    try:
        return to_units(value.reset_coords(drop=True).rename("returned"), returned=declared)
    except ParameterError:
        raise wanted.fault(f"values in {own}", f"It is declared in {declared}") from None


def _are_alike(labels: NDArray[Any], declared: NDArray[Any]) -> bool:
    if labels.shape != declared.shape:
        return False
    if labels.dtype.kind in "iuf" and declared.dtype.kind in "iuf":
        return bool(np.allclose(labels, declared, rtol=1e-9, atol=0))
    return bool((labels == declared).all())


def _checked(value: Any, wanted: Expected, shape: tuple[int, ...]) -> NDArray[Any]:
    if hasattr(value, "magnitude"):
        raise wanted.fault("a quantity with units", f"Return its magnitude in {wanted.output.units}")
    try:
        array = _as_numbers(value)
    except (ValueError, OverflowError):  # parts of different lengths, or a whole number beyond any float
        raise wanted.fault(brief(value)) from None
    if array.dtype.kind not in "biufc":
        raise wanted.fault(brief(value))
    if array.dtype.kind == "c" and not wanted.output.is_complex:
        raise wanted.complex_fault()
    if array.shape != shape:
        returned = f"an array of the shape {array.shape}" if array.ndim else "a single number"
        raise wanted.fault(returned, f"Here that makes the shape {shape}" if shape else "")
    return array


def _as_numbers(value: Any) -> NDArray[Any]:
    if np.ma.is_masked(value):
        return np.asarray(np.ma.filled(value * 1.0, np.nan))
    array = np.asarray(value)
    is_exact = array.dtype == object and all(isinstance(item, numbers.Real) for item in array.flat)
    return array.astype(float) if is_exact else array  # such as fractions, and whole numbers beyond 64 bits
