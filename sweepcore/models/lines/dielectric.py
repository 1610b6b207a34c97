"""A line's dielectrics as earlier stages have described them, and its capacitance at any frequency."""

from sweepcore.declaration import Block
from sweepcore.kernels.jit import Complexes
from sweepcore.kernels.mixture import Mixture

STATED = ("_stated_capacitance", "_stated_loss")  # C and G/ω at the dielectric_frequency
CURVED = (
    "_curvature",
    "_greatest_tangent",
)  # for several dielectrics: the series of a `Mixture`, and its scale
CURVATURE_TERM = "_curvature_term"  # the dimension of that series


def complex_capacitance(block: Block, designs: slice, dispersions: Complexes, rows: int) -> Complexes:
    """C + G/jω in F/m as [design, point, row, col], for some of a block's designs.

    dispersions: the values of `kernels.dielectric.dispersion`, as [design, point].
    """
    capacitance, loss = (block[name][designs].reshape(-1, 1, rows, rows) for name in STATED)
    matrices = capacitance + dispersions[..., None, None] * loss
    if CURVED[0] in block:
        terms, tangent = (block[name][designs] for name in CURVED)
        matrices += Mixture(tangent, block["dielectric_frequency"][designs]).curvature(terms, dispersions)
    return matrices
