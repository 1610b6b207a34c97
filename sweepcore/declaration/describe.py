"""A model's declaration as tables, a docstring and a signature."""

import inspect
from collections.abc import Sequence
from typing import Any

from sweepcore.declaration import Entries, Model, Parameter

Table = list[tuple[str, ...]]
LIMITS = ("It warns where", "What that means")


def tables(model: Model) -> list[Table]:
    """The parameters, methods, outputs and limits; the first row of each table is its header."""
    found = _parameters(model), _methods(model), _outputs(model), _limits(model)
    return [table for table in found if len(table) > 1]


def _parameters(model: Model) -> Table:
    table: Table = [("Parameter", "Units", "Default", "Allowed", "Meaning")]
    for declared in model.parameters:
        if isinstance(declared, Entries):
            count = f"a list of {declared.fewest} to {declared.most}"
            table.append((declared.name, "", _default(declared), count, declared.long_name))
            table += [_row(field, f"{declared.prefix}N_") for field in declared.fields]
        else:
            table.append(_row(declared))
    return table


def _methods(model: Model) -> Table:
    table: Table = [("Method", "Meaning")]
    for method in model.methods:
        notes = ["the default"] if method is model.methods[0] else []
        notes += [f"needs {name}" for name in method.needs]
        table.append((method.name, _noted(method.summary, notes)))
    return table


def _outputs(model: Model) -> Table:
    table: Table = [("Output", "Units", "Meaning")]
    for output in model.public_outputs.values():
        notes = [f"along {' and '.join(output.dims)}"] if output.dims else []
        notes += [f"needs {name}" for name in output.needs]
        if output.on_request:
            notes.append("on request")
        if output.comment:
            notes.append(output.comment)
        table.append((output.name, output.units, _noted(output.long_name, notes)))
    return table


def _limits(model: Model) -> Table:
    return [LIMITS, *((limit.cause, limit.effect) for limit in model.limits)]


def shared_names(model: Model) -> list[str]:
    """For each list, a sentence on what may be given once for all of its entries."""
    return [
        f"These may also be given once for all the {entries.name}: {', '.join(each.name for each in entries.shared)}."
        for entries in model.lists
        if entries.shared
    ]


def describe(model: Model) -> str:
    """Plain text for `help()` and the command line."""
    parts = [aligned(table) for table in tables(model) if table[0] != LIMITS] + shared_names(model)
    if model.limits:
        parts.append("\n".join([f"{LIMITS[0]}:", *(f"- {limit.cause}" for limit in model.limits)]))
    return "\n\n".join([model.summary, *parts, f"Source: {model.source}"])


def aligned(table: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in table)


def signature(model: Model) -> inspect.Signature:
    defaults: dict[str, Any] = {
        name: inspect.Parameter.empty if declared.required else getattr(declared, "default", None)
        for name, declared in model.inputs.items()
    }
    defaults |= {
        name: None for name, declared in model.inputs.items() if isinstance(declared, Parameter) and declared.beside
    }
    if model.methods:
        defaults["method"] = model.methods[0].name
    defaults.setdefault("outputs", None)
    keyword = inspect.Parameter.KEYWORD_ONLY
    return inspect.Signature([inspect.Parameter(name, keyword, default=value) for name, value in defaults.items()])


def _row(parameter: Parameter, prefix: str = "") -> tuple[str, ...]:
    allowed = parameter.limits + {"metal": ", or a metal", "insulator": ", or an insulator"}.get(parameter.material, "")
    if parameter.touches:
        allowed += ', or "touching"'
    if parameter.quantity == "termination":
        allowed += ', "open" or "short"'
    default = _default(parameter) + (f", with {parameter.beside}" if parameter.beside else "")
    return prefix + parameter.name, parameter.units, default, allowed, parameter.long_name


def _default(declared: Parameter | Entries) -> str:
    default = getattr(declared, "default", None)
    if default is None:
        return "required" if declared.required else "optional"
    return default if isinstance(default, str) else f"{default:g}"


def _noted(text: str, notes: list[str]) -> str:
    return f"{text} ({'; '.join(notes)})" if notes else text
