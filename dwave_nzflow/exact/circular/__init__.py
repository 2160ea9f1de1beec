"""Circular flows, found through each vertex's balance so that no cost grows with the denominator.

The *balance* w(v) of a vertex is its out-degree less its in-degree, once every edge points the way
that its flow goes. By Hoffman's theorem, balances belong to a p/q-flow exactly when each has the
parity of its vertex's degree, and p·|w(X)| ≤ (p − 2q)·|∂X| for every set X of vertices, where ∂X
is the set of edges between X and the rest. docs/circular.md explains the method.
"""
