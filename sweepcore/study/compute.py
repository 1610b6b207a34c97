"""A study's sweep, or one for each of its variants."""

import contextlib
import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import xarray as xr

from sweepcore.errors import ParameterError, counted
from sweepcore.inputs.names import changed
from sweepcore.storage.results import save
from sweepcore.study.file import Study
from sweepcore.study.questions import answer
from sweepcore.study.variants import joined


def compute(
    study: Study, threads: int | None, changes: Mapping[str, Any], to: Path | None = None, progress: bool | None = False
) -> xr.Dataset:
    if not study.variants:
        parameters = changed(study.model, study.parameters, changes)
        return answer(study.model, parameters, study.outputs, study.questions, threads, progress, to)
    results: dict[str, xr.Dataset] = {}
    unfinished = to and to.with_suffix(".unfinished.nc")
    try:
        for name, own in study.variants.items():
            parameters = changed(study.model, changed(study.model, study.parameters, own), changes)
            try:
                results[name] = answer(study.model, parameters, study.outputs, study.questions, threads, progress)
            except ParameterError as problem:
                raise ParameterError(f"variant {name!r}: {problem}") from None
    except BaseException:
        if unfinished and results:
            _keep(results, unfinished)
        raise
    whole = joined(results)
    if to and unfinished:
        save(whole, to)
        unfinished.unlink(missing_ok=True)
    return whole


def _keep(results: Mapping[str, xr.Dataset], path: Path) -> None:
    """Neither Ctrl-C nor a later variant's fault loses those that are done."""
    with contextlib.suppress(ParameterError, OSError):
        save(joined(results), path)
        logging.getLogger("sweepcore").warning("%s holds the %s done so far", path, counted(len(results), "variant"))
