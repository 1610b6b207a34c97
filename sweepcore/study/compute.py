"""A study's sweep, or one for each of its variants."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import xarray as xr

from sweepcore.engine.sweep import sweep
from sweepcore.errors import ParameterError
from sweepcore.inputs.names import changed
from sweepcore.storage.results import save
from sweepcore.study.file import Study
from sweepcore.study.variants import joined


def compute(
    study: Study, threads: int | None, changes: Mapping[str, Any], to: Path | None = None, progress: bool | None = False
) -> xr.Dataset:
    if not study.variants:
        return sweep(study.model, changed(study.model, study.parameters, changes), study.outputs, threads, progress, to)
    results = {}
    for name, own in study.variants.items():
        parameters = changed(study.model, changed(study.model, study.parameters, own), changes)
        try:
            results[name] = sweep(study.model, parameters, study.outputs, threads, progress)
        except ParameterError as problem:
            raise ParameterError(f"variant {name!r}: {problem}") from None
    whole = joined(results)
    if to:
        save(whole, to)
    return whole
