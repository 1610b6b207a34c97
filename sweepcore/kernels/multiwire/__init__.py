"""Round wires in a round shield: the multipole solution and Kane's formulas."""
