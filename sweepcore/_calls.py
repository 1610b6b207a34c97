"""The built-in models as functions. The stub beside this file gives editors their signatures."""

from sweepcore.engine.describe import as_function
from sweepcore.engine.registry import BUILT_IN
from sweepcore.models import bent, busbar, busbars, coax, coax_fields, multiwire, wire_bend

_FAMILIES = (bent, wire_bend, coax, coax_fields, multiwire, busbar, busbars)
BUILT_IN.update({model.name: model for family in _FAMILIES for model in family.MODELS})
globals().update({name: as_function(model, "sweepcore") for name, model in BUILT_IN.items()})
