"""Bringing a result of an earlier release up to date. No value changes, and no name."""

from collections.abc import Hashable

import xarray as xr

from sweepcore.declaration.roles import Role, belonging

_BY_SPELLING = ("0.1.0", "0.2.0")  # releases in which a variable's name told what it is
_ROLES: dict[str, Role] = {
    "metal": "names",
    "insulator": "names",
    "error": "error",
    "measured": "measured",
    "curve": "curve",
}


def migrated(dataset: xr.Dataset) -> xr.Dataset:
    """Declare as attributes what those releases took from the names."""
    if str(dataset.attrs.get("sweepcore_version")) in _BY_SPELLING:
        for name, variable in dataset.variables.items():
            variable.attrs = _role(dataset, str(name)) | _quantity(name, variable) | variable.attrs
    return dataset


def _role(dataset: xr.Dataset, name: str) -> dict[str, str]:
    owner, _, suffix = name.rpartition("_")
    return belonging(_ROLES[suffix], owner) if suffix in _ROLES and owner in dataset.variables else {}


def _quantity(name: Hashable, variable: xr.Variable) -> dict[str, str]:
    text = str(name)
    if text.endswith(("radius", "diameter")):
        return {"quantity": "radius" if text.endswith("radius") else "diameter"}
    if text.endswith("eps_r"):
        return {"quantity": "permittivity"}
    if "attenuation" in text:
        return {"quantity": "attenuation"}
    if text == "current_density":
        return {"quantity": "current_density"}
    if text == "phase" and "density" in str(variable.attrs.get("long_name")):
        return {"quantity": "current_density_phase"}
    return {}
