"""The results of a study's variants as one dataset."""

from collections.abc import Hashable, Mapping

import numpy as np
import xarray as xr

from sweepcore.declaration.labels import is_numbering, numbering
from sweepcore.errors import ParameterError, warn
from sweepcore.inputs.record import record_of_variants
from sweepcore.storage.conventions import ERROR_KEY, as_computed

_VARIANT = "variant"


def joined(results: Mapping[str, xr.Dataset]) -> xr.Dataset:
    """Nothing is dropped. Where a variant lacks a wire, a row or any other value, it has NaN or an empty label."""
    names = xr.DataArray(list(results), dims=_VARIANT, attrs={"units": "1", "long_name": _VARIANT})
    datasets = _with_same_rows(list(results.values()))
    _check_dimensions(dict(zip(results, datasets, strict=True)))
    holders: dict[Hashable, xr.Dataset] = {}
    for dataset in datasets:
        holders |= {name: dataset for name in dataset.variables if name not in holders}
    try:
        filled = [_with_blanks(dataset, holders) for dataset in datasets]
        whole = xr.concat(filled, names, data_vars="all", coords="different", compat="equals", join="exact")
    except ValueError as problem:
        raise ParameterError(f"the variants must sweep the same values: {str(problem).splitlines()[0]}") from None
    for name, output in whole.data_vars.items():
        if ERROR_KEY in output.attrs:
            output.attrs[ERROR_KEY] = max(result[name].attrs[ERROR_KEY] for result in datasets if name in result)
    return as_computed(whole.assign_attrs(record_of_variants(results)))


def _check_dimensions(results: Mapping[str, xr.Dataset]) -> None:
    sweepers = {dim: name for name, dataset in reversed(list(results.items())) for dim in dataset.indexes}
    for dim, first in sweepers.items():
        swept = results[first][dim]
        for name, dataset in results.items():
            if dim in dataset.coords and not dataset[dim].variable.equals(swept.variable):
                raise ParameterError(
                    f"the variants must sweep the same values, but {first!r} and {name!r} differ in {dim}"
                )
            if dim not in dataset.coords and not is_numbering(swept):
                warn(f"variant {name!r} does not sweep {dim} as {first!r} does, so its results are repeated along it")


def _with_same_rows(datasets: list[xr.Dataset]) -> list[xr.Dataset]:
    """Matrices grow to the largest. Their rows keep their labels only where all the variants agree on them."""
    for dim in {str(dim) for dataset in datasets for dim in dataset.dims if is_numbering(dataset[dim])}:
        numberings = [dataset[dim].variable for dataset in datasets if dim in dataset.dims]
        if not all(each.identical(numberings[0]) for each in numberings):
            common = numbering(dim, max(each.size for each in numberings))
            datasets = [_grown(dataset, dim, common) if dim in dataset.dims else dataset for dataset in datasets]
    return datasets


def _grown(dataset: xr.Dataset, dim: str, rows: xr.Variable) -> xr.Dataset:
    blanks = {name: _blank(variable) for name, variable in dataset.variables.items()}
    return dataset.reindex({dim: rows.values}, fill_value=blanks).assign_coords({dim: rows})


def _with_blanks(dataset: xr.Dataset, holders: Mapping[Hashable, xr.Dataset]) -> xr.Dataset:
    """The dataset with a blank for each variable that only others hold. A dimension keeps its labels."""
    coords, data_vars = {}, {}
    for name, holder in holders.items():
        if name not in dataset.variables:
            other = holder.variables[name]
            blank = xr.Variable(other.dims, np.full(other.shape, _blank(other)), other.attrs)
            if name in holder.data_vars:
                data_vars[name] = blank
            else:
                coords[name] = other if name in holder.dims else blank
    return dataset.assign_coords(coords).assign(data_vars)


def _blank(variable: xr.Variable) -> object:
    return "" if variable.dtype.kind in "UO" else np.nan
