"""A length of cable between its sources and loads, over frequency and in time."""
