"""What a model is. A declaration is the one source for validation, metadata, help and the manual's tables."""

from sweepcore.declaration.block import Block
from sweepcore.declaration.example import Example
from sweepcore.declaration.limits import Finding, Limit, impossible
from sweepcore.declaration.model import Method, Model
from sweepcore.declaration.quantities import Entries, Output, Parameter
from sweepcore.declaration.stage import Cost, Stage
from sweepcore.declaration.values import Values

__all__ = [
    "Block", "Cost", "Entries", "Example", "Finding", "Limit", "Method", "Model", "Output", "Parameter", "Stage",
    "Values", "impossible",
]  # fmt: skip
