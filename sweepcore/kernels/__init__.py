"""Numerics, most of them compiled: arrays in, arrays out. Private."""
