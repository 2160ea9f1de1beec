"""Formats with a syntax of their own."""
