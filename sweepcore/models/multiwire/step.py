"""A cable's response to a step, with its crosstalk."""

from sweepcore.models.lines.steps import step_model
from sweepcore.models.multiwire import checks, matrices, wiring
from sweepcore.models.multiwire.cable import MULTIWIRE

MULTIWIRE_STEP = step_model(
    MULTIWIRE,
    "Step response, crosstalk in time and TDR trace of a length of multiwire cable",
    matrices.SERIES_READS,
    lambda values: matrices.stated_stages(values, checks.costs(values).capacitance),
    wiring.phases_of,
)
