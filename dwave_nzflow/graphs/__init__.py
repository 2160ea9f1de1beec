"""Graphs in indexed form, flows on them, generators and file formats."""
