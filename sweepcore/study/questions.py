"""What a study asks beyond a sweep: first a design, by `solve` or `optimise`, and then how that design scatters."""

import contextlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.declaration import Model
from sweepcore.declaration.labels import GIVEN
from sweepcore.design.optimise import Optimising
from sweepcore.design.sample import Sampling
from sweepcore.design.sensitivity import Ranking
from sweepcore.design.solve import Solving
from sweepcore.engine.plan import Plan
from sweepcore.engine.sweep import run_plan, sweep_model
from sweepcore.errors import NothingPossibleError, ParameterError, silenced
from sweepcore.inputs.arguments import Arguments, read_arguments
from sweepcore.inputs.call import resolve
from sweepcore.inputs.display import readable
from sweepcore.inputs.grid import Grid, build_grid
from sweepcore.inputs.parameters import TRIAL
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
_DESIGNS: dict[str, Any] = {"solve": Solving, "optimise": Optimising, "optimize": Optimising}
_STAND_IN = 0.382  # a position in each interval, and seldom that of 0


def read_questions(document: Mapping[str, Any]) -> Questions:
    questions = {name: document[name] for name in TABLES if name in document}
    for name, table in questions.items():
        check_keys(table, TABLES[name][0], f"[{name}]", TABLES[name][1])
    if len(questions.keys() & _DESIGNS.keys()) > 1:
        raise ParameterError(
            "a study takes [solve] or [optimise], not both; a target can be a constraint of the second"
        )
    return questions


class Inquiry:
    """A study's sweep or its questions. All the questions are checked here, and nothing is computed before `answer`."""

    def __init__(
        self,
        model: Model,
        parameters: Mapping[str, Any],
        outputs: list[str] | None,
        questions: Questions,
        threads: int | None,
        accuracy: float = 0.0,
    ) -> None:
        """`accuracy` is the relative error to which a sweep may be interpolated. The questions compute every point."""
        self._accuracy = accuracy
        self._model = model
        self._parameters = parameters
        self._outputs = outputs
        self._questions = questions
        self._threads = threads
        self._search: Solving | Optimising | None = None
        self._sampling: Sampling | None = None
        self._ranking: Ranking | None = None
        self.finished: dict[str, xr.Dataset] = {}  # the answers so far
        if not questions:
            return
        arguments = read_arguments(model, parameters)
        self._design_table = next((name for name in questions if name in _DESIGNS), "")
        if not self._design_table:
            self._prepare_scatter(arguments)
            return
        with _faults_of(self._design_table):
            table = questions[self._design_table]
            self._search = search = _DESIGNS[self._design_table](model, arguments, threads=threads, **table)
        # What follows the design is checked with a stand-in for it, which need not be possible.
        with silenced(Warning), contextlib.suppress(NothingPossibleError):
            position = xr.Variable(TRIAL + "_design", np.array([_STAND_IN]))
            stand_in = search.question.open_call.arguments([unknown.over(position) for unknown in search.sought])
            self._prepare_scatter(stand_in)
            if outputs and not self._sampling:
                self._plan_sweep(stand_in)

    def _prepare_scatter(self, arguments: Arguments) -> None:
        if table := self._questions.get("sample"):
            with _faults_of("sample"):
                self._sampling = Sampling(self._model, arguments, outputs=self._outputs, threads=self._threads, **table)
        if table := self._questions.get("sensitivity"):
            with _faults_of("sensitivity"):
                self._ranking = Ranking(self._model, arguments, threads=self._threads, **table)
        self._arguments = arguments

    def _plan_sweep(self, arguments: Arguments) -> tuple[Plan, Grid]:
        grid = build_grid(resolve(arguments.beside_outputs(self._outputs)))
        return Plan(self._model, grid, self._outputs), grid

    def answer(self, progress: bool | None, to: Path | None = None) -> xr.Dataset:
        """One dataset with all the answers. Where anything follows a design, its own values end in `_nominal`."""
        if not self._questions:
            return sweep_model(
                self._model, self._parameters, self._outputs, self._threads, progress, to, interpolate=self._accuracy
            )
        if self._search:
            self._find_design(self._search)
        if self._ranking:
            self.finished["sensitivity"] = self._ranking.run()
        if self._sampling and to:
            return self._sampling.stream(to, progress, self._with_finished)
        if self._sampling:
            whole = self._with_finished(self._sampling.run(progress))
        elif self._outputs:
            plan, grid = self._plan_sweep(self._arguments)
            whole = self._with_finished(run_plan(plan, grid, self._threads, progress, accuracy=self._accuracy))
        else:
            whole = self.so_far()
        if to:
            save(whole, to)
        return whole

    def _find_design(self, search: Solving | Optimising) -> None:
        design = self.finished["design"] = search.run()
        if len(self._questions) == 1 and not self._outputs:
            return
        targets = self._questions[self._design_table].get("target", ())
        design = design.rename({name: f"{name}_target" for name in targets})
        answers = [design.variables[unknown.name] for unknown in search.sought]
        if any(values.isnull().all() for values in answers):
            del self.finished["design"]
            raise ParameterError(
                f"[{self._design_table}] found no design, so there is none to go on with; widen its intervals"
            )
        self.finished["design"] = design.rename({name: f"{name}_nominal" for name in design.data_vars})
        labels = {str(dim): design.variables[dim] for dim in design.indexes}
        self._prepare_scatter(search.question.open_call.arguments(answers, labels))

    def so_far(self) -> xr.Dataset:
        """The design and the sensitivity, as far as they are finished."""
        return self._with_finished(None)

    def _with_finished(self, samples: xr.Dataset | None) -> xr.Dataset:
        """The samples, or the sweep of the outputs, with the other answers beside them."""
        parts = self.finished if samples is None else {"samples": samples} | self.finished
        if samples is not None and self._sampling:
            parts = {name: _along_nominal(part, samples, self._sampling.renamed) for name, part in parts.items()}
        # Where the answers differ in a coordinate, the samples' values count first, and the sensitivity's last.
        taken = {name for part in parts.values() for name in [*part.dims, *part.data_vars]}
        for name in ("samples", "design", "sensitivity"):
            if name in parts:
                shadowed = taken.intersection(parts[name].coords).difference(parts[name].indexes)
                parts = parts | {name: parts[name].drop_vars(shadowed)}
                taken.update(parts[name].coords)
        in_order = [parts[name] for name in ("samples", "sensitivity", "design") if name in parts]
        return as_computed(truthful(xr.merge(in_order, compat="override", join="exact", combine_attrs="override")))


def _along_nominal(part: xr.Dataset, samples: xr.Dataset, renamed: Mapping[str, str]) -> xr.Dataset:
    """The samples hold a swept parameter's scattered values under its name, so its dimension takes their new one."""
    for old, new in renamed.items():
        if old in part.dims and old in samples.variables and old not in samples.dims:
            part = part.drop_vars(old, errors="ignore").rename_dims({old: new})
    return part


@contextlib.contextmanager
def _faults_of(table: str) -> Iterator[None]:
    try:
        yield
    except ParameterError as problem:
        raise type(problem)(f"[{table}]: {problem}") from None


def in_words(dataset: xr.Dataset, questions: Questions) -> list[str]:
    """The answers that are a few numbers: the design's values, and the share that keeps the limits."""
    names = []
    for table in (questions[name] for name in questions if name in _DESIGNS):
        for unknown in table.get("unknowns") or [table["unknown"]]:
            spellings = (f"{GIVEN}{unknown}_nominal", GIVEN + unknown, f"{unknown}_nominal", unknown)
            names += [name for name in spellings if name in dataset.data_vars][:1]
    sentences = []
    for name in (*names, "share_within"):
        if name in dataset.data_vars and dataset[name].size <= _MOST_IN_WORDS:
            values = (readable(value, dataset[name].attrs, digits=4) for value in dataset[name].values.flat)
            sentences.append(f"{name} = {', '.join(values)}")
    return sentences
