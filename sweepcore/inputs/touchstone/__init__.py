"""A measured Touchstone file, as the outputs that a length of cable has.

`lines`, `header` and `records` parse the text, by the IBIS Open Forum's specification 2.1. `network` turns the numbers
into S-parameters, `ports` finds the cable's two ends, and `reader` and `propagation` work out the outputs.
"""

from sweepcore.inputs.touchstone.reader import is_touchstone, read_touchstone

__all__ = ["is_touchstone", "read_touchstone"]
