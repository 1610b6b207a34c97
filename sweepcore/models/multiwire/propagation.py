"""What follows from a cable's matrices: its modes, the impedances of a pair, and its walls' transfer impedance."""

import functools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import xarray as xr

from sweepcore.declaration import Block, Cost, Output, Stage, Values
from sweepcore.declaration.labels import numbering
from sweepcore.declaration.line_outputs import ATTENUATION
from sweepcore.errors import ParameterError
from sweepcore.kernels.multiwire import modes
from sweepcore.kernels.multiwire.walls import transfer_impedance
from sweepcore.models.common import LINE
from sweepcore.models.multiwire import wiring
from sweepcore.models.multiwire.bare import METALS, SHIELD
from sweepcore.models.pairs import of_pairs
from sweepcore.models.phases import needs_rows

OF_A_PAIR = ("differential_impedance", "common_impedance", "differential_attenuation")
_WALLS = ("wires.bore_radius", "wires.radius", *METALS)


def _line(block: Block) -> modes.Line:
    return modes.line_of(*block.arrays(*LINE))


def _one_row(block: Block) -> None:
    block["characteristic_impedance"][:], block["attenuation"][:] = modes.only_mode(_line(block))


def _pair(block: Block) -> None:
    differential, common = modes.pair_modes(_line(block), wiring.circuit(block.inputs).pairs[0])
    block["differential_impedance"][:], block["differential_attenuation"][:] = differential
    block["common_impedance"][:] = common.impedance


def _modes(block: Block) -> None:
    found = modes.all_modes(_line(block), block["mode_velocity"].shape, block.map)
    block["mode_attenuation"][:], block["mode_velocity"][:] = found


def _tubes(values: Values) -> list[int]:
    return list(wiring.circuit(values).tubes)


def wall_names(values: Values) -> list[str]:
    names = [f"wire {index + 1}" for index in _tubes(values)]
    return [*names, "shield"] if "shield_radius" in values else names


def wall_labels(values: Values) -> dict[str, xr.Variable]:
    return {"tube": numbering("tube", len(names), names)} if (names := wall_names(values)) else {}


def _needs_a_wall(values: Values) -> None:
    if not wall_names(values):
        raise ParameterError("transfer_impedance needs a shield_radius, or a wire with a bore_radius")


def _transfer(block: Block) -> None:
    tubes = _tubes(block.inputs)
    walls = [np.stack([block[name][:, tubes] for name in _WALLS])] if tubes else []
    if "shield_radius" in block:
        bore, thickness, *metal = (block[name] for name in SHIELD)
        walls.append(np.stack([bore, bore + thickness, *metal])[..., None])
    bore, radius, conductivity, mu_r = np.ascontiguousarray(np.concatenate(walls, axis=2))
    transfer_impedance(bore, radius, conductivity, mu_r, block["frequency"], block["transfer_impedance"])


def _of_one_row(output: Output) -> Output:
    return replace(output, on_request=True, validate=needs_rows(wiring.phases_of, output.name, 1, 1))


def _of_a_pair(output: Output) -> Output:
    return of_pairs(wiring.phases_of, replace(output, on_request=True), count=1)


def _attenuation(name: str, long_name: str, symbol: str, dims: tuple[str, ...] = ()) -> Output:
    return replace(ATTENUATION, name=name, long_name=long_name, symbol=symbol, dims=dims, on_request=True)


OUTPUTS = (
    _attenuation("mode_attenuation", "mode's attenuation", r"\alpha", ("mode",)),
    Output("mode_velocity", "m/s", "mode's phase velocity", "v", ("mode",), on_request=True),
    _of_one_row(Output("characteristic_impedance", "ohm", "characteristic impedance", "|Z_0|")),
    _of_one_row(ATTENUATION),
    _of_a_pair(Output("differential_impedance", "ohm", "differential impedance", "|Z_d|")),
    _of_a_pair(Output("common_impedance", "ohm", "common-mode impedance", "|Z_c|")),
    _of_a_pair(_attenuation("differential_attenuation", "differential attenuation", r"\alpha_d")),
    Output("transfer_impedance", "ohm/m", "transfer impedance", "|Z_t|", ("tube",), True, _needs_a_wall),
)


@functools.cache
def stages(rows: int) -> tuple[Stage, ...]:
    return tuple(_stages(rows))


def _stages(rows: int) -> Iterator[Stage]:
    cost = Cost(point=500 + 20 * rows**3)
    each_mode = ("mode_attenuation", "mode_velocity")
    yield Stage(run=_one_row, per_point=LINE, writes=("characteristic_impedance", "attenuation"), cost=Cost(point=200))
    yield Stage(run=_pair, per_point=LINE, writes=OF_A_PAIR, blas=True, cost=cost)
    yield Stage(
        run=_modes, per_point=LINE, writes=each_mode, series=("frequency",), sequential=True, blas=True, cost=cost
    )
    yield Stage(
        run=_transfer,
        per_row=(*_WALLS, *SHIELD),
        per_point=("frequency",),
        writes=("transfer_impedance",),
        cost=Cost(point=300),
    )
