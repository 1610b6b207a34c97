"""Where and when the current flows in a coaxial line."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from sweepcore.declaration import Block, Cost, Example, Model, Output, Parameter, Stage, Values
from sweepcore.declaration.aliases import with_aliases
from sweepcore.errors import ParameterError
from sweepcore.kernels.coax.coufal import coufal_density
from sweepcore.kernels.coax.exact import ROUNDING, exact_density
from sweepcore.kernels.coax.transient import transient
from sweepcore.models import common
from sweepcore.models.coax import conductors, construction
from sweepcore.models.coax.conductors import INNER, SHIELD, inner_wall, shield_wall
from sweepcore.models.coax.drawing import cross_section
from sweepcore.models.common import EXAMPLE_TUBE
from sweepcore.models.materials import TOO_HOT

_SMOOTH_ONLY = dict.fromkeys(
    with_aliases(construction.PARAMETERS),
    "it has smooth, solid conductors; only coax takes strands, a braid and the like",
)


def _radius(optional: bool) -> Parameter:
    return Parameter("radius", "m", "distance from the axis", "r", minimum=0, optional=optional, quantity="radius")


def _density_stage(method: str, kernel: Callable[..., None], cost: Cost) -> Stage:
    def run(block: Block) -> None:
        inner, shield = inner_wall(block), shield_wall(block)
        kernel(inner, shield, block["frequency"], block["radius"], density=block["_unit_density"], phase=block["phase"])

    return Stage(
        run=run,
        per_row=(*INNER, *SHIELD, "frequency"),
        per_point=("radius",),
        writes=("_unit_density", "phase"),
        methods=(method,),
        cost=cost,
    )


def _scale_density(block: Block) -> None:
    np.multiply(block["voltage"], block["_unit_density"], out=block["current_density"])


def _loop_phase(block: Block) -> None:
    """The shield carries the return current, so its own direction is half a turn from the inner conductor's."""
    phase = block["phase"]
    is_in_shield = block["radius"] > block["inner_radius"] * (1 + ROUNDING)
    turned = np.where(phase > 0, phase - np.pi, phase + np.pi)
    block["loop_phase"][...] = np.where(block["_unit_density"] > 0, np.where(is_in_shield, turned, phase), np.nan)


def _density_stages(values: Values) -> Iterator[Stage]:
    yield conductors.thickness_stage(values)
    yield _density_stage("exact", exact_density, Cost(point=150, row=200))
    yield _density_stage("coufal", coufal_density, Cost(point=3000, row=100))
    yield Stage(run=_scale_density, per_point=("voltage", "_unit_density"), writes=("current_density",))
    yield Stage(run=_loop_phase, per_point=("phase", "_unit_density", "radius", "inner_radius"), writes=("loop_phase",))


def _transient_stage(output: str, *radius: str) -> Stage:
    def run(block: Block) -> None:
        where = block["radius"] if radius else np.full(len(block[output]), -1.0)
        transient(inner_wall(block), shield_wall(block), where, block["time"], block["voltage"], block[output])

    return Stage(
        run=run,
        per_row=(*INNER, *SHIELD, *radius),
        per_point=("time", "voltage"),
        writes=(output,),
        series=("time",),
        sequential=True,
        cost=Cost(point=100, row=1e6),
    )


def _transient_stages(values: Values) -> Iterator[Stage]:
    yield conductors.thickness_stage(values)
    yield _transient_stage("current")
    yield _transient_stage("current_density", "radius")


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
        common.TEMPERATURE_COEFFICIENT,
    ),
    methods=(conductors.EXACT, conductors.COUFAL),
    outputs=(
        replace(common.CURRENT_DENSITY, long_name="current density's amplitude"),
        Output("phase", "rad", "current density's phase", r"\alpha", quantity="current_density_phase", periodic=True),
        Output(
            "loop_phase",
            "rad",
            "phase in each conductor's own direction",
            r"\alpha",
            on_request=True,
            quantity="current_density_phase",
            periodic=True,
            comment="The shield's current counts as positive where it returns. NaN where no current flows.",
        ),
    ),
    stages=_density_stages,
    cross_section=cross_section,
    validate=conductors.validate,
    check=conductors.check_at_frequency,
    limits=conductors.LIMITS,
    refuses=_SMOOTH_ONLY,
    examples=(
        Example(
            {"radius": [0, "0.45 mm"], "frequency": "100 kHz", **EXAMPLE_TUBE},
            reading='f"{ds.current_density[1] / ds.current_density[0]:.2f} times as much at the surface"',
            printed="2.00 times as much at the surface",
        ),
        Example({"radius": 0, "frequency": 50, **EXAMPLE_TUBE, "method": "coufal"}),
    ),
)

TRANSIENT = Model(
    name="coax_transient",
    summary="Current and current density in a coaxial line after a step or any sampled voltage",
    source=conductors.TRANSIENT_SOURCE,
    parameters=(
        Parameter("time", "s", "time", "t", minimum=0),
        *conductors.PARAMETERS,
        Parameter("voltage", "V/m", "voltage drop", "U", default=1),
        _radius(optional=True),
        common.TEMPERATURE_COEFFICIENT,
    ),
    outputs=(Output("current", "A", "current", "I"), replace(common.CURRENT_DENSITY, needs=("radius",))),
    stages=_transient_stages,
    cross_section=cross_section,
    validate=_validate_transient,
    check=conductors.check,
    limits=(TOO_HOT,),
    refuses=_SMOOTH_ONLY,
    examples=(
        Example(
            {"time": "10 us", "voltage": "1 V/m", **EXAMPLE_TUBE}, reading='f"{ds.current:.1f} A"', printed="19.3 A"
        ),
    ),
)
