"""Other ways to give a parameter: a diameter for a radius, and a velocity factor for a permittivity."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from sweepcore.declaration.quantities import Parameter


class Alias(NamedTuple):
    """An alias is named as its parameter is, with `word` in place of `ending`."""

    ending: str
    word: str
    declared_value: Callable[[Any], Any]  # from the alias's value in SI
    own_value: Callable[[Any], Any]  # and back

    @property
    def falls(self) -> bool:
        """Whether the alias falls as its parameter rises."""
        return bool(self.own_value(2.0) < self.own_value(1.0))

    def name_for(self, name: str) -> str:
        return name.removesuffix(self.ending) + self.word if name.endswith(self.ending) else ""


# By the quantity of the parameter. The word is the alias's own quantity too.
ALIASES = {
    "radius": Alias("radius", "diameter", lambda diameter: diameter / 2, lambda radius: 2 * radius),
    "permittivity": Alias("eps_r", "velocity_factor", lambda factor: 1 / factor**2, lambda eps_r: eps_r**-0.5),
}


def alias_of(parameter: Parameter) -> Parameter | None:
    alias = ALIASES.get(parameter.quantity)
    if alias is None or not (name := alias.name_for(parameter.name)):
        return None
    common: dict[str, Any] = {"name": name, "optional": True, "quantity": alias.word, "alias_of": parameter.name}
    if parameter.quantity == "permittivity":
        return Parameter(units="1", long_name="velocity factor", above=0, maximum=1, **common)
    limits: dict[str, Any] = {key: 2 * getattr(parameter, key) for key in ("above", "minimum", "below", "maximum")}
    long_name = parameter.long_name.replace("radius", "diameter")
    return replace(parameter, long_name=long_name, symbol="", default=None, **common, **limits)


def with_aliases(parameters: Iterable[Parameter]) -> dict[str, Parameter]:
    """The parameters by name, and then the aliases that are not the name of one."""
    declared = {parameter.name: parameter for parameter in parameters}
    aliases = (alias_of(parameter) for parameter in declared.values())
    return declared | {alias.name: alias for alias in aliases if alias and alias.name not in declared}
