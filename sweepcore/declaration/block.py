"""A piece of the grid as a kernel receives it."""

from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweepcore.declaration.limits import Limit
from sweepcore.declaration.values import Values
from sweepcore.tiling import Spread


class Block(dict[str, NDArray[Any]]):
    """A stage's inputs and the results that it must fill, by name: writable, C-contiguous float64 arrays.

    The dimensions of the `per_row` inputs are folded into m rows and the others into n columns, so a kernel
    does its costly set-up once a row. Designs that vary together arrive as many rows of one column.

        per_row input      (m,)
        per_point input    (m, n), or (1, n) where all rows are alike; read it with `at` or `row_of`
        result             (m, n)

    A stage with no `per_row` and no `series` is elementwise: every array is (n,). Trailing dimensions come
    last, and so does the entry of a list: `block["wires.x"]` is (m, wires), with no columns for an empty list.
    An optional field is NaN for the entries that lack it, and left out if all do.

    A stage that `broadcasts` gets its inputs unexpanded: they have an axis for each of the grid's, and NumPy would
    broadcast them to its results' order.

    Rows that are impossible throughout never arrive. Other impossible points may: whatever the kernel writes
    there is replaced by NaN. Inputs must not be changed.
    """

    def __init__(
        self, inputs: Values, spread: Spread = lambda run, items: list(map(run, items)), threads: int = 1
    ) -> None:
        super().__init__()
        self.inputs = inputs  # the whole call, for labels and for what was given
        self.map = spread  # a map over the cores that no other block is using, for a sweep of few and heavy blocks
        self.threads = threads  # that `map` has
        self.warning_counts: Counter[str] = Counter()

    def arrays(self, *names: str) -> Any:
        """A list of these arrays, for a kernel that takes them in this order."""
        return [self[name] for name in names]

    def shaped(self, result: str, *inputs: str) -> NDArray[Any]:
        """For a stage that `broadcasts`: a result as a view in the shape of these inputs together."""
        return self[result].reshape(np.broadcast_shapes(*(self[name].shape for name in inputs)))

    def warn(self, limit: Limit, count: int) -> None:
        """Add `count` points, if any, to the call's one `ValidityWarning`."""
        if count:
            self.warning_counts[limit.cause] += int(count)
