"""Picking values out of a study's result, and holding published ones against them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.errors import InputWarning, ParameterError, silenced, unknown
from sweepcore.inputs.deviation import deviation
from sweepcore.inputs.selection import select
from sweepcore.study.allowance import Scale, allowances, listed, share_of
from sweepcore.study.digits import side_by_side
from sweepcore.study.keys import Keys, check_keys
from sweepcore.study.notation import Notation, locating, point_of

AGREES = "agrees"
ERRATUM = "erratum"
UNEXPLAINED = "unexplained"
MISMATCH = "MISMATCH"  # it differs, and the study does not excuse that
SHOWN = "shown"  # it has no tolerance, and so is not tested
COMPUTED = "computed"  # a cell of a table that holds our value alone

_NUMBER = (int, float)
_KEYS: Keys = {
    **dict.fromkeys(["at", "relative_to"], dict),
    **dict.fromkeys(["variable", "label", "unit", "table", "heading", "printed"], str),
    **dict.fromkeys(["erratum", "unexplained", "guess", "note"], str),
    **dict.fromkeys(["value", "corrected"], (*_NUMBER, str, list)),
    **dict.fromkeys(["tolerance", "absolute_tolerance", "within"], (*_NUMBER, str)),
    "refitted": bool,
}


@dataclass
class Comparison:
    """One published number; all values are in `unit`."""

    label: str
    status: str
    published: float
    computed: float
    published_text: str
    computed_text: str
    table: str
    heading: str  # of its row or column there
    unit: str = ""
    point: xr.DataArray | None = None  # for its coordinates
    where: str = ""
    other_methods: dict[str, float] = field(default_factory=dict)
    remark: str = ""
    is_refitted: bool = False  # computed from other inputs than the source states, so it counts for nothing


def check_published(entry: Any, place: str) -> None:
    """Only a table may show a computed value with no published one."""
    check_keys(entry, _KEYS, place, required=("variable",))
    is_compared = bool(entry.keys() & {"tolerance", "absolute_tolerance"})
    if is_compared or "table" not in entry:
        check_keys(entry, _KEYS, place, required=("value",))
    if "printed" in entry and "value" in entry:
        raise ParameterError(f"{place}: `printed` is a word that stands in place of a number, so it takes no `value`")


def pick(dataset: xr.Dataset, choice: Mapping[str, Any]) -> xr.DataArray:
    """What a figure's or a published value's `variable`, `at`, `relative_to` and `normalize` select."""
    name = choice.get("variable", next(iter(dataset.data_vars)))
    at = choice.get("at", {})
    picked = _variable(select(dataset, at), name)
    long_name, symbol = picked.attrs["long_name"], picked.attrs.get("symbol")
    if "relative_to" in choice:
        parts = (
            value if key in ("method", "variable", "variant") else f"{key} {value}"
            for key, value in choice["relative_to"].items()
        )
        against = ", ".join(parts).replace("_", " ")
        picked = in_percent_from(picked, dataset, at, choice["relative_to"])
        picked.attrs = {"units": "%", "long_name": f"{long_name}: deviation from {against}"}
    if "normalize" in choice:
        if choice["normalize"] not in picked.dims:
            raise ParameterError(f"normalize: {unknown('dimension', choice['normalize'], picked.dims)}")
        picked = picked / abs(picked).max(choice["normalize"])
        picked.attrs = {"units": "1", "long_name": f"normalised {long_name}"}
        picked.attrs |= {"symbol": rf"{symbol}/{{{symbol}}}_{{\max}}"} if symbol else {}
    return picked


def in_percent_from(
    values: xr.DataArray, dataset: xr.Dataset, at: Mapping[str, Any], against: Mapping[str, Any]
) -> xr.DataArray:
    """The deviation from what lies at other coordinates, or in another variable."""
    elsewhere = dict(against)
    name = elsewhere.pop("variable", values.name)
    reference = _variable(select(dataset, {**at, **elsewhere}), name)
    return (100 * deviation(values, None, reference)).rename(values.name).assign_attrs(units="%")


def _numbers(entry: Mapping[str, Any], key: str, picked: xr.DataArray, scale: Scale) -> list[float]:
    if picked.dtype.kind == "c":
        raise ParameterError(f"{scale.label}: {picked.name} is complex; compare a part such as {picked.name}_magnitude")
    if key not in entry:
        return [math.nan] * picked.size
    typed = listed(entry[key])
    if len(typed) != picked.size or picked.squeeze().ndim > 1:
        raise ParameterError(f"{scale.label}: `at` leaves {dict(picked.sizes)}, and `{key}` has {len(typed)} values")
    return [scale.read(number, key) for number in typed]


def as_points(dataset: xr.Dataset, entry: Mapping[str, Any]) -> xr.DataArray:
    """An entry's values in the result's units, at their coordinates."""
    picked = pick(dataset, entry)
    scale = Scale(entry, picked.attrs["units"])
    return picked.copy(data=scale.stored_value(np.reshape(_numbers(entry, "value", picked, scale), picked.shape)))


def compare(dataset: xr.Dataset, entry: Mapping[str, Any], notation: Notation) -> Iterator[Comparison]:
    picked = pick(dataset, entry).compute()
    scale = Scale(entry, picked.attrs["units"])
    published = _numbers(entry, "value", picked, scale)
    typed = listed(entry.get("value", published))
    computed = scale.shown(picked.values.ravel()).tolist()
    by_other_methods = _by_other_methods(dataset, entry, picked.size)
    coordinates = locating(picked, entry.get("at", {}))
    for index, status in enumerate(_statuses(entry, picked, scale, published, computed)):
        point = point_of(picked, index)
        published_text, computed_text = side_by_side(typed[index], published[index], computed[index])
        yield Comparison(
            label=scale.label,
            status=status,
            published=published[index],
            computed=computed[index],
            published_text=entry.get("printed", published_text),
            computed_text=computed_text,
            table=entry.get("table", ""),
            heading=entry.get("heading", scale.label),
            unit=scale.unit,
            point=point,
            where=notation.place(point, coordinates),
            other_methods={notation.name(name): scale.shown(own[index]) for name, own in by_other_methods.items()},
            remark=_remark(entry, status),
            is_refitted=entry.get("refitted", False),
        )


def _by_other_methods(dataset: xr.Dataset, entry: Mapping[str, Any], count: int) -> dict[str, list[float]]:
    """Where the entry picks one of several methods: the same values by each of the others. A table picks its own."""
    at = entry.get("at", {})
    if "method" not in at or entry.keys() & {"relative_to", "table"}:
        return {}
    methods = [method for method in np.unique(dataset["method"]).tolist() if method != at["method"]]
    picked = {method: pick(dataset, {**entry, "at": at | {"method": method}}) for method in methods}
    return {method: array.values.ravel().tolist() for method, array in picked.items() if array.size == count}


def _remark(entry: Mapping[str, Any], status: str) -> str:
    """A value that agrees needs no reason. A guess is always called one."""
    sentences = [entry[key] for key in (ERRATUM, UNEXPLAINED) if key in entry and status in (key, SHOWN)]
    if "guess" in entry and status not in (AGREES, MISMATCH):
        sentences.append(f"Our guess at the cause: {entry['guess']}")
    if "note" in entry:
        sentences.append(entry["note"])
    return " ".join(sentences)


def _statuses(
    entry: Mapping[str, Any], picked: xr.DataArray, scale: Scale, printed: list[float], computed: list[float]
) -> list[str]:
    """A value that differs is excused only while it meets what the entry says of it: `corrected`, or `within`."""
    if (allowed := allowances(entry, scale, printed)) is None:
        return [SHOWN if entry.keys() & {"value", "printed"} else COMPUTED] * len(printed)
    difference = abs(np.subtract(computed, printed))
    excused = np.isfinite(computed)
    if "corrected" in entry:
        corrected = _numbers(entry, "corrected", picked, scale)
        with silenced(InputWarning):
            excused &= abs(np.subtract(computed, corrected)) <= np.array(allowances(entry, scale, corrected))
    if "within" in entry:
        excused &= difference <= share_of(entry, "within") * np.abs(printed)
    excuse = next((key for key in (UNEXPLAINED, ERRATUM) if key in entry), MISMATCH)
    return np.select([difference <= allowed, excused], [AGREES, excuse], MISMATCH).tolist()


def _variable(dataset: xr.Dataset, name: Any) -> xr.DataArray:
    if not isinstance(name, str) or name not in dataset.data_vars:
        raise ParameterError(unknown("variable", name, dataset.data_vars))
    return dataset[name]
