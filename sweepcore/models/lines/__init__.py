"""A length of cable between its sources and loads, for any model that gives R, L, C and G."""
