"""Where a command's result goes: a printed table, a file, a figure."""

import warnings
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.calls.registry import find_model
from sweepcore.cli.drawing import draw
from sweepcore.cli.own_models import load_models
from sweepcore.cli.reading import Sources, converted, protect
from sweepcore.cli.table import print_table
from sweepcore.declaration import Model
from sweepcore.design.angles import around_their_mean
from sweepcore.errors import ParameterError, warn
from sweepcore.storage import files, results
from sweepcore.storage.conventions import as_computed
from sweepcore.storage.encoding import flattened
from sweepcore.storage.loading import load

_MOST_SUMMARISED = 50_000_000  # values of an output, which must be held at once
_MOST_SAMPLES = 2**20  # in the statistics; the first points of a Sobol sequence cover the spreads evenly
_QUANTILES = {"2.5%": 0.025, "median": 0.5, "97.5%": 0.975}


@dataclass
class Destination:
    file: Path | None
    figure: Path | None
    units: list[str] | None

    @property
    def netcdf(self) -> Path | None:
        return self.file if self.file and self.file.suffix.lower() == ".nc" else None

    def prepare(
        self, model: str, own: list[Path] | None, sources: Sources, more: Iterable[Path] = ()
    ) -> tuple[Model, dict[str, Any]]:
        """A command's model and parameters, once it is sure that the result can be written and harms no input."""
        load_models(own)
        parameters, tables = sources.read(declared := find_model(model))
        self.check_paths([*tables, *more, *(own or ())])
        return declared, parameters

    def check_paths(self, inputs: Iterable[Path | str | None]) -> None:
        protect(inputs, [self.file, self.figure])
        for path, suffixes in ((self.file, files.RESULT_SUFFIXES), (self.figure, files.DRAWING_SUFFIXES)):
            if path:
                files.check_suffix(path, suffixes)
                files.check_replaceable(files.destination(path))

    def check_result(self, blank: xr.Dataset) -> None:
        """Refuse, before the work, a result that could not be delivered."""
        if self.units:
            converted(blank.head(1), self.units)
        if self.file and not self.netcdf:
            results.check_csv_rows(blank)

    def deliver(
        self, dataset: xr.Dataset, is_saved: bool = False, summary: Sequence[str] = (), is_printed: bool = True
    ) -> None:
        """The variables of a `summary` are printed even if the result goes to a file."""
        if self.netcdf and not is_saved:
            results.save(dataset, self.netcdf)
        if self.netcdf and not self.figure and not summary:
            if self.units:
                warn(f"{self.netcdf} holds SI; --units acts on tables and figures, so give it to `sweepcore plot`")
            return
        try:
            dataset = converted(dataset, self.units)
        except ParameterError as problem:  # a slip in a unit must not cost the work
            replace(self, units=None).deliver(dataset, True, summary, is_printed)
            raise ParameterError(f"{problem}. The result is given in SI") from None
        if is_printed and (summary or not self.file):
            print_table(dataset[list(summary)] if self.file else dataset)
        if self.file and not self.netcdf:
            results.save(dataset, self.file)
        if self.figure:
            draw(dataset, None, self.figure)

    def deliver_sweep(self, dataset: xr.Dataset) -> None:
        """A sweep has streamed into its netCDF file already, and then `dataset` holds only the coordinates."""
        with load(self.netcdf, lazy=True) if self.netcdf and self.figure else dataset as result:
            self.deliver(result, is_saved=bool(self.netcdf))

    def deliver_samples(self, samples: xr.Dataset, phases: Collection[str]) -> None:
        """The samples go to the files, and their statistics are printed. The `phases` are periodic outputs."""
        if self.figure or not self.netcdf:
            self.deliver(samples, is_saved=True, is_printed=False)
        summarised = samples.head(sample=_MOST_SAMPLES)
        for name in set(phases).intersection(samples.data_vars):
            if "sample" in samples[name].dims and summarised[name].size <= _MOST_SUMMARISED:
                summarised[name] = around_their_mean(summarised.variables[name], "sample")
        print_table(_statistics(flattened(converted(as_computed(summarised), self.units))))
        samples = converted(samples.head(sample=1), self.units)
        if shares := [name for name in ("share_within", "share_impossible") if name in samples]:
            print()
            print_table(samples[shares].reset_coords(drop=True))


def _statistics(samples: xr.Dataset) -> xr.Dataset:
    found = xr.Dataset(coords=samples.drop_dims("sample").coords).assign_coords(
        statistic=["mean", "standard deviation", *_QUANTILES]
    )
    for name, each in samples.data_vars.items():
        if "sample" in each.dims and each.size <= _MOST_SUMMARISED:
            values = each.variable.load()
            with warnings.catch_warnings(action="ignore"):  # of points that have no value at all
                parts = [
                    values.mean("sample"),
                    values.std("sample"),
                    *values.quantile(list(_QUANTILES.values()), "sample"),
                ]
            found[name] = (*parts[0].dims, "statistic"), np.stack([part.values for part in parts], axis=-1), each.attrs
    return as_computed(found)
