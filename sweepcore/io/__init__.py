"""Files and typed text. Private."""
