"""The calls that take a model by its name: a sweep, a table of designs, and the work on a saved result."""
