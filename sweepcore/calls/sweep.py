"""The general call."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import xarray as xr

from sweepcore.calls.registry import ModelLike, find_model
from sweepcore.engine.progress import Reporting
from sweepcore.engine.sweep import sweep_model
from sweepcore.storage.files import PathLike


def sweep(
    model: ModelLike,
    parameters: Mapping[str, object],
    outputs: str | Sequence[str] | None = None,
    threads: int | None = None,
    progress: Reporting = None,
    to: PathLike | None = None,
    lazy: bool = False,
    interpolate: float | str | None = None,
) -> xr.Dataset:
    """Evaluate a model over a grid of parameters.

    Parameters
    ----------
    model : model or str
        A model such as ``sc.coax``, or its name.
    parameters : mapping
        Each value is a number in SI, or text with a unit such as ``"5 mm"``. A list or a range such as
        ``"1:10:20"`` becomes a dimension, and a DataArray keeps its own dimensions.
    outputs : str or list of str, optional
        The outputs to compute. By default you get all but those that come only on request.
    threads : int, optional
        By default there is one for each core.
    progress : bool or function, optional
        Whether to show a bar, or a function that receives the fraction done. By default a bar appears on a terminal
        or in a notebook after a second.
    to : path, optional
        A netCDF file to stream into. The same call resumes an interrupted one, and the result reads from the file.
    lazy : bool
        Whether to return a dataset that Dask computes on demand. With `to`, Dask computes the chunks that are
        streamed.
    interpolate : float, optional
        A relative error, such as 1e-4, to which a dense grid of a costly model may be filled from a few of its points.
        Each output's attribute ``interpolation_error`` gives the largest error that a check has found.

    Returns
    -------
    xarray.Dataset
        The outputs in SI, with every input as a coordinate.

    Examples
    --------
    >>> ds = sc.sweep("bent_pair", {"angle": "0:180deg:7", "length": [1, 2], "spacing": "20 mm"})
    >>> dict(ds.sizes)
    {'angle': 7, 'length': 2}
    """
    return sweep_model(find_model(model), parameters, outputs, threads, progress, to, lazy, interpolate)
