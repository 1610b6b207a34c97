"""Users' own models.

`decorator` makes a `Model` of a function, with one stage. `descriptions` reads what the user declares, and `conditions`
makes the model's checks. The stage runs the function in one of three ways: `compiled` by Numba, or `uncompiled`, for a
block of points or for one point at a time. `returned` checks what an uncompiled function gives back, and
`parts` adds the real outputs that a complex one brings along.
"""
