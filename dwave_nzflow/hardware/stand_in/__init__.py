"""A classical stand-in for a QPU."""
