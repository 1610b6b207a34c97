"""Where and when the current flows in a coaxial line."""

from collections.abc import Callable

import numpy as np

from sweepcore.engine.block import Block
from sweepcore.engine.declaration import Cost, Model, Output, Parameter, Stage
from sweepcore.engine.values import Values
from sweepcore.errors import ParameterError
from sweepcore.kernels.coax.coufal import coufal_density
from sweepcore.kernels.coax.exact import exact_density
from sweepcore.kernels.coax.transient import transient
from sweepcore.models import common, conductors
from sweepcore.models.conductors import INNER, SHIELD, inner_wall, shield_wall


def _radius(optional: bool) -> Parameter:
    return Parameter("radius", "m", "distance from the axis", "r", minimum=0, optional=optional)


def _density_stage(method: str, kernel: Callable[..., None], cost: Cost) -> Stage:
    writes = ("_unit_density", "phase")

    def run(block: Block) -> None:
        kernel(inner_wall(block), shield_wall(block), *(block[name] for name in ("frequency", "radius", *writes)))

    return Stage(run, writes, (*INNER, *SHIELD, "frequency"), ("radius",), (method,), cost=cost)


def _scale_density(block: Block) -> None:
    np.multiply(block["voltage"], block["_unit_density"], out=block["current_density"])


def _transient_stage(output: str, *radius: str) -> Stage:
    def run(block: Block) -> None:
        where = block["radius"] if radius else np.full(len(block[output]), -1.0)
        transient(inner_wall(block), shield_wall(block), where, block["time"], block["voltage"], block[output])

    reads = (*INNER, *SHIELD, *radius), ("time", "voltage")
    return Stage(run, (output,), *reads, needs=radius, series=("time",), cost=Cost(100, 1e6))


def _validate_transient(values: Values) -> None:
    conductors.validate(values)
    time, voltage = values["time"], values["voltage"]
    # Along a dimension that the conductors share, each point is a design of its own with a step.
    others = [array for name, array in values.arrays.items() if name not in ("time", "voltage")]
    axes = [axis for axis, size in enumerate(time.shape) if size > 1 and all(a.shape[axis] == 1 for a in others)]
    sampled = any(voltage.shape[axis] > 1 for axis in axes)
    if sampled and (len(axes) > 1 or (np.diff(time, axis=axes[0]) < 0).any()):
        raise ParameterError("coax_transient: for a sampled voltage, time must increase along one dimension")


CURRENT_DENSITY = Model(
    name="coax_current_density",
    summary="Amplitude and phase of the current density in a coaxial line's conductors",
    source=conductors.SOURCE,
    parameters=(
        _radius(optional=False),
        common.FREQUENCY,
        *conductors.PARAMETERS,
        Parameter("voltage", "V/m", "amplitude of the voltage drop", "U", default=1, minimum=0),
    ),
    methods=(conductors.EXACT, conductors.COUFAL),
    outputs=(
        Output("current_density", "A/m^2", "current density's amplitude", "J"),
        Output("phase", "rad", "current density's phase", r"\alpha"),
    ),
    stages=(
        *conductors.THICKNESS_STAGES,
        _density_stage("exact", exact_density, Cost(150, 200)),
        _density_stage("coufal", coufal_density, Cost(3000, 100)),
        Stage(_scale_density, ("current_density",), per_point=("voltage", "_unit_density")),
    ),
    validate=conductors.validate,
    check=conductors.check_at_frequency,
)

TRANSIENT = Model(
    name="coax_transient",
    summary="Current and current density in a coaxial line after a step or any sampled voltage",
    source=conductors.SOURCE,
    parameters=(
        Parameter("time", "s", "time", "t", minimum=0),
        *conductors.PARAMETERS,
        Parameter("voltage", "V/m", "voltage drop", "U", default=1),
        _radius(optional=True),
    ),
    outputs=(Output("current", "A", "current", "I"), Output("current_density", "A/m^2", "current density", "J")),
    stages=(*conductors.THICKNESS_STAGES, _transient_stage("current"), _transient_stage("current_density", "radius")),
    validate=_validate_transient,
    check=conductors.check,
)

MODELS = (CURRENT_DENSITY, TRANSIENT)
