"""Runs on a chip: a QPU, a stand-in for one, or any other structured sampler."""
