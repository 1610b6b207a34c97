"""From a declaration and parameters to a dataset. Private; names no model."""
