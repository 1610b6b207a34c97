"""Coaxial lines: impedance, current density and transients."""
