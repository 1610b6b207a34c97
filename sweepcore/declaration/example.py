"""A small call of a model, which its help shows, `sweepcore compile` runs, and the tests start from."""

import functools
import json
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

_WIDTH = 108
_SPACE = "\0"  # stands for a space at which no line may break


@dataclass(frozen=True)
class Example:
    """A call, and what it gives.

    given: the parameters as a user types them. A layout is a `functools.partial`, so that importing lays nothing out.
    outputs: those to name, if the call names any.
    reading: for the help, an expression of the result `ds`. `printed` is what printing it shows.
    """

    given: Mapping[str, Any]
    outputs: tuple[str, ...] = ()
    reading: str = ""
    printed: str = ""

    @property
    def parameters(self) -> dict[str, Any]:
        return {name: value() if callable(value) else value for name, value in self.given.items()}

    def as_session(self, function: str) -> str:
        """The call as it is typed at Python's prompt, and its answer."""
        arguments = dict(self.given)
        if self.outputs:
            arguments["outputs"] = list(self.outputs)
        typed = ", ".join(f"{name}={_as_typed(value)}" for name, value in arguments.items())
        lines = textwrap.wrap(
            f"ds = sc.{function}({typed})",
            _WIDTH,
            initial_indent=">>> ",
            subsequent_indent="...     ",
            break_on_hyphens=False,
            break_long_words=False,
        )
        return "\n".join([*lines, f">>> print({self.reading})", self.printed]).replace(_SPACE, " ")


def _as_typed(value: Any) -> str:
    if isinstance(value, functools.partial):
        named = (f"{name}={_as_typed(argument)}" for name, argument in value.keywords.items())
        return f"sc.{value.func.__name__}({', '.join([*map(_as_typed, value.args), *named])})"
    if isinstance(value, list):
        return f"[{', '.join(map(_as_typed, value))}]"
    text = repr(value) if isinstance(value, tuple) else json.dumps(value)
    return text.replace(" ", _SPACE)
