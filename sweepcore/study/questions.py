"""What a study asks beyond a sweep: first a design, by `solve` or `optimise`, and then how that design scatters."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import xarray as xr

from sweepcore.calls.sweep import sweep
from sweepcore.declaration import Model
from sweepcore.design.optimise import optimise
from sweepcore.design.sample import sample
from sweepcore.design.sensitivity import sensitivity
from sweepcore.design.solve import solve
from sweepcore.errors import ParameterError
from sweepcore.inputs.display import readable
from sweepcore.inputs.names import changed, recorded_name
from sweepcore.storage.conventions import as_computed, truthful
from sweepcore.storage.results import save
from sweepcore.study.keys import Keys, check_keys

Questions = dict[str, dict[str, Any]]  # the arguments of each function
_SCATTER: Keys = {"vary": dict, "count": (int, float), "seed": int, "at": dict}
_GOALS = ("minimise", "maximise", "minimize", "maximize")
_OPTIMUM = {"unknowns": dict, "subject_to": dict, "at": dict, **dict.fromkeys(_GOALS, str)}, ("unknowns",)
# Each table's keys, and those that it must have.
TABLES: dict[str, tuple[Keys, tuple[str, ...]]] = {
    "solve": ({"unknown": str, "between": (list, str), "target": dict, "at": dict}, ("unknown", "between", "target")),
    "optimise": _OPTIMUM,
    "optimize": _OPTIMUM,
    "sample": ({**_SCATTER, "limits": dict}, ("vary",)),
    "sensitivity": ({**_SCATTER, "output": str}, ("vary", "output")),
}
_MOST_IN_WORDS = 8
_DESIGNS: dict[str, Any] = {"solve": solve, "optimise": optimise, "optimize": optimise}


def read_questions(document: Mapping[str, Any]) -> Questions:
    questions = {name: document[name] for name in TABLES if name in document}
    for name, table in questions.items():
        check_keys(table, TABLES[name][0], f"[{name}]", TABLES[name][1])
    if len(questions.keys() & _DESIGNS.keys()) > 1:
        raise ParameterError(
            "a study takes [solve] or [optimise], not both; a target can be a constraint of the second"
        )
    return questions


def answer(
    model: Model, parameters: Mapping[str, Any], outputs: list[str] | None, questions: Questions, threads: int | None,
    progress: bool | None, to: Path | None = None,
) -> xr.Dataset:  # fmt: skip
    """One dataset with all the answers. Where a design is then sampled or swept, its own values end in `_nominal`."""
    if not questions:
        return sweep(model, parameters, outputs, threads, progress, to)
    if questions.keys() == {"sample"}:
        return sample(
            model, parameters, outputs=outputs, threads=threads, progress=progress, to=to, **questions["sample"]
        )
    design, parts = None, []
    for name in questions.keys() & _DESIGNS.keys():
        design = _DESIGNS[name](model, parameters, threads=threads, **questions[name])
        if len(questions) > 1 or outputs:
            targets = {key: f"{key}_target" for key in questions[name].get("target", ())}
            design = design.rename(targets)
            found = {
                key: design[recorded_name(model, key)].reset_coords(drop=True) for key in _unknowns(questions[name])
            }
            if any(each.isnull().all() for each in found.values()):
                raise ParameterError(f"[{name}] found no design, so there is none to go on with; widen its intervals")
            parameters = changed(model, parameters, found)
            design = design.rename({key: f"{key}_nominal" for key in design.data_vars})
    if "sample" in questions:
        parts.append(
            sample(model, parameters, outputs=outputs, threads=threads, progress=progress, **questions["sample"])
        )
    elif outputs:
        parts.append(sweep(model, parameters, outputs, threads, progress))
    if "sensitivity" in questions:
        parts.append(sensitivity(model, parameters, threads=threads, **questions["sensitivity"]))
    parts += [] if design is None else [design]
    whole = as_computed(truthful(xr.merge(parts, compat="override", join="exact", combine_attrs="override")))
    if to:
        save(whole, to)
    return whole


def _unknowns(arguments: Mapping[str, Any]) -> list[str]:
    return list(arguments["unknowns"]) if "unknowns" in arguments else [arguments["unknown"]]


def in_words(dataset: xr.Dataset, questions: Questions) -> list[str]:
    """The answers that are a few numbers: the design's values, and the share that keeps the limits."""
    unknowns = [name for kind in questions.keys() & _DESIGNS.keys() for name in _unknowns(questions[kind])]
    names = [f"{name}_nominal" if f"{name}_nominal" in dataset else name for name in unknowns]
    shown = [dataset[name] for name in (*names, "share_within") if name in dataset.data_vars]
    return [
        f"{each.name} = {', '.join(readable(value, each.attrs, digits=4) for value in each.values.flat)}"
        for each in shown
        if each.size <= _MOST_IN_WORDS
    ]
