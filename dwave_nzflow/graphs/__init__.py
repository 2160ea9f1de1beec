"""Graphs in indexed form, flows on them, and generators."""
