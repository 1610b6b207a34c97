"""Filling a dense grid from a few of its own points, where the results are smooth.

`boxes` cuts the grid into boxes, and `source` fills the chunks from them. `fitting` tries to make a box into a `patch`:
a polynomial through some nodes along each smooth `axis`, which it checks at the `probes`. `sampler` computes those
points, and `scaling` turns their values into numbers whose absolute error is the relative one. A box that fails is
computed in full. Every node is a point of the grid itself, so no input is ever made up.
"""
