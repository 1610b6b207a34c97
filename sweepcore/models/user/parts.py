"""The real outputs that a complex one brings along, so that a search can aim at it and a table can show it."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sweepcore.declaration import Block, Output
from sweepcore.engine.plan import gap
from sweepcore.models.user.returned import Expected

# By the ending of its name: how each is taken of the complex values, and what it is called.
_PARTS: dict[str, tuple[Callable[[Any], Any], str]] = {
    "magnitude": (np.abs, "magnitude"),
    "phase": (np.angle, "phase"),
    "re": (np.real, "real part"),
    "im": (np.imag, "imaginary part"),
}


def parts_of(outputs: Sequence[Output], taken: Collection[str]) -> list[Output]:
    """They come on request. Where the model has its own use for one's name, that part is left out."""
    parts = []
    for whole in outputs:
        for ending, (_, words) in _PARTS.items():
            name = f"{whole.name}_{ending}"
            if whole.is_complex and name not in taken:
                long_name = f"{words} of {whole.long_name or whole.name.replace('_', ' ')}"
                part = Output(name, whole.units, long_name, dims=whole.dims, on_request=True, part_of=whole.name)
                parts.append(replace(part, units="rad", periodic=True) if ending == "phase" else part)
    return parts


@dataclass(frozen=True)
class WithParts:
    """A stage's function that fills whichever outputs and parts its block holds. `run` fills all the outputs."""

    run: Callable[[Block], object]
    expected: Sequence[Expected]
    parts: Mapping[str, Output]

    def __call__(self, block: Block) -> None:
        wanted_parts = [self.parts[name] for name in block if name in self.parts]
        names = [*(wanted.output.name for wanted in self.expected), *self.parts]
        count = next(len(block[name]) for name in names if name in block)
        for wanted in self.expected:
            if wanted.output.name not in block:
                dtype = np.dtype(complex if wanted.output.is_complex else float)
                block[wanted.output.name] = np.full((count, *wanted.shape), gap(dtype), dtype)
        try:
            self.run(block)
        finally:  # of the points that are finished, if the function fails
            for part in wanted_parts:
                take, _ = _PARTS[part.name.removeprefix(f"{part.part_of}_")]
                block[part.name][...] = take(block[part.part_of])
