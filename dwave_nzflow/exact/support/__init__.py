"""Flows that may have zeros: the fewest that a graph needs, and whether any one edge will do.

Values are in the group of ``search/group.py`` unless they are called residues. An edge's weight is
what a zero on it costs: the length of the path that it stands for.
"""
