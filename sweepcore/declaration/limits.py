"""Where a model holds: the edges of its range, and the points that a check finds beyond them or impossible."""

from dataclasses import dataclass, field
from typing import NamedTuple

from numpy.typing import ArrayLike


class Finding(NamedTuple):
    """Points that a model's check has marked. They lie beyond a `limit`, or without one they cannot exist."""

    where: ArrayLike
    cause: str
    methods: tuple[str, ...] = ()  # if any, it applies only to these
    limit: "Limit | None" = None
    overlap: ArrayLike = 0.0  # in m, of parts that do not fit


@dataclass(frozen=True)
class Limit:
    """An edge of a model's range, beyond which points are computed with a warning.

    The warning and the manual's table both come from here.

    cause: the warning's words, which state the threshold.
    effect: what goes wrong beyond it.
    methods: if any, it applies only to these.
    affects: if any, it is told only when one of these results is computed. Related models may differ in
        these, and still share the limit.
    """

    cause: str
    effect: str = ""
    methods: tuple[str, ...] = ()
    affects: tuple[str, ...] = field(default=(), compare=False)

    def passed(self, where: ArrayLike) -> Finding:
        return Finding(where, self.cause, self.methods, self)


def impossible(where: ArrayLike, cause: str, methods: tuple[str, ...] = (), overlap: ArrayLike = 0.0) -> Finding:
    """Points that cannot exist, and become NaN."""
    return Finding(where, cause, methods, None, overlap)
