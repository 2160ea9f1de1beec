"""Counting flows, and the flow polynomial.

Writing conservation as a Fourier sum turns flows on edges into a Potts model on vertices:

    F(G; k) = (−1)ᵐ · k⁻ⁿ · Σ over colourings c of Π over edges uv of (1 − k·[c(u) = c(v)]).

A *slice* is the part of that sum in which some vertices, the *fixed* ones, have given colours. Only
the pattern of equal colours matters, so there is one slice for each partition of them.
"""
