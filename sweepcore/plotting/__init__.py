"""Figures and the report. Private."""
