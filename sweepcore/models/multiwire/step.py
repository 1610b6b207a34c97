"""A cable's response to a step, with its crosstalk."""

from functools import partial

from sweepcore.declaration import Example
from sweepcore.models.lines.steps import step_model
from sweepcore.models.multiwire import checks, matrices, wiring
from sweepcore.models.multiwire.cable import MULTIWIRE
from sweepcore.models.multiwire.layouts import row

MULTIWIRE_STEP = step_model(
    MULTIWIRE,
    "Step response, crosstalk in time and TDR trace of a length of multiwire cable",
    lambda values: matrices.stated_stages(values, checks.costs(values).capacitance),
    wiring.phases_of,
    examples=(
        Example(
            {
                "time": "10 ns",
                "rise_time": "2 ns",
                "length": "2 m",
                "wires": partial(row, 3, pitch="1.27 mm", diameter="28 AWG"),
            },
            reading='f"{ds.near_voltage.sel(row=2, col=1):.3f} V"',
            printed="0.095 V",
        ),
    ),
)
