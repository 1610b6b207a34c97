"""Words for the numbers along a trailing dimension, such as the phase of each row."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

GIVEN = "given_"  # begins the name of a coordinate whose parameter is named as an output is, such as `current`
INSULATOR_NAMES = "sweepcore_insulator"  # the coordinate that names the insulators among a block's permittivities
MAIN_OUTPUT = "sweepcore_main_output"  # an attribute of a measurement: what a fit uses unless it is told otherwise
MATRIX = ("row", "col")
PHASE_WORDS = ("row_phase", "col_phase")  # the coordinates that spell out the labels of a cable's rows
NUMBERED = {
    "row": "row",
    "col": "column",
    "mode": "mode",
    "tube": "tube",
    "circuit": "circuit",
    "conductor": "conductor",
}  # with the word for one entry
# A coordinate's `shown_as`: its points are separate things, things to be ranked, or random samples.
BARS, RANKING, SAMPLES = "bars", "ranking", "samples"
ENTRIES = "entries"  # the `shown_as` of a dimension that a user's output brings, and that is no swept parameter
# Labels that suggest a slip where they name a row. They bring a warning, and change no result.
GROUND_WORDS = ("ground", "gnd", "earth")
_RETURN_WORDS = (*GROUND_WORDS, "return", "neutral", "pe", "pen", "screen", "shield", "sheath", "drain")
_LONG_NAMES = {"row": "conductor (row)", "col": "conductor (column)"}


def insulators_of(permittivity: str) -> str:
    """The array among a call's values that has the names of this input's insulators."""
    return f"{permittivity}.insulator"


def numbering(dim: str, size: int, labels: Sequence[str] = ()) -> xr.Variable:
    """The coordinate 1, 2, ... Its count and its labels are attributes, so they outlive a selection and a file."""
    attrs = {"units": "1", "long_name": _LONG_NAMES.get(dim, dim), "count": size}
    if labels:
        attrs["labels"] = json.dumps(list(labels))
    return xr.Variable((dim,), np.arange(1, size + 1), attrs, fastpath=True)


def labels_of(coordinate: xr.DataArray | xr.Variable) -> list[str]:
    """The label of each of a coordinate's values, or the values themselves as text."""
    numbers: list[Any] = coordinate.values.ravel().tolist()
    try:
        labels = json.loads(coordinate.attrs["labels"])
        return [str(labels[number - 1]) for number in numbers]
    except (LookupError, TypeError, ValueError):  # none, or another program's
        return list(map(str, numbers))


def is_numbering(coordinate: xr.DataArray) -> bool:
    """Whether it counts the entries of an output. A parameter of the same name would hold floats."""
    return coordinate.name in NUMBERED and coordinate.dtype.kind in "iu"


def is_named_as_a_return(label: str, among_three: bool) -> bool:
    """A copy's number does not count. N is a neutral among three phases, but a pair may well be P and N."""
    word = re.sub(r" [0-9]+$", "", label).casefold()
    return word in _RETURN_WORDS or (among_three and word == "n")


def names_by_label(dim: str, labels: xr.Variable, names: Iterable[str]) -> str:
    """Materials that differ along one dimension, as the text of an attribute. It stays true in any selection."""
    return json.dumps({dim: dict(zip(map(str, labels.values.tolist()), map(str, names), strict=True))})


def stated_names(attribute: object, coordinates: Mapping[str, xr.Variable]) -> xr.Variable:
    """The materials that such an attribute names at these coordinates. Any other text is one name for all."""
    try:
        [(dim, name_of)] = json.loads(str(attribute)).items()
        labels = coordinates[dim]
        names = [name_of[str(label)] for label in labels.values.ravel().tolist()]
    except (ValueError, AttributeError, LookupError, TypeError):
        return xr.Variable((), str(attribute))
    return xr.Variable(labels.dims, np.reshape(names, labels.shape))
