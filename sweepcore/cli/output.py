"""Where a command's result goes: a printed table, a file, a figure."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import xarray as xr

from sweepcore.cli.drawing import draw
from sweepcore.cli.reading import converted, protect
from sweepcore.cli.table import print_table
from sweepcore.errors import ParameterError, warn
from sweepcore.storage import files, results


@dataclass
class Destination:
    file: Path | None
    figure: Path | None
    units: list[str] | None

    @property
    def netcdf(self) -> Path | None:
        return self.file if self.file and self.file.suffix.lower() == ".nc" else None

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

    def deliver(self, dataset: xr.Dataset, is_saved: bool = False, summary: Sequence[str] = ()) -> None:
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
            replace(self, units=None).deliver(dataset, True, summary)
            raise ParameterError(f"{problem}. The result is given in SI") from None
        if summary or not self.file:
            print_table(dataset[list(summary)] if self.file else dataset)
        if self.file and not self.netcdf:
            results.save(dataset, self.file)
        if self.figure:
            draw(dataset, None, self.figure)
