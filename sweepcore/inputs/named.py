"""What the names of materials bring to a call: loss tangents, temperature coefficients and a doubt about steel."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweepcore.declaration import Model
from sweepcore.declaration.quantities import Quantity
from sweepcore.errors import ParameterError, warn
from sweepcore.inputs.materials import INSULATORS, MAGNETIC_METALS, METALS, REFERENCE_TEMPERATURE
from sweepcore.inputs.names import locate
from sweepcore.inputs.parameters import Input
from sweepcore.inputs.ratings import rated_metals
from sweepcore.tiling import align

_NAMES_SHOWN = 8


def add_loss_tangents(model: Model, inputs: dict[str, Input], names: Iterable[str]) -> None:
    """Insulators among these inputs supply the loss tangents that the call left out.

    A permittivity that is a number has no loss, and never that of another material's name.
    """
    permittivities = [inputs[name] for name in names if inputs[name].parameter.material == "insulator"]
    lacking = [each for each in permittivities if each.parameter.partner and each.parameter.partner not in inputs]
    is_filler_named = any(each.materials is not None and each.parameter.name in model.inputs for each in lacking)
    for given in lacking:
        partner = locate(model, given.parameter.partner).parameter
        if given.materials is not None:
            tangents = [INSULATORS[name].loss_tangent if name else 0.0 for name in given.materials.flat]
            inputs[partner.name] = Input(partner, given.dims, np.reshape(tangents, given.data.shape))
        elif is_filler_named and partner.optional:  # left out, it would be the filler's
            inputs[partner.name] = Input(partner, (), np.array(0.0))


def check_magnetic(model: Model, inputs: dict[str, Input]) -> None:
    """A name sets no permeability, which is most of what steel does to a line."""
    unset, unsupported = [], []
    for name, given in inputs.items():
        if given.materials is not None and not MAGNETIC_METALS.isdisjoint(given.materials.flat):
            permeability = inputs.get(given.parameter.partner)
            if permeability and permeability.is_default:
                unset.append((name, permeability.parameter.name))
            elif not permeability and model.is_built_in:
                unsupported.append(name)
    if unset:
        names, permeabilities = map(_listed, zip(*unset, strict=True))
        warn(
            f"{names}: iron, steel and nickel are magnetic, but a name sets only the conductivity. "
            f"Give {permeabilities}: some hundreds for steel, or 1 for a metal that is not magnetic"
        )
    if unsupported:
        warn(
            f"{_listed(unsupported)}: iron, steel and nickel are magnetic, but {model.name} takes every metal as "
            "non-magnetic. Give the conductivity as a number if that is meant"
        )


def name_of(inputs: Mapping[str, Input], quantity: Quantity) -> str:
    """The input that is declared to be this, or nothing."""
    return next((name for name, given in inputs.items() if given.parameter.quantity == quantity), "")


def heat(
    inputs: dict[str, Input], arrays: dict[str, NDArray[Any]], dims: tuple[str, ...], temperature: str
) -> list[str]:
    """Take the conductivities in `arrays` to the temperature, and return the names of those that it acts on."""
    degrees, given_coefficient = arrays[temperature], arrays.get(name_of(inputs, "temperature_coefficient"))
    metals = {name: given for name, given in inputs.items() if given.parameter.material == "metal"}
    if given_coefficient is not None:  # a rated conductor of no named metal is copper only for want of a coefficient
        unnamed = [name for name in rated_metals(inputs) if metals[name].is_default]
        metals |= {name: replace(metals[name], materials=None) for name in unnamed}
    heated = [name for name, given in metals.items() if given.materials is not None or given_coefficient is not None]
    if not heated:
        raise ParameterError(
            f"{temperature} acts on metals given by name, and every conductivity here is a number; "
            "give a temperature_coefficient for them, such as copper's 0.0039"
        )
    unheated = [name for name in metals if name not in heated]
    if given_coefficient is not None and not any(
        np.isnan(_coefficients(each, False)).any() for each in metals.values()
    ):
        warn(
            "temperature_coefficient has no effect, since each metal has its own, and is copper unless it is named. "
            "It acts on a conductivity that is given as a number"
        )
    for name in heated:
        names = metals[name].materials
        coefficient = align(_coefficients(metals[name], estimates=given_coefficient is None), metals[name].dims, dims)
        if np.isnan(coefficient).any():
            if given_coefficient is None and names is not None:
                _refuse_unknown_coefficients(name, names)
                unheated.append(name)
            coefficient = np.where(
                np.isnan(coefficient), 0 if given_coefficient is None else given_coefficient, coefficient
            )
        resistivity = 1 + coefficient * (degrees - REFERENCE_TEMPERATURE)
        if (resistivity <= 0).any():
            raise ParameterError(f"{temperature} = {degrees.min():g} degC is too cold for the linear law of {name}")
        arrays[name] = np.asarray(arrays[name] / resistivity)
    if unheated and (degrees != REFERENCE_TEMPERATURE).any():
        warn(
            f"{temperature} does not act on {_listed(unheated)}, given as a number. Name the metal, or give a "
            "temperature_coefficient: 0.0039 for copper's value at 20 degC, or 0 for a value that is already hot"
        )
    return heated


def _refuse_unknown_coefficients(name: str, metals: NDArray[np.str_]) -> None:
    for metal in metals.flat:
        if metal and np.isnan(METALS[metal].coefficient):
            raise ParameterError(
                f"{name}: no temperature coefficient is known for {metal}; give a temperature_coefficient"
            )


def _coefficients(given: Input, estimates: bool) -> NDArray[np.float64]:
    """Each value's temperature coefficient in 1/K, or NaN where none is known. `estimates` counts those too."""
    coefficients = np.full(given.data.shape, np.nan)
    if given.materials is not None:
        for metal in METALS.keys() & set(given.materials.flat):
            if estimates or not METALS[metal].is_estimate:
                coefficients[given.materials == metal] = METALS[metal].coefficient
    return coefficients


def _listed(names: Iterable[str]) -> str:
    names = list(names)
    shown = ", ".join(names[:_NAMES_SHOWN])
    return shown if len(names) <= _NAMES_SHOWN else f"{shown} and {len(names) - _NAMES_SHOWN} more"
