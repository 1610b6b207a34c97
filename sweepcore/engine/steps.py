"""A model's stages over one grid: which of them run, where their inputs come from, and which axes are rows."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from sweepcore.declaration import Entries, Model, Stage, Values
from sweepcore.errors import ModelError, unknown
from sweepcore.inputs.grid import Grid
from sweepcore.tiling import Shape, union, varying

Source = str | list[str | None]  # a flat name, or one for each entry of a list that has the field


@dataclass(eq=False)
class Step:
    """A stage laid over the grid."""

    stage: Stage
    per_row: dict[str, Source]
    per_point: dict[str, Source]
    share: float  # of the points, those that use its method
    shape: Shape = ()
    row_axes: Sequence[int] = ()
    column_axes: Sequence[int] = ()

    def __post_init__(self) -> None:
        self.cost = self.stage.cost  # a timed stage's is replaced by each measurement

    @property
    def elementwise(self) -> bool:
        return not (self.stage.per_row or self.stage.series)

    @cached_property
    def row_reads(self) -> list[str]:
        """The flat names that are the same along a row. A row has one method."""
        names = _flat_names(self.per_row)
        return [*names, "method"] if self.stage.methods else names

    @cached_property
    def reads(self) -> list[str]:
        return self.row_reads + _flat_names(self.per_point)

    def nanoseconds(self, piece: Sequence[int]) -> float:
        """The rough cost of a piece of the grid."""
        rows = math.prod(piece[axis] for axis in self.row_axes)
        columns = math.prod(piece[axis] for axis in self.column_axes)
        return rows * (self.cost.row + self.cost.point * columns)


def steps_over(model: Model, grid: Grid, outputs: Sequence[str]) -> tuple[list[Step], dict[str, set[str]]]:
    """The steps that lead to these outputs, in order, and the dimensions of each result that they write."""
    steps: list[Step] = []
    written: set[str] = set()
    for stage, share in _stages_in_use(model, grid.values, outputs):
        per_row, per_point = (
            _sources(model, grid.values, names, written) for names in (stage.per_row, stage.per_point)
        )
        steps.append(Step(stage, per_row, per_point, share))
        written.update(stage.writes)
    for name in set(outputs) - written:
        raise ModelError(f"{model.name}: no stage writes {name}")

    result_dims = _result_dims(steps, grid)
    shapes = {name: array.shape for name, array in grid.values.arrays.items()}
    for name, dims in result_dims.items():
        shapes[name] = tuple(size if dim in dims else 1 for dim, size in zip(grid.dims, grid.shape, strict=True))
    for step in steps:
        step.shape = shapes[step.stage.writes[0]]
        step.column_axes = _column_axes(step, shapes, grid)
        step.row_axes = [axis for axis in varying(step.shape) if axis not in step.column_axes]
    return steps, result_dims


def inputs_behind(model: Model, values: Values, outputs: Sequence[str]) -> list[str]:
    """The parameters, lists and fields that the stages on the way to these outputs read."""
    stages = [stage for stage, _ in _stages_in_use(model, values, outputs)]
    written = {name for stage in stages for name in stage.writes}
    read = (name for stage in stages for name in (*stage.per_row, *stage.per_point))
    return [name for name in dict.fromkeys(read) if name not in written]


def _stages_in_use(model: Model, values: Values, outputs: Sequence[str]) -> list[tuple[Stage, float]]:
    """The stages that the outputs depend on, each with the share of the points that use its method."""
    methods = values["method"].ravel().tolist() if model.methods else []
    wanted, used = set(outputs), []
    for stage in reversed(list(model.stages(values))):
        if wanted.isdisjoint(stage.writes):
            continue
        _check_names(model, "method", stage.methods, model.method_names)
        _check_names(model, "series", stage.series, stage.per_point)
        share = sum(method in stage.methods for method in methods) / len(methods) if stage.methods else 1.0
        if stage.separable:
            stage = replace(stage, writes=tuple(name for name in stage.writes if name in wanted))
        if share:
            wanted.update(stage.per_row, stage.per_point)
            used.append((stage, share))
    return used[::-1]


def _sources(model: Model, values: Values, names: Sequence[str], written: Collection[str]) -> dict[str, Source]:
    """Where each of a stage's inputs comes from. A list stands for the fields that its entries have."""
    _check_names(model, "input", [name for name in names if name not in written], model.readable)
    sources: dict[str, Source] = {}
    for name in names:
        head, _, field = name.partition(".")
        if isinstance(entries := model.inputs.get(head), Entries):
            listed = values.lists.get(head, [])
            for key in [field] if field else [each.name for each in entries.fields if each.kind != "label"]:
                if not listed or f"{head}.{key}" in values:
                    sources[f"{head}.{key}"] = [entry.get(key) for entry in listed]
        elif name in values or name in written:
            sources[name] = name
    return sources


def _check_names(model: Model, kind: str, names: Sequence[str], known: Collection[str]) -> None:
    """A misspelt name would otherwise pass for an input that was not given, or a method that is not in use."""
    for name in names:
        if name not in known:
            raise ModelError(f"{model.name}: a stage has an {unknown(kind, name, sorted(known))}")


def _result_dims(steps: Sequence[Step], grid: Grid) -> dict[str, set[str]]:
    """A result has the dimensions of all that its stage reads, and for several methods of all that theirs read."""
    dims_of, result_dims = dict(grid.input_dims), dict[str, set[str]]()
    for step in steps:
        read = set().union(*(dims_of[name] for name in step.reads))
        for name in step.stage.writes:
            dims_of[name] = result_dims[name] = read | result_dims.get(name, set())
    return result_dims


def _column_axes(step: Step, shapes: Mapping[str, Shape], grid: Grid) -> list[int]:
    """The axes along which a row's set-up serves every point."""
    if step.elementwise:
        return []
    ndim, by_row, columns = len(step.shape), step.row_reads, step.shape
    if step.stage.series:
        columns = union((shapes[name] for name in step.stage.series), ndim)
        # Where another input varies along the series too, its points are separate designs.
        by_row = by_row + [name for name in grid.values.arrays if name not in step.per_point]
    rows = union((shapes[name] for name in by_row), ndim)
    separate = grid.separate_dims if step.stage.sequential else ()
    return [axis for axis in varying(columns) if rows[axis] == 1 and grid.dims[axis] not in separate]


def _flat_names(sources: Mapping[str, Source]) -> list[str]:
    names: list[str] = []
    for source in sources.values():
        names += [source] if isinstance(source, str) else filter(None, source)
    return names
