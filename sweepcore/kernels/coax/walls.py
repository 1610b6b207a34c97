"""A conductor with its cladding, as the walls that `kernels.tubes` takes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sweepcore.kernels.jit import Floats


class Layer(NamedTuple):
    """`tubes.Layer` with a value for each design."""

    far: Floats  # radius in m
    near: Floats  # radius in m on the dielectric's side
    thickness: Floats  # m
    conductivity: Floats  # S/m
    mu_r: Floats


class Cladding(NamedTuple):
    thickness: Floats  # m
    conductivity: Floats  # S/m
    mu_r: Floats


def clad_wall(whole: Layer, cladding: Sequence[Cladding], is_outside: bool) -> Floats:
    """Walls as [design, layer, field], with the layers from the far side to the surface.

    whole: the conductor, as if all of it were of its base metal.
    cladding: the layers that take the place of that metal, from the surface on.
    is_outside: whether the wall lies outside its surface, as a shield's does, and not within it as a wire's.
    """
    layers, surface, remaining = [], whole.near, whole.thickness
    for thickness, conductivity, mu_r in cladding:
        beneath = surface + thickness if is_outside else np.maximum(surface - thickness, 0)
        layers.append(Layer(beneath, surface, thickness, conductivity, mu_r))
        surface, remaining = beneath, remaining - thickness
    if cladding:  # which may take up the whole conductor, but for rounding
        remaining = np.where(surface != whole.far, remaining, 0)
    layers.append(whole._replace(near=surface, thickness=remaining))
    return np.ascontiguousarray(np.array(layers[::-1]).transpose(2, 0, 1))
