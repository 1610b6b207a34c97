"""One declaration for each model, in a folder for each family."""

from dataclasses import replace

from sweepcore.models.bends import arc, coil, corner, route
from sweepcore.models.busbar import eddy, uniform
from sweepcore.models.busbar.load import BUSBAR_CURRENT_DENSITY, BUSBAR_LOAD
from sweepcore.models.coax import fields, line
from sweepcore.models.coax.step import COAX_STEP
from sweepcore.models.functions import as_function
from sweepcore.models.multiwire import cable
from sweepcore.models.multiwire.load import MULTIWIRE_CURRENT_DENSITY, MULTIWIRE_LOAD
from sweepcore.models.multiwire.step import MULTIWIRE_STEP

# The one list of built-in models. Each becomes a public function, and is known to the command line and to studies.
_DECLARED = (
    arc.BENT_PAIR,
    arc.BENT_COAX,
    corner.WIRE_BEND,
    coil.COILED_PAIR,
    route.ROUTED_PAIR,
    line.COAX,
    fields.CURRENT_DENSITY,
    fields.TRANSIENT,
    COAX_STEP,
    cable.MULTIWIRE,
    MULTIWIRE_STEP,
    MULTIWIRE_LOAD,
    MULTIWIRE_CURRENT_DENSITY,
    uniform.BUSBAR_PAIR,
    uniform.BUSBAR_THREE_PHASE,
    eddy.BUSBARS,
    BUSBAR_LOAD,
    BUSBAR_CURRENT_DENSITY,
)

MODELS = tuple(replace(model, address=f"sweepcore:{model.name}._model") for model in _DECLARED)
BUILT_IN = {model.name: model for model in MODELS}
FUNCTIONS = {model.name: as_function(model, "sweepcore") for model in MODELS}
