"""Rectangular busbars: partial inductances at uniform current, and eddy currents."""
