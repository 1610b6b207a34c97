"""Parameter sweeps for cables and busbars."""
