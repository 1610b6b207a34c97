"""The parameters that a file holds: those of a study, or those that a saved result was given."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from sweepcore.calls.given import given_parameters, model_of_result
from sweepcore.calls.registry import ModelLike, find_model
from sweepcore.declaration import Model
from sweepcore.errors import warn
from sweepcore.inputs.names import likeliest_model
from sweepcore.models import BUILT_IN, MODELS
from sweepcore.storage.files import PathLike
from sweepcore.storage.loading import load
from sweepcore.study.file import STUDY_KEYS, faults_of, read_document, stated_parameters
from sweepcore.study.keys import check_keys


def read_parameters(path: PathLike, model: ModelLike | None = None) -> dict[str, Any]:
    """Read the parameters of a study file, with its layouts and its table of designs, or those of a saved result.

    Parameters
    ----------
    path : path
        A ``.toml`` file with a ``[parameters]`` table, or a ``.nc`` file that holds a result.
    model : model or str, optional
        By default it is the one that the file names, or else the built-in model that knows its parameters.

    Returns
    -------
    dict
        The parameters, for a call to take with ``**``. Those of a result are the ones that its call was given, with
        the answer of a solve, a fit or an optimum. Defaults and derived values are left to be worked out again.

    Examples
    --------
    >>> cable = {"inner_diameter": "0.9 mm", "shield_diameter": "3.15 mm", "shield_thickness": "0.2 mm", "eps_r": "PE"}
    >>> sc.save(sc.coax(frequency="1 MHz", **cable), "cable.nc")
    >>> ds = sc.coax(**sc.read_parameters("cable.nc") | {"frequency": "1 GHz"})
    >>> print(f"{ds.resistance:.2f} ohm/m")
    3.76 ohm/m
    """
    if _is_result(path):
        return _of_result(path, model)
    return read_parameter_file(path, model_of(path) if model is None else find_model(model))[0]


def _is_result(path: PathLike) -> bool:
    return Path(path).suffix.lower() == ".nc"


def _of_result(path: PathLike, model: ModelLike | None) -> dict[str, Any]:
    with load(path, lazy=True) as result:
        # The parameters of one built-in model may serve for another, so they are read by the result's own.
        own = BUILT_IN.get(str(result.attrs.get("model"))) or model_of_result(result, model, path)
        return given_parameters(result, own)


def model_of(path: PathLike) -> Model:
    """The model that a file of parameters names, or else the built-in one that knows the most of them."""
    if _is_result(path):
        with load(path, lazy=True) as result:
            return model_of_result(result, None, path)
    with faults_of(Path(path)):
        document = _read_parameter_document(path)
        if "model" in document:
            return find_model(document["model"])
        return likeliest_model(MODELS, document["parameters"])


def read_parameter_file(path: PathLike, model: Model) -> tuple[dict[str, Any], list[Path]]:
    """The parameters, and the files that they come from."""
    if _is_result(path):
        return _of_result(path, model), [Path(path)]
    with faults_of(Path(path)):
        document = _read_parameter_document(path)
        parameters, sources = stated_parameters(model, document, Path(path).expanduser())
    if document.get("variants"):
        warn(f"{path}: only [parameters] is read, and its variants are left out; `sweepcore run` computes those")
    return {name: value for name, value in parameters.items() if value is not None}, sources


def _read_parameter_document(path: PathLike) -> dict[str, Any]:
    document = read_document(Path(path).expanduser())
    check_keys(document, STUDY_KEYS, "the file", required=("parameters",))
    return document
