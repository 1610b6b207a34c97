"""Compiled numerics: numbers in, numbers out. Private."""
