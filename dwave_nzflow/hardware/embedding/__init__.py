"""Putting a model on a chip: chains or routing, copies, their composites, and the file."""

from .flow_embedding import FlowEmbedding

__all__ = ["FlowEmbedding"]  # earlier releases' pickles look for it here
