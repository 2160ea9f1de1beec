"""The dwave_networkx-style calls: a graph goes in, and a plain answer comes out."""
