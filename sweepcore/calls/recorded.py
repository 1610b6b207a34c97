"""The call that a result's record describes, with its layouts laid out again. `inputs/record.py` writes the record."""

import json
from collections.abc import Mapping
from typing import Any

from sweepcore.calls.ordering import as_a_call
from sweepcore.calls.stored import NotHeldError, Stored
from sweepcore.inputs.arguments import TOUCHING
from sweepcore.inputs.names import locate
from sweepcore.inputs.origins import FROM_ENCLOSING, remembering
from sweepcore.inputs.record import GEOMETRY_KEY, GIVEN_KEY
from sweepcore.models.multiwire import layouts


class Recorded:
    """`lost` names the given inputs that the result does not hold.

    A selection may have dropped them, or a search's function may have made them of the unknown.
    """

    def __init__(self, stored: Stored, record: Mapping[str, str]) -> None:
        self._stored = stored
        self._geometry = json.loads(record.get(GEOMETRY_KEY, "{}"))
        self._given = record[GIVEN_KEY].split()
        self._laid_out: dict[int, Any] = {}
        self.lost: list[str] = []

    def parameters(self) -> dict[str, Any]:
        values = {}
        for name in self._given:
            try:
                key, value = self._argument(name)
            except NotHeldError:
                self.lost.append(name)
            else:
                values[key] = value
        return as_a_call(self._stored, values, self._geometry.get("singled_out", []))

    def _argument(self, name: str) -> tuple[str, Any]:
        """The name under which the call takes this input, and its value."""
        if name in self._geometry.get("touching", []):
            return name, TOUCHING
        source = self._geometry.get("placed", {}).get(name)
        if source:
            return name, self._layout_value(source)
        located = locate(self._stored.model, name)
        if name not in self._stored.held and located.number and located.field in self._given:
            # The field followed an unknown that was given to the whole list, and which replaces it again.
            key = name.removesuffix(located.field) + self._stored.key(located.field)
            return key, self._stored.value(located.field)
        value = self._stored.value(name)
        return self._stored.key(name), value if source is None else remembering(value.copy(), FROM_ENCLOSING)

    def _layout_value(self, described: Any) -> Any:
        """The inverse of the record's: a number, a variable's name, or a place in another layout."""
        if isinstance(described, str):
            return self._stored.variable(described)
        if not isinstance(described, Mapping):
            return float(described)
        laid_out = self._layout(described["layout"])
        return laid_out[described["wire"]][described["axis"]] if "wire" in described else laid_out

    def _layout(self, number: int) -> Any:
        """What the layout's function returned, made once however many wires come from it."""
        if number not in self._laid_out:
            described = self._geometry["layouts"][number]
            sizes = {name: self._layout_value(size) for name, size in described["sizes"].items()}
            cable, around = (list(map(self._wire, described[part])) for part in ("cable", "around"))
            self._laid_out[number] = layouts.again(described["kind"], described["count"], sizes, cable, around)
        return self._laid_out[number]

    def _wire(self, described: Mapping[str, Any]) -> dict[str, Any]:
        return {field: self._layout_value(value) for field, value in described.items()}
