"""What a user has asked of a figure, checked before anything is computed or drawn."""

import functools
import inspect
import numbers
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, ParamSpec, TypeVar

import numpy as np

from sweepcore.errors import ParameterError, brief, unknown
from sweepcore.inputs.units import is_bare, to_si
from sweepcore.plotting.layout import MOST_PANELS
from sweepcore.plotting.tex import is_tex
from sweepcore.plotting.text import MOST_CHARACTERS, is_drawable
from sweepcore.plotting.wording import Labels, Wording

DRAWINGS = ("cross_section", "route")  # of the conductors, and not of a variable
KINDS = ("line", "contour", "surface", "histogram", "band", *DRAWINGS)
ROLES = ("x", "y", "hue", "col")
SCALES = ("xscale", "yscale", "zscale")

_Arguments = ParamSpec("_Arguments")
_Answer = TypeVar("_Answer")

_INCH = 0.0254
_SIDES = (0.8, 60)  # inches: the least and the most for a figure
_MAPPINGS = {
    "at": '{"method": "exact"}',
    "units": '{"frequency": "MHz"}',
    "labels": '{"inner_radius": "$R_i$"}',
}


@dataclass(frozen=True)
class Options:
    """The arguments of `plot`, which tells what they mean."""

    variable: str | Sequence[str] | None = None
    kind: str | None = None
    x: str | None = None
    y: str | None = None
    hue: str | None = None
    col: str | None = None
    title: str | None = None
    xscale: str | None = None
    yscale: str | None = None
    zscale: str | None = None
    measured: Any = None
    at: Mapping[str, Any] | None = None
    limit: Any = None
    relative_to: Any = None
    units: Mapping[str, str] | None = None
    labels: Labels | None = None
    label: str | None = None
    levels: Any = None
    cmap: Any = None
    figsize: Any = None
    broken: Mapping[str, Any] | None = None  # a study's choice of the curves that are dashed, while the rest are solid
    shared_labels: Labels = field(default_factory=dict)  # of a whole study, so one may name nothing in this result
    multiples: Mapping[str, float] = field(default_factory=dict)  # a study's: the size that a coordinate is shown in

    def __post_init__(self) -> None:
        self._check_choices()
        self._check_variables()
        self._check_mappings()
        self._check_texts()
        if self.figsize is not None:
            figure_inches(self.figsize)
        if self.cmap is not None:
            _check_cmap(self.cmap)

    @property
    def variables(self) -> list[str | None]:
        """None stands for the result's first."""
        return listed(self.variable)

    @property
    def roles(self) -> dict[str, str]:
        return {role: getattr(self, role) for role in ROLES if getattr(self, role) is not None}

    @property
    def wording(self) -> Wording:
        return Wording(self.units or {}, {**self.shared_labels, **(self.labels or {})}, self.multiples)

    def given_besides(self, *names: str) -> list[str]:
        """The names of the options that have a value, but for these."""
        given = [option.name for option in fields(self) if getattr(self, option.name) is not None]
        return [name for name in given if name not in (*names, "shared_labels", "multiples")]

    def _check_choices(self) -> None:
        for name, allowed in {"kind": KINDS, **dict.fromkeys(SCALES, ("linear", "log"))}.items():
            if (choice := getattr(self, name)) not in (None, *allowed):
                raise ParameterError(unknown("kind" if name == "kind" else "scale", choice, allowed))
        for role, name in self.roles.items():
            if not isinstance(name, str):
                raise ParameterError(f"{role} = {brief(name)} must be the name of one dimension")

    def _check_variables(self) -> None:
        if not 1 <= len(self.variables) <= MOST_PANELS:
            raise ParameterError(f"variable lists {len(self.variables)} names; give from 1 to {MOST_PANELS}")
        for name in self.variables:
            if not isinstance(name, str) and self.variable is not None:
                raise ParameterError(f"variable takes a name or a list of names, not a {type(name).__name__}")
            if self.variables.count(name) > 1:
                raise ParameterError(f"variable lists {name} twice; give each name once")

    def _check_mappings(self) -> None:
        for name, example in _MAPPINGS.items():
            value = getattr(self, name)
            if value is not None and not isinstance(value, Mapping):
                raise ParameterError(f"{name} = {brief(value)} must be a mapping, such as {example}")

    def _check_texts(self) -> None:
        for name, unit in (self.units or {}).items():
            if not isinstance(unit, str) or not unit.strip():
                raise ParameterError(f'units: {name} = {brief(unit)} must be a unit as text, such as "mm"')
        for key, text in self.wording.labels.items():
            for own_text in text.values() if isinstance(text, Mapping) else [text]:
                _check_label(f"labels: the text for {brief(key)}", own_text)
        if self.label is not None:
            _check_label("label", str(self.label) if isinstance(self.label, numbers.Real) else self.label)


def explaining_keywords(function: Callable[_Arguments, _Answer]) -> Callable[_Arguments, _Answer]:
    """Python's own message for an unknown keyword would name neither the nearest option nor the others."""
    known = inspect.signature(function).parameters

    @functools.wraps(function)
    def checked(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Answer:
        for name in keywords:
            if name not in known:
                raise TypeError(f"{function.__name__}: {unknown('option', name, known)}")
        return function(*arguments, **keywords)

    return checked


def listed(value: Any) -> list[Any]:
    """One value or several, as a list."""
    is_several = isinstance(value, list | tuple | range) or (isinstance(value, np.ndarray) and value.ndim > 0)
    return list(value) if is_several else [value]


def figure_inches(figsize: Any) -> list[float]:
    """A width, or a width and a height, from inches or from values with units."""
    sides = listed(figsize)
    if len(sides) == 3 and sides[2] in ("in", "cm", "mm"):  # as newer releases of Matplotlib take it
        sides = [f"{side} {sides[2]}" for side in sides[:2]]
    if len(sides) not in (1, 2):
        raise ParameterError(f'figsize = {brief(figsize)} must be a width and a height in inches, or such as "85 mm"')
    return [_inches(side) for side in sides]


def _inches(side: Any) -> float:
    is_number = is_bare(side) if isinstance(side, str) else not hasattr(side, "units")
    inches = to_si(side, "m", "figsize") / (1 if is_number else _INCH)
    if not _SIDES[0] <= inches <= _SIDES[1]:
        raise ParameterError(
            f"figsize: a side of {brief(side)} is not between {_SIDES[0]} and {_SIDES[1]} inches. "
            'A bare number is in inches; for millimetres write "85 mm"'
        )
    return inches


def _check_cmap(cmap: Any) -> None:
    import matplotlib.colors  # which a page needs for nothing else

    is_known = isinstance(cmap, str) and cmap in matplotlib.colormaps
    if not is_known and not isinstance(cmap, matplotlib.colors.Colormap):
        raise ParameterError(unknown("cmap", cmap, matplotlib.colormaps))


def _check_label(what: str, text: object) -> None:
    if not isinstance(text, str) or len(text) > MOST_CHARACTERS:
        raise ParameterError(f"{what} must be text of at most {MOST_CHARACTERS} characters, not {brief(text)}")
    if not is_tex() and not is_drawable(text):  # LaTeX knows more commands than mathtext does
        raise ParameterError(
            f"{what}, {brief(text)}, is not valid mathtext. Check its braces and commands, keep its backslashes "
            r'with a raw string such as r"$\theta$", and write \$ for a dollar sign'
        )
