"""The time that a point takes in this run, beside the time that a paper prints."""

import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sweepcore.calls.registry import find_model
from sweepcore.calls.sweep import sweep
from sweepcore.declaration import Model
from sweepcore.errors import silenced
from sweepcore.inputs import units
from sweepcore.inputs.display import readable
from sweepcore.study.keys import Keys, check_keys
from sweepcore.study.parameters import parameters_from
from sweepcore.study.published import SHOWN, Comparison

_KEYS: Keys = {**dict.fromkeys(["label", "heading", "table", "model", "value"], str), "parameters": dict}
_RUNS = 2  # the first may load or compile a kernel


@dataclass
class Timing:
    label: str
    heading: str
    table: str
    model: Model
    parameters: dict[str, Any]
    printed: str
    seconds: float


def read_timings(entries: list[Any], folder: Path) -> list[Timing]:
    return [_timing(entry, f"timing {number}", folder) for number, entry in enumerate(entries, 1)]


def _timing(entry: Any, place: str, folder: Path) -> Timing:
    check_keys(entry, _KEYS, place, required=("label", "model", "parameters", "value"))
    model = find_model(entry["model"])
    return Timing(
        label=entry["label"],
        heading=entry.get("heading", entry["label"]),
        table=entry.get("table", ""),
        model=model,
        parameters=parameters_from(model, entry["parameters"], folder),
        printed=entry["value"],
        seconds=units.to_si(entry["value"], "s", f"{place}: value"),
    )


def timed(timing: Timing) -> Comparison:
    """The whole call on one core, over its points. Processor time leaves out what other programs take meanwhile."""
    durations = []
    for _ in range(_RUNS):
        start = time.perf_counter()
        start_on_processor = time.process_time()
        with silenced(Warning):
            result = sweep(timing.model, timing.parameters, threads=1, progress=False)
        elapsed = time.perf_counter() - start
        on_processor = time.process_time() - start_on_processor
        durations.append(min(elapsed, on_processor or elapsed))  # Windows counts processor time in steps of 16 ms
    seconds = min(durations) / max(output.size for output in result.data_vars.values())
    return Comparison(
        label=timing.label,
        heading=timing.heading,
        table=timing.table,
        status=SHOWN,
        published=timing.seconds,
        computed=seconds,
        published_text=timing.printed,
        computed_text=readable(seconds, {"units": "s"}, digits=3),
    )
