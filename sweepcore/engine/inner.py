"""Another model's results for the designs of a block, over an axis that the call itself lacks."""

from collections.abc import Sequence

import numpy as np

from sweepcore.declaration import Block, Model, Values
from sweepcore.engine.compute import compute_chunk
from sweepcore.engine.plan import Chunk, Plan
from sweepcore.engine.survey import Counted, Survey
from sweepcore.inputs.grid import Grid
from sweepcore.kernels.jit import Floats
from sweepcore.tiling import tiles

_DESIGN = "design"


def sweep_within(block: Block, model: Model, axis: str, values: Floats, outputs: Sequence[str]) -> list[Floats]:
    """Each output as [design, value, ...], by the model's first method. The block's `per_row` inputs are the designs.

    The call's own checks have passed them, so the model's are not run. What its kernels warn of, the block warns of.
    """
    outer, designs = block.inputs, len(next(iter(block.values())))
    lists = {name: entries for name, entries in outer.lists.items() if name in model.inputs}
    arrays = {name: array[:, None] for name, array in block.items() if name in model.inputs}
    for name, entries in lists.items():
        for index, entry in enumerate(entries):
            for field, flat in entry.items():  # a field that the block lacks is a label, or has no effect
                own = block.get(f"{name}.{field}")
                arrays[flat] = outer[flat].reshape(-1, 1)[:1] if own is None else own[:, index, None]
    # What all the designs share is then worked out once.
    arrays = {name: array[:1] if (array == array[:1]).all() else array for name, array in arrays.items()}
    input_dims = {name: {_DESIGN} if len(array) > 1 else set() for name, array in arrays.items()}
    arrays |= {axis: values[None], "method": np.array([[model.methods[0].name]])}

    shape = (designs, len(values))
    grid = Grid((_DESIGN, axis), shape, dict, Values(arrays, lists), input_dims | {axis: {axis}, "method": set()})
    plan = Plan(model, grid, outputs, are_chosen=True)
    plan.survey = Survey(model, grid.values, shape, Counted(shape, impossible_points=0))
    found = compute_chunk(plan, Chunk(tuple(outputs), next(tiles(shape, shape))), block.threads)
    block.warning_counts.update(dict.fromkeys(found.warning_counts, designs))
    return [np.broadcast_to(found.arrays[name], shape + plan.trailing(name)) for name in outputs]
