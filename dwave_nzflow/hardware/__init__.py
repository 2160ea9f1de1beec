"""A chip (its graph, ranges, timing and rules), the ways onto it, and a classical stand-in."""
