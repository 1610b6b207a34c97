"""Inputs that a conductor's rated resistance overrules: the area and the conductivity of its metal."""

from collections.abc import Mapping

from sweepcore.errors import warn
from sweepcore.inputs.parameters import Input


def rated_metals(inputs: Mapping[str, Input]) -> dict[str, Input]:
    """The flat name of each conductivity that a rated resistance replaces, with that resistance."""
    return {given.parameter.partner: given for given in inputs.values() if given.parameter.quantity == "rating"}


def warn_of_overruled(inputs: Mapping[str, Input], shared: Mapping[str, Input]) -> None:
    """A table gives all three for one conductor. But changing one of the others alone leaves the resistance as it is.

    shared: the fields that stand at the top of the call.
    """
    ratings = rated_metals(inputs)
    if not ratings:
        return
    at_top = {given.parameter.quantity for given in shared.values()}
    is_area_replaced = "area" in at_top and "rating" not in at_top
    for name, given in inputs.items():
        is_area = given.parameter.quantity == "area"
        rating = ratings.get(given.parameter.partner if is_area else name)
        if rating is None:
            continue
        is_swept_alone = not set(given.dims) <= set(rating.dims)
        if is_area and (is_swept_alone or is_area_replaced):
            warn(
                f"{name} changes, but {rating.parameter.name} still sets the resistance. Change the two together, as "
                "in a table of designs, or leave the resistance out"
            )
            return
        if not is_area and (given.materials is None or (is_swept_alone and not _has_temperature(inputs))):
            warn(
                f"{name} has no effect, since {rating.parameter.name} replaces it. Leave one of them out; a metal's "
                "name beside a resistance only says how it warms"
            )
            return


def _has_temperature(inputs: Mapping[str, Input]) -> bool:
    return any(given.parameter.quantity == "temperature" for given in inputs.values())
