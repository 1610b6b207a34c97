"""Complex values, stacked dimensions and repeated words, which netCDF lacks, as plain variables and back."""

import json
from typing import Any

import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from sweepcore.errors import ParameterError
from sweepcore.storage.lazy import ComplexValues

PART_OF = "sweepcore_complex_part_of"
_LEVELS = "sweepcore_stacked_levels"
_WHOLE_DIMS = "sweepcore_whole_dimensions"


def flattened(dataset: xr.Dataset) -> xr.Dataset:
    """A complex NAME becomes NAME_real and NAME_imag, and a stacked dimension's levels become plain coordinates."""
    for dim in [dim for dim in dataset.dims if isinstance(dataset.indexes.get(dim), pd.MultiIndex)]:
        levels = list(dataset.indexes[dim].names)
        dataset = dataset.reset_index(dim)
        dataset = dataset.assign_coords({levels[0]: dataset[levels[0]].variable.copy(deep=False)})
        dataset.variables[levels[0]].attrs = dataset[levels[0]].attrs | {_LEVELS: " ".join(map(str, levels))}
    for dim in [dim for dim, index in dataset.indexes.items() if isinstance(index, pd.IntervalIndex)]:
        dataset = dataset.assign_coords({dim: (dim, [str(each) for each in dataset.indexes[dim]], dataset[dim].attrs)})
    for name in [name for name, variable in dataset.variables.items() if variable.dtype.kind == "c"]:
        whole, is_coordinate = dataset.variables[name].to_base_variable().compute(), name in dataset.coords
        parts = {
            part_name: (whole.dims, part, whole.attrs | {PART_OF: str(name)})
            for part_name, part in stored_parts(str(name), whole.values).items()
        }
        if taken := parts.keys() & dataset.variables.keys():
            raise ParameterError(f"the complex {name} is saved as two parts, so rename {' and '.join(sorted(taken))}")
        if is_coordinate:
            dataset = dataset.drop_vars([name]).assign_coords(parts)
        else:
            dataset = _in_place_of(dataset, [name], parts)
    return dataset


def stored_parts(name: str, values: NDArray[Any]) -> dict[str, NDArray[Any]]:
    """The real arrays in which a file holds a variable, by their names."""
    if values.dtype.kind != "c":
        return {name: values}
    return {f"{name}_real": values.real, f"{name}_imag": values.imag}


def stored_once(coordinate: xr.Variable, dim: str) -> xr.Variable:
    """A coordinate that is the same all along `dim`, without that dimension. `restored` gives it back."""
    once = coordinate[{dim: 0}]
    return xr.Variable(once.dims, once.values, once.attrs | {_WHOLE_DIMS: json.dumps(coordinate.dims)})


def restored(dataset: xr.Dataset) -> xr.Dataset:
    """The inverse of `flattened`. A complex output keeps its place, and stays in the file if its parts do."""
    for key, variable in list(dataset.variables.items()):
        attrs = {name: value for name, value in variable.attrs.items() if name not in (PART_OF, _LEVELS, _WHOLE_DIMS)}
        name = variable.attrs.get(PART_OF)
        levels = str(variable.attrs.get(_LEVELS, "")).split()
        if key == f"{name}_real" and f"{name}_imag" in dataset.variables:
            whole = xr.Variable(
                variable.dims, ComplexValues(variable, dataset.variables[f"{name}_imag"]).lazily(), attrs
            )
            if key in dataset.coords:
                dataset = dataset.drop_vars([key, f"{name}_imag"]).assign_coords({name: whole.load()})
            else:
                dataset = _in_place_of(dataset, [key, f"{name}_imag"], {name: whole})
        elif levels and variable.ndim == 1 and set(levels) <= set(dataset.coords):
            dataset = dataset.assign_coords({key: (variable.dims, variable.values, attrs)}).set_xindex(levels)
        elif _WHOLE_DIMS in variable.attrs:
            # Plain xarray may have dropped a dimension since. The repeats are a view, and take no memory.
            sizes = {dim: dataset.sizes[dim] for dim in json.loads(variable.attrs[_WHOLE_DIMS]) if dim in dataset.dims}
            repeated = variable.set_dims(sizes | dict(variable.sizes))
            dataset = dataset.assign_coords({key: (repeated.dims, repeated.data, attrs)})
    return dataset


def _in_place_of(dataset: xr.Dataset, old: list[Any], new: dict[Any, Any]) -> xr.Dataset:
    """The dataset with some of its outputs replaced by others, which take their place in its order."""
    names = list(dataset.data_vars)
    later = [name for name in names[names.index(old[0]) :] if name not in old]
    return dataset.drop_vars([*old, *later]).assign(new | {name: dataset.variables[name] for name in later})
