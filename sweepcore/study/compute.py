"""A study's sweep or its questions, once or for each of its variants."""

import contextlib
import logging
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import xarray as xr

from sweepcore.errors import ParameterError, counted
from sweepcore.inputs.names import changed
from sweepcore.storage.results import save
from sweepcore.study.file import Study
from sweepcore.study.questions import Inquiry
from sweepcore.study.variants import joined


def compute(
    study: Study, threads: int | None, changes: Mapping[str, Any], to: Path | None = None, progress: bool | None = False
) -> xr.Dataset:
    """If the work fails or is stopped, what it has finished is saved beside `to`."""

    def inquiry_for(variant: Mapping[str, Any]) -> Inquiry:
        parameters = changed(study.model, changed(study.model, study.parameters, variant), changes)
        return Inquiry(study.model, parameters, study.outputs, study.questions, threads, study.interpolate)

    if not study.variants:
        inquiry = inquiry_for({})
        with _keeping(to, inquiry.finished, inquiry.so_far, "answer"):
            return inquiry.answer(progress, to)

    inquiries = {}
    for name, variant in study.variants.items():
        with _faults_of(name):
            inquiries[name] = inquiry_for(variant)
    results: dict[str, xr.Dataset] = {}
    with _keeping(to, results, lambda: joined(results), "variant"):
        for name, inquiry in inquiries.items():
            with _faults_of(name):
                results[name] = inquiry.answer(progress)
        whole = joined(results)
        if to:
            save(whole, to)
    return whole


@contextlib.contextmanager
def _faults_of(variant: str) -> Iterator[None]:
    try:
        yield
    except ParameterError as problem:
        raise ParameterError(f"variant {variant!r}: {problem}") from None


@contextlib.contextmanager
def _keeping(
    to: Path | None, finished: Mapping[str, xr.Dataset], together: Callable[[], xr.Dataset], noun: str
) -> Iterator[None]:
    """Neither Ctrl-C nor a later fault loses the parts that are `finished` by then."""
    path = to and to.with_suffix(".unfinished.nc")
    try:
        yield
    except BaseException:
        if path and finished:
            with contextlib.suppress(ParameterError, OSError):
                save(together(), path)
                logging.getLogger("sweepcore").warning(
                    "%s holds the %s done so far", path, counted(len(finished), noun)
                )
        raise
    if path:
        path.unlink(missing_ok=True)
