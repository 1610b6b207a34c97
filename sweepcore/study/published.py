"""Picking values out of a study's result, and holding published ones against them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.errors import InputWarning, ParameterError, silenced, unknown
from sweepcore.inputs.display import with_unit
from sweepcore.inputs.selection import select
from sweepcore.study.allowance import Scale, allowances, share_of

AGREES, ERRATUM, UNEXPLAINED, MISMATCH, SHOWN = "agrees", "erratum", "unexplained", "MISMATCH", "shown"


@dataclass
class Comparison:
    """One published number; all values are in `unit`."""

    label: str
    where: str
    unit: str
    published: float
    computed: float
    other_methods: dict[str, float]
    status: str
    remark: str


def pick(dataset: xr.Dataset, choice: Mapping[str, Any]) -> xr.DataArray:
    """What a figure's or a published value's `variable`, `at`, `relative_to` and `normalize` select."""
    name, at = choice.get("variable", next(iter(dataset.data_vars))), choice.get("at", {})
    picked = _variable(select(dataset, at), name)
    long_name, symbol = picked.attrs["long_name"], picked.attrs.get("symbol")
    if "relative_to" in choice:
        parts = (
            value if key in ("method", "variable", "variant") else f"{key} {value}"
            for key, value in choice["relative_to"].items()
        )
        against = ", ".join(parts).replace("_", " ")
        picked = deviation(picked, dataset, at, choice["relative_to"])
        picked.attrs = {"units": "%", "long_name": f"{long_name}: deviation from {against}"}
    if "normalize" in choice:
        if choice["normalize"] not in picked.dims:
            raise ParameterError(f"normalize: {unknown('dimension', choice['normalize'], picked.dims)}")
        picked = picked / abs(picked).max(choice["normalize"])
        picked.attrs = {"units": "1", "long_name": f"normalised {long_name}"}
        picked.attrs |= {"symbol": rf"{symbol}/{{{symbol}}}_{{\max}}"} if symbol else {}
    return picked


def deviation(
    values: xr.DataArray, dataset: xr.Dataset, at: Mapping[str, Any], against: Mapping[str, Any]
) -> xr.DataArray:
    """In percent, from what lies at other coordinates or in another variable."""
    other = dict(against)
    base = _variable(
        select(dataset, {**at, **{k: v for k, v in other.items() if k != "variable"}}),
        other.get("variable", values.name),
    )
    # The result keeps its own coordinates, also where they differ from the base's.
    base = base.drop_vars([key for key in base.coords if key in values.coords and key not in base.dims])
    return (100 * (values / base - 1)).rename(values.name).assign_attrs(units="%")


def _numbers(entry: Mapping[str, Any], key: str, picked: xr.DataArray, scale: Scale) -> list[float]:
    listed = entry[key] if isinstance(entry[key], list) else [entry[key]]
    if len(listed) != picked.size or picked.squeeze().ndim > 1:
        raise ParameterError(f"{scale.label}: `at` leaves {dict(picked.sizes)}, and `{key}` has {len(listed)} values")
    return [scale.read(each, key) for each in listed]


def as_points(dataset: xr.Dataset, entry: Mapping[str, Any]) -> xr.DataArray:
    """An entry's values in the result's units, at their coordinates."""
    picked = pick(dataset, entry)
    scale = Scale(entry, picked.attrs["units"])
    return picked.copy(data=scale.stored_value(np.reshape(_numbers(entry, "value", picked, scale), picked.shape)))


def compare(dataset: xr.Dataset, entry: Mapping[str, Any]) -> Iterator[Comparison]:
    picked, at = pick(dataset, entry), entry.get("at", {})
    scale = Scale(entry, picked.attrs["units"])
    printed, computed = _numbers(entry, "value", picked, scale), scale.shown(picked.values.ravel()).tolist()
    methods = np.unique(dataset["method"]).tolist() if "method" in at and "relative_to" not in entry else []
    beside = {m: pick(dataset, {**entry, "at": at | {"method": m}}) for m in methods if m != at["method"]}
    for index, status in enumerate(_statuses(entry, picked, scale, printed, computed)):
        reasons = [entry.get(key, "") for key in (ERRATUM, UNEXPLAINED) if status in (key, SHOWN)]
        remark = " ".join(filter(None, [*reasons, entry.get("note", "")]))
        where = [f"{key} = {value}" for key, value in at.items() if not isinstance(value, list)]
        where += [_place(picked, str(dim), index) for dim in picked.squeeze().dims]
        others = {
            m: scale.shown(float(each.values.flat[index])) for m, each in beside.items() if each.size == picked.size
        }
        yield Comparison(
            scale.label, ", ".join(where), scale.unit, printed[index], computed[index], others, status, remark
        )


def _statuses(
    entry: Mapping[str, Any], picked: xr.DataArray, scale: Scale, printed: list[float], computed: list[float]
) -> list[str]:
    """A value that differs is excused only while it meets what the entry says of it: `corrected`, or `within`."""
    if (allowed := allowances(entry, scale, printed)) is None:
        return [SHOWN] * len(printed)
    difference, excused = abs(np.subtract(computed, printed)), np.isfinite(computed)
    if "corrected" in entry:
        corrected = _numbers(entry, "corrected", picked, scale)
        with silenced(InputWarning):
            excused &= abs(np.subtract(computed, corrected)) <= np.array(allowances(entry, scale, corrected))
    if "within" in entry:
        excused &= difference <= share_of(entry, "within") * np.abs(printed)
    excuse = next((key for key in (UNEXPLAINED, ERRATUM) if key in entry), MISMATCH)
    return [
        AGREES if close else excuse if bounded else MISMATCH
        for close, bounded in zip(difference <= allowed, excused, strict=True)
    ]


def _variable(dataset: xr.Dataset, name: Any) -> xr.DataArray:
    if not isinstance(name, str) or name not in dataset.data_vars:
        raise ParameterError(unknown("variable", name, dataset.data_vars))
    return dataset[name]


def _place(picked: xr.DataArray, dim: str, index: int) -> str:
    along = [dim] if dim in picked.coords else [str(key) for key, each in picked.coords.items() if each.dims == (dim,)]
    parts = []
    for name in along[:3]:
        value, unit = picked[name].values[index], picked[name].attrs.get("units", "1")
        if unit == "rad":
            value, unit = np.degrees(value), "deg"
        parts.append(f"{name} = {with_unit(value, unit) if isinstance(value, float) else value}")
    return ", ".join(parts)
