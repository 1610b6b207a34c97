"""A model's declaration as tables, a docstring and a signature."""

import inspect
import math
import textwrap
from collections.abc import Sequence
from typing import Any

from sweepcore.declaration import Entries, Model, Output, Parameter
from sweepcore.declaration.aliases import ALIASES, alias_of, with_aliases
from sweepcore.declaration.glossary import GLOSSARY

Table = list[tuple[str, ...]]
LIMITS = ("It warns where", "What that means")
# What a model's function takes beside its parameters: each one's type and meaning.
OPTIONS = {
    "outputs": (
        "str or list of str",
        'The names of the outputs to compute. Outputs that are marked "on request" are computed only if you list them.',
    ),
    "interpolate": ("float", "A relative error, such as 1e-4, to which a dense grid may be interpolated; see `sweep`."),
}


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
        if output.is_complex:
            notes.append("complex")
        if output.on_request:
            notes.append("on request")
        if output.comment:
            notes.append(output.comment)
        table.append((output.name, output.units, _noted(_meaning(output), notes)))
    return table


def _limits(model: Model) -> Table:
    return [LIMITS, *((limit.cause, limit.effect) for limit in model.limits)]


def shared_names(model: Model) -> list[str]:
    """Sentences on the other ways to give a value: as an alias, or once for all the entries of a list."""
    declared = [field for each in model.parameters for field in (each.fields if isinstance(each, Entries) else [each])]
    aliases = [ALIASES[kind] for kind in dict.fromkeys(each.quantity for each in declared if alias_of(each))]
    return [f"Any name that ends in {each.ending} may be given as a {each.word} instead." for each in aliases] + [
        f"These may also be given once for all the {entries.name}: {', '.join(each.name for each in entries.shared)}."
        for entries in model.lists
        if entries.shared
    ]


def describe(model: Model) -> str:
    """Plain text for the command line."""
    parts = [aligned(table) for table in tables(model) if table[0] != LIMITS] + shared_names(model)
    if model.limits:
        parts.append("\n".join([f"{LIMITS[0]}:", *(f"- {limit.cause}" for limit in model.limits)]))
    return "\n\n".join([model.summary, *parts, f"Source: {model.source}"])


def docstring(model: Model) -> str:
    """For `help()`, editors and the API reference, in the sections of numpydoc."""
    parameters = []
    for declared in model.parameters:
        if isinstance(declared, Entries):
            about = f"{_capital(declared.long_name)}. Each is a mapping with these fields, which also go by flat names"
            parameters += _item(
                f"{declared.name} : list of dict or path",
                f"{about} such as ``{declared.prefix}1_{declared.fields[0].name}``:",
            )
            parameters += ["", *(line for field in declared.fields for line in _bullet(field)), ""]
        else:
            parameters += _item(f"{declared.name} : {_kind(declared)}", _explained(declared))
    if model.methods:
        choices = "; ".join(f'``"{name}"``, {meaning}' for name, meaning in _methods(model)[1:])
        parameters += _item("method : str", f"One of: {choices}.")
    for name, (kind, meaning) in OPTIONS.items():
        if name not in model.inputs:
            parameters += _item(f"{name} : {kind}, optional", meaning)
    for names in textwrap.wrap(", ".join(_other_names(model)), 100):
        parameters += _item(f"{names.rstrip(',')} : optional", "Other ways to give the values above; see the notes.")
    if model.lists:
        parameters += _item("**fields", "The fields of single entries of a list, by their flat names.")
    outputs = [f"- ``{name}``{_in(units)}: {meaning}." for name, units, meaning in _outputs(model)[1:]]
    notes = [
        "A value is a number in SI, or text with a unit. A list or a range becomes a dimension.",
        *shared_names(model),
    ]
    sections = {
        "Parameters": parameters,
        "Returns": ["xarray.Dataset", *(line for each in outputs for line in _wrapped(each, "    ", "      "))],
        "Notes": [*_wrapped(" ".join(notes)), "", *_wrapped(f"Source: {model.source}.")],
        "Examples": model.examples[0].as_session(model.name).splitlines() if model.examples else [],
    }
    parts = ("\n".join([title, "-" * len(title), *lines]).rstrip() for title, lines in sections.items() if lines)
    return "\n\n".join([model.summary.rstrip(".") + ".", *parts])


def _wrapped(text: str, first: str = "", rest: str = "") -> list[str]:
    return textwrap.wrap(text, 112, initial_indent=first, subsequent_indent=rest or first, break_on_hyphens=False)


def _item(heading: str, text: str) -> list[str]:
    return [heading, *_wrapped(text, "    ")]


def _bullet(field: Parameter) -> list[str]:
    return _wrapped(f"- ``{field.name}`` ({_kind(field)}): {_explained(field)}", "    ", "      ")


def _in(units: str) -> str:
    return "" if units == "1" else f" in {units.replace('*', '·')}"


def _kind(parameter: Parameter) -> str:
    kind = {"label": "str", "integer": "int"}.get(parameter.kind, f"value{_in(parameter.units)}")
    default = _default(parameter)
    return kind if default == "required" else f"{kind}, {default if default == 'optional' else f'default {default}'}"


def _explained(parameter: Parameter) -> str:
    *_, allowed, meaning = _row(parameter)
    beside = f" It applies only with ``{parameter.beside}``." if parameter.beside else ""
    return f"{_capital(meaning)}.{'' if allowed == 'finite' else f' It must be {allowed}.'}{beside}"


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def _meaning(described: Parameter | Output) -> str:
    return GLOSSARY.get(described.long_name, described.long_name or described.name)


def aligned(table: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in table)


def signature(model: Model) -> inspect.Signature:
    """What may be given under another name, as a radius may or the fields of a list, is never required."""
    defaults: dict[str, Any] = {}
    for name, declared in model.inputs.items():
        if isinstance(declared, Entries) or declared.beside:
            defaults[name] = None
        elif declared.required and not alias_of(declared):
            defaults[name] = inspect.Parameter.empty
        else:
            defaults[name] = declared.default
    if model.methods:
        defaults["method"] = model.methods[0].name
    defaults |= dict.fromkeys(name for name in OPTIONS if name not in defaults)
    defaults |= dict.fromkeys(name for name in _other_names(model) if name not in defaults)

    keyword = inspect.Parameter.KEYWORD_ONLY
    parameters = [inspect.Parameter(name, keyword, default=value) for name, value in defaults.items()]
    if model.lists:
        parameters.append(inspect.Parameter("fields", inspect.Parameter.VAR_KEYWORD))
    return inspect.Signature(parameters)


def _other_names(model: Model) -> list[str]:
    """The aliases of the parameters, and what may be given once for all the entries of a list."""
    aliases = with_aliases(declared for declared in model.parameters if isinstance(declared, Parameter))
    shared = [name for entries in model.lists for name in with_aliases(entries.shared)]
    return [name for name in (*aliases, *shared) if name not in model.inputs]


def _row(parameter: Parameter, prefix: str = "") -> tuple[str, ...]:
    limits = parameter.limits
    if parameter.units == "rad":
        limits = (
            limits.replace(f"{math.pi:.7g}", "π")
            .replace(f"{2 * math.pi:.7g}", "2π")
            .replace(f"{math.pi / 2:.7g}", "π/2")
        )
    allowed = limits + {"metal": ", or a metal", "insulator": ", or an insulator"}.get(parameter.material, "")
    if parameter.touches:
        allowed += ', or "touching"'
    if parameter.quantity == "termination":
        allowed += ', "open" or "short"'
    default = _default(parameter) + (f", with {parameter.beside}" if parameter.beside else "")
    return prefix + parameter.name, parameter.units, default, allowed, _meaning(parameter)


def _default(declared: Parameter | Entries) -> str:
    default = getattr(declared, "default", None)
    if default is None:
        return "required" if declared.required else "optional"
    if isinstance(default, str):
        return default
    return f"{math.degrees(default):g} deg" if getattr(declared, "units", "") == "rad" and default else f"{default:g}"


def _noted(text: str, notes: list[str]) -> str:
    return f"{text} ({'; '.join(notes)})" if notes else text
