"""One declaration for each model. Private."""
