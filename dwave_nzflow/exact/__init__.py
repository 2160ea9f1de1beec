"""Exact answers: deciding, counting and listing flows."""
