"""Proofs that a graph has no flow: a DIMACS formula, and its refutation in DRAT.

Nothing here needs to be trusted but `formula.py`, since a checker replays the rest.
"""
