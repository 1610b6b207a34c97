"""Round wires, jackets and tubes in a shield or by a plane: the multipole solution and Kane's formulas."""
