"""The files that a run writes, from which it can be resumed."""
